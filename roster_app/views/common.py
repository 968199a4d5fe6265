"""What the pages share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from roster_app.access import SignedInRequest
from roster_app.i18n import _
from roster_app.models import AccessEntry
from roster_app.services.errors import Refused
from roster_app.services.platform import access_log
from roster_app.services.problems.scored_roster import ScoredRoster


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def first_error(form: forms.BaseForm) -> str:
    name, errors = next(iter(form.errors.items()))
    return (
        _("%(field)s: %(error)s", field=form[name].label, error=errors[0])
        if name in form.fields
        else str(errors[0])
    )


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[[], str],
    template: str = "form_page.html",
    **context: Any,
) -> HttpResponse:
    """Show a form, or `save` it and go where that says. A refusal keeps what was typed."""
    if form.is_valid():
        try:
            return redirect(save())
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, template, {"form": form, **context})


@contextmanager
def flash_errors(request: HttpRequest, success: str = "") -> Iterator[None]:
    """Flash `success` or a refusal's reason on the next page, for a button without a form."""
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        if success:
            messages.success(request, success)


def paged(request: HttpRequest, rows: QuerySet[Any]) -> Page[Any]:
    return Paginator(rows, 200).get_page(request.GET.get("page"))


def public_address(request: HttpRequest, path: str) -> str:
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def note_sickness_shown(request: SignedInRequest, scored: ScoredRoster) -> None:
    """Log the reading of the sicknesses whose code a roster's grid shows."""
    compiled = scored.compiled
    request.policy.read({leave for at, leave in compiled.leave.items() if compiled.leave_kind(at)})


def download(
    request: SignedInRequest, content: str | bytes, content_type: str, name: str
) -> HttpResponse:
    """Answer with a file, and log who took it."""
    entry = _("Downloaded %(file)s from %(page)s", file=name, page=request.get_full_path()[:200])
    access_log.note(AccessEntry.Kind.EXPORT, request, request.user, entry)
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})
