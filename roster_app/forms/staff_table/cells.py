"""A person's details as the texts of a row's cells, and back."""

import functools
from collections.abc import Sequence
from typing import Annotated, Any

import pydantic
from django import forms

from roster_app.i18n import _
from roster_app.models import Grade, ShiftType, Ward
from roster_app.services.facts.in_charge import in_charge_skill
from roster_app.services.staff.arrangements import Choice, objections
from roster_app.services.staff.staff_table import Details, chosen_skills
from roster_app.spreadsheets.lists.staff import share_in
from solver.problem import is_one_line

Cells = dict[str, str]
"""A row's texts, by the field names of `Details`."""

_MOST_ARRANGEMENTS = 50
_CHOICES: pydantic.TypeAdapter[tuple[Choice, ...]] = pydantic.TypeAdapter(
    Annotated[tuple[Choice, ...], pydantic.Field(max_length=_MOST_ARRANGEMENTS)]
)
_TEXT, _EMAIL = (
    forms.CharField(max_length=100, required=False),
    forms.EmailField(max_length=254, required=False),
)


def cells_of(details: Details) -> Cells:
    return details._asdict() | {
        "share": f"{100 * details.share:g}",
        "contract": str(details.contract or ""),
        "skills": "|".join(details.skills),
        "arrangements": arrangements_cell(details.arrangements),
    }


def arrangements_cell(choices: Sequence[Choice]) -> str:
    return _CHOICES.dump_json(tuple(choices), exclude_defaults=True).decode() if choices else ""


def one_line(text: str) -> str:
    cleaned: str = _TEXT.clean(" ".join(text.split()))
    if not is_one_line(cleaned):
        raise forms.ValidationError(_("Use only letters, digits and ordinary signs."))
    return cleaned


class CellReader:
    """Reads a row's cells. Each method reads the cell of its name, or raises `ValidationError`."""

    def __init__(self, ward: Ward, grades: Sequence[Grade]) -> None:
        self.ward, self.grades = ward, grades
        self.contracts = list(ward.contracts.all())
        stored = list(ward.skills.all())
        self.in_charge = in_charge_skill(ward).name
        self.skill_names = list(
            dict.fromkeys([self.in_charge, *(s.name for s in chosen_skills(stored))])
        )
        self._reserved = {s.name.casefold() for s in stored if s.name not in self.skill_names}

    @functools.cached_property
    def shifts(self) -> list[ShiftType]:
        return list(self.ward.shifts.select_related("continues_as").prefetch_related("skills"))

    def read(self, column: str, text: str) -> Any:
        return getattr(self, column)(text)

    def name(self, text: str) -> str:
        if not (name := one_line(text)):
            raise forms.ValidationError(_("Enter a name."))
        return name

    def number(self, text: str) -> str:
        return one_line(text)

    def grade(self, text: str) -> str:
        for grade in (g for g in self.grades if g.name.casefold() == text.casefold()):
            return grade.name
        raise forms.ValidationError(_("Choose a grade."))

    def share(self, text: str) -> float:
        text = text.strip()
        share = share_in(text) or share_in(f"{text}%")
        if not share or any(map(str.isalpha, text)):
            raise forms.ValidationError(
                _("Give the share of full time in per cent, from 5 to 200.")
            )
        return share

    def contract(self, text: str) -> int:
        for contract in (c for c in self.contracts if str(c.pk) == text):
            return contract.pk
        raise forms.ValidationError(_("Choose a contract."))

    def skills(self, text: str) -> tuple[str, ...]:
        names = set()
        for typed in filter(None, map(one_line, text.split("|"))):
            if "/" in typed or "+" in typed:
                raise forms.ValidationError(_("The name of a skill cannot hold / or +."))
            if typed.casefold() in self._reserved:
                raise forms.ValidationError(
                    _("“%(skill)s” comes with a grade or an arrangement.", skill=typed)
                )
            known = next((n for n in self.skill_names if n.casefold() == typed.casefold()), "")
            self.skill_names += [] if known else [typed]
            names |= {typed if typed in self.skill_names else known}
        return tuple(sorted(names))

    def arrangements(self, text: str) -> tuple[Choice, ...]:
        try:
            choices = _CHOICES.validate_json(text or "[]")
        except pydantic.ValidationError as error:
            cause = error.errors()[0].get("ctx", {}).get("error")
            raise forms.ValidationError(
                str(cause)
                if isinstance(cause, ValueError)
                else _("Check this arrangement and its dates.")
            ) from None
        for objection in objections(choices, self.shifts) if choices else ():
            raise forms.ValidationError(objection)
        return choices

    def email(self, text: str) -> str:
        return str(_EMAIL.clean(text))
