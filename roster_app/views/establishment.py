"""How many people a ward needs: the arithmetic, the optimiser's answer, and what-ifs."""

import datetime as dt
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from roster_app.access import SignedInRequest, page
from roster_app.forms.establishment import FundingForm, what_if_forms
from roster_app.grid.job import hold_up
from roster_app.models import Role, Study, Ward
from roster_app.services.errors import Refused
from roster_app.services.establishment import studies
from roster_app.services.establishment.arithmetic import Arithmetic, save_funding
from roster_app.services.establishment.coming import coming
from roster_app.services.patients.proposal import Proposal
from roster_app.services.patients.standard import standard_of
from roster_app.views.common import first_error, flash_errors

_COMMANDS = {"ask": studies.ask_for_fewest, "stop": studies.stop, "clear": studies.clear_scenarios}


@page(Role.HEAD_NURSE, "GET", "POST", is_polled=True)
def staffing(request: SignedInRequest, ward: Ward) -> HttpResponse:
    if "HX-Request" in request.headers:
        return render(request, "establishment/studies.html", _studies(ward))
    given = request.POST
    if command := _COMMANDS.get(given.get("do", "")):
        command(ward)
        return redirect(f"{request.path}#studies")
    try:
        period = coming(ward)
    except Refused as refusal:
        return render(request, "establishment/page.html", {"ward": ward, "refusal": refusal})
    standard = standard_of(ward)
    what_ifs = what_if_forms(given, period, Proposal(standard) if standard else None)
    for form in (own for own in what_ifs if own.is_bound):
        with flash_errors(request):
            if not form.is_valid():
                raise Refused(first_error(form))
            studies.add_scenario(ward, *form.scenario())
        return redirect(f"{request.path}#studies")
    arithmetic = Arithmetic(ward, period, request.policy)
    grades = [line.grade for line in arithmetic.lines if line.grade]
    funding = FundingForm(given if "allowance" in given else None, arithmetic.funding, grades)
    if funding.is_valid():
        save_funding(funding.filled(), request.user)
        return redirect(request.path)
    context = {"arithmetic": arithmetic, "funding": funding, "what_ifs": what_ifs, "coming": period}
    return render(request, "establishment/page.html", _studies(ward) | context)


def _studies(ward: Ward) -> dict[str, Any]:
    by_kind = {study.kind: study for study in ward.studies.all()}
    is_active, fewest = (
        any(own.is_active for own in by_kind.values()),
        by_kind.get(Study.Kind.FEWEST),
    )
    return {
        "ward": ward,
        "fewest": fewest,
        "dates": list(map(dt.date.fromisoformat, fewest.result.get("dates", ()))) if fewest else [],
        "what_if": by_kind.get(Study.Kind.WHAT_IF),
        "is_active": is_active,
        "hold_up": hold_up(Study.queue) if is_active else "",
    }
