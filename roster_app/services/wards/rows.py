"""Storing a ward's settings and rows, as a form has filled them in."""

from collections.abc import Iterable, Mapping, Sequence

from django.db.models import Model

from roster_app.i18n import _
from roster_app.models import Holiday, Leave, LeaveKind, Request, ShiftType, Skill, User, Ward
from roster_app.models.wards import OfWard
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.leave import leave_and_requests
from roster_app.services.platform import log
from roster_app.services.platform.writing import writing
from roster_app.services.public_holidays import confirm_holiday, replace_public_holidays
from roster_app.services.wards.leave_kinds import save_kind
from roster_app.services.wards.shift_groups import save_shift


def save_row(
    row: OfWard, related: Mapping[str, Iterable[Model]], changed: Sequence[str], user: User
) -> None:
    """Save a row and its `related` many-to-many fields, and log the `changed` fields' labels."""
    is_new = row.pk is None
    # A skill counts by its name on every ward where someone who has it works.
    wards = Ward.objects.all() if isinstance(row, Skill) and not is_new else ()
    with writing(*wards), audited_change(row.owner(), user) as log_entries:
        if isinstance(row, Leave | Request):
            leave_and_requests.store(row, user)
        elif isinstance(row, ShiftType):
            save_shift(row)
        elif isinstance(row, LeaveKind):
            save_kind(row)
        elif isinstance(row, Holiday):
            confirm_holiday(row)
        else:
            row.save()
        for field, others in related.items():
            getattr(row, field).set(others)
        described = row.describe()
        entry = _("Added: %(row)s", row=described) if is_new else log.changed(described, changed)
        if isinstance(row, Leave | Request):
            leave_and_requests.record(row, user, entry)
        else:
            log_entries.append(entry)


def save_settings(ward: Ward, before: Ward, changed: Sequence[str], user: User) -> None:
    """Save a ward's settings, and log the `changed` labels. `before` is the ward as stored."""
    with audited_change(ward, user) as log_entries:
        ward.save()
        log_entries.append(log.changed(_("Settings"), changed))
        if (ward.country, ward.region) != (before.country, before.region):
            replace_public_holidays(ward, before)
