"""A roster as a head nurse would pencil it in: mostly covered and legal, and quick to make."""

from collections import defaultdict

from tests.simulation.oracle import DAY, days_from
from tests.simulation.wards import TUTORS

LONGEST_STRETCH = 3


def pencil_in(facts, roster, posts, dice):
    """The cells of these posts, by post and date. Now and then it overlooks leave or a role."""
    cells, overlooks_leave = defaultdict(str), dice.chance(0.15)
    shifts = [shift for shift in facts.shifts.values() if shift.ward_id == roster.ward_id]
    for duty in facts.duties:
        if duty.post in posts and duty.date < roster.start:
            cells[duty.post, duty.date] = duty.shift
    for date in days_from(roster.start, roster.end):
        there = [
            post
            for post in posts
            if facts.holds_post(post, date)
            and (overlooks_leave or not facts.is_away_all_day(facts.posts[post].person_id, date))
        ]
        dice.shuffle(there)
        for shift in shifts:
            free = [post for post in there if _is_rested(cells, post, date, shift.key)]
            demand = facts.demand(roster.ward_id, date, shift.key)
            for post, cell in _team(facts, date, shift.key, demand, free, dice).items():
                cells[post, date] = cell
                there.remove(post)
    return {
        (post, d): cells[post, d] for post in posts for d in days_from(roster.start, roster.end)
    }


def _is_rested(cells, post, date, shift):
    """Whether the shift goes on with a short stretch of the same, or follows days off."""
    before = [cells[post, date - n * DAY][:1] for n in range(1, LONGEST_STRETCH + 1)]
    if before[0]:
        return before[0] == shift and not all(before)
    return before[1] != "N"


def _team(facts, date, shift, demand, free, dice):
    """The cell of each of those who are chosen for one shift."""
    if not demand:
        cell = "A+B" if shift == "A" else shift
        return dict.fromkeys(free[:1], cell) if dice.chance(0.2) else {}
    counted = [post for post in free if not facts.is_supernumerary(post, date)]
    team = {}
    roles_first = sorted(demand.items(), key=lambda row: (not row[0][1], not any(row[0])))
    for (skill, is_role, grade), least in roles_first:
        able = [
            post
            for post in counted
            if (not skill or facts.has_skill(post, date, skill))
            and (not grade or facts.has_grade(post, date, grade))
            and not (is_role and post in team)
        ]
        least += not (skill or grade) and dice.chance(0.25)
        able.sort(key=lambda post: (post not in team, len(facts.terms(post, date).skills)))
        for post in able[:least]:
            role = f"/{facts.skills[skill].name}" if is_role and dice.chance(0.85) else ""
            team.setdefault(post, shift + role)
    if any(facts.posts[post].name in TUTORS for post in team):
        team |= {student: shift for student in free if student not in counted}
    return team
