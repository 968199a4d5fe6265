"""Making a ward, its settings, its demand, its file and its log."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import slugify

from roster_app.access import SignedInRequest, page, require
from roster_app.forms.base import changed_labels
from roster_app.forms.demand import COLUMNS, MatrixForm, MatrixRowForm
from roster_app.forms.learning import PastRostersForm
from roster_app.forms.new_ward import ImportForm, NewWardForm
from roster_app.forms.wards import WardSettingsForm
from roster_app.i18n import _
from roster_app.models import LogEntry, Role, Ward
from roster_app.services.rosters import periods
from roster_app.services.wards import capacity, ward_export, ward_files
from roster_app.services.wards.demand import add_weekly_row, replace_weekly_demand
from roster_app.services.wards.rows import save_settings
from roster_app.services.wards.skill_names import with_one_spelling
from roster_app.views.common import download, flash_errors, form_page, paged, posted
from solver.problem import PRESET_NAMES, load_preset
from solver.scoring import Model, problem_warnings


@page(Role.ADMIN, "GET", "POST")
def new_ward(request: SignedInRequest) -> HttpResponse:
    form = NewWardForm(posted(request))

    def save() -> str:
        has_nurses = bool(form.cleaned_data["nurses"])
        ward = ward_files.create_ward(
            form.problem(), request.user, with_nurses=has_nurses, **form.settings()
        )
        return reverse("demand" if has_nurses else "import_sheet", args=[ward.pk])

    return form_page(
        request,
        form,
        save,
        "setup/new_ward.html",
        presets=map(load_preset, PRESET_NAMES),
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
        return download(ward_export.export_ward(ward), "application/json", name)
    return redirect("settings", ward.pk)


@page(Role.ADMIN, "GET", "POST")
def settings(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form = WardSettingsForm(posted(request), instance=Ward.objects.get(pk=ward.pk))

    def save() -> str:
        save_settings(form.instance, ward, changed_labels(form), request.user)
        messages.success(request, _("Saved."))
        return request.path

    return form_page(request, form, save, ward=ward, title=_("Settings"))


@page(Role.HEAD_NURSE, "GET", "POST")
def demand(request: SignedInRequest, ward: Ward) -> HttpResponse:
    """While the ward has no roster this is the guide's last step, and leads to the first."""
    if request.method == "POST":
        require(request, Role.ADMIN)
    form, is_guide = MatrixForm(posted(request), ward=ward), not periods.has_begun(ward)
    if "HX-Request" in request.headers:
        weekly = capacity.weekly_capacity(ward, form.demand) if form.is_valid() else []
        return render(request, "setup/capacity.html", _capacity_context(weekly))

    def save() -> str:
        roster = replace_weekly_demand(
            ward, form.demand, form.changes(), request.user, start_roster=is_guide
        )
        if roster:
            return roster.get_absolute_url()
        messages.success(request, _("Saved."))
        return request.path

    weekly = capacity.weekly_capacity(
        ward, list(ward.demand.filter(date=None).select_related("shift", "skill", "grade"))
    )
    context = {
        "ward": ward,
        "columns": COLUMNS,
        **_capacity_context(weekly),
        "is_guide": is_guide,
    }
    return form_page(request, form, save, "setup/demand.html", **context)


def _capacity_context(lines: list[capacity.Capacity]) -> dict[str, object]:
    """No line is green while another is short."""
    return {
        "capacity": lines,
        "tone": "info" if any(line.is_short for line in lines) else "success",
    }


@page(Role.ADMIN, "GET", "POST")
def new_skill_row(request: SignedInRequest, ward: Ward) -> HttpResponse:
    form, back = MatrixRowForm(posted(request), ward=ward), reverse("demand", args=[ward.pk])

    def save() -> str:
        add_weekly_row(form.instance, request.user)
        return back

    return form_page(
        request, form, save, ward=ward, title=_("Demand by grade, skill or time of day"), back=back
    )


@page(Role.HEAD_NURSE, "GET")
def ward_log(request: SignedInRequest, ward: Ward) -> HttpResponse:
    return render(
        request,
        "setup/log.html",
        {
            "ward": ward,
            "shown": paged(request, ward.log.all()),
            "zone": ward.time_zone,
        },
    )


@page(Role.ADMIN, "GET")
def whole_log(request: SignedInRequest) -> HttpResponse:
    return render(
        request,
        "setup/log.html",
        {"shown": paged(request, LogEntry.objects.select_related("ward")), "zone": "UTC"},
    )
