"""The steps that lead the maker of a new ward to its first roster."""

from typing import NamedTuple

from django.urls import reverse

from roster_app.access import SignedInRequest
from roster_app.i18n import _
from roster_app.models import Role, Ward
from roster_app.services.drafts import periods
from solver.i18n import N_

_STEPS = {
    "ward": N_("Ward"),
    "nurses": N_("Staff"),
    "shifts": N_("Shifts"),
    "demand": N_("Demand"),
    "roster": N_("First roster"),
}


class Step(NamedTuple):
    label: str
    href: str
    is_current: bool
    is_done: bool


def steps(current: str, ward: Ward | None = None) -> list[Step]:
    place = list(_STEPS).index(current)
    return [
        Step(_(label), address_of(name, ward) if ward else "", number == place, number < place)
        for number, (name, label) in enumerate(_STEPS.items())
    ]


def steps_while_new(request: SignedInRequest, ward: Ward, current: str) -> list[Step]:
    """The guide's steps; none once the ward has a roster, or for one who cannot take them all."""
    is_new = request.role == Role.ADMIN and not periods.has_begun(ward)
    return steps(current, ward) if is_new else []


def address_of(step: str, ward: Ward) -> str:
    match step:
        case "ward":
            return reverse("settings", args=[ward.pk])
        case "demand":
            return reverse("demand", args=[ward.pk])
        case "roster":
            return ""
    return reverse("section", args=[ward.pk, step])
