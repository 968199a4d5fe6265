"""The many ways to head a day."""

import datetime as dt

import pytest

from tests.sheets.conftest import DATES, assert_clean, fortnight, grid, refusal
from tests.support.sheets import Merged, saved

WRITTEN = [
    "%Y-%m-%d",
    "%-d/%-m/%y",
    "%-m/%-d/%y",
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d-%b-%y",
    "%a %-d %B %Y",
    "%b %-d, %Y",
    "%Y-%m-%d 00:00:00",
]
YEARLESS = ["%-d %b", "%a %d/%m", "%d.%m.", "%b %-d", "%a\n%-d %b"]
STARTS = [dt.date(2027, 1, 4), dt.date(2026, 12, 28), dt.date(2027, 2, 22), dt.date(2027, 3, 1)]


def headed(dates, pattern, *above):
    return saved([*above, *grid([date.strftime(pattern) for date in dates])])


def weekdays(dates):
    return ["", *(f"{date:%a}"[:1] for date in dates)]


@pytest.mark.parametrize("start", STARTS, ids=str)
@pytest.mark.parametrize("pattern", WRITTEN + YEARLESS)
def test_the_sequence_tells_day_from_month(pattern, start):
    details = assert_clean(headed(fortnight(start), pattern), fortnight(start))
    assert ("leaves the year open" in str(details["notes"])) == (pattern in YEARLESS)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_serial_numbers(form):
    assert_clean(saved(grid(range(46391, 46405)), form))


@pytest.mark.parametrize(
    "title",
    [
        "Roster January 2027",
        "Dienstplan Januar 2027",
        "4–17 Jan 2027",
        "2027-01",
        "01/2027",
        "From 04.01.2027 to 17.01.2027",
    ],
)
@pytest.mark.parametrize("pattern", ["%-d", "%d", "%-d %b", "%a %d"])
def test_the_title_gives_the_month_and_the_year(title, pattern):
    assert assert_clean(headed(DATES, pattern, [title]))["notes"] == []


@pytest.mark.parametrize(
    "title",
    [["January", "Printed", "18/12/2026"], ["January (updated 18 Dec 2026)"], ["2026/27: January"]],
)
@pytest.mark.parametrize("pattern", ["%-d", "%-d %b"])
def test_other_dates_in_a_title_do_not_mislead(title, pattern):
    assert_clean(headed(DATES, pattern, title))


@pytest.mark.parametrize("title", ["Staff may swap shifts", "Sister May Tan", "Head nurse: June"])
def test_a_word_or_a_name_is_not_a_month(title):
    assert_clean(headed(DATES, "%-d", [title]), file_name="rota_Jan_2027")


@pytest.mark.parametrize(
    "title",
    [
        "May",
        "Rowan ward, May rota",
        "Nurse rota May",
        "Ward 5 May off duty",
        "3 May - 16 May",
        "MAY2027",
    ],
)
def test_may_is_a_month_too(title):
    dates = fortnight(dt.date(2027, 5, 3))
    assert_clean(headed(dates, "%-d", [title]), dates)


def test_two_letter_weekdays_in_any_language():
    for names in ("Mo Tu We Th Fr Sa Su", "Mo Di Mi Do Fr Sa So", "lun mar mer jeu ven sam dim"):
        headings = [
            f"{name} {date:%d}" for name, date in zip(names.split() * 2, DATES, strict=True)
        ]
        assert_clean(saved([["January 2027"], *grid(headings)]))


def test_a_title_or_weekdays_give_a_year_that_is_not_the_nearest():
    dates = fortnight(dt.date(2025, 1, 6))
    assert_clean(headed(dates, "%-d %b", ["Rowan 2025"]), dates)
    assert_clean(headed(dates, "%a %-d %b"), dates)


@pytest.mark.parametrize(
    ("start", "title", "with_weekdays"),
    [
        (dt.date(2026, 12, 28), "December 2026", False),
        (dt.date(2026, 12, 28), "January 2027", True),
        (dt.date(2027, 1, 28), "January 2027", True),
        (dt.date(2026, 12, 28), "Dec – Jan 2027", False),
        (dt.date(2026, 12, 28), "December 2026 / January 2027", False),
        (dt.date(2026, 12, 28), "December/January", False),
        (dt.date(2027, 1, 25), "January 2027", False),
        (dt.date(2027, 2, 22), "February 2027", False),
        (dt.date(2027, 3, 28), "March 2027", False),
        (dt.date(2027, 1, 28), "Roster from 28 January 2027", False),
    ],
)
def test_bare_days_over_a_months_end(start, title, with_weekdays):
    dates = fortnight(start)
    assert_clean(headed(dates, "%-d", [title], *[weekdays(dates)] * with_weekdays), dates)


def test_months_merged_above_their_days():
    dates = fortnight(dt.date(2026, 12, 28))
    months = ["", Merged("December 2026", 4), "", "", "", Merged("January 2027", 10)]
    assert_clean(saved([months, *grid([date.day for date in dates])], "xlsx"), dates)


@pytest.mark.parametrize(
    ("content", "question"),
    [
        (
            headed(fortnight(dt.date(2027, 1, 28)), "%-d", ["January 2027"]),
            "could begin on 28 Dec 2026 or 28 Jan 2027",
        ),
        (headed(DATES, "%-d"), "from B1 on name no month"),
        (headed(DATES, "%a %d"), "name no month"),
        (headed(DATES, "%a"), "name no month"),
        (saved(grid([f"Day {n}" for n in range(1, 15)])), "name no month"),
        (headed(DATES, "%a %d", ["February 2027"]), "do not fit the month"),
    ],
    ids=range(6),
)
def test_what_stays_ambiguous_is_asked_and_the_answer_settles_it(content, question):
    assert question in refusal(content)
    assert_clean(content, start=DATES[0])


def test_weekdays_that_contradict_the_dates_are_named():
    content = headed(DATES, "%Y-%m-%d", weekdays(fortnight(DATES[1])))
    assert assert_clean(content)["doubts"] == [
        "The weekdays from B2 on do not fit the dates. The dates were followed."
    ]
