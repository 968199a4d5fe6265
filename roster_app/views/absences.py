"""When a nurse calls in sick: who to ask. And swaps, which are checked in the same way."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page
from roster_app.forms.absences import AbsenceForm, BankForm, SwapForm, TakeForm
from roster_app.i18n import _
from roster_app.models import LeaveKind, Role, Roster
from roster_app.services.errors import Refused
from roster_app.services.optimisation import jobs
from roster_app.services.rosters.scored_roster import ScoredRoster
from roster_app.services.staffing import absences, guests, posts
from roster_app.views.common import flash_errors, form_page, posted
from solver.explain import OpenShift, candidates, effect_of, swap_change

MOST_SHIFTS_WITH_NAMES = 8


@page(Role.HEAD_NURSE, "GET", "POST")
def sick_call(request: SignedInRequest, roster: Roster) -> HttpResponse:
    first = max(roster.start, min(roster.ward.today, roster.end))
    usual = {
        "first": first,
        "last": first,
        "kind": roster.ward.leave_kinds.filter(treatment=LeaveKind.Treatment.SICKNESS).first(),
    }
    form = AbsenceForm(
        posted(request), scored=ScoredRoster(roster), initial=usual | request.GET.dict()
    )

    def save() -> str:
        absences.mark_absent(roster, request.user, form.instance)
        return reverse("open_shifts", args=[roster.pk])

    title, back = _("Sick call, %(period)s", period=roster.period), roster.get_absolute_url()
    return form_page(
        request, form, save, title=title, ward=roster.ward, back=back, button=_("Who can cover?")
    )


def _replacements(scored: ScoredRoster, shift: OpenShift) -> dict[str, Any]:
    groups: dict[str, list[dict[str, Any]]] = {"can": [], "warned": [], "cannot": []}
    for found in candidates(scored.binding, scored.grid, shift, frozenset(scored.locked)):
        kind = "cannot" if found.effect.blocks else "warned" if found.effect.warnings else "can"
        groups[kind].append({"name": scored.compiled.nurses[found.nurse].name, **found._asdict()})
    return {"title": shift.describe(scored.model), "day": shift.day, **groups}


@page(Role.HEAD_NURSE, "GET", "POST")
def open_shifts(request: SignedInRequest, roster: Roster) -> HttpResponse:
    scored = ScoredRoster(roster)
    form = BankForm(posted(request), scored=scored)

    def save() -> str:
        guests.book(roster, request.user, form.cleaned_data["person"], form.cleaned_data["shifts"])
        return request.path

    shifts = [_replacements(scored, shift) for shift in scored.open_shifts[:MOST_SHIFTS_WITH_NAMES]]
    context = {
        "ward": roster.ward,
        "roster": roster,
        "shifts": shifts,
        "known_names": posts.bookable_names(roster.ward),
        "more": len(scored.open_shifts) - len(shifts),
    }
    return form_page(request, form, save, "roster/open_shifts.html", **context)


@page(Role.HEAD_NURSE, "POST")
def take_shift(request: SignedInRequest, roster: Roster) -> HttpResponse:
    scored, form = ScoredRoster(roster), TakeForm(request.POST)
    with flash_errors(request):
        if (change := form.change(scored)) is None:
            raise Refused(_("That choice is out of date. Please look again."))
        absences.accept(scored, request.user, change, form.cleaned_data["revision"])
    return redirect("open_shifts", roster.pk)


@page(Role.HEAD_NURSE, "POST")
def find_chain(request: SignedInRequest, roster: Roster) -> HttpResponse:
    jobs.request_job(roster, request.user, jobs.Options(stay_close=True))
    return redirect(roster)


@page(Role.HEAD_NURSE, "GET", "POST")
def swap(request: SignedInRequest, roster: Roster) -> HttpResponse:
    """The query says what to check; posting to the same address makes the swap."""
    scored = ScoredRoster(roster)
    form = SwapForm(request.GET or None, scored=scored)
    context: dict[str, Any] = {"ward": roster.ward, "roster": roster, "form": form}
    if form.is_valid():
        change = swap_change(scored.grid, **form.cleaned_data)
        if request.method == "POST" and (revision := request.POST.get("revision", "")).isdecimal():
            with flash_errors(request):
                absences.accept(scored, request.user, change, int(revision[:12]))
                messages.success(request, _("Swapped. Publish to tell the ward."))
                return redirect(roster)
        describe = scored.model.duties.describe
        context["effect"] = effect_of(scored.binding, scored.grid, change)
        context["cells"] = [
            (
                scored.compiled.nurses[nurse],
                roster.dates[day],
                describe(scored.grid[nurse][day]),
                describe(duty),
            )
            for (nurse, day), duty in change.items()
        ]
    return render(request, "roster/swap.html", context)
