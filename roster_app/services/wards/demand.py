"""Changing the demand of a ward's usual week."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from roster_app.i18n import _
from roster_app.models import Demand, Nurse, Roster, Skill, User, Ward
from roster_app.services.drafts import periods
from roster_app.services.drafts.auditing import audited_change
from roster_app.services.facts.in_charge import in_charge_skill
from roster_app.services.staff import terms
from solver.i18n import format_list
from solver.problem import WEEKDAYS


class DemandChange(NamedTuple):
    label: str
    before: int
    after: int


def replace_weekly_demand(
    ward: Ward,
    rows: Sequence[Demand],
    changes: Iterable[DemandChange],
    user: User,
    *,
    start_roster: bool,
    in_charge: Sequence[Nurse] = (),
) -> Roster | None:
    """Replace all but the demand on single dates. With `start_roster`, return a new next roster.

    The people in `in_charge` get the skill for that role.
    """
    with audited_change(ward, user) as log_entries:
        for row in rows:
            if row.skill and not row.skill.pk:
                row.skill.save()
        role = in_charge_skill(ward)
        if role.pk and any(row.as_role and row.skill == role for row in rows):
            role.save()
        if in_charge:
            _give_skill(in_charge, role)
            log_entries.append(_("Can be in charge: %(people)s", people=format_list(in_charge)))
        ward.demand.filter(date=None).delete()
        Demand.objects.bulk_create(rows)
        log_entries += (
            _("Changed the demand: %(label)s, from %(before)s to %(after)s", **change._asdict())
            for change in changes
        )
        if start_roster:
            return periods.create_roster(ward, periods.next_period(ward).start, user)
    return None


def _give_skill(posts: Sequence[Nurse], skill: Skill) -> None:
    histories = terms.histories_of(post.person_id for post in posts)
    terms.store_histories(
        {
            person: {day: v._replace(skills=v.skills | {skill.pk}) for day, v in history.items()}
            for person, history in histories.items()
        }
    )


def add_weekly_row(row: Demand, user: User) -> None:
    """Store a copy of the row for each day of the week."""
    with audited_change(row.ward, user) as log_entries:
        for weekday in WEEKDAYS:
            row.pk, row.weekday = None, weekday
            row.save()
        log_entries.append(_("Added demand for %(what)s", what=row.label))
