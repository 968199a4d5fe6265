"""Importing a spreadsheet by way of a preview, and downloading a roster as one."""

import base64
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import slugify

from roster_app.access import SignedInRequest, page, require
from roster_app.exports import FOR_PAYROLL, FORMATS
from roster_app.forms.uploads import UploadForm
from roster_app.i18n import _
from roster_app.models import Role, Roster, Ward
from roster_app.services.drafts import periods
from roster_app.services.errors import Refused
from roster_app.services.importing.uploads import Upload, confirm
from roster_app.views.common import download, note_sickness_shown, posted
from roster_app.views.sheet_preview import sheet_context
from roster_app.views.versions import chosen_view

MOST_ROWS_SHOWN = 1000


@page(Role.HEAD_NURSE, "GET", "POST")
def import_sheet(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {"ward": ward, "form": form}
    if not form.is_bound or {"file", "content", "name"} & set(form.errors):
        needs_demand = ward.nurses.exists() and not ward.demand.exists()
        return render(request, "import/upload.html", context | {"needs_demand": needs_demand})
    given = form.cleaned_data

    def read() -> Upload:
        return Upload(
            ward, request.user, form.sheet_file, request.POST.dict(), given.get("preferred")
        )

    if "confirm" in request.POST and form.is_valid():
        try:
            return _confirm(request, ward, read)
        except Refused as refusal:
            context["refusal"] = str(refusal)
            ward.refresh_from_db()
    upload = read()
    if not upload.parsed.sheets:
        form.add_error("file", upload.problem)
        return render(request, "import/upload.html", context)
    rows = upload.importer.rows[:MOST_ROWS_SHOWN] if upload.importer else []
    context |= {"upload": upload, "rows": rows, **sheet_context(upload.reading)}
    if "HX-Request" in request.headers:
        return render(request, "import/understood.html", context)
    content = base64.b64encode(given["content"]).decode()
    return render(request, "import/preview.html", context | {"content": content})


def _confirm(request: SignedInRequest, ward: Ward, read: Callable[[], Upload]) -> HttpResponse:
    upload, roster = confirm(ward, request.user, read, request.POST.get("seen", ""))
    changed = upload.importer and upload.importer.changes
    messages.success(
        request, _("Imported %(file)s.", file=upload.name) if changed else _("Nothing was new.")
    )
    for nurse, why in upload.importer.left_out.items() if upload.importer else ():
        messages.warning(request, _("Left out for %(nurse)s: %(reason)s", nurse=nurse, reason=why))
    if not periods.has_begun(ward) and not ward.demand.exists():
        return redirect("import_sheet", ward.pk)
    if roster:
        return redirect(roster)
    if upload.parsed.kind == "staff":
        return redirect("section", ward.pk, "nurses")
    first = min(upload.parsed.dates or [row.first for row in upload.parsed.leave])
    return redirect(f"{reverse('calendar', args=[ward.pk])}?from={first}")


@page(Role.PAYROLL, "GET")
def export_roster(request: SignedInRequest, roster: Roster, form: str) -> HttpResponse:
    if form not in FORMATS:
        raise Http404
    if form not in FOR_PAYROLL:
        require(request, Role.HEAD_NURSE)
    view = chosen_view(request, roster)
    if view.scored and form not in FOR_PAYROLL:
        note_sickness_shown(request, view.scored)
    write, content_type = FORMATS[form]
    name = slugify(f"{roster.ward} {roster.start} {view.name}", allow_unicode=True)
    return download(request, write(view), content_type, f"{name}-{form}")
