"""Pay in a ward file: a scheme, the rates of the grades, and the schemes that are built in."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Discriminator, Field, Tag, model_validator

from solver.i18n import _
from solver.problem.pay_scheme import Band, Money, Percent, Scheme
from solver.ward.spec import MAX_WINDOW_WEEKS, WEEKDAYS, Name, Spec

SchemeName = Literal["agenda-for-change", "tvoed", "flsa-40", "flsa-8-80"]
SCHEME_NAMES: tuple[SchemeName, ...] = get_args(SchemeName)
_CHRISTMAS_AND_NEW_YEARS_EVE = ["12-24", "12-31"]


def load_scheme(name: SchemeName) -> Scheme:
    """A built-in scheme, with its windows named in the reader's language."""
    on_call = {"allowances": [{"code": "on-call", "name": _("On call")}]}
    if name == "agenda-for-change":
        return Scheme.model_validate(_agenda_for_change() | on_call)
    if name == "tvoed":
        return Scheme.model_validate(_tvoed() | on_call)
    by_fortnight = {"hours": 80, "per": "fortnight", "day_hours": 8}
    return Scheme.model_validate(
        _flsa({"hours": 40} if name == "flsa-40" else by_fortnight) | on_call
    )


def _window(code: str, **terms: object) -> dict[str, object]:
    names = {
        "night": _("Night hours"),
        "saturday": _("Saturday hours"),
        "sunday": _("Sunday hours"),
        "weekend": _("Weekend hours"),
        "holiday": _("Hours on public holidays"),
        "eve": _("Hours on 24 and 31 December"),
    }
    return {"code": code, "name": names[code], **terms}


def _agenda_for_change() -> dict[str, Any]:
    """Sections 2 and 3 of the NHS Terms and Conditions of Service Handbook, for England."""
    lower = {"percent": 30, "by_band": [47, 41, 35]}
    higher = {"percent": 60, "by_band": [94, 83, 69]}
    evenings = {"start": "20:00", "end": "06:00", "whole_shift": True}
    return {
        "currency": "GBP",
        "as_elapsed": False,
        "windows": [
            _window("night", days=WEEKDAYS[:5], **evenings, **lower),
            _window("saturday", days=["sat"], **lower),
            _window("sunday", days=["sun"], **higher),
            _window("holiday", days=["holiday"], **higher),
        ],
        "overtime": {
            "hours": 37.5,
            "per": "average_week",
            "holiday_percent": 100,
            "highest_band": 7,
            "replaces_windows": True,
            "counts_leave": True,
        },
    }


def _tvoed() -> dict[str, Any]:
    """Section 8 of the TVöD-K, where time off is given for work on a public holiday."""
    return {
        "currency": "EUR",
        "of_grade_rate": True,
        "windows": [
            _window("night", start="21:00", end="06:00", percent=20, group=_("Nights")),
            _window("saturday", days=["sat"], start="13:00", end="21:00", percent=20),
            _window("sunday", days=["sun"], percent=25),
            _window("holiday", days=["holiday"], percent=35),
            _window(
                "eve", days=_CHRISTMAS_AND_NEW_YEARS_EVE, start="06:00", end="24:00", percent=35
            ),
        ],
        "overtime": {"hours": 38.5, "per": "average_week", "percent": 30, "counts_leave": True},
    }


def _flsa(threshold: dict[str, object]) -> dict[str, Any]:
    """Section 7 of the Fair Labor Standards Act. The differentials are each hospital's to set."""
    return {
        "currency": "USD",
        "windows": [
            _window("night", start="23:00", end="07:00", amount=0, group=_("Nights")),
            _window("weekend", days=["sat", "sun"], amount=0),
            _window("holiday", days=["holiday"], amount=0),
        ],
        "overtime": {**threshold, "of_regular_rate": True, "is_statutory": True},
    }


class GradePay(Spec):
    """What an hour of a grade costs."""

    hourly: Annotated[Money, Field(gt=0)] | None = None
    band: Band | None = None
    """The grade's band, where the scheme has bands."""
    overtime_percent: Percent | None = None
    """What overtime adds for this grade, in place of the scheme's figure."""
    agency_hourly: Annotated[Money, Field(gt=0)] | None = None
    """What an agency charges for an hour, whenever it is worked. When omitted, `hourly`."""


def _form_of(scheme: object) -> str:
    return "name" if isinstance(scheme, str) else "rules"


class Pay(Spec):
    """How a ward's hours are paid. The optimiser takes no notice of it."""

    scheme: Annotated[
        Annotated[SchemeName, Tag("name")] | Annotated[Scheme, Tag("rules")],
        Discriminator(_form_of),
    ]
    grades: dict[Name, GradePay] = {}
    reference_weeks: Annotated[int, Field(ge=1, le=MAX_WINDOW_WEEKS)] | None = None
    """The weeks over which hours are averaged for overtime. When omitted, the roster's days."""
    time_owed: bool = False
    """Whether rostered hours above the threshold go to the balance, and are not paid."""

    @model_validator(mode="after")
    def _fits_its_scheme(self) -> Self:
        rules = self.rules
        for name, grade in self.grades.items():
            if rules.has_bands and grade.band is None:
                raise ValueError(_("the grade “%(grade)s” needs a band in this scheme", grade=name))
        if self.time_owed and not rules.allows_time_owed:
            raise ValueError(_("under this scheme, time owed cannot replace overtime pay"))
        return self

    def __hash__(self) -> int:
        return hash((self.scheme, *self.grades.items()))

    @property
    def rules(self) -> Scheme:
        return load_scheme(self.scheme) if isinstance(self.scheme, str) else self.scheme
