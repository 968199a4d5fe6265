"""Starting a ward from its past rosters, on one page."""

import base64
from pathlib import PurePath
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.html import format_html

from roster_app.access import SignedInRequest, page
from roster_app.forms.learning import CodeForms, LearntWardForm, PastRostersForm
from roster_app.forms.uploads import month_choices
from roster_app.forms.wards import hospitals_country
from roster_app.i18n import _
from roster_app.models import Role
from roster_app.services.errors import Refused
from roster_app.services.importing.learning import NewWard, WardLearning, tick_of
from roster_app.spreadsheets.learning.proposals import Proposal, Subject
from roster_app.views.common import posted
from roster_app.views.sheet_preview import sheet_context


class Offer(NamedTuple):
    proposal: Proposal
    tick: str
    is_ticked: bool


@page(Role.ADMIN, "GET", "POST")
def learn_ward(request: SignedInRequest) -> HttpResponse:
    form = PastRostersForm(posted(request), request.FILES or None)
    if not form.is_bound or "rosters" in form.errors:
        return render(request, "learning/upload.html", {"form": form})
    files, code_forms = form.sheet_files, CodeForms(request.POST)
    learning = WardLearning(
        files, request.POST.dict(), form.ticks, code_forms.answered, timezone.localdate()
    )
    if not learning.reading.parsed.sheets:
        form.add_error("rosters", learning.problem)
        return render(request, "learning/upload.html", {"form": form})
    initial = {
        "name": PurePath(files[0].name).stem[:100],
        "roster_days": learning.past and learning.past.roster_days,
        **hospitals_country(),
    }
    ward_form = LearntWardForm(
        request.POST if "time_zone" in request.POST else None, initial=initial
    )
    context: dict[str, Any] = {
        "form": form,
        "ward_form": ward_form,
        "code_forms": code_forms,
        "learning": learning,
    }
    if "confirm" in request.POST and form.is_valid() and ward_form.is_valid():
        try:
            made = learning.store(
                request.user, request.POST.get("seen", ""), ward_form.cleaned_data
            )
            return _show(request, made)
        except Refused as refusal:
            context["refusal"] = str(refusal)
    context |= sheet_context(learning.reading) | {
        "offers": _offers(learning),
        "other_files": [(file.name, str(file.corrections.month or "")) for file in files[1:]],
        "months": month_choices(),
    }
    if "HX-Request" in request.headers:
        return render(request, "learning/learnt.html", context)
    carried = [(file.name, base64.b64encode(file.content).decode()) for file in files]
    return render(request, "learning/page.html", context | {"carried": carried})


def _offers(learning: WardLearning) -> dict[Subject, list[Offer]]:
    proposals = [proposal for proposal, _sheet in learning.others.found]
    offers: dict[Subject, list[Offer]] = {}
    for proposal in (*proposals, *(learning.learnt.proposals if learning.learnt else ())):
        offers.setdefault(proposal.subject, []).append(
            Offer(proposal, tick_of(proposal), learning.ticks.accepts(proposal))
        )
    return offers


def _show(request: SignedInRequest, made: NewWard) -> HttpResponse:
    """Go to the last roster, where the optimiser's appears beside it, with a link to the next."""
    messages.success(
        request,
        format_html(
            '{} <a href="{}">{}</a>',
            _("The ward is ready. This is your last roster."),
            made.next_roster.get_absolute_url(),
            _("Make the next, for %(period)s", period=made.next_roster.period),
        ),
    )
    return redirect(made.last_roster)
