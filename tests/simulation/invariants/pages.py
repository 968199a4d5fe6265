"""One story: the pages agree with the oracle on who works, on cover and on who is in charge."""

import re
from collections import Counter, defaultdict

from tests.simulation.browser import words
from tests.simulation.failures import agree
from tests.simulation.invariants.registry import surface
from tests.simulation.oracle import DAY, days_from

TITLE = re.compile(r"(?P<shift>.+?)(?: \(.*\))? on (?P<day>\w{3} \d+ \w{3})\w*: (?P<n>\d+) missing")
TODAY_LOOKS_AHEAD = 7 * DAY


def _cells(roster):
    """What is published, by post and date, as in "E" or "A+B"."""
    parts = defaultdict(list)
    for duty in roster.duties:
        parts[duty.post, duty.date].append(duty.shift)
    return {place: "+".join(cell) for place, cell in parts.items()}


def _places(roster, titles):
    """The places that titles such as "Night on Mon 4 Jan: 1 missing" name, by date and shift."""
    dates = {
        f"{date:%a} {date.day} {date:%b}": date for date in days_from(roster.start, roster.end)
    }
    shifts = {shift["name"]: key for key, shift in roster.snapshot["shifts"].items()}
    places = Counter()
    for title in filter(None, map(TITLE.match, titles)):
        if title["day"] in dates:
            places[dates[title["day"]], shifts[title["shift"]]] += int(title["n"])
    return places


def places_listed(roster, page):
    """The places on a roster's page of open shifts, with those that are only listed as later."""
    return _places(roster, page.texts('main .card h2, main a.row[href^="?day="]'))


def _expected_places(facts, roster, shown):
    """The oracle's open places; where it allows a range, the figure nearest to the one shown."""
    return Counter(
        {
            key: min(max(shown[key], least), facts.most_open_places(roster, *key))
            for key, least in facts.open_shifts(roster).items()
        }
    )


@surface
def open_shifts(hospital, roster, dice):
    """While there is a draft the page lists its open shifts too, so it may have more."""
    shown = places_listed(roster, hospital.roster_page(roster, "open/"))
    expected = _expected_places(hospital.facts, roster, shown)
    agree("open shifts", dict(shown & expected if roster.is_draft else shown), dict(expected))


@surface
def grid(hospital, roster, dice):
    """A draft is only opened."""
    page, dates = hospital.roster_page(roster), days_from(roster.start, roster.end)
    if not any(text.startswith("Published") for text in page.texts("p.status .tag")):
        return
    shown = {
        (int(row.attributes["data-nurse"]), date): _without_roles(value)
        for row in page.all("tr[data-nurse]")
        for date, cell in zip(dates, row.css('[role="gridcell"]'), strict=True)
        if (value := cell.attributes["data-value"])
    }
    agree("the grid's cells", shown, _cells(roster))
    _compare_cover(hospital, roster, "the grid's cover", page.all('[role="grid"] tfoot tr'))


def _without_roles(cell):
    return "+".join(part.partition("/")[0] for part in cell.split("+"))


def _label(facts, level):
    """What the pages call a row of demand; empty for a shift's total."""
    skill = level.skill and facts.skills[level.skill].name
    grade = level.grade and f"{facts.grades[level.grade].name} or above"
    return ", ".join(filter(None, (skill, grade)))


def _compare_cover(hospital, roster, where, lines, without=None):
    """From today on, each row of demand has a line with how many count for it.

    A line is headed by its shift, by whom it counts, or by both. Its cells read "2" or "1/2".
    `without` is a role that needs no line.
    """
    facts, dates = hospital.facts, days_from(roster.start, roster.end)
    shifts = {shift["name"]: key for key, shift in roster.snapshot["shifts"].items()}
    figures, shift = defaultdict(list), None
    for line in lines:
        heading = words(line.css_first("th"))
        if name := next((n for n in shifts if re.match(rf"{n}($|\W)", heading)), None):
            shift, heading = shifts[name], heading.removeprefix(name).strip(" ,:")
        cells = (cell for cell in line.css("td") if "colspan" not in cell.attributes)
        for date, cell in zip(dates, cells, strict=False):
            if present := re.match(r"\d+", words(cell)):
                figures[date, shift, heading].append(int(present[0]))
    expected = defaultdict(list)
    for date, shift in facts.shifts_of(roster):
        if date >= facts.today(roster.ward_id):
            for level in facts.levels(roster, date, shift):
                if not (level.is_role and level.skill == without):
                    expected[date, shift, _label(facts, level)].append(level.present)
    shown = {key: sorted(figures[key]) for key in expected}
    agree(where, shown, {key: sorted(counts) for key, counts in expected.items()})


def _compare_rows(hospital, roster, where, page):
    """The letters in the rows of a sheet that cannot be edited. Return the cells by name."""
    facts, dates = hospital.facts, days_from(roster.start, roster.end)
    texts, letters = defaultdict(str), defaultdict(str)
    for row in page.all("tbody tr:has(td.cell)"):
        name = row.css_first("th").text(deep=False).strip()
        for date, cell in zip(dates, row.css("td.cell"), strict=True):
            texts[name, date] += words(cell)
            if own := re.sub("[^A-Z]", "", cell.text(deep=False)):
                letters[name, date] += own
    expected = defaultdict(str)
    for duty in roster.duties:
        expected[facts.posts[duty.post].name, duty.date] += duty.shift
    agree(where, dict(letters), dict(expected))
    return texts


@surface
def wall_sheet(hospital, roster, dice):
    facts, page = hospital.facts, hospital.roster_page(roster, "print/")
    texts = _compare_rows(hospital, roster, "the wall sheet's cells", page)
    starred = facts.in_charge_skill(roster.ward_id)
    _compare_cover(hospital, roster, "the wall sheet's cover", page.all("tbody.cover tr"), starred)
    here = {(duty.person, duty.date) for duty in roster.duties}
    own = {
        post.person_id: post
        for row in roster.snapshot["nurses"]
        if not (post := facts.posts[row["id"]]).is_guest
    }
    elsewhere = {
        (own[duty.person].name, duty.date): "↗"
        for duty in facts.duties
        if duty.person in own
        and roster.start <= duty.date <= roster.end
        and (duty.person, duty.date) not in here
        and facts.holds_post(own[duty.person].id, duty.date)
        and facts.is_worked(duty)
    }
    agree("days on another ward", {place: texts[place] for place in elsewhere}, elsewhere)


@surface
def nurses_roster(hospital, roster, dice):
    """The ward's published roster, as one of its nurses sees it."""
    staff = (post for post in hospital.staff() if post.ward_id == roster.ward_id)
    stayers = [p for p in staff if hospital.has_account(p.person_id) and not p.first_day]
    if stayers:
        page = hospital.nurse(dice.pick(stayers).person_id).get(f"/rosters/{roster.id}/published/")
        _compare_rows(hospital, roster, "the nurses' roster", page)


@surface
def today(hospital, roster, dice):
    """The whole of the roster's ward: its shortages, and the teams from now until tomorrow."""
    facts, ward = hospital.facts, roster.ward_id
    page = hospital.head(ward).get("/today/", ward=ward)
    rosters = [own for own in facts.live.values() if own.ward_id == ward]
    titles, last = page.texts(".attention strong"), facts.today(ward) + TODAY_LOOKS_AHEAD
    for own in rosters:
        shown = _places(own, titles)
        soon = {key: n for key, n in _expected_places(facts, own, shown).items() if key[0] <= last}
        if any("Only the soonest" in text for text in page.texts(".attention p.muted")):
            soon = {key: soon.get(key) for key in shown}
        agree("Today's shortages", dict(shown), soon)
    cards = {_card_key(card): card for card in page.all("details.team")}
    for own in rosters:
        for date, shift in facts.shifts_of(own):
            if date <= facts.today(ward) + DAY and facts.times(own, date, shift)[1] > facts.now:
                _compare_team(facts, own, date, shift, cards.get((f"{date:%a}", shift)))


def _card_key(card):
    """The weekday and the letter of the shift that one of Today's cards is about."""
    return words(card.css_first(".team-title .muted"))[:3], words(card.css_first(".chip"))


def _compare_team(facts, roster, date, shift, card):
    """Someone who is published but not there may be listed, and must not count."""
    team, key = facts.team(roster, date, shift), (date, shift)
    links = card.css('li a[href*="nurse="]') if card else []
    rows = {int(re.search(r"nurse=(\d+)", a.attributes["href"])[1]): words(a.parent) for a in links}
    gone = {duty.post for duty in team if not facts.is_worked(duty)}
    there = {duty.post for duty in team} - gone
    agree("Today's teams", {key: rows.keys() - gone}, {key: there})
    summary = words(card.css_first("summary")) if card else ""
    for level in facts.levels(roster, date, shift):
        if not (level.skill or level.grade):
            present = re.search(r"(\d+) (of \d+|\(\d+ needed\))", summary)
            agree("Today's counts", {key: present and int(present[1])}, {key: level.present})
    named = {facts.posts[d.post].name for d in team if facts.posts[d.post].name in summary}
    in_charge = {facts.posts[duty.post].name for duty in facts.in_charge(roster, date, shift)}
    # Of two who have been put in charge, either may be named.
    agree(
        "who is in charge", {key: named}, {key: named if set() < named <= in_charge else in_charge}
    )
    grades = {post: facts.grades[facts.terms(post, date).grade_id].name for post in there}
    agree("Today's grades", {post: g for post, g in grades.items() if g in rows[post]}, grades)


@surface
def search(hospital, roster, dice):
    """A name finds the ward's own post, also a leaver's, and no guest's or other ward's."""
    posts = hospital.facts.posts.values()
    name = dice.pick([post.name for post in posts])
    page = hospital.head(roster.ward_id).get("/search/", q=name)
    found = {
        int(link.attributes["href"].split("/")[-2])
        for link in page.all('main a[href*="/nurses/"]')
        if words(link.css_first("strong")) == name
    }
    own = (p for p in posts if p.ward_id == roster.ward_id and not p.is_guest)
    agree("search", found, {post.id for post in own if post.name == name})
