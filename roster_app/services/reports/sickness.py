"""The report of each person's sickness in twelve months."""

import datetime as dt
from collections import defaultdict

from django.urls import reverse

from roster_app.i18n import _, ngettext
from roster_app.models import Leave, LeaveKind, Nurse, Status
from roster_app.name_order import name_key
from roster_app.services.facts.employment import ONE_DAY, dates_from
from roster_app.services.reports.scope import Scope
from roster_app.services.reports.table import Column, Report, Row
from solver.i18n import format_date, format_date_range

_SICKNESS = LeaveKind.Treatment.SICKNESS


def sickness(scope: Scope) -> Report:
    last = min(scope.last, max(ward.today for ward in scope.wards.values()))
    first = last.replace(year=last.year - 1, day=1) + dt.timedelta(last.day)
    held = Nurse.objects.own().filter(ward__in=scope.wards).during(last, last)
    posts = {post.person_id: post for post in held}
    absences = Leave.objects.filter(
        nurse__person__in=posts, status=Status.APPROVED, kind__treatment=_SICKNESS
    )
    touching = absences.filter(first__lte=last, last__gte=first).select_related("nurse", "kind")
    days: dict[int, set[dt.date]] = defaultdict(set)
    for leave in scope.policy.read(touching):
        if leave.kind.treatment == _SICKNESS:
            days[leave.nurse.person_id].update(
                dates_from(max(leave.first, first), min(leave.last, last))
            )
    rows = [
        Row(
            [
                *(post.name, post.staff_number, scope.wards[post.ward_id].name),
                format_date(max(own), "yMMMd"),
                sum(date - ONE_DAY not in own for date in own),
                len(own),
            ],
            reverse("nurse", args=[post.ward_id, post.pk]),
        )
        for person, own in days.items()
        for post in [posts[person]] * bool(own)
    ]
    rows.sort(key=lambda row: (-row.number(-1), name_key(str(row.cells[0]))))
    return Report(
        title=_("Sickness in twelve months"),
        headline=ngettext(
            "%(count)s episode, %(dates)s",
            "%(count)s episodes, %(dates)s",
            int(sum(row.number(-2) for row in rows)),
            dates=format_date_range(first, last, "yMMMd"),
        ),
        note=_(
            "The twelve months up to the last of these dates, or up to today. Days are calendar "
            "days, and part of a day counts as one. Days in a row are one episode."
        ),
        columns=[
            *map(
                Column,
                (_("Name"), _("Staff number"), _("Ward"), _("Last day of sickness"), _("Episodes")),
            ),
            Column(_("Days"), "main"),
        ],
        rows=rows,
        is_by_person=True,
        empty=_("Nobody has been off sick in these twelve months."),
    )
