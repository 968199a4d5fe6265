"""Deleting a ward's rows, unless something still uses them."""

from django.db import models
from django.db.models import Q

from roster_app.i18n import _, ngettext
from roster_app.models import (
    Adjustment,
    Arrangement,
    Cell,
    Nurse,
    Person,
    RecordedTime,
    Roster,
    ShiftType,
    Skill,
    User,
)
from roster_app.models.wards import SENIOR, OfWard
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.errors import Refused
from roster_app.services.facts.published import PublishedRoster
from roster_app.services.policy.people import Action, Policy
from roster_app.services.staff.posts import delete_post
from roster_app.services.wards.shift_groups import check_group_unused
from solver.formats import to_rule
from solver.i18n import format_list
from solver.problem import Duty

_MOST_USES_NAMED = 5


def delete_row(row: OfWard, user: User) -> None:
    """Delete a row, or raise `Refused` naming what still uses it."""
    if uses := _uses(row):
        raise _in_use(row, uses)
    with audited_change(row.owner(), user) as log_entries:
        entry, policy = _("Deleted: %(row)s", row=row.describe()), Policy(user)
        if isinstance(row, Adjustment | RecordedTime):
            action = Action.ADJUST_HOURS if isinstance(row, Adjustment) else Action.RECORD_TIMES
            policy.require(action, row.nurse, row.nurse.nearest_day(row.date))
            policy.record(row.nurse, entry)
        elif isinstance(row, Nurse):
            policy.require(Action.CHANGE_DETAILS, row)
            policy.record(row, entry)
        else:
            log_entries.append(entry)
        if (
            isinstance(row, ShiftType)
            and row.group
            and row.ward.shifts.filter(group=row.group).count() == 1
        ):
            check_group_unused(row, row.group)
        try:
            if isinstance(row, Nurse):
                delete_post(row)
            else:
                row.delete()
        except (models.ProtectedError, models.RestrictedError) as error:
            uses = [
                use.describe() if isinstance(use, OfWard) else str(use) for use in error.args[1]
            ]
            uses = list(dict.fromkeys(uses))
            raise _in_use(row, uses) from None


def _in_use(row: OfWard, uses: list[str]) -> Refused:
    if len(uses) > _MOST_USES_NAMED:
        named = uses[: _MOST_USES_NAMED - 1]
        uses = [*named, ngettext("%(count)s more", "%(count)s more", len(uses) - len(named))]
    return Refused(
        _(
            "“%(name)s” cannot be deleted. It is used by: %(uses)s.",
            name=row,
            uses=format_list(uses),
        )
    )


def _uses(row: OfWard) -> list[str]:
    """Labels for what refers to a shift or a skill without a foreign key that protects it."""
    if isinstance(row, ShiftType):
        return _uses_of_shift(row)
    if isinstance(row, Skill):
        if row.name == SENIOR:
            return [_("Nurses' seniority")]
        holders = Person.objects.filter(
            Q(terms__skills=row) | Q(terms__secondary_skills=row)
        ).distinct()
        return [str(use) for use in (*holders, *row.shifts.all())]
    return []


def _uses_of_shift(shift: ShiftType) -> list[str]:
    ward, key = shift.ward, shift.key
    uses = [str(rule) for rule in ward.rules.all() if key in to_rule(rule.definition).shift_names]
    arrangements = Arrangement.objects.filter(nurse__ward=ward).select_related("nurse")
    uses += [row.describe() for row in arrangements if key in row.pattern]
    cells = Cell.objects.filter(roster__ward=ward)
    stored = cells.values_list("duty", flat=True).distinct()
    cells = cells.filter(duty__in=[cell for cell in stored if key in Duty.parse(cell).shifts])
    rosters = _rosters(cells) + [r for r in ward.rosters.live() if _publishes_shift(r, key)]
    uses += [_("Roster for %(period)s", period=roster.period) for roster in rosters]
    return list(dict.fromkeys(uses))


def _publishes_shift(roster: Roster, key: str) -> bool:
    return any(key in duty.shifts for duty in PublishedRoster(roster.live_version.snapshot).duties)


def _rosters(cells: models.QuerySet[Cell]) -> list[Roster]:
    return list(Roster.objects.filter(pk__in=cells.values("roster")))
