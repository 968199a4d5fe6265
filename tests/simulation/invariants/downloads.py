"""One story: reports, exports, calendars and the API agree with the oracle, and with each other."""

import datetime as dt
import json
import re
from collections import Counter, defaultdict
from urllib.parse import urlsplit

from tests.simulation.failures import agree
from tests.simulation.invariants.registry import always, surface
from tests.simulation.oracle import DAY, days_from

WARD_CALENDAR_KEEPS = 56 * DAY


def _reported(hospital, roster, first, last):
    """The figures of cover.csv, summed over its rows."""
    head = hospital.head(roster.ward_id)
    rows = head.get("/reports/cover.csv", ward=roster.ward_id, first=first, last=last).rows()
    return {name: sum(int(row[name]) for row in rows) for name in ("Needed", "Filled", "Unfilled")}


@surface
def cover_report(hospital, roster, dice):
    """Days from today on count by present demand and terms; past days keep their figures."""
    facts, today = hospital.facts, hospital.facts.today(roster.ward_id)
    if today <= roster.end:
        days = max(today, roster.start), roster.end
        shifts = [(date, shift) for date, shift in facts.shifts_of(roster) if date >= today]
        least = sum(facts.open_places(roster, *shift) for shift in shifts)
        most = sum(facts.most_open_places(roster, *shift) for shift in shifts)
        shown = _reported(hospital, roster, *days)["Unfilled"]
        unfilled = min(max(shown, least), most)
        agree("the report's unfilled places", {days: shown}, {days: unfilled})
    seen = hospital.memory.setdefault("past cover", {})
    if roster.id in seen:
        days, figures = seen[roster.id]
        agree("the report's past days", {days: _reported(hospital, roster, *days)}, {days: figures})
    # Last night's shift may still be running, so yesterday is not over.
    days = roster.start, min(today - 2 * DAY, roster.end)
    if days[0] <= days[1] and days != seen.get(roster.id, [None])[0]:
        seen[roster.id] = days, _reported(hospital, roster, *days)


@always
def forget_past_cover_that_was_corrected(hospital):
    """The figures that `cover_report` has kept may change with those days' duties or terms."""
    seen = hospital.memory.get("past cover", {})
    for pk, ((_first, last), _figures) in list(seen.items()):
        if _as_worked(hospital.facts, pk, last) != _as_worked(hospital.before, pk, last):
            del seen[pk]


def _as_worked(facts, roster, last):
    """A roster's duties up to a date, each with what its holder counted for; None if withdrawn."""
    if roster not in facts.live:
        return None
    return {
        duty: (terms.grade_id, terms.skills, facts.is_supernumerary(duty.post, duty.date))
        for duty in facts.live[roster].duties
        if duty.date <= last
        for terms in [facts.terms(duty.post, duty.date)]
    }


def _published(roster, *fields):
    return Counter(tuple(getattr(duty, field) for field in fields) for duty in roster.duties)


def _instant(text):
    return dt.datetime.fromisoformat(text).astimezone(dt.UTC)


@surface
def roster_exports(hospital, roster, dice):
    """The workbook is only downloaded."""
    shown = Counter(
        (row["Name"].split(" (")[0], date, part.partition("/")[0])
        for row in hospital.roster_page(roster, "export/roster.csv").rows()
        for date in days_from(roster.start, roster.end)
        for part in filter(None, row[str(date)].split("+"))
    )
    names = {post.id: post.name for post in hospital.facts.posts.values()}
    agree("roster.csv", shown, Counter((names[d.post], d.date, d.shift) for d in roster.duties))
    if dice.chance(0.2):
        hospital.roster_page(roster, "export/roster.xlsx")


@surface
def payroll_exports(hospital, roster, dice):
    """Each person's `worked_hours` in payroll.csv add up to their `worked_here` in hours.csv."""
    shifts = hospital.roster_page(roster, "export/payroll.csv").rows()
    shown = Counter(
        (int(row["person_id"]), row["shift"], _instant(row["start"]), _instant(row["end"]))
        for row in shifts
    )
    agree("payroll.csv", shown, _published(roster, "person", "shift", "start", "end"))
    people = hospital.roster_page(roster, "export/hours.csv").rows()
    agree("hours.csv", _hours(people, "worked_here"), _hours(shifts, "worked_hours"))


@surface
def staffing_return(hospital, roster, dice):
    """Its actual hours are payroll.csv's, less those on call and those of the supernumerary."""
    facts, head = hospital.facts, hospital.head(roster.ward_id)
    counted = {
        (duty.person, duty.shift, duty.start)
        for duty in roster.duties
        if not facts.is_supernumerary(duty.post, duty.date)
        and facts.holds_post(duty.post, duty.date)
        if (shift := facts.shift(duty.ward, duty.shift)).counts_as_cover and not shift.on_call
    }
    worked = sum(
        float(row["worked_hours"])
        for row in hospital.roster_page(roster, "export/payroll.csv").rows()
        if (int(row["person_id"]), row["shift"], _instant(row["start"])) in counted
    )
    days = {"first": roster.start, "last": roster.end}
    rows = head.get("/reports/return.csv", ward=roster.ward_id, **days).rows()
    shown = sum(float(cell) for row in rows for name, cell in row.items() if "actual" in name)
    agree(
        "return.csv", {"hours": worked if abs(shown - worked) < 0.1 else shown}, {"hours": worked}
    )


def _hours(rows, column):
    hours = defaultdict(float)
    for row in rows:
        hours[f"person {row['person_id']}"] += float(row[column])
    # To a twentieth of an hour and a little, as each shift's figure is rounded.
    return {person: round(total + 0.001, 1) for person, total in hours.items() if total}


@surface
def api(hospital, roster, dice):
    days = {"from": roster.start, "to": roster.end}
    listed = hospital.api.get("/api/v1/assignments/", ward=roster.ward_id, limit=1000, **days)
    whole = hospital.api.get(f"/api/v1/rosters/{roster.id}/")
    for page, part in ((listed, "results"), (whole, "assignments")):
        shown = Counter(
            (a["nurse"], a["shift_letter"], a["role"] or "", *map(_instant, (a["start"], a["end"])))
            for a in json.loads(page.content)[part]
        )
        agree("the API", shown, _published(roster, "post", "shift", "role", "start", "end"))


def _calendar(hospital, page):
    """The events at the address that a page shows, fetched as a calendar service would."""
    address = urlsplit(page.texts("code.secret")[0]).path
    text = hospital.stranger.get(address).content.decode().replace("\r\n ", "")
    events = (re.findall(r"([A-Z]+):(.*)\r", event) for event in text.split("BEGIN:VEVENT")[1:])
    return [dict(event) for event in events]


def _times(event):
    return _instant(event["DTSTART"]), _instant(event["DTEND"])


@surface
def calendars(hospital, roster, dice):
    """The ward's calendar, and that of someone who works in the roster, on all their wards."""
    facts, ward = hospital.facts, roster.ward_id
    shown = Counter(
        (name.split(" (")[0], *_times(event))
        for event in _calendar(hospital, hospital.ward_page(ward, "feed/"))
        for name in event["DESCRIPTION"].split("\\n")
    )
    expected = Counter(
        (facts.posts[duty.post].name, duty.start, duty.end)
        for duty in facts.duties
        if duty.ward == ward
        and facts.live[duty.roster].end >= facts.today(ward) - WARD_CALENDAR_KEEPS
    )
    agree("the ward's calendar", shown, expected)
    if people := {duty.person for duty in roster.duties if hospital.has_account(duty.person)}:
        person = dice.pick(people)
        events = _calendar(hospital, hospital.nurse(person).get("/me/feed/"))
        expected = Counter((duty.start, duty.end) for duty in facts.duties if duty.person == person)
        agree("a nurse's calendar", Counter(map(_times, events)), expected)
