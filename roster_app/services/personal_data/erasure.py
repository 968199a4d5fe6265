"""Erasing a leaver. Their shifts and hours stay, under a number, so that cover and totals do."""

import datetime as dt
import logging

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Max, Model, Q
from django.utils import timezone

from roster_app import models
from roster_app.i18n import _
from roster_app.models import Leave, LeaveKind, Person, Safeguards, User, Ward
from roster_app.services.errors import Refused
from roster_app.services.pay.closing import erase_from_closings
from roster_app.services.personal_data.mentions import Mentions, versions_of
from roster_app.services.platform import log
from roster_app.services.platform.writing import lock, writing
from solver.i18n import format_date

logger = logging.getLogger(__name__)

REWORDED: dict[type[Model], tuple[str, ...]] = {
    models.AccessEntry: ("who",),
    models.Adjustment: ("reason", "who"),
    models.Amendment: ("who",),
    models.Cell: ("note",),
    models.Change: ("note", "who"),
    models.Closing: ("who",),
    models.Contract: ("name",),
    models.LateFinish: ("note",),
    models.Leave: ("note",),
    models.LogEntry: ("who",),
    models.RecordedTime: ("note", "who"),
    models.Request: ("note",),
    models.Roster: ("history_warning",),
    models.Version: ("note", "reason", "published_by"),
}
"""The fields in which a mention is replaced by the person's number."""
DROPPED: dict[type[Model], tuple[str, ...]] = {
    models.AppliedRequest: ("notice",),
    models.Job: ("outcome", "error"),
    models.Mail: ("address", "subject", "text", "error"),
    models.Notice: ("text",),
    models.Push: ("text",),
    models.SheetAnswer: ("answer",),
    models.Study: ("scenarios", "status", "result"),
    models.UndoEntry: ("changes", "addition"),
}
"""The fields for whose mention the whole row goes, as nothing depends on it for long."""


def objection(person: Person, admin: User) -> str:
    """Why the person cannot be erased now, or nothing."""
    today, user = timezone.localdate(), person.user
    if person.is_erased:
        return _("This person has been erased already.")
    is_employed = any(post.overlaps(post.ward.today, None) for post in person.posts.own())
    if is_employed or person.in_pool:
        return _("Only someone who has left can be erased, and who is no longer in the pool.")
    if user and (user == admin or user.is_superuser or user.memberships.exists()):
        return _("Their account still has a role. Take that away first.")
    last = _last_day_paid(person)
    if last and today <= (until := _years_after(last, Safeguards.current().pay_record_years)):
        return _(
            "Their pay records must be kept until %(date)s. The period is under Safeguards.",
            date=format_date(until, "yMMMd"),
        )
    return ""


@writing()
def erase(person: Person, admin: User) -> None:
    """Remove the name, numbers, contact details, notes and kinds of absence from all tables."""
    lock(*Ward.objects.all(), person=person)
    person = Person.objects.get(pk=person.pk)
    if why := objection(person, admin):
        raise Refused(why)
    mentions = Mentions(person)
    label = "".join(_("Erased person %(number)s", number=str(person.pk)))
    _clear_own_rows(person, label)
    _clear_versions(person, label)
    erase_from_closings(set(person.posts.values_list("pk", flat=True)), label)
    _clear_mentions(person, mentions, label)
    if person.user:
        for attempts in (AccessAttempt, AccessFailureLog, AccessLog):
            attempts.objects.filter(username__iexact=person.user.username).delete()
        person.user.delete()
    log.record(admin, None, _("Erased a person, who is now “%(name)s”", name=label))
    transaction.on_commit(_overwrite_free_space)


def _last_day_paid(person: Person) -> dt.date | None:
    days = []
    for post in person.posts.all():
        rows = post.cells.exclude(duty="") if post.is_guest else post.cells.none()
        days += [rows.aggregate(last=Max("date"))["last"]]
        days += [post.adjustments.aggregate(last=Max("date"))["last"]]
        days += [post.last_day] * (not post.is_guest and post.versions.exists())
    return max(filter(None, days), default=None)


def _years_after(date: dt.date, years: int) -> dt.date:
    return date.replace(year=date.year + years, day=1) + dt.timedelta(date.day - 1)


def _clear_own_rows(person: Person, label: str) -> None:
    contacts = {"email": "", "phone": "", "service_since": None}
    Person.objects.filter(pk=person.pk).update(
        name=label, staff_number="", is_erased=True, **contacts
    )
    person.posts.update(name=label, staff_number="")
    person.claims.all().delete()
    person.own_rates.all().delete()
    own = {"nurse__person": person}
    with_notes = (Leave, models.Request, models.RecordedTime, models.LateFinish, models.Cell)
    for model in with_notes:
        model._default_manager.filter(**own).update(note="")
    models.Adjustment.objects.filter(**own).exclude(leave_kind=None).delete()
    models.Adjustment.objects.filter(**own).update(reason="")
    models.Choice.objects.filter(**own).delete()
    models.OwnEntitlement.objects.filter(**own).delete()
    models.CalendarLink.objects.filter(**own).delete()
    # The steps of undo hold their cells' notes.
    rosters = models.Cell.objects.filter(**own).values("roster")
    models.UndoEntry.objects.filter(roster__in=rosters).delete()
    absences = Leave.objects.filter(**own)
    for kind in LeaveKind.objects.filter(pk__in=list(absences.values_list("kind", flat=True))):
        # Only what decides an absence's worth is kept.
        worth = {name: getattr(kind, name) for name in ("treatment", "is_study", "day_hours")}
        worth["yearly_hours"] = None if kind.yearly_hours is None else 0
        plain = {"name": "".join(_("Away")), "code": "–"}
        unnamed = LeaveKind.objects.get_or_create(ward=None, **worth, defaults=plain)[0]
        absences.filter(kind=kind).update(kind=unnamed)


def _clear_versions(person: Person, label: str) -> None:
    posts = set(person.posts.values_list("pk", flat=True))
    for pk, snapshot in list(versions_of(person).values_list("pk", "snapshot")):
        if rows := [row for row in snapshot["nurses"] if row["id"] in posts]:
            for row in rows:
                row.update(name=label, staff_number="")
            _change(models.Version, pk, snapshot=snapshot)


def _clear_mentions(person: Person, mentions: Mentions, label: str) -> None:
    for model, fields in REWORDED.items():
        for field in fields:
            most = getattr(model._meta.get_field(field), "max_length", None)
            for pk, value in mentions.search(model._default_manager.all(), field, label):
                _change(model, pk, **{field: value[:most] if most else value})
    for model, fields in DROPPED.items():
        rows = model._default_manager.all()
        rows.filter(pk__in=mentions.ids(rows, *fields)).delete()
    # An entry may give a kind of absence or a reason beside the name, so none of its text stays.
    for entries in (models.LogEntry.objects, models.AccessEntry.objects):
        unmarked = mentions.ids(entries.filter(about=None), "what")
        entry = _("An entry about “%(name)s”", name=label)
        entries.filter(Q(about=person) | Q(pk__in=unmarked)).update(what=entry)
        # The entries about others are theirs, but for the name. A namesake's keep even that.
        others = entries.exclude(about=None).exclude(about=person).exclude(about__name=person.name)
        for pk, value in mentions.search(others, "what", label):
            _change(entries.model, pk, what=value)


def _change(model: type[Model], pk: int, **values: object) -> None:
    if model is models.Version:
        values["erasures"] = F("erasures") + 1
    model._default_manager.filter(pk=pk).update(**values)


def _overwrite_free_space() -> None:
    """Rewrite SQLite's file, whose free pages keep old text. PostgreSQL vacuums by itself."""
    if connection.vendor == "sqlite":
        try:
            with connection.cursor() as cursor:
                cursor.execute("VACUUM")
                cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        except DatabaseError as error:
            logger.warning("The database's file was not rewritten after an erasure: %s", error)
