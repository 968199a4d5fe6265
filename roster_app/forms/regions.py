"""The region whose public holidays a ward keeps."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy
from holidays.registry import COUNTRIES

from roster_app.i18n import _
from roster_app.services.public_holidays import regions_of


def region_choices(country: str) -> list[tuple[str, str]]:
    is_known = any(country == code for _name, code, *_rest in COUNTRIES.values())
    return [("", _("Choose…")), *(regions_of(country) if is_known else ())]


class RegionSelect(forms.Select):
    """Its script keeps the list to that of the form's `country`, and hides an empty one."""

    template_name = "setup/region_select.html"


class RegionField(forms.ChoiceField):
    """One of the regions of a form's country. It is required where their holidays differ."""

    def __init__(self, country: forms.BoundField) -> None:
        choices = region_choices(country.value() or "")
        widget = RegionSelect({"translate": "no", "data-regions": reverse("holiday_regions")})
        super().__init__(
            label=gettext_lazy("Region"), choices=choices, required=False, widget=widget
        )
        self.regions = choices[1:]

    def clean(self, value: Any) -> str:
        """A region's name does as well as its code."""
        for code, name in self.regions:
            if str(value).casefold() in (code.casefold(), name.casefold()):
                return code
        if self.regions:
            raise forms.ValidationError(
                _("Public holidays differ within this country. Choose the ward's region.")
            )
        return ""
