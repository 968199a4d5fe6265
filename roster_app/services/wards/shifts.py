"""Changing several of a ward's shifts at once."""

from collections.abc import Sequence
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import ShiftType, User, Ward
from roster_app.models.wards import new_key
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.facts.counterparts import renamed
from roster_app.services.platform import log
from roster_app.services.wards.deletion import delete_row
from roster_app.services.wards.shift_groups import save_shift
from solver.formats import to_rule


class ShiftChanges(NamedTuple):
    saved: Sequence[tuple[ShiftType, Sequence[str]]]
    """New and changed shifts, each with the labels of what differs."""
    removed: Sequence[ShiftType]


def save_shifts(ward: Ward, changes: ShiftChanges, user: User) -> None:
    with audited_change(ward, user) as log_entries:
        # Letters are unique, and may be passing from one shift to another.
        for shift in (*changes.removed, *(shift for shift, _labels in changes.saved)):
            ward.shifts.filter(pk=shift.pk).update(letter=new_key())
        for shift, labels in changes.saved:
            log_entries.append(
                log.changed(shift.describe(), labels)
                if shift.pk
                else _("Added: %(row)s", row=shift.describe())
            )
            save_shift(shift)
        for shift in changes.removed:
            if not ward.rosters.exists():
                _drop_uses(shift)
            delete_row(shift, user)


def _drop_uses(shift: ShiftType) -> None:
    """Delete a shift's demand, and take it out of the contracts' rules, before the first roster."""
    shift.ward.demand.filter(shift=shift).delete()
    for rule in shift.ward.rules.filter(nurse=None):
        if shift.key in to_rule(rule.definition).shift_names:
            if left := renamed(rule.definition, {shift.key: []}):
                (rule.definition,) = left
                rule.save()
            else:
                rule.delete()
