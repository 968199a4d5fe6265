"""Payroll's page: each ward's hours, and the files of its published rosters."""

import datetime as dt

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from roster_app.access import SignedInRequest, page
from roster_app.models import Role, Roster
from roster_app.services.policy.roles import wards_of
from roster_app.views.hours import parse_date

_SHOWN = dt.timedelta(weeks=13)


@page(Role.NURSE, "GET")
def payroll(request: SignedInRequest) -> HttpResponse:
    wards = list(wards_of(request.user, Role.PAYROLL))
    if not (wards or request.user.is_superuser):
        raise PermissionDenied
    before = parse_date(request.GET.get("before", "")) or timezone.localdate() + dt.timedelta(1)
    first = before - _SHOWN
    published = Roster.objects.filter(ward__in=wards, start__gte=first, start__lt=before)
    rosters = list(published.exclude(published=None).order_by("-start"))
    listed = [(ward, [r for r in rosters if r.ward_id == ward.pk]) for ward in wards]
    return render(request, "payroll.html", {"wards": listed, "first": first})
