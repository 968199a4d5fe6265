"""The part of an upgrade that needs today's code, and so runs once every migration is applied."""

import datetime as dt
from collections import defaultdict

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from roster_app.i18n import _
from roster_app.models import (
    Adjustment,
    Nurse,
    PendingUpgrade,
    Person,
    Roster,
    Version,
    Ward,
)
from roster_app.services.cover import past
from roster_app.services.cover.staffing import staffing_of
from roster_app.services.drafts import periods
from roster_app.services.facts.employment import employments
from roster_app.services.facts.timeline import Timeline
from roster_app.services.hours.ledger import ledger_of
from roster_app.services.platform import log
from roster_app.services.platform.writing import renew_caches, writing
from roster_app.services.publishing.displaced import missed_warning, shifts_by_roster
from roster_app.services.staff.joining import join_people
from roster_app.services.timesheets.records import opening_balance
from roster_app.services.upgrade import hours

_CARRIED_DAYS = 182
"""How far back the release 0.1 looked for a balance."""
_PEOPLE_AT_A_TIME = 200


def finish_upgrade() -> None:
    if PendingUpgrade._meta.db_table not in connection.introspection.table_names():
        return
    if not PendingUpgrade.objects.exists():
        return
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    with writing(*Ward.objects.all()):
        pending = set(PendingUpgrade.objects.values_list("name", flat=True))
        PendingUpgrade.objects.all().delete()
        if is_from_first_release := bool(pending - {"cover", "hours"}):
            _join_posts()
        if pending:
            hours.mark_away_days()
        if is_from_first_release:
            _store_opening_balances()
            _keep_balances()
        elif "hours" in pending:
            hours.list_corrections()
        if pending - {"hours"}:
            for ward in Ward.objects.all():
                _recount_cover(ward)
                _flag_missed_shifts(ward)
        renew_caches()


def _recount_cover(ward: Ward) -> None:
    """Count past days by places, unless the demand is no longer what was published with them."""
    same = set()
    for staffing in staffing_of([ward], dt.date.min, ward.today):
        model, shifts = staffing.model, staffing.published.snapshot["shifts"]
        heads = model.without_overlap((slot, slot.demand.min or 0) for slot in model.slots)
        for day, date in enumerate(staffing.published.dates):
            if all(heads.get((day, key), 0) == own["needed"][day] for key, own in shifts.items()):
                same.add(date)
    past.recount(ward, ward.rosters.all(), lambda date, _old, _new: date in same)


def _flag_missed_shifts(ward: Ward) -> None:
    """Mark rosters that still publish someone who is absent or has left. Nothing is published."""
    posts = list(ward.nurses.all())
    timeline = Timeline(employments({post.person_id for post in posts}), dt.date.min, dt.date.max)
    for pk, shifts in shifts_by_roster(
        timeline, posts, dt.date.min, dt.date.max, timeline.misses
    ).items():
        Roster.objects.filter(pk=pk).update(history_warning=missed_warning(shifts))


def _join_posts() -> None:
    """Join people who share an account, or a staff number and name; never by name alone."""
    alike: dict[object, list[int]] = defaultdict(list)
    for post in Nurse.objects.order_by("pk"):
        if account := post.opening.get("account"):
            alike[account].append(post.pk)
            post.opening.pop("account")
            Nurse.objects.filter(pk=post.pk).update(opening=post.opening)
        # A ward file without names made each id both the name and the number.
        if post.staff_number not in ("", post.name):
            alike[post.staff_number, post.name.casefold()].append(post.pk)
    for _key, (first, *others) in sorted(
        alike.items(), key=lambda item: isinstance(item[0], tuple)
    ):
        for post_id in others:
            kept, other = (Person.objects.get(posts=pk) for pk in (first, post_id))
            if kept != other and not (kept.user_id and other.user_id):
                join_people(kept, other, None)


def _store_opening_balances() -> None:
    Adjustment.objects.bulk_create(
        opening_balance(post, hours)
        for post in Nurse.objects.select_related("ward")
        if (hours := post.opening.get("balance", {}).get("hours"))
    )


def _keep_balances() -> None:
    """Add an adjustment wherever the release 0.1 would have carried another balance."""
    carried: dict[int, float] = defaultdict(float)
    place: dict[int, tuple[Nurse, dt.date]] = {}
    for ward in Ward.objects.all():
        start, figures = _carried_by_release(ward)
        for post in ward.nurses.own().exclude(last_day__lt=start):
            carried[post.person_id] += figures.get(str(post.pk), 0)
            if post.person_id not in place or start < place[post.person_id][1]:
                place[post.person_id] = post, start
    people, adjustments = list(place), []
    for first in range(0, len(people), _PEOPLE_AT_A_TIME):
        ledger = ledger_of(chunk := people[first : first + _PEOPLE_AT_A_TIME])
        for person in chunk:
            post, start = place[person]
            if difference := round(
                carried[person] - ledger.account(person).balance_after(dt.date.max), 2
            ):
                adjustments.append(
                    Adjustment(
                        nurse=post,
                        date=start - periods.ONE_DAY,
                        hours=difference,
                        reason=_("Keeps the balance as it was before the upgrade."),
                        who=log.name_of(None),
                        to_review=True,
                    )
                )
    Adjustment.objects.bulk_create(adjustments)


def _carried_by_release(ward: Ward) -> tuple[dt.date, dict[str, float]]:
    """The start of the first roster after the published ones, and each post's balance then."""
    last = ward.rosters.live().last()
    following = ward.rosters.filter(start__gt=last.start if last else dt.date.min).first()
    start = (following or periods.next_period(ward)).start
    figures = {}
    if (start - ward.first_start).days <= _CARRIED_DAYS:
        figures = {
            str(n.pk): n.opening.get("balance", {}).get("hours", 0) for n in ward.nurses.all()
        }
    versions = Version.objects.filter(
        live_for__ward=ward, live_for__end__gte=start - dt.timedelta(_CARRIED_DAYS)
    )
    for totals in versions.order_by("live_for__start").values_list("totals", flat=True):
        figures |= {post: row["hours_over"] for post, row in totals.items()}
    return start, figures
