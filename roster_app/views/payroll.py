"""Month end: signing a ward's period off, and payroll's page with its files."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from roster_app.access import SignedInRequest, page
from roster_app.exports import wage_file
from roster_app.i18n import _
from roster_app.models import Role, Roster, Ward
from roster_app.services.hours.pay_terms import pay_of
from roster_app.services.pay import closing, costs
from roster_app.services.pay.periods import PayPeriod
from roster_app.services.platform import access_log
from roster_app.services.policy.roles import wards_of
from roster_app.views.common import download, flash_errors
from roster_app.views.hours import parse_date

_SHOWN = dt.timedelta(weeks=13)
_FILES = {
    "csv": (wage_file.as_text, "text/csv; charset=utf-8"),
    "xlsx": (
        wage_file.as_workbook,
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ),
}


def _readable(request: SignedInRequest) -> list[Ward]:
    wards = list(wards_of(request.user, Role.PAYROLL))
    if not (wards or request.user.is_superuser):
        raise PermissionDenied
    return wards


@page(Role.NURSE, "GET")
def payroll(request: SignedInRequest) -> HttpResponse:
    wards = _readable(request)
    before = parse_date(request.GET.get("before", "")) or timezone.localdate() + dt.timedelta(1)
    first = before - _SHOWN
    published = Roster.objects.filter(ward__in=wards, start__gte=first, start__lt=before)
    rosters = list(published.exclude(published=None).order_by("-start"))
    context = {
        "wards": [(ward, [r for r in rosters if r.ward_id == ward.pk]) for ward in wards],
        "first": first,
        "period": PayPeriod.shown(wards, parse_date(request.GET.get("day", ""))),
        "headed": set(wards_of(request.user, Role.HEAD_NURSE)),
    }
    return render(request, "payroll.html", context)


@page(Role.NURSE, "GET")
def payroll_file(request: SignedInRequest, day: str, kind: str) -> HttpResponse:
    """The signed-off rows of all the user's wards, for the period that holds a day."""
    wards, date = _readable(request), parse_date(day)
    period = PayPeriod.shown(wards, date) if date else None
    if not (period and period.closings and kind in _FILES):
        raise Http404
    write, content_type = _FILES[kind]
    name = f"payroll-{period.first}-{period.last}{'' if period.is_ready else '-incomplete'}.{kind}"
    return download(request, write(period.with_rows()), content_type, name)


@page(Role.HEAD_NURSE, "GET", "POST")
def month_end(request: SignedInRequest, ward: Ward) -> HttpResponse:
    if request.method == "POST":
        with flash_errors(request, _("Signed off. Payroll can download it now.")):
            closing.sign_off(ward, request.user, request.POST.get("seen", ""))
        return redirect(request.path)
    context: dict[str, Any] = {"ward": ward}
    if pay := pay_of(ward):
        period = closing.OpenPeriod(pay)
        absent = ward.nurses.filter(pk__in=[row.post_id for row in period.rows if row.is_sickness])
        access_log.note_sickness_read(request.user, absent.exclude(person__user=request.user))
        context |= {
            "period": period,
            "is_blocked": any(item.blocks for item in period.unsettled),
            "corrections": [
                (dt.date.fromisoformat(r.corrects), r) for r in period.rows if r.corrects
            ],
            "closed": ward.closings.defer("rows", "days", "rules").last(),
            "own_posts": set(ward.nurses.values_list("pk", flat=True)),
            **_as_table([row for row in period.rows if not row.corrects]),
        }
    return render(request, "pay/month_end.html", context)


def _as_table(rows: list[closing.FileRow]) -> dict[str, Any]:
    """A line for each person and a column for each wage code, the largest first, absences last."""
    totals: dict[tuple[bool, str], Decimal] = defaultdict(Decimal)
    people: dict[tuple[int, str], dict[tuple[bool, str], Decimal]] = {}
    for row in rows:
        own = people.setdefault((row.post_id, row.name), defaultdict(Decimal))
        for sums in (totals, own):
            sums[row.is_absence, row.description] += Decimal(row.quantity)
    codes = sorted(totals, key=lambda code: (code[0], -totals[code]))
    return {
        "headings": [name for _is_absence, name in codes],
        "people": [(*who, [float(own[code]) for code in codes]) for who, own in people.items()],
        "totals": [float(totals[code]) for code in codes],
    }


@page(Role.HEAD_NURSE, "GET", is_polled=True)
def roster_cost(request: SignedInRequest, roster: Roster) -> HttpResponse:
    cost = costs.roster_cost(roster, own_rates=request.policy.sees_own_rates([roster.ward_id]))
    return render(request, "pay/roster_cost.html", {"cost": cost})
