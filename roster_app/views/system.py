"""The admin's pages for the log of access, the safeguards and the backups."""

import datetime as dt

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from roster_app.access import SignedInRequest, page
from roster_app.forms.base import changed_labels
from roster_app.forms.safeguards import SafeguardsForm
from roster_app.i18n import _
from roster_app.models import AccessEntry, Role, Safeguards
from roster_app.services.personal_data import retention
from roster_app.services.platform import kept_backups
from roster_app.services.policy import sessions
from roster_app.views.common import form_page, paged, posted

_OVERDUE = dt.timedelta(hours=36)


@page(Role.ADMIN, "GET")
def access_log(request: SignedInRequest) -> HttpResponse:
    entries, kind = AccessEntry.objects.all(), request.GET.get("kind")
    if kind in AccessEntry.Kind.values:
        entries = entries.filter(kind=kind)
    context = {"shown": paged(request, entries), "kinds": AccessEntry.Kind.choices, "kind": kind}
    return render(request, "system/access.html", context)


@page(Role.ADMIN, "GET", "POST")
def safeguards(request: SignedInRequest) -> HttpResponse:
    form = SafeguardsForm(posted(request), instance=Safeguards.current())

    def save() -> str:
        retention.save_safeguards(form.instance, changed_labels(form), request.user)
        sessions.renew(request, request.user)
        messages.success(request, _("Saved."))
        return request.path

    return form_page(request, form, save, title=_("Safeguards"))


@page(Role.ADMIN, "GET")
def backups(request: SignedInRequest) -> HttpResponse:
    kept = kept_backups.kept()
    context = {
        "kept": kept,
        "folder": settings.BACKUPS,
        "is_on": bool(settings.DAILY_BACKUPS),
        "is_overdue": not kept or kept[0].made_at < timezone.now() - _OVERDUE,
    }
    return render(request, "system/backups.html", context)
