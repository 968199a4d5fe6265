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
    """A list of regions. A script keeps it to the form's `country`, and hides it when empty."""

    template_name = "setup/region_select.html"


class RegionField(forms.ChoiceField):
    """A region of the form's country. It is required where the regions' holidays differ."""

    def __init__(self, country: forms.BoundField) -> None:
        choices = region_choices(country.value() or "")
        widget = RegionSelect({"translate": "no", "data-regions": reverse("holiday_regions")})
        super().__init__(
            label=gettext_lazy("Region"), choices=choices, required=False, widget=widget
        )
        self.regions = choices[1:]

    def clean(self, value: Any) -> str:
        """The code of the region that was given by its code or by its name."""
        for code, name in self.regions:
            if str(value).casefold() in (code.casefold(), name.casefold()):
                return code
        if self.regions:
            raise forms.ValidationError(
                _("Public holidays differ within this country. Choose the ward's region.")
            )
        return ""
