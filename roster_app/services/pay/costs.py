"""What a roster costs, and what it would cost to give someone a shift."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import ExtraKind, Nurse, Roster, WardPay
from roster_app.services.facts.employment import employments
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.pay.wages import PersonWages, Wages, source_of
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.problems.draft_snapshots import take_snapshot
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.i18n import format_money
from solver.pay import Basis, Line, Work, in_cents
from solver.problem import Duty


class Cost(NamedTuple):
    amount: Decimal
    currency: str | None
    unpriced: list[str]
    """The grades that have no rate, and whose hours are left out."""

    @property
    def text(self) -> str:
        return format_money(self.amount, self.currency, whole=True)

    @property
    def sentence(self) -> str:
        """For the cost of a change, which may be a saving."""
        text = format_money(abs(self.amount), self.currency, whole=True)
        return _("Saves %(cost)s", cost=text) if self.amount < 0 else _("Costs %(cost)s", cost=text)


_cache: Cache[Cost] = Cache(256)


def costed_pay(roster: Roster) -> WardPay | None:
    """How the roster's ward is paid, if its scheme has rates and holds on any of its days."""
    pay = pay_of(roster.ward)
    has_rates = pay and pay.scheme and pay.scheme.rates.exclude(hourly=None).exists()
    return pay if pay and has_rates and pay.start <= roster.end else None


def roster_cost(roster: Roster, *, own_rates: bool) -> Cost | None:
    """What the draft's shifts would cost once published, or None without rates."""
    if not (pay := costed_pay(roster)):
        return None

    def compute() -> Cost:
        scored = ScoredRoster(roster)
        draft, posts = PublishedRoster(take_snapshot(scored), roster.pk), scored.compiled.nurses
        people = employments({post.person_id for post in posts})
        wages, lines = Wages(people, roster.start, roster.end, own_rates=own_rates), list[Line]()
        for person in map(wages.of, people):
            priced = person.price(_work_with(draft, person))
            lines += (line for line in priced if _is_in(draft, line.work))
        return cost_of(lines, pay)

    return _cache.get((roster.pk, own_rates), (roster.revision, state_of(roster.ward)), compute)


def cost_of(lines: Sequence[Line], pay: WardPay) -> Cost:
    assert pay.scheme
    unpriced = sorted({source_of(line).grade.name for line in lines if line.amount is None})
    return Cost(in_cents(_sum(lines)), pay.scheme.definition.get("currency"), unpriced)


def _work_with(roster: PublishedRoster, person: PersonWages) -> list[Work]:
    """A person's work, with this roster's shifts in place of those that it has published."""
    posts = {post.pk: post for post in person.person.posts}
    here = (w for s in roster.assignments(posts) for w in person.work_of(posts[s.post_id], s))
    return [*(work for work in person.work if not _is_in(roster, work)), *here]


def _is_in(roster: PublishedRoster, work: Work) -> bool:
    shift = source_of(work).shift
    return shift is not None and shift.roster_id == roster.id


def _sum(lines: Iterable[Line]) -> Decimal:
    return sum(filter(None, (line.amount for line in lines)), Decimal())


class CoverCosts:
    """What each choice for a roster's open shifts adds to the cost, overtime included."""

    def __init__(
        self, pay: WardPay, roster: PublishedRoster, person_ids: Iterable[int], *, own_rates: bool
    ) -> None:
        self.pay, self.roster = pay, roster
        people, dates = employments(person_ids), (roster.start, roster.end)
        wages = Wages(people, *dates, own_rates=own_rates, ward_id=pay.ward_id)
        self._people = {pk: wages.of(pk) for pk in people}
        self._held = {pk: _work_with(roster, person) for pk, person in self._people.items()}

    def of(self, post: Nurse, day: int, duty: Duty, kind: ExtraKind | None) -> Cost | None:
        """The cost of a post's whole day with this duty, above that of the day as it is.

        Without a `kind` it is no extra shift: it takes the place of one, here or on another ward.
        """
        person, date = self._people[post.person_id], self.roster.dates[day]
        held = self.roster.row(post.pk)[day].shifts
        keys = [key for key in duty.shifts if key not in held and key in self.roster.keys]
        added = list(self._work(person, post, day, keys, Basis(kind or Basis.CONTRACT)))
        if not added:
            return None
        period = added[0].rules.overtime_period(date)
        before = [
            w for w in self._held[post.person_id] if w.rules.overtime_period(w.date) == period
        ]
        if kind is None:
            # Counted alone, since it adds no hours that could become overtime.
            before = [w for w in before if w.date == date and source_of(w).post == post]
        kept = [w for w in before if not self._is_given_up(w, post, day, duty)]
        cost = cost_of(person.price([*kept, *added]), self.pay)
        difference = in_cents(cost.amount - _sum(person.price(before)))
        return None if cost.unpriced else cost._replace(amount=difference)

    def _work(
        self, person: PersonWages, post: Nurse, day: int, keys: list[str], basis: Basis
    ) -> Iterator[Work]:
        row = next(iter(self.roster.nurses.values())) | {"id": post.pk}
        for key in keys:
            times = self.roster.shift_on(key, day)
            shift = Assignment(row, self.roster.dates[day], None, self.roster.id, key, *times)
            yield from person.work_of(post, shift, basis)

    def _is_given_up(self, work: Work, post: Nurse, day: int, duty: Duty) -> bool:
        own, shift = source_of(work).post, source_of(work).shift
        is_that_day = own == post and work.date == self.roster.dates[day]
        return is_that_day and shift is not None and shift.key not in duty.shifts
