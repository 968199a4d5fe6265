"""Self-rostering: the head nurse's page for the rounds, and the row that a nurse chooses."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page, require
from roster_app.forms.absences import id_in
from roster_app.forms.choices import DeadlinesForm
from roster_app.i18n import _
from roster_app.models import Nurse, Role, Roster, Rounds, Stage
from roster_app.services.choices import choosing, outcome, rounds
from roster_app.services.choices.board import Board
from roster_app.services.choices.own import rounds_for
from roster_app.services.choices.sheet import Sheet
from roster_app.services.errors import Refused
from roster_app.views.common import flash_errors, form_page, posted
from roster_app.views.hours import parse_date

_MOST_TAPS = 200


@page(Role.HEAD_NURSE, "GET", "POST")
def roster_choices(request: SignedInRequest, roster: Roster) -> HttpResponse:
    if (stage := id_in(request.POST, "end")) in (Stage.CHOOSING, Stage.BALANCING):
        with flash_errors(request):
            rounds.end_round(roster, Stage(stage), request.user)
        return redirect(request.path)
    stored = rounds.rounds_of(roster)
    form = DeadlinesForm(posted(request), roster, stored)

    def save() -> str:
        rounds.set_deadlines(roster, *form.deadlines(), request.user)
        messages.success(request, _("Saved. The nurses have been told of any new deadline."))
        return request.path

    context = {"ward": roster.ward, "roster": roster, "board": stored and Board(stored)}
    return form_page(request, form, save, "choices/rounds.html", **context)


@page(Role.NURSE, "GET")
def my_choices(request: SignedInRequest) -> HttpResponse:
    listed = rounds_for(request.user)
    asked = (own for own in listed if own[0].roster_id == id_in(request.GET, "roster"))
    if (shown := next(asked, listed[0] if listed else None)) is None:
        is_on = request.user.posts.own().filter(ward__self_rostering=True).exists()
        return render(request, "choices/none.html", {"is_on": is_on})
    others = [own for own, _post in listed if own != shown[0]]
    return render(request, "choices/row.html", _row(request, *shown) | {"others": others})


@page(Role.NURSE, "GET", "POST")
def chosen_row(request: SignedInRequest, roster: Roster, row_id: int) -> HttpResponse:
    """One nurse's row. A script's taps are answered with the changed part of the page alone."""
    post = get_object_or_404(roster.ward.nurses.own().during(roster.start, roster.end), pk=row_id)
    if not (is_own := post.person.user_id == request.user.pk):
        require(request, Role.HEAD_NURSE)
    if (stored := rounds.rounds_of(roster)) is None:
        raise Http404
    if request.method != "POST":
        return render(
            request,
            "choices/row.html",
            _row(request, stored, post) | ({} if is_own else {"ward": roster.ward}),
        )
    try:
        fill = choosing.FILLS.get(request.POST.get("fill", ""))
        taps = fill(Sheet(Board(stored), post)) if fill else _taps(request.POST)
        told = choosing.choose(roster, post, taps, request.user, id_in(request.POST, "stage"))
    except Refused as refusal:
        told = [str(refusal)]
    if "HX-Request" in request.headers:
        fresh = Rounds.objects.select_related("roster__ward").get(pk=stored.pk)
        return render(request, "choices/sheet.html", _row(request, fresh, post) | {"told": told})
    for text in told:
        messages.warning(request, text)
    return redirect(f"{reverse('my_choices')}?roster={roster.pk}" if is_own else request.path)


def _taps(given: QueryDict) -> list[choosing.Tap]:
    """Taps are words such as 2027-01-04:off. A date alone gets the `brush` that is picked."""
    words = " ".join(given.getlist("taps")).split()[:_MOST_TAPS]
    parts = ((parse_date(word[:10]), word[11:] or given.get("brush", "")) for word in words)
    return [choosing.Tap(date, value) for date, value in parts if date]


def _row(request: SignedInRequest, own: Rounds, post: Nurse) -> dict[str, Any]:
    roster = own.roster
    context = {
        "rounds": own,
        "roster": roster,
        "post": post,
        "is_own": post.person.user == request.user,
    }
    choice = own.choices.filter(nurse=post).first()
    if roster.published_id:
        has_chosen = choice and choice.days
        kept = (
            {"headline": outcome.headline(choice), "changes": outcome.changes(choice)}
            if choice and has_chosen
            else {}
        )
        return context | kept
    return context | {
        "sheet": Sheet(Board(own), post),
        "may_edit": choosing.may_edit(request.user, post, own),
    }
