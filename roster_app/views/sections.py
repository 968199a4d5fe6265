"""The simple lists of a ward's set-up.

Each is described here, and served by the same three views.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy

from roster_app.access import SignedInRequest, page, require
from roster_app.forms import demand, nurses, people, shifts, wards
from roster_app.forms.base import WardForm, changed_labels, priority_label
from roster_app.i18n import _
from roster_app.models import (
    Demand,
    Grade,
    Leave,
    Pairing,
    Request,
    Role,
    Status,
    User,
    Ward,
)
from roster_app.services import public_holidays
from roster_app.services.hours.valuation import total_hours, worth_of
from roster_app.services.staff import posts
from roster_app.services.wards import deletion
from roster_app.services.wards.rows import save_row
from roster_app.templatetags.components import tag
from roster_app.views.absences import ask_about_leave, delete_absence, masked_absence
from roster_app.views.common import flash_errors, form_page, paged, posted
from roster_app.views.hours import leave_preview
from roster_app.views.shift_table import shift_table
from roster_app.views.staff_table import staff_table
from solver.i18n import N_, format_date, format_number, join_parts

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


def _save_row(form: WardForm[Any], user: User) -> None:
    save_row(form.instance, form.related_rows(), changed_labels(form), user)


def _save_nurse(form: Any, user: User) -> None:
    if form.instance.pk:
        since, labels = form.cleaned_data["since"], changed_labels(form, but="since")
        posts.change_nurse(form.instance, form.changed_terms(), since, labels, user)
    else:
        posts.add_nurse(form.instance, form.new_terms(), user, form.new_supernumerary_until)
    if "phone" in form.data and "phone" in form.changed_data:
        posts.set_phone(form.instance, form.cleaned_data["phone"], user)


def _first_contract(request: SignedInRequest, ward: Ward) -> HttpResponse:
    """Go to the ward's first contract, whose page leads to the others."""
    if first := ward.contracts.first():
        return redirect("contract", ward.pk, first.pk)
    return redirect("section_new", ward.pk, "contracts")


@dataclass(frozen=True)
class Section:
    title: "StrOrPromise"
    new_title: "StrOrPromise"
    add_label: "StrOrPromise"
    """The text of the link to the form for a new row."""
    role: Role
    form: type[WardForm[Any]]
    rows: Callable[[Ward], QuerySet[Any]]
    columns: dict["StrOrPromise", Callable[[Any], object]] = field(default_factory=dict)
    own_page: Callable[[SignedInRequest, Ward], HttpResponse] | None = None
    """A view in place of a list of `columns`. It takes POST requests too."""
    when_empty: "StrOrPromise" = ""
    """What the list is for, which is shown while it is empty."""
    on_calendar: bool = False
    """Whether its form leads back to the calendar, and not to the list."""
    store: Callable[[Any, User], None] = _save_row
    template: str = "form_page.html"


def _priority(row: Request | Pairing) -> str:
    return priority_label(hard=row.hard, weight=row.weight)


def _status(row: Leave | Request) -> str:
    return tag(row.get_status_display(), "warn" if row.status == Status.WAITING else "")


def _demand_levels(row: Demand) -> str:
    levels = (
        (N_("at least %(number)s"), row.minimum),
        (N_("preferably %(number)s"), row.preferred),
        (N_("at most %(number)s"), row.maximum),
    )
    return join_parts(_(key, number=number) for key, number in levels if number is not None)


SECTIONS = {
    "nurses": Section(
        gettext_lazy("Nurses"),
        gettext_lazy("New nurse"),
        gettext_lazy("Add a nurse"),
        Role.HEAD_NURSE,
        people.NurseForm,
        lambda ward: ward.nurses.own().by_grade(),
        own_page=staff_table,
        store=_save_nurse,
    ),
    "pairs": Section(
        gettext_lazy("Pairs"),
        gettext_lazy("New pair"),
        gettext_lazy("Add a pair"),
        Role.HEAD_NURSE,
        nurses.PairingForm,
        lambda ward: Pairing.objects.filter(nurse__ward=ward).select_related("nurse", "other"),
        {gettext_lazy("Pair"): str, gettext_lazy("Importance"): _priority},
        when_empty=gettext_lazy("Keep a new starter with a tutor, or two people apart."),
    ),
    "leave": Section(
        gettext_lazy("Leave"),
        gettext_lazy("New leave"),
        gettext_lazy("Add leave"),
        Role.HEAD_NURSE,
        nurses.LeaveForm,
        lambda ward: Leave.objects.known_to(ward).select_related("nurse", "kind").order_by("-last"),
        {
            gettext_lazy("Leave"): str,
            gettext_lazy("Hours"): lambda row: row.hours_shown,
            gettext_lazy("Status"): _status,
            gettext_lazy("Note"): lambda row: row.note,
        },
        on_calendar=True,
        template="hours/leave_form.html",
        when_empty=gettext_lazy("Leave that is entered or asked for is listed here."),
    ),
    "requests": Section(
        gettext_lazy("Requests"),
        gettext_lazy("New request"),
        gettext_lazy("Add a request"),
        Role.HEAD_NURSE,
        nurses.RequestForm,
        lambda ward: (
            Request.objects.filter(nurse__ward=ward)
            .select_related("nurse", "shift")
            .order_by("-date")
        ),
        {
            gettext_lazy("Request"): str,
            gettext_lazy("Importance"): _priority,
            gettext_lazy("Status"): _status,
            gettext_lazy("Note"): lambda row: row.note,
        },
        on_calendar=True,
        when_empty=gettext_lazy("A request asks for a day off or for a shift, once or every week."),
    ),
    "exceptions": Section(
        gettext_lazy("Demand on single dates"),
        gettext_lazy("New exception"),
        gettext_lazy("Add an exception"),
        Role.HEAD_NURSE,
        demand.ExceptionForm,
        lambda ward: (
            ward.demand.filter(~Q(date=None)).select_related("shift", "skill").order_by("-date")
        ),
        {gettext_lazy("Shift and date"): str, gettext_lazy("Nurses"): _demand_levels},
        when_empty=gettext_lazy(
            "Ask for more or fewer people on one date than the usual week has."
        ),
    ),
    "closed-days": Section(
        gettext_lazy("Days on which the ward is closed"),
        gettext_lazy("New closed day"),
        gettext_lazy("Add a closed day"),
        Role.HEAD_NURSE,
        wards.ClosedDayForm,
        lambda ward: ward.closed_days.order_by("-date"),
        {gettext_lazy("Date"): str},
        when_empty=gettext_lazy("No shift starts on a closed day, and nobody is needed."),
    ),
    "contracts": Section(
        gettext_lazy("Contracts"),
        gettext_lazy("New contract"),
        gettext_lazy("Add a contract"),
        Role.ADMIN,
        wards.ContractForm,
        lambda ward: ward.contracts.all(),
        own_page=_first_contract,
    ),
    "shifts": Section(
        gettext_lazy("Shifts"),
        gettext_lazy("New shift"),
        gettext_lazy("Add a shift"),
        Role.ADMIN,
        shifts.ShiftForm,
        lambda ward: ward.shifts.all(),
        own_page=shift_table,
    ),
    "skills": Section(
        gettext_lazy("Skills"),
        gettext_lazy("New skill"),
        gettext_lazy("Add a skill"),
        Role.ADMIN,
        wards.SkillForm,
        lambda ward: ward.skills.all(),
        {gettext_lazy("Skill"): str},
    ),
    "leave-kinds": Section(
        gettext_lazy("Kinds of leave"),
        gettext_lazy("New kind of leave"),
        gettext_lazy("Add a kind of leave"),
        Role.ADMIN,
        wards.LeaveKindForm,
        lambda ward: ward.leave_kinds.all(),
        {
            gettext_lazy("Kind"): str,
            gettext_lazy("Code"): lambda kind: kind.code,
            gettext_lazy("How it counts"): lambda kind: kind.get_treatment_display(),
            gettext_lazy("Hours a year"): lambda kind: (
                "" if kind.yearly_hours is None else format_number(kind.yearly_hours)
            ),
            gettext_lazy("Whose"): lambda kind: (
                _("The hospital's") if kind.is_shared else _("This ward's")
            ),
        },
    ),
    "holidays": Section(
        gettext_lazy("Public holidays"),
        gettext_lazy("New holiday"),
        gettext_lazy("Add a holiday"),
        Role.ADMIN,
        wards.HolidayForm,
        lambda ward: ward.holidays.all(),
        {
            gettext_lazy("Holiday"): lambda holiday: holiday.name,
            gettext_lazy("Date"): lambda holiday: format_date(holiday.date, "yMMMd"),
        },
        when_empty=gettext_lazy("Choose a country under Settings, and they are filled in."),
    ),
}


def _with_hours(request: SignedInRequest, absences: list[Leave]) -> Iterator[Leave]:
    """The absences as the user may see them, each with `hours_shown`."""
    seen: Any
    for seen, worth in zip(request.policy.read(absences), worth_of(absences), strict=True):
        hours = total_hours(worth, seen.last) if seen.is_masked else total_hours(worth)
        seen.hours_shown = format_number(hours) if seen.kind.treatment else ""
        yield seen


def _section(request: SignedInRequest, name: str) -> Section:
    if name not in SECTIONS:
        raise Http404
    require(request, SECTIONS[name].role)
    return SECTIONS[name]


@page(Role.HEAD_NURSE, "GET", "POST")
def listing(request: SignedInRequest, ward: Ward, name: str) -> HttpResponse:
    section = _section(request, name)
    if section.own_page:
        return section.own_page(request, ward)
    if request.method == "POST":
        return HttpResponseNotAllowed(["GET"])
    shown = paged(request, section.rows(ward))
    rows = [
        (
            reverse("section_edit", args=[ward.pk, name, row.pk]),
            [column(row) for column in section.columns.values()],
        )
        for row in (_with_hours(request, list(shown)) if name == "leave" else shown)
    ]
    context = {
        "ward": ward,
        "warnings": public_holidays.warnings(ward) if name == "holidays" else (),
        "name": name,
        "section": section,
        "rows": rows,
        "shown": shown,
    }
    return render(request, "setup/list.html", context)


@page(Role.HEAD_NURSE, "GET", "POST")
def edit(
    request: SignedInRequest, ward: Ward, name: str, row_id: int | None = None
) -> HttpResponse:
    section = _section(request, name)
    row = get_object_or_404(section.rows(ward), pk=row_id) if row_id else None
    if name == "nurses" and not Grade.objects.exists():
        # Only the table can make a hospital's first grades along with its first people.
        return redirect("section", ward.pk, name)
    if isinstance(row, Leave) and (seen := request.policy.read([row])[0]).is_masked:
        return masked_absence(request, ward, row, seen)
    title = str(row) if row else section.new_title
    form = section.form(
        posted(request), ward=ward, instance=row, initial={} if row else request.GET.dict()
    )
    if isinstance(form, nurses.LeaveForm) and "HX-Request" in request.headers:
        return leave_preview(request, form)
    back = (
        reverse("calendar", args=[ward.pk])
        if section.on_calendar
        else reverse("section", args=[ward.pk, name])
    )

    def save() -> str:
        saved = form.instance
        section.store(form, request.user)
        messages.success(request, _("Saved: %(row)s.", row=saved))
        if isinstance(saved, Leave):
            ask_about_leave(request, saved)
        if section.on_calendar and (
            date := getattr(saved, "first", None) or getattr(saved, "date", None)
        ):
            return f"{back}?from={date}"
        return reverse("contract", args=[ward.pk, saved.pk]) if name == "contracts" else back

    delete_url = reverse("section_delete", args=[ward.pk, name, row_id]) if row else ""
    return form_page(
        request,
        form,
        save,
        section.template,
        ward=ward,
        title=title,
        back=back,
        delete_url=delete_url,
    )


@page(Role.HEAD_NURSE, "POST")
def delete(request: SignedInRequest, ward: Ward, name: str, row_id: int) -> HttpResponse:
    row = get_object_or_404(_section(request, name).rows(ward), pk=row_id)
    seen = request.policy.shown(row) if isinstance(row, Leave) else row
    with flash_errors(request, _("Deleted: %(row)s.", row=seen)):
        if isinstance(row, Leave):
            delete_absence(request, row)
        else:
            deletion.delete_row(row, request.user)
    return redirect("section", ward.pk, name)
