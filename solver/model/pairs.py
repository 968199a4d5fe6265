"""Tutorship and working separately, as primitives. A unit is one shift of the first nurse."""

from collections.abc import Iterator, Sequence

from solver.i18n import N_, _, format_list
from solver.primitives import Cell, Finding, Pair, Weighting
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet, Part
from solver.ward.people import Pairing
from solver.ward.shift import Shift
from solver.ward.spec import DAY_MINUTES


def expand_pairing(
    pairing: Pairing, contexts: Sequence[Context], nurse: int, others: tuple[int, ...]
) -> Iterator[Pair | tuple[int, Cell]]:
    """Expand into pairs, and for a night across an edge of the period, a nurse and a Cell."""
    if pairing.kind == "apart" and len(others) > 1:
        for other in others:
            yield from expand_pairing(pairing, contexts, nurse, (other,))
        return
    own, partners = contexts[nurse], [contexts[other] for other in others]
    duties, period, together = own.ward_duties, own.period, pairing.kind == "tutor"
    key, title = (
        ("tutorship", N_("Without the tutor")) if together else ("apart", N_("Working together"))
    )
    weighting = Weighting(pairing.hard, pairing.weight or 0, key, title, pairing)

    def sentence(found: Finding) -> str:
        names = format_list((partner.name for partner in partners), "or")
        place = {"nurse": own.name, "date": own.dates(found), "other": names}
        if together:
            return _("%(nurse)s works on %(date)s without the tutor, %(other)s", **place)
        return _("%(nurse)s works on %(date)s alongside %(other)s", **place)

    edges = ((0, -1), (period.length - 1, 1))
    for shift in (shift for shift in duties.shifts.values() if not shift.on_call):
        worked = duties.named(shift.id)
        meets = {offset: _meeting(duties, shift, offset, together) for offset in (-1, 0, 1)}
        met = {
            day
            for day, offset in edges
            for p in partners
            if p.cell_outside(day + offset) in meets[offset]
        }
        for day in (day for day in period.days if day not in met):
            meetings = tuple(
                (day + offset, meeting)
                for offset, meeting in meets.items()
                if meeting and day + offset in period.days
            )
            yield Pair(weighting, sentence, nurse, day, worked, others, meetings, together)
        if together:
            continue
        yield from ((nurse, cell) for cell in own.avoid(weighting, sentence, sorted(met), worked))
        for day, offset in edges:
            if own.cell_outside(day + offset) in worked:
                cells = partners[0].avoid(weighting, sentence, [day], meets[-offset])
                yield from ((others[0], cell) for cell in cells)


def _meeting(duties: Duties, shift: Shift, offset: int, wholly: bool) -> DutySet:
    """The duties, `offset` days later, that overlap a shift or wholly contain it."""
    opens, closes = (time - offset * DAY_MINUTES for time in (shift.opens, shift.closes))

    def contains(part: Part) -> bool:
        return not part.shift.on_call and part.shift.opens <= opens and closes <= part.shift.closes

    return duties.where(contains) if wholly else duties.overlapping(opens, closes, on_call=False)
