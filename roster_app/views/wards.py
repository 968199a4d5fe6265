"""Making a ward, its settings, its file and its log."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import slugify

from roster_app.access import SignedInRequest, page
from roster_app.forms.base import changed_labels
from roster_app.forms.learning import PastRostersForm
from roster_app.forms.new_ward import ImportForm, NewWardForm
from roster_app.forms.wards import AllSettingsForm
from roster_app.i18n import _
from roster_app.models import LogEntry, Role, Ward
from roster_app.services import public_holidays
from roster_app.services.platform import access_log
from roster_app.services.wards import ward_export, ward_files
from roster_app.services.wards.rows import save_settings
from roster_app.services.wards.skill_names import with_one_spelling
from roster_app.views import guide
from roster_app.views.common import download, flash_errors, form_page, paged, posted
from solver.scoring import Model, problem_warnings


@page(Role.ADMIN, "GET", "POST")
def new_ward(request: SignedInRequest) -> HttpResponse:
    form = NewWardForm(posted(request))

    def save() -> str:
        has_nurses = bool(form.people)
        ward = ward_files.create_ward(
            form.problem(), request.user, with_nurses=has_nurses, **form.settings()
        )
        return guide.address_of("demand" if has_nurses else "nurses", ward)

    return form_page(
        request,
        form,
        save,
        "setup/new_ward.html",
        steps=guide.steps("ward"),
        rosters_form=PastRostersForm(),
    )


@page(Role.ADMIN, "GET", "POST")
def import_ward(request: SignedInRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)

    def save() -> str:
        settings = {
            key: value for key in ("name", "time_zone") if (value := form.cleaned_data[key])
        }
        problem = form.cleaned_data["file"]
        ward = ward_files.create_ward(problem, request.user, **settings)
        for warning in problem_warnings(Model(with_one_spelling(problem))):
            messages.warning(request, warning)
        return reverse("rosters", args=[ward.pk])

    return form_page(
        request, form, save, title=_("Import a ward"), button=_("Import"), back=reverse("home")
    )


@page(Role.ADMIN, "GET")
def export_ward(request: SignedInRequest, ward: Ward) -> HttpResponse:
    with flash_errors(request):
        name = f"{slugify(ward.name) or 'ward'}.json"
        return download(request, ward_export.export_ward(ward), "application/json", name)
    return redirect("settings", ward.pk)


@page(Role.ADMIN, "GET", "POST")
def settings(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form = AllSettingsForm(posted(request), instance=Ward.objects.get(pk=ward.pk))

    def save() -> str:
        save_settings(form.instance, ward, changed_labels(form), request.user)
        messages.success(request, _("Saved."))
        return request.path

    return form_page(
        request,
        form,
        save,
        "setup/settings.html",
        ward=ward,
        holiday_warnings=public_holidays.warnings(ward),
    )


@page(Role.HEAD_NURSE, "GET")
def ward_log(request: SignedInRequest, ward: Ward) -> HttpResponse:
    return _log_page(request, ward.log.all(), ward=ward, zone=ward.time_zone)


@page(Role.ADMIN, "GET")
def whole_log(request: SignedInRequest) -> HttpResponse:
    return _log_page(request, LogEntry.objects.select_related("ward"), zone="UTC")


def _log_page(
    request: SignedInRequest, entries: QuerySet[LogEntry], **context: object
) -> HttpResponse:
    access_log.note_entries_read(request.user, shown := paged(request, entries))
    return render(request, "setup/log.html", {"shown": shown, **context})
