"""Each nurse's fair share of a burden, among those who can carry it."""

import functools
import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from solver.model.apportion import Claim, apportion
from solver.model.capacity import Capacity, Extent
from solver.model.cover import Slot
from solver.model.skill_mix import OwnPlaces
from solver.model.spare_shifts import Post
from solver.model.staffing import nurses_for
from solver.rules.context import Context, Share
from solver.rules.fairness import BURDENS, FairShare
from solver.ward.duties import DutySet

_MOST_OF_USUAL, _AND_DAYS = 1.5, 0.75
"""However much is owed, a roster should hold at most 1.5 times the usual share, plus one.

A little less than one is added, since the usual share differs from roster to roster.
"""
_LOWEST_CEILING = 2
"""The lowest ceiling of a share, so that a weekend, or a pair of nights, is never too much."""
_REPAID_AT_ONCE = 2
_REPAID_OF_THE_REST = 0.5


class Ability(NamedTuple):
    """How much of a burden one nurse can and must carry in the period."""

    claim: Claim
    is_dedicated: bool
    """Whether the nurse works nothing else, or has no choice, so that nothing is shared."""


class Sharing:
    """Divides one burden among a ward's nurses."""

    def __init__(
        self,
        rules: dict[int, FairShare],
        capacity: Capacity,
        slots: Sequence[Slot],
        own_places: Sequence[OwnPlaces],
    ) -> None:
        self.sharers, self.capacity, self.all_slots = list(rules), capacity, slots
        self.staff, self.contexts = capacity.staff, capacity.contexts
        self.rule = rules[self.sharers[0]]
        self.days, self.duties = self.rule.burden(self.contexts[0])
        self._day_set = set(self.days)
        self.slots = list(filter(self._is_shared, slots))
        self.own_places = [own for own in own_places if self._is_shared(own.slot)]
        self.is_rising = any(
            rule.rising or rule.key in self.contexts[n].nurse.balance.over_share
            for n, rule in rules.items()
        )

    def plain_shares(self, needed: int) -> dict[int, Share]:
        """Shares that make the totals, with the earlier ones, follow the contracts at once."""
        present, shares = {}, {}
        for nurse in self.sharers:
            context = self.contexts[nurse]
            days = [day for day in self.days if day not in context.away]
            is_barred = days and not self._able_days(context, self.staff.allowed[nurse])
            if not (is_barred or context.is_visitor):
                present[nurse] = float(context.weigh(days, by_share=True, by_part=True))
                shares[nurse] = self._contract(nurse)
        debts = self._above_proportion(shares)
        per_day = needed / (sum(present.values()) or 1)
        amounts = {nurse: here * per_day - debts[nurse] for nurse, here in present.items()}
        claims = {
            nurse: self._abilities[nurse].claim._replace(weight=here, head_start=-debts[nurse])
            for nurse, here in present.items()
        }
        if any(map(self._is_out_of_reach, amounts, amounts.values())):
            amounts = dict(zip(claims, apportion([*claims.values()], needed), strict=True))
        return {nurse: Share(amount) for nurse, amount in amounts.items()}

    def _is_out_of_reach(self, nurse: int, share: float) -> bool:
        """Whether a nurse's own limits, and not only days away, forbid working this share."""
        claim, context = self._abilities[nurse].claim, self.contexts[nurse]
        present = sum(day not in context.away for day in self.days)
        return not claim.least - 1 < min(max(share, 0), present) < claim.most + 1

    def _is_shared(self, slot: Slot) -> bool:
        return slot.day in self._day_set and bool(slot.minutes or min(slot.duties) in self.duties)

    def rising_shares(self, posts: Sequence[Post]) -> dict[int, Share]:
        """Shares of what the period needs, moved a little towards evening out earlier rosters.

        A ward without any demand has nothing to go by, and gets none.
        """
        if not posts:
            return {}
        named = self.contexts[0].ward_duties.named
        spare = sum(
            p.spare for p in posts if p.day in self.days and named(*p.shifts) <= self.duties
        )
        needed = self._needed(self.slots) + spare
        abilities = self._abilities
        claims = [ability.claim for ability in abilities]
        usual = self._apportion(claims, needed)
        sharing = [n for n in self.sharers if claims[n].weight and not abilities[n].is_dedicated]
        highest = [_MOST_OF_USUAL * share + _AND_DAYS for share in usual]
        ceilings = {n: max(_LOWEST_CEILING, math.floor(highest[n])) for n in sharing}
        # Each grade's need is in the usual shares. Holding it again would cancel a debt that the
        # whole grade has, and with it the reason to keep that grade at its need.
        moved = [Claim(0, share, share) for share in usual]
        for nurse, debt in self._debts(sharing).items():
            most = min(claims[nurse].most, ceilings[nurse], highest[nurse])
            moved[nurse] = Claim(usual[nurse], claims[nurse].least, most, -_repaid(debt))
        shares = apportion(moved, sum(usual))
        return {nurse: Share(shares[nurse], ceilings[nurse]) for nurse in sharing}

    def over_share(self, grid: Sequence[Sequence[int]]) -> dict[int, float]:
        """How far each nurse is above a share of what this roster really holds."""
        done = [sum(row[day] in self.duties for day in self.days) for row in grid]
        abilities = self._abilities
        sharing = [
            n for n in self.sharers if abilities[n].claim.weight and not abilities[n].is_dedicated
        ]
        claims = [Claim(0, amount, amount) for amount in done]
        for nurse in sharing:
            claims[nurse] = abilities[nurse].claim
        total = sum(n for n, c in zip(done, self.contexts, strict=True) if not c.is_supernumerary)
        shares = self._apportion(claims, total)
        return {nurse: done[nurse] - shares[nurse] for nurse in sharing}

    def _apportion(self, claims: Sequence[Claim], amount: float) -> list[float]:
        """Divide within each skill or grade with its own demand. Students get the common rate."""
        is_extra = [context.is_supernumerary for context in self.contexts]
        counted = [
            Claim(0, most=0) if extra else claim
            for claim, extra in zip(claims, is_extra, strict=True)
        ]
        shares = apportion(counted, amount, self._groups())
        pairs = [
            (share, c.weight) for share, c in zip(shares, counted, strict=True) if c.least < c.most
        ]
        rate = sum(share for share, _weight in pairs) / (
            sum(weight for _share, weight in pairs) or 1
        )
        return [
            claim.at(rate) if extra else share
            for claim, share, extra in zip(claims, shares, is_extra, strict=True)
        ]

    def _groups(self) -> list[tuple[set[int], float]]:
        by_qualifier = defaultdict(list)
        for slot in self.slots:
            if any(slot.demand.qualifier):
                by_qualifier[slot.demand.qualifier].append(slot)
        groups: list[tuple[set[int], float]] = []
        for (_skill, role, _grade), slots in by_qualifier.items():
            members = set().union(*{slot.nurses for slot in slots})
            holders = {n for n in members if not role or self.contexts[n].terms_on(0).holds(role)}
            groups.append((holders, self._needed(slots)))
        by_grade = defaultdict(list)
        for own in self.own_places:
            by_grade[own.slot.demand.grade].append(own)
        for places in by_grade.values():
            slots = [_only(own.slot, own.number) for own in places]
            groups.append((set().union(*{own.nurses for own in places}), self._needed(slots)))
        return groups

    def _needed(self, slots: Sequence[Slot]) -> int:
        duties = self.contexts[0].ward_duties
        return nurses_for(
            [s for s in slots if not s.minutes or duties.named(*s.shifts) <= self.duties], duties
        )

    @functools.cached_property
    def _abilities(self) -> list[Ability]:
        duties, capacity = self.contexts[0].ward_duties, self.capacity
        burden = capacity.work(self.days, duties.flags(self.duties))
        counted = self.duties | duties.named(*duties.second_halves)
        others = tuple(
            tuple(0 if duty in own else length for duty, length in enumerate(duties.seconds))
            for day in capacity.days
            for own in [counted if day in self._day_set else counted - self.duties]
        )
        rest = [capacity.extent(nurse, others).most for nurse in range(len(self.contexts))]
        return [
            self._ability(nurse, capacity.extent(nurse, burden), own, any(rest))
            for nurse, own in enumerate(rest)
        ]

    def _ability(self, nurse: int, extent: Extent, other_seconds: float, is_part: bool) -> Ability:
        """`extent` is in days of the burden, and `other_seconds` the most of any other work.

        `is_part` says that the ward has other work at all.
        """
        context, likely = self.contexts[nurse], self.staff.likely[nurse]
        able = self._able_days(context, likely)
        weight = float(context.weigh(able, by_share=True, by_part=True))
        if not weight:
            return Ability(Claim(0, most=0), False)
        extent = extent._replace(most=min(extent.most, len(able)))
        length = fmean(context.ward_duties.seconds[duty] for duty in likely[able[0]] & self.duties)
        planned = self.staff.planned[nurse]
        is_all = bool(length and not other_seconds) and (is_part or planned is not None)
        if planned is not None and length:
            least = extent.clamp((planned - other_seconds) / length)
        else:
            least = extent.clamp(self._usual_load * weight / len(able) if is_all else 0)
        most = least if is_all else extent.most
        return Ability(Claim(weight, least, most), is_all or extent.least >= extent.most > 0)

    @functools.cached_property
    def _usual_load(self) -> float:
        """The shifts of a full-timer if everyone did their part, for those who have no target."""
        contracts = sum(map(self._contract, range(len(self.contexts))))
        return nurses_for(self.all_slots, self.contexts[0].ward_duties) / (contracts or 1)

    def _able_days(self, context: Context, allowed: Sequence[DutySet]) -> list[int]:
        return [day for day in self.days if day not in context.away and allowed[day] & self.duties]

    def _debts(self, nurses: Sequence[int]) -> dict[int, float]:
        """How far each of these nurses is above their share so far."""
        carried = {n: self.contexts[n].nurse.balance.over_share.get(self.rule.key) for n in nurses}
        counted = self._above_proportion(
            {n: self._contract(n) for n in nurses if carried[n] is None}
        )
        return {n: counted[n] if figure is None else figure for n, figure in carried.items()}

    def _above_proportion(self, contracts: dict[int, float]) -> dict[int, float]:
        """Debts from plain counts of earlier days, which cannot tell who was there."""
        of = self.rule.of
        done = {
            n: getattr(self.contexts[n].nurse.balance, of) if of in BURDENS else 0
            for n in contracts
        }
        per_contract = sum(done.values()) / (sum(contracts.values()) or 1)
        return {n: done[n] - contract * per_contract for n, contract in contracts.items()}

    def _contract(self, nurse: int) -> float:
        context = self.contexts[nurse]
        return float(
            context.weigh(context.period.days, by_share=True, by_part=True) / context.period.length
        )


def _only(slot: Slot, number: int) -> Slot:
    return slot._replace(demand=slot.demand.model_copy(update={"min": number, "preferred": None}))


def _repaid(debt: float) -> float:
    at_once = max(-_REPAID_AT_ONCE, min(debt, _REPAID_AT_ONCE))
    return at_once + _REPAID_OF_THE_REST * (debt - at_once)
