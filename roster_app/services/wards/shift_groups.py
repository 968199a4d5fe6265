"""A group is the name that its shifts share. What refers to it follows a change of that name."""

from django.db.models import Q

from roster_app.i18n import _
from roster_app.models import Request, Rule, ShiftType, UndoEntry
from roster_app.services.errors import Refused
from roster_app.services.facts.counterparts import renamed
from solver.formats import to_rule


def save_shift(shift: ShiftType) -> None:
    """Save a shift. If it is a group's last and changes group, the old group's uses follow it."""
    ward = shift.ward
    old = ward.shifts.filter(pk=shift.pk).values_list("group", flat=True).first()
    shift.save()
    if not old or ward.shifts.filter(group=old).exists():
        return
    if not shift.group:
        check_group_unused(shift, old)
    ward.demand.filter(group=old).update(group=shift.group)
    Request.objects.filter(nurse__ward=ward, group=old).update(group=shift.group)
    for rule in _rules_naming(shift, old):
        (rule.definition,) = renamed(rule.definition, {old: [shift.group]})
        rule.save()
    # A fix that was undone holds the old name, and could no longer be redone.
    UndoEntry.objects.filter(~Q(addition=""), roster__ward=ward, undone=True).delete()


def check_group_unused(shift: ShiftType, group: str) -> None:
    """Refuse to let a group lose its last shift while anything, of any date, refers to it."""
    ward = shift.ward
    requests = Request.objects.filter(nurse__ward=ward, group=group)
    if (
        use := ward.demand.filter(group=group).first()
        or requests.first()
        or next(iter(_rules_naming(shift, group)), None)
    ):
        raise Refused(
            _(
                "%(shift)s is the last shift of the group “%(group)s”, which is used by: %(use)s.",
                shift=shift,
                group=group,
                use=use.describe(),
            )
        )


def _rules_naming(shift: ShiftType, group: str) -> list[Rule]:
    return [
        rule for rule in shift.ward.rules.all() if group in to_rule(rule.definition).shift_names
    ]
