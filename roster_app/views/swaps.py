"""Swaps between nurses: choosing one, answering it, and the head nurse's approval."""

import datetime as dt
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from roster_app.access import SignedInRequest, page
from roster_app.forms.absences import id_in
from roster_app.i18n import _
from roster_app.models import Nurse, Role, Ward
from roster_app.models.live import Swap
from roster_app.services.errors import Refused
from roster_app.services.publishing.lapsing import shifts_given
from roster_app.services.swaps import swaps
from roster_app.services.swaps.exchanges import Exchanges
from roster_app.views.common import flash_errors
from solver.i18n import format_date_range

_EARLIER_SHOWN, _UNFOLDED_CHOICES = 10, 8


@page(Role.NURSE, "GET", "POST")
def my_swaps(request: SignedInRequest) -> HttpResponse:
    user, own = request.user, swaps.swaps_of(request.user)
    if request.method == "POST":
        with flash_errors(request):
            if swap := own.filter(pk=id_in(request.POST, "withdraw")).first():
                swaps.withdraw(swap, user)
                messages.success(request, _("Withdrawn."))
            else:
                asked = own.filter(colleague__person__user=user)
                if not (swap := asked.filter(pk=id_in(request.POST, "accept", "decline")).first()):
                    raise Refused(_("This swap is no longer possible."))
                _say_state(request, swaps.answer(swap, user, accept="accept" in request.POST))
        return redirect("my_swaps")

    def seen(swap: Swap) -> dict[str, Any]:
        post, other = next(side for side in swap.sides if side[0].person.user_id == user.pk)
        is_asked = post == swap.colleague and swap.present_state == Swap.State.ASKED
        return _sides(swap, post, other) | {"is_asked": is_asked}

    pending = list(own.pending())
    earlier = own.exclude(pk__in=[swap.pk for swap in pending]).order_by("-pk")
    context = {
        "pending": sorted(map(seen, pending), key=lambda item: not item["is_asked"]),
        "earlier": list(map(seen, earlier[:_EARLIER_SHOWN])),
        "duties": swaps.swappable(user),
    }
    return render(request, "live/swaps.html", context)


@page(Role.NURSE, "GET", "POST")
def swap_choices(request: SignedInRequest, post_id: int, day: str) -> HttpResponse:
    post = get_object_or_404(request.user.posts.select_related("ward"), pk=post_id)
    try:
        date = dt.date.fromisoformat(day)
    except ValueError:
        raise Http404 from None
    days = id_in(request.GET, "days") or 1
    if request.method == "POST":
        with flash_errors(request):
            _say_state(request, swaps.ask(post, date, request.POST.get("exchange", ""), days))
            return redirect("my_swaps")
        return redirect(request.get_full_path())
    with flash_errors(request):
        exchanges = Exchanges(post, date, days)
        found = exchanges.with_anyone()
        later = [exchange for exchange in found if exchange.other_date]
        context = {
            "post": post,
            "gives": exchanges.gives,
            "dates": exchanges.dates,
            "spans": [
                (span, format_date_range(span[0], span[-1], "MMMEd")) for span in exchanges.spans()
            ],
            "has_choices": bool(found),
            "same_day": [e for e in found if e.takes and not e.other_date],
            "other_days": [(day, list(own)) for day, own in groupby(later, lambda e: e.other_date)],
            "are_few": len(later) <= _UNFOLDED_CHOICES,
            "takers": [e for e in found if not e.takes],
        }
        return render(request, "live/swap_choices.html", context)
    return redirect("my_swaps")


@page(Role.HEAD_NURSE, "GET", "POST")
def ward_swaps(request: SignedInRequest, ward: Ward) -> HttpResponse:
    own = Swap.objects.filter(asker__ward=ward).select_related("asker", "colleague")
    if request.method == "POST":
        with flash_errors(request):
            if (choice := request.POST.get("approval")) in ("needed", "not_needed"):
                swaps.set_approval(ward, request.user, is_needed=choice == "needed")
                messages.success(request, _("Saved."))
            elif swap := own.filter(pk=id_in(request.POST, "approve", "refuse")).first():
                _say_state(
                    request, swaps.decide(swap, request.user, approve="approve" in request.POST)
                )
        return redirect("ward_swaps", ward.pk)
    agreed = list(own.pending().filter(state=Swap.State.AGREED))
    others = own.exclude(pk__in=[swap.pk for swap in agreed]).order_by("-pk")
    context = {
        "ward": ward,
        "waiting": list(map(_for_approval, agreed)),
        "others": [_sides(swap, swap.asker, swap.colleague) for swap in others[:_EARLIER_SHOWN]],
    }
    return render(request, "live/ward_swaps.html", context)


def _sides(swap: Swap, post: Nurse, other: Nurse) -> dict[str, Any]:
    gives, takes = shifts_given(swap, post), shifts_given(swap, other)
    return {"swap": swap, "post": post, "other": other, "gives": gives, "takes": takes}


def _for_approval(swap: Swap) -> dict[str, Any]:
    return _sides(swap, swap.asker, swap.colleague) | swaps.review(swap)._asdict()


def _say_state(request: SignedInRequest, swap: Swap) -> None:
    match swap.state:
        case Swap.State.LAPSED:
            messages.error(request, _("This swap is no longer possible."))
            return
        case Swap.State.ASKED:
            text = _("%(nurse)s has been asked.", nurse=swap.colleague)
        case Swap.State.AGREED if swap.is_accepted:
            text = _("Accepted. The swap now waits for the head nurse.")
        case Swap.State.AGREED:
            text = _("The head nurse will ask %(nurse)s, who has no account.", nurse=swap.colleague)
        case Swap.State.DONE:
            text = _("Swapped. The roster and the calendars have changed.")
        case _other:
            text = _("Declined.")
    messages.success(request, text)
