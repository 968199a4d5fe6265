"""What each choice for an open shift would cost. It is shown, and never changes their order."""

from collections.abc import Sequence

from roster_app.models import ExtraKind, Person
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.open_shifts.booking import kind_for, kinds_on
from roster_app.services.open_shifts.replacements import Replacement, Vacancy
from roster_app.services.pay.costs import CoverCosts, costed_pay
from roster_app.services.problems.draft_snapshots import take_snapshot
from roster_app.services.problems.live_roster import LiveRoster
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.i18n import join_parts


def with_costs(scored: ScoredRoster, vacancies: list[Vacancy], *, own_rates: bool) -> list[Vacancy]:
    """The vacancies of a live roster or of a draft, with costs if the ward has rates."""
    roster, is_live = scored.roster, isinstance(scored, LiveRoster)
    if not (vacancies and (pay := costed_pay(roster))):
        return vacancies
    people = Person.objects.in_bulk({own.person_id for v in vacancies for own in v.can})
    snapshot = roster.live_version.snapshot if is_live else take_snapshot(scored)
    costs = CoverCosts(pay, PublishedRoster(snapshot, roster.pk), people, own_rates=own_rates)
    offered = kinds_on(roster.ward)

    def kinds_for(own: Replacement, day: int) -> Sequence[ExtraKind | None]:
        assert own.post
        is_moved = len(own.duty) == len(costs.roster.row(own.post.pk)[day])
        if own.is_loan or is_moved:
            return [None]
        person, date = people[own.person_id], roster.dates[day]
        chosen = offered if is_live else [ExtraKind.OWED]
        return list(dict.fromkeys(kind_for(person, own.post, date, k, chosen) for k in chosen))

    def priced(own: Replacement, day: int) -> Replacement:
        assert own.post
        each = {kind: costs.of(own.post, day, own.duty, kind) for kind in kinds_for(own, day)}
        texts = {kind: cost.text for kind, cost in each.items() if cost}
        if len(set(texts.values())) > 1:
            parts = (join_parts((kind.label, text), " ") for kind, text in texts.items() if kind)
            return own._replace(cost=join_parts(parts, " · "))
        return own._replace(cost=next((cost.sentence for cost in each.values() if cost), ""))

    return [v._replace(can=[priced(own, v.shift.day) for own in v.can]) for v in vacancies]
