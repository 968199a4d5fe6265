"""How many nurses each shift should have once spare hours are spread, and covers that say so."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from solver.i18n import N_, _, format_date, ngettext
from solver.model.capacity import Capacity
from solver.model.cover import Slot, find_slots, has_nurses, without_overlap
from solver.model.spare_shifts import Post, SpareShifts
from solver.primitives import Cover, Finding, Limits
from solver.problem.problem import Problem
from solver.rules.base import Rule
from solver.rules.context import Context
from solver.rules.eligibility import BothHalves
from solver.rules.spare_hours import EvenCover, NoFiller
from solver.ward.duties import Duties


def plan_posts(slots: Sequence[Slot], capacity: Capacity) -> list[Post]:
    """The posts of each day. With `even_cover`, they have their parts of the spare shifts."""
    by_day = defaultdict(list)
    for slot in slots:
        by_day[slot.day].append(slot)
    posts = [post for own in by_day.values() for post in _posts(own, capacity.duties)]
    if not (rules := _rules(capacity.contexts, EvenCover)):
        return posts
    weekdays_first = any(isinstance(rule, EvenCover) and rule.weekdays_first for rule in rules)
    return SpareShifts(posts, capacity, weekdays_first=weekdays_first).spread()


def _posts(slots: Sequence[Slot], duties: Duties) -> Iterator[Post]:
    by_shifts = defaultdict(list)
    for slot in slots:
        if not duties.second_halves.issuperset(slot.shifts):
            by_shifts[slot.shifts].append(slot)
    groups = [
        set(shifts) for shifts, own in by_shifts.items() if _exceeds_its_members(own, slots, duties)
    ]
    for shifts, own in by_shifts.items():
        first = own[0]
        if not first.minutes and (
            any(set(shifts) < group for group in groups)
            or (len(shifts) > 1 and set(shifts) not in groups)
        ):
            continue
        within = own if first.minutes else [s for s in slots if set(s.shifts) <= set(shifts)]
        if wanted := nurses_for(within, duties):
            room = 0 if _is_never_filler(shifts, duties) else max(0, _most(own) - wanted)
            yield Post(
                first.day,
                first.label(duties),
                shifts,
                _seconds(first, duties),
                wanted,
                room,
                bool(first.minutes),
            )


def nurses_for(slots: Sequence[Slot], duties: Duties) -> int:
    """How many nurses these slots want together."""
    return sum(without_overlap(((s, s.wanted) for s in slots), duties, skills_apart=True).values())


def _exceeds_its_members(own: Sequence[Slot], slots: Sequence[Slot], duties: Duties) -> bool:
    """Whether these slots of a group want more nurses than the slots of its shifts do."""
    members = [slot for slot in slots if set(slot.shifts) < set(own[0].shifts)]
    return not own[0].minutes and nurses_for(own, duties) > nurses_for(members, duties)


def _is_never_filler(shifts: Sequence[str], duties: Duties) -> bool:
    return all(duties.shifts[name].is_night or duties.shifts[name].on_call for name in shifts)


def _most(slots: Sequence[Slot]) -> float:
    limits = [
        (any(s.demand.qualifier), math.inf if s.demand.max is None else s.demand.max) for s in slots
    ]
    totals = [most for is_qualified, most in limits if not is_qualified]
    return min(totals) if totals else sum(most for _is_qualified, most in limits)


def _seconds(slot: Slot, duties: Duties) -> float:
    if slot.minutes:
        return 60 * (slot.minutes[1] - slot.minutes[0])
    shifts = [duties.shifts[name] for name in slot.shifts]
    halves = [duties.shifts[shift.continues_as] for shift in shifts if shift.continues_as]
    return fmean(s.paid_seconds for s in shifts) + sum(s.paid_seconds for s in halves) / len(shifts)


def _rules(contexts: Sequence[Context], kind: type[Rule]) -> list[Rule]:
    return [rule for context in contexts for rule in context.rules if isinstance(rule, kind)]


def spare_hour_covers(posts: Sequence[Post], contexts: Sequence[Context]) -> Iterator[Cover]:
    """The covers of `even_cover` and `no_filler`, which bind the ward once any nurse has them."""
    period, duties = contexts[0].period, contexts[0].ward_duties
    counted = functools.cache(
        lambda day: frozenset(
            n for n, c in enumerate(contexts) if not c.terms_on(day).supernumerary
        )
    )
    evens, fillers = (list(dict.fromkeys(_rules(contexts, kind))) for kind in (EvenCover, NoFiller))

    def covers(rules: Sequence[Rule], post: Post, limits: Limits, key: str) -> Iterator[Cover]:
        date = period.date(post.day)

        def sentence(found: Finding) -> str:
            if post.label:
                fact = has_nurses(post.label, date, found.amount)
            else:
                fact = ngettext(
                    "%(date)s has %(count)s nurse on day shifts",
                    "%(date)s has %(count)s nurses on day shifts",
                    found.amount,
                    date=format_date(date, "MMMEd"),
                )
            return _(
                key,
                fact=fact,
                number=limits.least if found.amount < (limits.least or 0) else limits.most,
            )

        if rule := next((rule for rule in rules if rule.in_force(date)), None):
            yield Cover(
                rule.weighting,
                sentence,
                post.day,
                counted(post.day),
                duties.named(*post.shifts),
                limits,
            )

    by_day = defaultdict(list)
    for post in posts:
        if _is_never_filler(post.shifts, duties):
            yield from covers(
                fillers, post, Limits(most=post.wanted), N_("%(fact)s; it needs only %(number)s")
            )
        else:
            by_day[post.day].append(post)
    for own in by_day.values():
        for post in (*own, *_whole_day(own, duties)):
            least = post.wanted + math.floor(post.spare) if post.spare >= 1 else None
            limits = Limits(least, post.wanted + math.ceil(post.most_spare), rising=1)
            yield from covers(
                evens, post, limits, N_("%(fact)s; an even spread would give it %(number)s")
            )


def _whole_day(posts: Sequence[Post], duties: Duties) -> Iterator[Post]:
    """A day's posts as one, where each nurse fills only one of them."""
    if len(posts) > 1 and duties.per_day == 1 and not any(post.is_by_time for post in posts):
        yield posts[0]._replace(
            label="",
            shifts=tuple(shift for post in posts for shift in post.shifts),
            wanted=sum(post.wanted for post in posts),
            spare=round(sum(post.spare for post in posts), 4),
            most_spare=round(sum(post.most_spare for post in posts), 4),
        )


def first_day_covers(problem: Problem, contexts: Sequence[Context]) -> Iterator[Cover]:
    """Limit how many nurses without a history begin with a second half: only so many nights ran."""
    period, duties = contexts[0].period, contexts[0].ward_duties
    unknown = frozenset(
        n for n, c in enumerate(contexts) if not c.history and not c.is_supernumerary
    )
    rules = _rules([contexts[nurse] for nurse in sorted(unknown)], BothHalves)
    if not (rules and duties.second_halves):
        return
    around = find_slots(
        problem, replace(period, start=period.date(-1), length=2, unknown=frozenset()), duties
    )
    for half in sorted(duties.second_halves):
        firsts = [shift.id for shift in duties.shifts.values() if shift.continues_as == half]
        before = [slot for slot in around if slot.day == 0 and set(slot.shifts) & set(firsts)]
        itself = [slot for slot in around if slot.day == 1 and half in slot.shifts]
        if not (before or itself):
            continue
        ran = max(
            sum(
                without_overlap(
                    ((s, max(s.wanted, s.demand.max or 0)) for s in slots),
                    duties,
                    skills_apart=True,
                ).values()
            )
            for slots in (before, itself)
        )
        known = sum(
            c.history[-1] in duties.named(*firsts)
            for c in contexts
            if c.history and not c.is_supernumerary
        )
        most = max(0, ran - known)

        def sentence(found: Finding, half: str = half, most: int = most) -> str:
            fact = has_nurses(duties.shifts[half].label, period.start, found.amount)
            return _(
                "%(fact)s; only %(number)s can have worked its first half", fact=fact, number=most
            )

        yield Cover(rules[0].weighting, sentence, 0, unknown, duties.named(half), Limits(most=most))
