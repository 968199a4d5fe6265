"""No surprise: a live version asks nothing impossible of anyone, unless a reason was given."""

from collections import defaultdict
from itertools import combinations

from tests.simulation.failures import Broken
from tests.simulation.invariants.registry import always
from tests.simulation.oracle import DAY


@always
def nobody_is_surprised(hospital):
    """A surprise may arise only in a step that gave a reason for publishing its roster."""
    surprises = {
        (what, tuple(duty.id for duty in duties)): duties
        for what, *duties in _surprises(hospital.facts)
    }
    for (what, which), duties in surprises.items():
        is_new = (what, which) not in hospital.memory.get("surprises", ())
        if is_new and all(duty.roster != hospital.reason_given_for for duty in duties):
            name = hospital.facts.people[duties[0].person].name
            raise Broken("No surprise", what, f"{name}, {' and '.join(which)}")
    hospital.memory["surprises"] = set(surprises)


def _surprises(facts):
    """What is wrong, followed by the duties that it is wrong with."""
    by_person = defaultdict(list)
    for duty in facts.duties:
        # A shift that was published for someone who will not be there puts them nowhere.
        by_person[duty.person] += [duty] * facts.is_worked(duty)
        if facts.is_recorded(duty):
            continue
        if not facts.holds_post(duty.post, duty.date):
            yield "outside the post's days", duty
        if facts.is_away_all_day(duty.person, duty.date):
            yield "on leave", duty
    for duties in by_person.values():
        for one, other in combinations(sorted(duties, key=lambda duty: duty.id), 2):
            if one.start < other.end and other.start < one.end and _clash(facts, one, other):
                yield "in two places", one, other


def _clash(facts, one, other):
    """Whether overlapping duties exclude each other. Being on call for the same ward does not."""
    is_on_call = any(facts.shift(duty.ward, duty.shift).on_call for duty in (one, other))
    return not (is_on_call and one.ward == other.ward)


@always
def a_night_before_leave_is_flagged(hospital):
    """Whole days of absence that begin during a night's shift open it, or flag its roster."""
    facts, before = hospital.facts, hospital.before
    if facts.leave == before.leave:
        return
    for duty in facts.duties:
        morning = duty.date + DAY
        if (
            duty.end > facts.now
            and duty.end.astimezone(facts.zone(duty.ward)).date() == morning
            and facts.is_away_all_day(duty.person, morning)
            and not before.is_away_all_day(duty.person, morning)
            and not facts.shift(duty.ward, duty.shift).on_call
            and not facts.live[duty.roster].history_warning
        ):
            raise Broken("No surprise", "a night runs into leave", duty.id)


@always
def only_an_empty_past_is_unknown(hospital):
    """A day that owes nothing is over, has no shift, and was not published as a known one."""
    facts, before = hospital.facts, hospital.before.live
    for roster in facts.live.values():
        unknown, worked = facts.unknown_days(roster), {duty.date for duty in roster.duties}
        was_known = unknown - facts.unknown_days(before.get(roster.id, roster))
        to_come = {date for date in unknown if date >= facts.today(roster.ward_id)}
        if wrong := was_known | to_come | (unknown & worked):
            raise Broken("No surprise", "a day is taken for unknown", min(wrong))
