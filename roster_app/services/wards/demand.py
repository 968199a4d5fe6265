"""Changing the demand of a ward's usual week."""

from collections.abc import Iterable
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Demand, Roster, User, Ward
from roster_app.services.rosters import periods
from roster_app.services.wards.changes import audited_change
from solver.problem import WEEKDAYS


class DemandChange(NamedTuple):
    label: str
    before: int
    after: int


def replace_weekly_demand(
    ward: Ward,
    rows: Iterable[Demand],
    changes: Iterable[DemandChange],
    user: User,
    *,
    start_roster: bool,
) -> Roster | None:
    """Demand on single dates stays. With `start_roster`, also makes and returns the next roster."""
    with audited_change(ward, user) as log_entries:
        ward.demand.filter(date=None).delete()
        Demand.objects.bulk_create(rows)
        log_entries += (
            _("Changed the demand: %(label)s, from %(before)s to %(after)s", **change._asdict())
            for change in changes
        )
        if start_roster:
            return periods.create_roster(ward, periods.next_period(ward).start, user)
    return None


def add_weekly_row(row: Demand, user: User) -> None:
    """Store a copy of the row for each day of the week."""
    with audited_change(row.ward, user) as log_entries:
        for weekday in WEEKDAYS:
            row.pk, row.weekday = None, weekday
            row.save()
        log_entries.append(_("Added demand for %(what)s", what=row.label))
