"""The roster page. Every action on it answers with the fragments that the browser lacks."""

import functools
from collections.abc import Callable, Iterator

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.csrf import ensure_csrf_cookie
from django_htmx.http import HttpResponseClientRefresh

from roster_app.access import SignedInRequest, View, page
from roster_app.forms.nurses import LeaveForm, RequestForm
from roster_app.forms.rosters import EditsForm, FixForm, OnceForm, OptimiseForm, WhyForm
from roster_app.grid.page import RosterPage, is_up_to_date
from roster_app.i18n import _
from roster_app.models import Nurse, Role, Roster
from roster_app.services.choices.board import Board
from roster_app.services.choices.rounds import rounds_of
from roster_app.services.drafts import editing, jobs, late_start, periods
from roster_app.services.drafts.applied import apply_once
from roster_app.services.errors import Refused
from roster_app.services.facts.published import Assignment, PublishedRoster
from roster_app.services.leave import leave_and_requests
from roster_app.services.optimisation import conflict_fixes, what_if
from roster_app.services.pay import costs
from roster_app.services.problems.choices import choices_for
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing import warnings
from roster_app.views.common import first_error, flash_errors, note_sickness_shown


@page(Role.HEAD_NURSE, "GET")
@ensure_csrf_cookie
def roster_page(request: SignedInRequest, roster: Roster) -> HttpResponse:
    shown = RosterPage(roster, request.user, by_nurse=request.GET.get("by") == "nurse")
    note_sickness_shown(request, shown.scored)
    context = {
        "ward": roster.ward,
        "roster": roster,
        "page": shown,
        "rounds": (own := rounds_of(roster)),
        "board": Board(own) if own and not own.is_closed else None,
        "may_open_rounds": not own
        and roster.ward.self_rostering
        and shown.scored.is_empty
        and roster.start > roster.ward.today,
        "cost": costs.roster_cost(
            roster, own_rates=request.policy.sees_own_rates([roster.ward_id])
        ),
        "shifts": shown.scored.compiled.shifts.values(),
        "options": OptimiseForm(initial={"approach": "close" if roster.published_id else "afresh"}),
    }
    return render(request, "roster/page.html", context)


def action(act: Callable[[SignedInRequest, Roster], str | None]) -> View:
    """Make a view of `act`, which returns a notice for the page, if it has one.

    Requests that have the same id in `once` take effect only the first time.
    """

    @page(Role.HEAD_NURSE, "POST")
    @functools.wraps(act)
    def view(request: SignedInRequest, roster: Roster) -> HttpResponse:
        status = 200
        try:
            if request_id := _valid(OnceForm(request.POST)).cleaned_data["once"]:
                notice = apply_once(request.user, request_id, lambda: act(request, roster))
            else:
                notice = act(request, roster) or ""
        except Refused as refusal:
            notice, status = str(refusal), 400
        return _update(request, roster, notice, status)

    return view


def _update(
    request: SignedInRequest, roster: Roster, notice: str = "", status: int = 200
) -> HttpResponse:
    shown = RosterPage(roster, request.user, by_nurse=request.POST.get("by") == "nurse")
    if not notice and request.POST.get("layout", shown.layout) != shown.layout:
        return HttpResponseClientRefresh()
    seen = set(request.POST.get("seen", "").split())
    fragments = [fragment for fragment in shown.fragments if fragment.digest not in seen]
    context = {"fragments": fragments, "notice": notice}
    return render(request, "roster/update.html", context, status=status)


def _valid(form: forms.BaseForm) -> forms.BaseForm:
    if not form.is_valid():
        raise Refused(first_error(form))
    return form


@page(Role.HEAD_NURSE, "POST", is_polled=True)
def refresh(request: SignedInRequest, roster: Roster) -> HttpResponse:
    """Answer the page's poll with a colleague's edits, and a job's progress."""
    seen, layout, by = (request.POST.get(name, "") for name in ("seen", "layout", "by"))
    if is_up_to_date(roster, seen.split(), layout, by_nurse=by == "nurse"):
        return HttpResponse()
    return _update(request, roster)


@action
def edit(request: SignedInRequest, roster: Roster) -> str:
    return editing.edit(roster, request.user, _valid(EditsForm(request.POST)).cleaned_data["edits"])


@action
def undo(request: SignedInRequest, roster: Roster) -> str:
    return editing.undo(roster, request.user)


@action
def redo(request: SignedInRequest, roster: Roster) -> str:
    return editing.redo(roster, request.user)


@action
def optimise(request: SignedInRequest, roster: Roster) -> None:
    given = _valid(OptimiseForm(request.POST)).cleaned_data
    same = {name: given[name] for name in ("method", "seconds", "look_ahead", "only")}
    jobs.request_job(
        roster, request.user, jobs.Options(stay_close=given["approach"] == "close", **same)
    )


@action
def search_longer(request: SignedInRequest, roster: Roster) -> None:
    jobs.search_longer(roster, request.user)


@action
def trial(request: SignedInRequest, roster: Roster) -> None:
    jobs.request_job(roster, request.user, jobs.TRIAL)


@action
def stop(request: SignedInRequest, roster: Roster) -> None:
    jobs.stop_job(roster)


@action
def review(request: SignedInRequest, roster: Roster) -> str:
    if request.POST.get("verdict") == "apply":
        return what_if.apply_answer(roster, request.user)
    return jobs.review_job(roster, keep=request.POST.get("verdict") != "undo")


@action
def noted(request: SignedInRequest, roster: Roster) -> None:
    warnings.dismiss_warning(roster)


@action
def start_today(request: SignedInRequest, roster: Roster) -> None:
    late_start.start_today(roster, request.user)


@action
def fix(request: SignedInRequest, roster: Roster) -> None:
    conflict_fixes.apply_fix(roster, request.user, **_valid(FixForm(request.POST)).cleaned_data)


@action
def why(request: SignedInRequest, roster: Roster) -> None:
    what_if.ask_why(roster, request.user, **_valid(WhyForm(request.POST)).cleaned_data)


@action
def add_leave_or_request(request: SignedInRequest, roster: Roster) -> None:
    """Leave or a request, entered from a cell."""
    kind = LeaveForm if "first" in request.POST else RequestForm
    form = kind(request.POST, ward=roster.ward)
    _valid(form)
    leave_and_requests.enter(roster, form.instance, request.user)


def _worked(roster: Roster, nurse: Nurse, day: int) -> Iterator[Assignment]:
    """The cell's published shifts, once they can have been worked."""
    date = roster.dates[day]
    if roster.published and date <= roster.ward.today:
        yield from PublishedRoster(roster.published.snapshot).assignments({nurse.pk}, date, date)


@page(Role.HEAD_NURSE, "GET")
def picker(request: SignedInRequest, roster: Roster, nurse_id: int, day: int) -> HttpResponse:
    scored = ScoredRoster(roster)
    compiled, duties = scored.compiled, scored.model.duties
    if (nurse := compiled.position.get(nurse_id)) is None or day >= roster.days:
        raise Http404
    effects = choices_for(scored, nurse, day)
    # Among many choices one reason each is enough, or the list would not fit the screen.
    reasons = 2 if len(effects) <= 4 else 1
    choices = [
        {
            "value": compiled.letters(duty, roles=True),
            "letters": compiled.letters(duty),
            "name": duties.describe(duty),
            "colour": compiled.colour(duty),
            "held": duty == scored.grid[nurse][day],
            "breaks": (effect.blocks + effect.warnings)[:reasons],
            "more": max(0, len(effect.blocks + effect.warnings) - reasons),
            "penalty": effect.penalty,
            "mends": effect.mends,
        }
        for duty, effect in effects
    ]
    context = {
        "roster": roster,
        "nurse": compiled.nurses[nurse],
        "date": roster.dates[day],
        "choices": choices,
        "locked": (nurse, day) in scored.locked,
        "note": scored.notes.get((nurse, day), ""),
        "leave": compiled.leave.get((nurse, day)) if compiled.leave_kind((nurse, day)) else None,
        "worked": list(_worked(roster, compiled.nurses[nurse], day)),
        "requests": [
            (asked, bool(term.value_in(scored.grid[nurse])))
            for asked, term in compiled.requests.get((nurse, day), ())
        ],
        "day": day,
        "kinds": roster.ward.leave_kinds.all(),
        "shifts": compiled.shifts.values(),
    }
    return render(request, "roster/picker.html", context)


@page(Role.HEAD_NURSE, "POST")
def discard(request: SignedInRequest, roster: Roster) -> HttpResponse:
    with flash_errors(request, _("The draft for %(period)s was discarded.", period=roster.period)):
        periods.discard_roster(roster, request.user)
    return redirect("rosters", roster.ward_id)
