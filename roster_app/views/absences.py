"""A head nurse's sick calls and swaps. On a published roster they take effect at once."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from roster_app.access import SignedInRequest, page, sees_drafts
from roster_app.forms.absences import AbsenceForm, SwapForm
from roster_app.i18n import _
from roster_app.models import Leave, LeaveKind, Role, Roster, Ward
from roster_app.services.drafts import editing
from roster_app.services.leave import giving_back, leave_and_requests, sick_calls
from roster_app.services.problems.eligibility import Eligibility
from roster_app.services.problems.live_roster import LiveRoster
from roster_app.services.problems.scored_roster import ScoredRoster
from roster_app.services.publishing.amendments import planned_otherwise
from roster_app.services.publishing.returns import Returned
from roster_app.services.swaps import swaps
from roster_app.views.common import flash_errors, form_page, posted
from solver.explain import IMPOSSIBLE, Change, changed, effect_of, swap_change
from solver.i18n import format_date, format_list


@page(Role.SHIFT_LEAD, "GET", "POST")
def sick_call(request: SignedInRequest, roster: Roster) -> HttpResponse:
    is_head = sees_drafts(request, roster)
    first = max(roster.start, min(roster.ward.today, roster.end))
    usual = {
        "first": first,
        "last": first,
        "kind": roster.ward.leave_kinds.filter(treatment=LeaveKind.Treatment.SICKNESS).first(),
    }
    form = AbsenceForm(posted(request), roster=roster, initial=usual | request.GET.dict())
    if not is_head:
        form.keep_to_sickness()

    def save() -> str:
        leave = form.instance
        # A call on a roster's last day is often about the next roster's first.
        touched = list(roster.ward.rosters.touching(leave.first, leave.last))
        own = touched[0] if touched and roster not in touched else roster
        sick_calls.mark_absent(own, request.user, leave)
        messages.success(request, _("The absence of %(nurse)s is recorded.", nurse=leave.nurse))
        if is_head:
            ask_about_leave(request, leave)
        if is_head or own.published_id:
            return reverse("open_shifts", args=[own.pk])
        return reverse("today")

    is_from_today = request.GET.get("from") == "today" or not is_head
    intro = _("The nurse comes off the published roster at once. Colleagues are not told why.")
    return form_page(
        request,
        form,
        save,
        title=_("Sick call"),
        intro=intro if roster.published_id else "",
        ward=roster.ward,
        back=reverse("today") if is_from_today else roster.get_absolute_url(),
        button=_("Record and find cover"),
    )


def ask_about_leave(request: SignedInRequest, leave: Leave) -> None:
    """Tell whoever has entered a sickness during leave that there is something to decide."""
    is_undecided = giving_back.undecided().filter(pk=leave.pk).exists()
    if is_undecided and not request.policy.shown(leave).is_masked:
        text = _("These days are leave too. Under Today, say whether that leave is given back.")
        messages.warning(request, text)


def masked_absence(request: SignedInRequest, ward: Ward, leave: Leave, seen: Leave) -> HttpResponse:
    """Show, in place of its form, the part of another ward's absence that the user may see."""
    may_delete = request.policy.may_take_back(leave)
    context = {
        "ward": ward,
        "title": str(seen),
        "intro": request.policy.refusal_for(leave),
        "delete_url": may_delete and reverse("section_delete", args=[ward.pk, "leave", leave.pk]),
    }
    status = 403 if request.method == "POST" else 200
    return render(request, "leave/masked.html", context, status=status)


def delete_absence(request: SignedInRequest, leave: Leave) -> None:
    """Delete an absence, and tell the user what became of the published shifts that it took."""
    say_returned(request, leave, leave_and_requests.cancel(leave, request.user))


def say_returned(request: SignedInRequest, leave: Leave, returned: Returned) -> None:
    if returned.back:
        text = _(
            "%(nurse)s is back on the published roster: %(dates)s.",
            nurse=leave.nurse,
            dates=format_list(map(format_date, returned.back)),
        )
        messages.success(request, text)
    if returned.not_back:
        text = _(
            "These days were not given back to %(nurse)s, because the shift is covered, would "
            "break a rule or is changed in the draft: %(dates)s.",
            nurse=leave.nurse,
            dates=format_list(map(format_date, returned.not_back)),
        )
        messages.warning(request, text)


@page(Role.HEAD_NURSE, "GET", "POST")
def swap(request: SignedInRequest, roster: Roster) -> HttpResponse:
    """Check the swap that the query names. Posting to the same address makes it."""
    draft = ScoredRoster(roster)
    form = SwapForm(request.GET or None, scored=draft)
    context: dict[str, Any] = {"ward": roster.ward, "roster": roster, "form": form}
    if form.is_valid():
        scored, change = _swap_in(draft, **form.cleaned_data)
        is_live, revision = scored is not draft, request.POST.get("revision", "")
        if revision.isdecimal():
            with flash_errors(request):
                if is_live:
                    swaps.exchange(roster, request.user, change, int(revision[:12]))
                    messages.success(request, _("Swapped, and published as a new version."))
                else:
                    editing.accept(scored, request.user, change, int(revision[:12]))
                    messages.success(request, _("Swapped. Publish to tell the ward."))
                return redirect(roster)
        if changed(scored.grid, change) == list(scored.grid):
            form.add_error(None, _("These two have the same shifts on those days."))
            return render(request, "roster/swap.html", context)
        describe = scored.model.duties.describe
        effect = effect_of(Eligibility(scored, since=min(form.cleaned_data["days"])), change)
        is_refused = is_live and any(found.ground in IMPOSSIBLE for found in effect.objections)
        context |= {"effect": effect, "is_live": is_live, "is_refused": is_refused}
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


def _swap_in(
    draft: ScoredRoster, one: int, other: int, days: list[int]
) -> tuple[ScoredRoster, Change]:
    """A swap's roster and change: the published one, unless the draft has other plans there."""
    if draft.roster.published_id:
        live, posts = LiveRoster(draft.roster), [draft.compiled.nurses[n].pk for n in (one, other)]
        if not planned_otherwise(live, [(post, day) for post in posts for day in days]):
            one, other = (live.compiled.position[post] for post in posts)
            return live, swap_change(live.grid, one, other, days)
    return draft, swap_change(draft.grid, one, other, days)
