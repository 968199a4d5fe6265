"""Offers are good: what a page offers without a warning goes through, and breaks no must.

Events call these, since only they know what was offered.
"""

from collections import Counter

from roster_app.models import Roster
from roster_app.services.problems.live_roster import LiveRoster
from solver import score
from tests.simulation.failures import Broken
from tests.simulation.invariants.pages import places_listed
from tests.simulation.oracle import days_from

INVARIANT = "Offers are good"


def take_up(hospital, what, page, button, *, publishes=False, may_be_stale=False):
    """Press a button that a page has just offered, and say whether it went through.

    With `publishes`, a live roster must change. With `may_be_stale`, the page has not checked it.
    """
    answer = page.press(button)
    if may_be_stale and answer.refusal:
        return False
    goes_through(what, answer)
    if publishes and hospital.look().duties == hospital.before.duties:
        raise Broken(INVARIANT, f"{what} changes nothing", answer.flashes)
    return no_new_broken_must(hospital, what)


def goes_through(what, answer):
    if answer.refusal:
        raise Broken(INVARIANT, f"{what} is refused", answer.refusal)
    return True


def no_new_broken_must(hospital, what):
    """Score each roster that this step changed, with its cells of before and with those of now."""
    facts = hospital.look()
    for roster in facts.live.values():
        earlier = hospital.before.live[roster.id]
        if earlier.duties != roster.duties:
            problem = LiveRoster(Roster.objects.get(pk=roster.id)).model.problem
            before, _ = _broken_musts(facts, problem, earlier)
            after, sentences = _broken_musts(facts, problem, roster)
            for rule, who in after - before:
                raise Broken(INVARIANT, f"{what} breaks {rule}", sentences[rule, who])
    return True


def _broken_musts(facts, problem, roster):
    """How far each rule is broken from today on, by person or (for cover) by day; and in words."""
    units, sentences = Counter(), {}
    for violation in score(problem, _cells(facts, problem, roster)).violations:
        last = max(violation.dates, default=roster.end)
        if violation.hard and last >= facts.today(roster.ward_id):
            key = violation.rule, violation.nurses or violation.dates
            units[key] += violation.hard
            sentences.setdefault(key, []).append(violation.sentence)
    return units, sentences


def _cells(facts, problem, roster):
    """The duties as the scorer takes them: with roles by their present names, if in demand."""
    roles = {(demand.shift, demand.role) for demand in problem.demand}
    parts = {}
    for duty in roster.duties:
        role = duty.role and facts.skills[facts.role_of(duty)].name
        part = f"{duty.shift}/{role}" if (duty.shift, role) in roles else duty.shift
        parts.setdefault((str(duty.post), duty.date), []).append(part)
    dates = days_from(roster.start, roster.end)
    return {n.id: ["+".join(parts.get((n.id, d), ())) for d in dates] for n in problem.nurses}


def one_place_for_each_shift_lost(hospital, answer):
    """Hold the open shifts that a sick call leads to against those that were open before it."""
    facts, before = hospital.look(), hospital.before
    # A shift lead is sent to Today when the day's roster is not published.
    number = answer.response["Location"].split("/")[2]
    roster = number and facts.live.get(int(number))
    if not roster or roster.is_draft:
        return
    earlier, page = before.live[roster.id], answer.follow()
    working = {duty.id for duty in roster.duties if facts.is_worked(duty)}
    lost = Counter((d.date, d.shift) for d in earlier.duties if d.id not in working)
    were_open = before.open_shifts(earlier)
    most = Counter({key: before.most_open_places(earlier, *key) for key in were_open}) + lost
    for date, shift in places_listed(roster, page) - most:
        detail = f"{shift} on {date} lost {lost[date, shift]}: {page.texts('main .card h2')}"
        raise Broken("One absence opens one place", "open shifts", detail)
