"""A ward's public holidays: its region, and the years to come."""

import copy
import datetime as dt

import pytest
from dateutil.easter import easter
from django import forms
from django.urls import reverse
from django.utils import timezone, translation

from roster_app.forms.regions import RegionField
from roster_app.models import Ward
from roster_app.services import public_holidays
from tests.app.scenes import submit


@pytest.fixture
def year(monkeypatch):
    """Sets the year that it is on the wards."""

    def travel(number):
        monkeypatch.setattr(Ward, "today", dt.date(number, 1, 1))

    return travel


def settle(ward, country, region=""):
    before = copy.copy(ward)
    ward.country, ward.region = country, region
    ward.save()
    public_holidays.replace_public_holidays(ward, before)


def names(ward):
    return dict(ward.holidays.values_list("date", "name"))


def region_form(country, region):
    form = forms.Form({"country": country, "region": region})
    form.fields["country"] = forms.CharField(required=False)
    form.fields["region"] = RegionField(form["country"])
    return form


@pytest.mark.parametrize("country", ["GB", "AU", "CH", "DE", "ES"])
@pytest.mark.parametrize("region", ["", "Atlantis", public_holidays.NATIONAL])
def test_a_region_is_required_where_holidays_differ(country, region):
    assert "Choose the ward" in str(region_form(country, region).errors["region"])


@pytest.mark.parametrize(
    ("country", "given", "stored"),
    [
        ("GB", "scotland", "SCT"),
        ("CH", "ZH", "ZH"),
        ("FR", "national", "national"),
        ("NL", "ENG", ""),
        ("", "ENG", ""),
        ("??", "", ""),
    ],
)
def test_a_region_is_taken_by_code_or_name(country, given, stored):
    form = region_form(country, given)
    assert (form.is_valid(), form.cleaned_data["region"]) == (True, stored)


def test_the_regions_are_listed_by_name(admin):
    choices = admin.get(reverse("holiday_regions"), {"country": "GB"}).json()["choices"]
    assert [name for _, name in choices[1:]] == ["England", "Northern Ireland", "Scotland", "Wales"]


def test_choosing_the_region_adds_its_days_and_keeps_the_edits(ward, year):
    year(2027)
    settle(ward, "GB")
    assert "choose the region" in public_holidays.warnings(ward)[0]
    ward.holidays.filter(date="2027-12-25").update(name="Yule")
    ward.holidays.filter(date="2027-05-03").delete()
    settle(ward, "GB", "ENG")
    assert names(ward)[easter(2027) + dt.timedelta(1)] == "Easter Monday"
    assert names(ward)[dt.date(2027, 12, 25)] == "Yule"
    assert dt.date(2027, 5, 3) not in names(ward)
    assert public_holidays.warnings(ward) == []


def test_years_are_topped_up_once_in_the_wards_language_and_edits_stay(ward, year):
    year(2027)
    with translation.override("de"):
        settle(ward, "DE", "BY")
    ward.holidays.filter(date="2031-01-06").delete()
    ward.holidays.create(date="2032-01-01", name="Ours")
    year(2029)
    public_holidays.top_up_every_ward()
    ward.holidays.filter(date="2033-01-06").delete()
    public_holidays.top_up_every_ward()
    public_holidays.top_up(ward)  # With what it knew before.
    found = names(ward)
    assert [found.get(dt.date(y, 1, 6)) for y in range(2031, 2035)] == [
        None,
        "Heilige Drei Könige",
        None,
        None,
    ]
    assert (found[dt.date(2032, 1, 1)], max(found).year) == ("Ours", 2033)


def test_a_year_that_the_library_does_not_know_is_a_warning(ward, year):
    year(2099)
    settle(ward, "JP")
    public_holidays.top_up(ward)
    assert ward.holidays_until == 2099
    assert "No public holiday is known for 2100." in public_holidays.warnings(ward)[0]
    assert public_holidays.warnings(ward, dt.date(2099, 1, 1), dt.date(2099, 1, 14)) == []


def test_a_ward_that_keeps_no_holidays_is_not_warned(ward):
    assert public_holidays.warnings(ward) == []
    ward.holidays.create(date=timezone.localdate() - dt.timedelta(800), name="Feast")
    assert len(public_holidays.warnings(ward)) == 1


def test_an_estimated_date_follows_the_library_until_an_admin_confirms_it(ward, admin):
    settle(ward, "MY", "14")
    right, (moved, confirmed, *_later) = (
        names(ward),
        ward.holidays.filter(
            is_estimate=True,
            date__gt=ward.today,
            name__regex=r"^(Prophet|Islamic New)[^;]*\(estimated\)$",
        ),
    )
    for holiday in (moved, confirmed):
        # As an earlier version of the library had it.
        holiday.date -= dt.timedelta(1)
        holiday.save()
    assert "are estimates" in " ".join(public_holidays.warnings(ward, moved.date, moved.date))
    submit(admin, reverse("section_edit", args=[ward.pk, "holidays", confirmed.pk]))
    for _again in range(2):
        public_holidays.top_up_every_ward()
    right[confirmed.date] = right.pop(confirmed.date + dt.timedelta(1)).removesuffix(" (estimated)")
    assert names(ward) == right
    assert sum("is no longer expected" in str(entry) for entry in ward.log.all()) == 1
    assert public_holidays.warnings(ward, confirmed.date, confirmed.date) == []
