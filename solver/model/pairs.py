"""Tutorship and working separately, as primitives. A unit is one shift of the first nurse."""

from collections.abc import Iterator

from solver.i18n import N_, _
from solver.primitives import Cell, Finding, Pair, Weighting
from solver.rules.context import Context
from solver.ward.duties import Duties, DutySet, Part
from solver.ward.people import Pairing
from solver.ward.shift import DAY_MINUTES, Shift


def expand_pairing(
    pairing: Pairing, contexts: list[Context], nurse: int, other: int
) -> Iterator[Pair | tuple[int, Cell]]:
    """Pairs, and for a night that runs in from before the period, a nurse and a Cell."""
    own, partner = contexts[nurse], contexts[other]
    duties, together = own.duties, pairing.kind == "tutor"
    key, title = (
        ("tutorship", N_("Without the tutor")) if together else ("apart", N_("Working together"))
    )
    weighting = Weighting(pairing.hard, pairing.weight or 0, key, title, pairing)

    def sentence(found: Finding) -> str:
        place = {"nurse": own.name, "date": own.dates(found), "other": partner.name}
        if together:
            return _("%(nurse)s works on %(date)s without the tutor, %(other)s", **place)
        return _("%(nurse)s works on %(date)s alongside %(other)s", **place)

    for shift in duties.shifts.values():
        worked = duties.named(shift.id)
        meets = {offset: _meeting(duties, shift, offset, together) for offset in (-1, 0, 1)}
        for day in own.period.days:
            if day == 0 and partner.history and partner.history[-1] in meets[-1]:
                if not together:
                    yield from (
                        (nurse, cell) for cell in own.avoid(weighting, sentence, [0], worked)
                    )
                continue
            meetings = tuple(
                (day + offset, meeting)
                for offset, meeting in meets.items()
                if meeting and day + offset in own.period.days
            )
            yield Pair(weighting, sentence, nurse, day, worked, other, meetings, together)
        if not together and own.history and own.history[-1] in worked:
            yield from ((other, cell) for cell in partner.avoid(weighting, sentence, [0], meets[1]))


def _meeting(duties: Duties, shift: Shift, offset: int, wholly: bool) -> DutySet:
    """The duties, `offset` days later, that overlap a shift or wholly contain it."""

    def meets(part: Part) -> bool:
        opens, closes = (
            time + offset * DAY_MINUTES for time in (part.shift.opens, part.shift.closes)
        )
        if wholly:
            return opens <= shift.opens and shift.closes <= closes
        return opens < shift.closes and shift.opens < closes

    return duties.where(meets)
