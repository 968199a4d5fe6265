"""The plain lists of a ward's set-up.

Each is described here, and served by the same three views.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page, require
from roster_app.forms import demand, nurses, wards
from roster_app.forms.base import WardForm
from roster_app.models import Leave, Pairing, Request, Role, Ward
from roster_app.services.wards import deletion
from roster_app.services.wards.changes import audited_change
from roster_app.views.common import flash_errors, form_page, paged, posted
from solver.i18n import listed


@dataclass(frozen=True)
class Section:
    title: str
    noun: str
    role: Role
    form: type[WardForm[Any]]
    rows: Callable[[Ward], QuerySet[Any]]
    columns: dict[str, Callable[[Any], object]]
    under: str
    """The tab that it lies under."""
    detail: str = ""
    """The page that a row leads to, if that is not its form."""


def _firmness(row: Request | Pairing) -> str:
    return "Must" if row.hard else f"Should, {row.weight} points"


def _demand_levels(row: Any) -> str:
    levels = ((label.lower(), getattr(row, level)) for level, label in demand.LEVELS.items())
    return ", ".join(f"{label} {number}" for label, number in levels if number is not None)


SECTIONS = {
    "nurses": Section(
        "Nurses",
        "nurse",
        Role.HEAD_NURSE,
        nurses.NurseForm,
        lambda ward: ward.nurses.select_related("contract").prefetch_related("skills"),
        {
            "Name": str,
            "Staff number": lambda nurse: nurse.staff_number,
            "Seniority": lambda nurse: nurse.get_seniority_display(),
            "Contract": lambda nurse: f"{nurse.contract}, {100 * nurse.share:g}%",
            "Skills": lambda nurse: listed(nurse.skills.all()),
            "Last day": lambda nurse: nurse.last_day or "",
        },
        under="nurses",
        detail="nurse",
    ),
    "pairs": Section(
        "Pairs",
        "pair",
        Role.HEAD_NURSE,
        nurses.PairingForm,
        lambda ward: Pairing.objects.filter(nurse__ward=ward).select_related("nurse", "other"),
        {"Pair": str, "How firm": _firmness},
        under="nurses",
    ),
    "leave": Section(
        "Leave",
        "leave",
        Role.HEAD_NURSE,
        nurses.LeaveForm,
        lambda ward: (
            Leave.objects.filter(nurse__ward=ward).select_related("nurse", "kind").order_by("-last")
        ),
        {
            "Leave": str,
            "Status": lambda row: row.get_status_display(),
            "Note": lambda row: row.note,
        },
        under="calendar",
    ),
    "requests": Section(
        "Requests",
        "request",
        Role.HEAD_NURSE,
        nurses.RequestForm,
        lambda ward: (
            Request.objects.filter(nurse__ward=ward)
            .select_related("nurse", "shift")
            .order_by("-date")
        ),
        {
            "Request": str,
            "How firm": _firmness,
            "Status": lambda row: row.get_status_display(),
            "Note": lambda row: row.note,
        },
        under="calendar",
    ),
    "exceptions": Section(
        "Demand on single dates",
        "exception",
        Role.HEAD_NURSE,
        demand.ExceptionForm,
        lambda ward: (
            ward.demand.filter(~Q(date=None)).select_related("shift", "skill").order_by("-date")
        ),
        {"Shift and date": str, "Nurses": _demand_levels},
        under="demand",
    ),
    "contracts": Section(
        "Contracts",
        "contract",
        Role.ADMIN,
        wards.ContractForm,
        lambda ward: ward.contracts.all(),
        {
            "Contract": str,
            "Rules": lambda row: row.rules.count(),
            "Nurses": lambda row: row.nurses.count(),
        },
        under="contracts",
        detail="contract",
    ),
    "shifts": Section(
        "Shifts",
        "shift",
        Role.ADMIN,
        wards.ShiftForm,
        lambda ward: ward.shifts.all(),
        {
            "Shift": str,
            "Letter": lambda shift: shift.letter,
            "Times": lambda shift: f"{shift.start:%H:%M}–{shift.end:%H:%M}",
            "Unpaid break": lambda shift: (
                f"{shift.break_minutes} minutes" if shift.break_minutes else ""
            ),
            "Group": lambda shift: shift.group,
        },
        under="settings",
    ),
    "skills": Section(
        "Skills",
        "skill",
        Role.ADMIN,
        wards.SkillForm,
        lambda ward: ward.skills.all(),
        {"Skill": str},
        under="settings",
    ),
    "leave-kinds": Section(
        "Kinds of leave",
        "kind of leave",
        Role.ADMIN,
        wards.LeaveKindForm,
        lambda ward: ward.leave_kinds.all(),
        {
            "Kind": str,
            "Code": lambda kind: kind.code,
            "Paid": lambda kind: "Yes" if kind.paid else "No",
        },
        under="settings",
    ),
    "holidays": Section(
        "Public holidays",
        "holiday",
        Role.ADMIN,
        wards.HolidayForm,
        lambda ward: ward.holidays.all(),
        {"Holiday": lambda holiday: holiday.name, "Date": lambda holiday: holiday.date},
        under="settings",
    ),
}


def _section(request: SignedInRequest, name: str) -> Section:
    if name not in SECTIONS:
        raise Http404
    require(request, SECTIONS[name].role)
    return SECTIONS[name]


def _address(ward: Ward, name: str, row_id: int) -> str:
    detail = SECTIONS[name].detail
    return (
        reverse(detail, args=[ward.pk, row_id])
        if detail
        else reverse("section_edit", args=[ward.pk, name, row_id])
    )


@page(Role.HEAD_NURSE, "GET")
def listing(request: SignedInRequest, ward: Ward, name: str) -> HttpResponse:
    section = _section(request, name)
    shown = paged(request, section.rows(ward))
    rows = [
        (_address(ward, name, row.pk), [column(row) for column in section.columns.values()])
        for row in shown
    ]
    context = {
        "ward": ward,
        "name": name,
        "section": section,
        "rows": rows,
        "shown": shown,
        "tab": section.under,
    }
    return render(request, "setup/list.html", context)


@page(Role.HEAD_NURSE, "GET", "POST")
def edit(
    request: SignedInRequest, ward: Ward, name: str, row_id: int | None = None
) -> HttpResponse:
    section = _section(request, name)
    row = get_object_or_404(section.rows(ward), pk=row_id) if row_id else None
    title = str(row) if row else f"New {section.noun}"
    form = section.form(
        posted(request), ward=ward, instance=row, initial={} if row else request.GET.dict()
    )
    back = (
        reverse("calendar", args=[ward.pk])
        if section.under == "calendar"
        else reverse("section", args=[ward.pk, name])
    )

    def save() -> str:
        changed = listed(str(form[field].label).lower() for field in form.changed_data)
        with audited_change(ward, request.user) as done:
            saved = form.save()
            done.append(
                f"Changed the {section.noun} “{saved}”: {changed or 'nothing'}"
                if row
                else f"Added the {section.noun} “{saved}”"
            )
        messages.success(request, f"Saved: {saved}.")
        if section.under == "calendar" and (
            date := getattr(saved, "first", None) or getattr(saved, "date", None)
        ):
            return f"{back}?from={date}"
        return _address(ward, name, saved.pk) if name == "contracts" else back

    delete_url = reverse("section_delete", args=[ward.pk, name, row_id]) if row else ""
    return form_page(
        request,
        form,
        save,
        ward=ward,
        title=title,
        tab=section.under,
        back=back,
        delete_url=delete_url,
    )


@page(Role.HEAD_NURSE, "POST")
def delete(request: SignedInRequest, ward: Ward, name: str, row_id: int) -> HttpResponse:
    row = get_object_or_404(_section(request, name).rows(ward), pk=row_id)
    with flash_errors(request, f"Deleted: {row}."):
        deletion.delete(row, request.user)
    return redirect("section", ward.pk, name)
