"""Everyone whom a head nurse could ask to take an open shift, best first."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import partial
from itertools import islice
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Nurse, Person, Ward
from roster_app.models.live import Offer
from roster_app.services.cover.shortages import lenders, shortage
from roster_app.services.cover.staffing import staffing_of
from roster_app.services.open_shifts.booking import proposed_reason
from roster_app.services.open_shifts.filling import BOOKING_OVERRIDES
from roster_app.services.open_shifts.takers import Takers
from roster_app.services.policy.objections import Words, in_full
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster, offer_of
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.staff import posts
from solver.explain import HEAD_NURSES_OVERRIDE, Ground, Objection, OpenShift, candidates, stands_in
from solver.problem import MAX_NURSES, Duty

_BEST_FEW, _MOST_FROM_A_WARD, _MOST_FROM_THE_BANK = 3, 3, 5


class Replacement(NamedTuple):
    name: str
    person_id: int
    summary: str
    grade: str = ""
    """The person's grade, where it tells them from anyone on the ward."""
    stands_in: bool = False
    """Whether that is a higher grade than the place is for."""
    choice: str = ""
    """The row and the duty, for someone who has a row in the roster."""
    is_loan: bool = False
    has_claimed: bool = False
    takes_charge: bool = False
    """Whether the person is on the shift already, and would only be put in charge of it."""
    warnings: Sequence[str] = ()
    blocks: Sequence[str] = ()
    phone: str = ""
    post: Nurse | None = None
    duty: Duty = Duty()
    """`post` and `duty` are the person's row and their whole day, with the shift."""
    cost: str = ""

    def objected_to(
        self, objections: Iterable[Objection], overridden: Set[Ground], words: Words
    ) -> "Replacement":
        """A copy with the objections, as warnings where they may be overridden, else as blocks."""
        said = dict.fromkeys((words(own), own.ground in overridden) for own in objections)
        return self._replace(
            warnings=[sentence for sentence, is_warning in said if is_warning],
            blocks=[sentence for sentence, is_warning in said if not is_warning],
        )


class Vacancy(NamedTuple):
    shift: OpenShift
    title: str
    is_published: bool
    """Whether it is open in the published roster. Otherwise it is filled in the draft alone."""
    can: list[Replacement]
    cannot: list[Replacement]
    offer: Offer | None = None
    reason: str = ""
    """Why it is open, as far as that can be told."""

    @property
    def has_clean_choice(self) -> bool:
        return not all(replacement.warnings for replacement in self.can)

    @property
    def first(self) -> list[Replacement]:
        """Whom to show first: all claimants, the best few, and the best loan and bank nurse."""
        others = [r for r in self.can if not r.choice]
        best = [next((r for r in others if r.is_loan == loan), None) for loan in (True, False)]
        return [r for n, r in enumerate(self.can) if r.has_claimed or n < _BEST_FEW or r in best]

    @property
    def further(self) -> list[Replacement]:
        first = self.first
        return [replacement for replacement in self.can if replacement not in first]

    def with_phones(self, phones: Mapping[int, str]) -> "Vacancy":
        return self._replace(can=[r._replace(phone=phones.get(r.person_id, "")) for r in self.can])


def in_draft(scored: ScoredRoster, shift: OpenShift) -> Vacancy:
    return _vacancy(scored, shift, _own_nurses(Eligibility(scored), shift, in_full), None)


def in_published(
    live: LiveRoster, shifts: Sequence[OpenShift], wards: Sequence[Ward], words: Words = in_full
) -> list[Vacancy]:
    """Rank for each shift its claimants, the ward's own, the other `wards`' spare, and the bank."""
    if not shifts:
        return []
    roster, found = live.roster, []
    offers = list(roster.offers.open().prefetch_related("claims__person"))
    spare, bank = _spare(live, shifts, wards), list(Person.objects.filter(in_pool=True))
    claiming = [claim.person for offer in offers for claim in offer.claims.all()]
    lent = [person for own in spare.values() for person, _ward in own]
    takers = Takers(live, list(dict.fromkeys([*claiming, *lent, *bank]))[:MAX_NURSES])
    check, outsider = Eligibility(live), partial(_outsider, takers, words)
    for shift in shifts:
        if not shift.missing:
            found.append(_vacancy(live, shift, _own_nurses(check, shift, words), None))
            continue
        offer = offer_of(
            shift, (o for o in offers if o.date == roster.dates[shift.day]), live.unmet
        )
        claimed = {claim.person_id: claim.person for claim in offer.claims.all()} if offer else {}
        own = _own_nurses(check, shift, words, with_guests=False)
        listed = {replacement.person_id for replacement in own}
        others = [
            outsider(shift, person, posts.where_known(person, roster.ward.today))
            for person in claimed.values()
            if person.pk not in listed
        ]
        others += [
            outsider(shift, person, _("%(ward)s can spare them", ward=ward), is_loan=True)
            for person, ward in spare[shift]
            if person.pk not in listed
        ]
        unlisted = (p for p in bank if p in takers.people and p.pk not in {*listed, *claimed})
        from_bank = (
            outsider(shift, p, _("Agency") if p.is_agency else _("Bank")) for p in unlisted
        )
        others += islice((r for r in from_bank if not r.blocks), _MOST_FROM_THE_BANK)
        ranked = [r._replace(has_claimed=r.person_id in claimed) for r in (*own, *others)]
        ranked.sort(key=lambda r: (not r.has_claimed, bool(r.warnings), r.stands_in))
        found.append(_vacancy(live, shift, ranked, offer))
    return found


def _vacancy(
    scored: ScoredRoster, shift: OpenShift, ranked: list[Replacement], offer: Offer | None
) -> Vacancy:
    can, cannot = ([r for r in ranked if bool(r.blocks) == blocked] for blocked in (False, True))
    title, is_published = shift.describe(scored.model), isinstance(scored, LiveRoster)
    keys = (own.id for own in scored.model.duties.shifts_in(shift.shift))
    reason = (
        proposed_reason(scored.roster, scored.roster.dates[shift.day], keys) if is_published else ""
    )
    return Vacancy(shift, title, is_published, can, cannot, offer, reason)


def _own_nurses(
    check: Eligibility, shift: OpenShift, words: Words, *, with_guests: bool = True
) -> list[Replacement]:
    """Rank those with a row. Nobody is called in to take charge if someone on the shift can."""
    scored = check.scored
    on_shift = scored.model.duties.named(shift.shift)
    ranked = [
        Replacement(
            post.name,
            post.person_id,
            found.summary if words is in_full and not is_on else "",
            *_grade_for(scored, shift, scored.grade_on(found.nurse, shift.day)),
            choice=f"{found.nurse} {found.duty}",
            takes_charge=is_on,
            post=post,
            duty=scored.model.duties.duty(found.duty),
        ).objected_to(found.effect.objections, HEAD_NURSES_OVERRIDE, words)
        for found in candidates(check, shift, scored.locked)
        for post in [scored.compiled.nurses[found.nurse]]
        for is_on in [not shift.missing and scored.grid[found.nurse][shift.day] in on_shift]
        if with_guests or not post.is_guest
    ]
    if any(own.takes_charge and not own.blocks for own in ranked):
        return [own for own in ranked if own.takes_charge]
    return ranked


def _outsider(
    takers: Takers,
    words: Words,
    shift: OpenShift,
    person: Person,
    summary: str,
    *,
    is_loan: bool = False,
) -> Replacement:
    taker = takers.of(shift, person, on_loan=is_loan)
    grade = _grade_for(takers.scored, shift, taker.grade)
    replacement = Replacement(
        person.name, person.pk, summary, *grade, is_loan=is_loan, post=taker.post, duty=taker.duty
    )
    return replacement.objected_to(taker.objections, BOOKING_OVERRIDES, words)


def _grade_for(scored: ScoredRoster, shift: OpenShift, grade: str | None) -> tuple[str, bool]:
    return scored.grade_label(grade), stands_in(scored.model, grade, shift)


def _spare(
    live: LiveRoster, shifts: Sequence[OpenShift], wards: Sequence[Ward]
) -> dict[OpenShift, list[tuple[Person, Ward]]]:
    roster = live.roster
    rosters = staffing_of(wards, roster.start, roster.end)
    found: dict[OpenShift, list[tuple[Person, Ward]]] = {shift: [] for shift in shifts}
    for staffing in (s for s in rosters if s.roster == roster):
        for shift in shifts:
            for ward, members in lenders(shortage(staffing, shift), rosters):
                ids = [member.post_id for member in members[:_MOST_FROM_A_WARD]]
                found[shift] += [(person, ward) for person in Person.objects.filter(posts__in=ids)]
    return found
