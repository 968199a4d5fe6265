"""The staffing return: planned against actual hours, and what each ward's standard asks besides."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roster_app.i18n import _
from roster_app.models import Grade, Roster, Standard
from roster_app.services.cover.past import Planned, planned_by_day
from roster_app.services.patients.counts import counts_on
from roster_app.services.reports.care import FIGURES, Care, care_by_day
from roster_app.services.reports.daily import Daily, by_group
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Cell, Column, Report, Row, as_percent, percent
from solver.i18n import N_

_PARTS = (
    N_("Day, registered"),
    N_("Day, not registered"),
    N_("Night, registered"),
    N_("Night, not registered"),
)


class _Extra(NamedTuple):
    """A column that a standard asks for, and its figure from the sums of `Care`."""

    column: Column
    figure: Callable[[Sequence[float]], float | None]
    is_summed: bool = True
    """Whether it means anything for several wards together."""


def staffing_return(scope: Scope) -> Report:
    standards = {own.ward_id: own for own in Standard.objects.filter(ward__in=scope.wards)}
    extras = _extras(list(standards.values()))

    def cells(sums: Sequence[float]) -> list[Cell]:
        hours = zip(sums[:4], sums[4:8], strict=True)
        rates = (cell for plan, actual in hours for cell in (plan, actual, percent(actual, plan)))
        return [*rates, *(extra.figure(sums[8:]) for extra in extras)]

    rows, total = by_group(scope, _daily(scope, standards), cells)
    hidden = [not (extra.is_summed or scope.is_of_one_ward) for extra in extras]
    hidden = [False] * (len(total.cells) - len(extras)) + hidden
    total = Row([None if hide else cell for cell, hide in zip(total.cells, hidden, strict=True)])
    columns = [Column(scope.group_heading)]
    for part in map(_, _PARTS):
        columns += [
            Column(_("%(part)s: planned hours", part=part)),
            Column(_("%(part)s: actual hours", part=part)),
            Column(_("%(part)s: fill rate", part=part), is_percent=True),
        ]
    rates: dict[str, float] = {
        _(part): total.number(3 + 3 * n) for n, part in enumerate(_PARTS) if total.cells[1 + 3 * n]
    }
    lowest = min(rates, key=rates.__getitem__, default="")
    said = zip(extras, total.cells[len(columns) :], strict=True)
    further = (
        _("%(field)s: %(error)s", field=extra.column.heading, error=extra.column.text(cell))
        for extra, cell in said
        if cell is not None
    )
    note = _(
        "The hours worked on the ward, with bank and borrowed staff and without supernumerary "
        "ones, against those of the demand. Days to come count as they are published."
    )
    return Report(
        title=_("Staffing return"),
        headline=_(
            "Lowest fill rate: %(rate)s (%(part)s)", rate=as_percent(rates.get(lowest)), part=lowest
        ),
        note=note,
        columns=[*columns, *(extra.column for extra in extras)],
        rows=rows,
        total=total,
        drawn=_chart(rates),
        further=list(further),
    )


def _chart(rates: Mapping[str, float]) -> Report:
    columns = [
        Column(""),
        Column(_("Filled"), "main"),
        Column(_("Unfilled"), "bad"),
        Column(_("Above the plan"), "pale"),
        Column("", is_percent=True),
    ]
    rows = [
        Row([part, min(rate, 100), max(100 - rate, 0), max(rate - 100, 0), rate])
        for part, rate in rates.items()
    ]
    return Report("", "", "", columns, rows)


def _extras(standards: Sequence[Standard]) -> list[_Extra]:
    extras = [
        _Extra(
            Column(_("Care hours per patient day"), decimals=2),
            lambda care: _ratio(care[Care.HOURS], care[Care.PATIENTS]),
        ),
        _Extra(
            Column(_("Days without a count of patients")),
            lambda care: (
                care[Care.UNCOUNTED] if care[Care.COUNTED] or care[Care.UNCOUNTED] else None
            ),
        ),
    ] * bool(standards)
    if any(own.has_red_flags for own in standards):
        flags = Column(_("Days or nights with a red flag"))
        extras.append(_Extra(flags, lambda c: c[Care.RED_FLAGS] if c[Care.DAYS_WATCHED] else None))
    if any(own.has_monthly_average for own in standards):
        extras += _averages(0, _("Patients for each nurse by day"), _("The most allowed by day"))
        extras += _averages(
            1, _("Patients for each nurse at night"), _("The most allowed at night")
        )
    return extras


def _averages(night: int, heading: str, limit_heading: str) -> list[_Extra]:
    def patients(care: Sequence[float]) -> float | None:
        staff = min(care[Care.STAFF + night], care[Care.STAFF_ALLOWED + night])
        return _ratio(care[Care.PATIENTS_BY_DAY + night], staff)

    def limit(care: Sequence[float]) -> float | None:
        return _ratio(care[Care.LIMIT + night], care[Care.DAYS_AVERAGED + night]) or None

    return [
        _Extra(Column(heading, decimals=2), patients, is_summed=False),
        _Extra(Column(limit_heading), limit, is_summed=False),
    ]


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _daily(scope: Scope, standards: Mapping[int, Standard]) -> Daily:
    """Each ward's planned hours, its actual ones, and the figures of `Care`."""
    planned, worked = _planned(scope), scope.hours.on_cover
    counts, daily = counts_on(standards, scope.first, scope.last), {}
    for pk, hours in planned.items():
        care = np.zeros((FIGURES, hours.shape[-1]))
        if pk in standards:
            care = care_by_day(scope, standards[pk], counts, hours)
        daily[pk] = np.vstack([hours.reshape(4, -1), worked[pk].reshape(4, -1), care])
    return daily


def _planned(scope: Scope) -> Daily:
    unregistered = set(Grade.objects.filter(is_registered=False).values_list("pk", flat=True))
    planned = {pk: np.zeros_like(own) for pk, own in scope.hours.on_cover.items()}
    rosters = {roster.pk: roster for roster in scope.rosters}
    for pk, days in planned_by_day(Roster.objects.filter(pk__in=rosters), scope.wards):
        roster = rosters[pk]
        own = planned[roster.ward_id][..., scope.ledger.days(roster.start, roster.end)]
        hours: NDArray[np.float64] = np.array([_split(day, unregistered) for day in days])
        own += hours.T.reshape(2, 2, -1)[..., : own.shape[-1]]
    return planned


def _split(places: Planned, unregistered: set[int]) -> list[float]:
    """A day's hours in the order of `_PARTS`.

    A place is for the unregistered if they could fill it, on a shift that also has others.
    """
    hours = [0.0] * len(_PARTS)
    mixed = {shift for shift, _night, grade, _hours in places if grade not in unregistered}
    for shift, is_night, grade, own in places:
        hours[2 * is_night + (grade in unregistered and shift in mixed)] += own
    return hours
