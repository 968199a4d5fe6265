"""The cover under the grid: one line a shift, which opens into a line for each skill and grade."""

from collections.abc import Iterable
from typing import NamedTuple

from roster_app.grid.fragments import Fragment
from roster_app.grid.frame import Frame, Qualifier, SlotsByDay
from roster_app.i18n import _
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.i18n import join_parts
from solver.scoring import Slot, count_present, who_is_on

OnDuty = dict[int, set[int]]

_WRONG = ("short", "over")


class Figure(NamedTuple):
    have: int | None = None
    need: int | None = None
    mark: str = ""

    @property
    def texts(self) -> tuple[str, str, str]:
        have = "" if self.have is None else str(self.have)
        return have, "" if self.need is None else f"/{self.need}", self.mark


def cover_lines(scored: ScoredRoster, frame: Frame) -> list[Fragment]:
    on_duty, is_empty = who_is_on(scored.grid, scored.model.period.days), scored.is_empty
    lines: list[Fragment] = []
    for number, slots in enumerate(frame.cover):
        figures = _figures(slots, on_duty)
        any_slot = next(slot for by_day in slots.values() for slot in by_day.values())
        for qualifier, by_day in figures.items():
            # An empty draft lacks everyone, so nothing in it is marked.
            shown = [figure._replace(mark="") for figure in by_day] if is_empty else by_day
            line = Fragment(
                f"cover-{len(lines)}",
                "cover",
                group=number,
                shift=any_slot.label(scored.model.duties),
                skill=_label(qualifier),
                opens=len(slots) > 1,
                is_wrong=any(figure.mark in _WRONG for figure in shown[max(scored.today, 0) :]),
                earlier=len(frame.earlier_days),
                with_shifts=frame.has_target_shifts,
                days=[
                    (*figure.texts, day.classes)
                    for figure, day in zip(shown, frame.days, strict=True)
                ],
            )
            lines.append(line)
    return lines


def _figures(
    slots: dict[Qualifier, SlotsByDay], on_duty: dict[int, OnDuty]
) -> dict[Qualifier, list[Figure]]:
    figures = {
        qualifier: [_figure(by_day.get(day), there) for day, there in on_duty.items()]
        for qualifier, by_day in slots.items()
    }
    for day, there in on_duty.items():
        parts = [by_day[day] for by_day in slots.values() if day in by_day]
        if parts and day not in slots[Qualifier()]:
            is_short = any(line[day].mark == "short" for line in figures.values())
            figures[Qualifier()][day] = Figure(_people(parts, there), mark="short" * is_short)
    return figures


def _figure(slot: Slot | None, on_duty: OnDuty) -> Figure:
    if slot is None:
        return Figure()
    have, demand = count_present(on_duty, slot.nurses, slot.duties), slot.demand
    if have < (demand.min or 0):
        return Figure(have, demand.min, "short")
    if demand.max is not None and have > demand.max:
        return Figure(have, demand.max, "over")
    if have < slot.wanted:
        return Figure(have, slot.wanted, "below-ideal")
    return Figure(have, demand.min or slot.wanted) if have or slot.wanted else Figure()


def _people(slots: Iterable[Slot], on_duty: OnDuty) -> int:
    """How many count for any of these, where the shift has no total of its own."""
    counted = (slot.nurses & on_duty.get(duty, set()) for slot in slots for duty in slot.duties)
    return len(frozenset().union(*counted))


def _label(qualifier: Qualifier) -> str:
    grade = qualifier.grade and _("%(grade)s or above", grade=qualifier.grade)
    return join_parts(filter(None, (qualifier.skill, grade)))
