"""Publishing a roster, and reading a published one."""

import datetime as dt
from itertools import groupby

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import render

from roster_app.access import Request, page
from roster_app.forms.rosters import PublishForm
from roster_app.models import Role, Roster
from roster_app.services import publishing
from roster_app.services.sheets import Sheet
from roster_app.services.snapshots import freeze, shifts_in
from roster_app.views.common import form_page, posted
from solver.spec import WEEKDAYS


@page(Role.HEAD_NURSE, "GET", "POST")
def publish(request: Request, roster: Roster) -> HttpResponse:
    sheet = Sheet(roster)
    form = PublishForm(posted(request), initial={"revision": roster.revision})
    if not sheet.score.hard:
        del form.fields["reason"]

    def save() -> str:
        version = publishing.publish(roster, request.user, **form.cleaned_data)
        messages.success(request, f"Version {version.number} is published.")
        return roster.get_absolute_url()

    changes = (
        publishing.differences(roster.published.snapshot, freeze(sheet)) if roster.published else []
    )
    context = {
        "ward": roster.ward,
        "roster": roster,
        "broken": [violation.sentence for violation in sheet.score.violations if violation.hard],
        "changes": [
            (nurse, list(cells)) for nurse, cells in groupby(changes, lambda change: change.nurse)
        ],
        "nurses": len(sheet.grid),
        "penalty": sheet.score.penalty,
    }
    return form_page(request, form, save, "roster/publish.html", **context)


@page(Role.NURSE, "GET")
def published(request: Request, roster: Roster) -> HttpResponse:
    """Made from the snapshot alone, which knows nothing of drafts or of why anyone is away."""
    if roster.published is None:
        raise Http404
    snapshot = roster.published.snapshot
    own = set(request.user.posts.values_list("pk", flat=True))

    def marks(date: dt.date) -> str:
        free = (
            WEEKDAYS[date.weekday()] in snapshot["weekend"]
            or date.isoformat() in snapshot["holidays"]
        )
        return "weekend" * free + " opens" * (not date.weekday())

    days = [(date, marks(date)) for date in roster.dates]
    rows = [
        {
            "name": nurse["name"],
            "own": nurse["id"] in own,
            "cells": [
                (shifts_in(snapshot, cell), day[1])
                for cell, day in zip(nurse["cells"], days, strict=True)
            ],
        }
        for nurse in snapshot["nurses"]
    ]
    context = {
        "roster": roster,
        "version": roster.published,
        "days": days,
        "rows": rows,
        "shifts": snapshot["shifts"].values(),
    }
    return render(request, "roster/published.html", context)
