"""A head nurse's home: shortages, what waits for an answer, and who is on."""

from collections.abc import Sequence

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string

from roster_app.access import SignedInRequest, page
from roster_app.forms.absences import id_in
from roster_app.forms.patients import CountForm
from roster_app.models import Role, Ward
from roster_app.navigation.things_to_try import things_to_try
from roster_app.services.drafts import periods
from roster_app.services.patients.levels import levels_of
from roster_app.services.patients.shortfalls import key_of, wards_short_beside
from roster_app.services.platform.caching import Cache
from roster_app.services.policy.roles import wards_of
from roster_app.services.today.overview import Shifts, Today
from solver.i18n import active_language

_MOST_WARDS_WITH_NAMES = 5
_SHORTAGES_SHOWN, _WAITING_SHOWN = 6, 5
_MOST_LISTED = 40

_lines: Cache[str] = Cache(256)


@page(Role.NURSE, "GET")
def today(request: SignedInRequest) -> HttpResponse:
    """Show Today, where everyone arrives after signing in. Whoever leads no ward is sent on."""
    if not (headed := list(wards_of(request.user, Role.SHIFT_LEAD))):
        return redirect("home")
    managed = set(wards_of(request.user, Role.HEAD_NURSE).values_list("pk", flat=True))
    wards = [ward for ward in headed if ward.pk == id_in(request.GET, "ward")] or headed
    day, names = Today(headed), {ward.pk: ward.name for ward in wards if len(wards) > 1}
    own_wards = [ward for ward in wards if ward.pk in managed]
    shortages, waiting = day.shortages(wards), day.waiting(own_wards)
    short = [
        (item, names.get(item.staffing.roster.ward_id), day.offer_for(item), lenders)
        for number, item in enumerate(shortages[:_MOST_LISTED])
        for lenders in [day.lenders(item) if number < _SHORTAGES_SHOWN else []]
    ]
    waits = [(item, names.get(item.ward_id)) for item in waiting[:_MOST_LISTED]]
    shifts = [day.shifts(ward) for ward in wards]
    context = {
        "next_roster": periods.next_needing_work(own_wards),
        "things_to_try": len(wards) == 1 and own_wards and things_to_try(wards[0]),
        "managed": managed,
        "ward": wards[0] if len(wards) == 1 else None,
        "date": wards[0].today,
        "shortages": _listed(short, _SHORTAGES_SHOWN, len(shortages)),
        "waiting": _listed(waits, _WAITING_SHOWN, len(waiting)),
        "wards": shifts,
        "patients": _patients(wards),
        "lines": list(map(_line, shifts)) if len(wards) > _MOST_WARDS_WITH_NAMES else None,
    }
    return render(request, "live/today.html", context)


def _patients(wards: Sequence[Ward]) -> list[dict[str, object]]:
    """What to show of each ward with a standard. Only a ward that is shown alone gets its form."""
    is_alone = len(wards) == 1
    return [
        {
            "own": own,
            "form": is_alone and CountForm(None, own.standard),
            "levels": [
                (
                    level,
                    key_of(level),
                    wards_short_beside(own.ward, level)[:1] if is_alone and level.can_spare else [],
                )
                for level in own.levels
            ],
        }
        for own in levels_of(wards)
    ]


def _line(shifts: Shifts) -> str:
    return _lines.get(
        (shifts.ward.pk, active_language()),
        shifts.state,
        lambda: render_to_string("live/ward_line.html", {"shifts": shifts}),
    )


def _listed(items: Sequence[object], shown: int, total: int) -> dict[str, object]:
    """Split items into the first few, more to disclose, and a count left to each ward's page."""
    more, unlisted = items[shown:], total - len(items)
    return {"first": items[:shown], "more": more, "unlisted": unlisted, "total": total}
