"""The people of past rosters, with their grades and their shares of full time."""

import re
from collections import Counter
from statistics import median

from roster_app.i18n import _, ngettext
from roster_app.spreadsheets import words
from roster_app.spreadsheets.learning.history import History, Line
from roster_app.spreadsheets.learning.proposals import Proposal
from roster_app.spreadsheets.words import is_a, plain
from solver.i18n import format_list, join_parts

_ENOUGH_DAYS = 12
_MOST_GRADES = 12
_NEAR_FULL_TIME = 0.9
_SHARES = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 1)
_NO_GRADE = re.compile(
    r"(.* )?(team|group|ward|unit|corridor|floor|week|nights?|days?|time(rs)?)( .*)?"
)
_RANKS = (
    r"students?|trainees?|azubi",
    r"hcas?|assistants?|auxiliar\w+|support|cna|ain|aides?",
    r"ens?|enrolled|lpn|lvn|juniors?|associates?",
    r"r[gm]?ns?|sn|registered|staff|nurses?",
    r"seniors?|ssn",
    r"charge|sisters?|cn|deputy",
    r"managers?|matrons?|head",
)
"""The words of each grade, from the lowest to the highest."""


def nurse_id(line: Line) -> str:
    return line.row.person.number[:100] or line.name


def weekly_hours(line: Line) -> float | None:
    """A person's mean hours a week on the days when not away, if those are enough to tell."""
    if line.present < _ENOUGH_DAYS or not line.worked:
        return None
    return (
        7 * sum(shift.paid_seconds for duty in line.duties for shift in duty) / 3600 / line.present
    )


def full_time_hours(history: History) -> float | None:
    """The weekly hours of those who work most, to half an hour."""
    known = [(hours, line.row.share) for line in history.lines if (hours := weekly_hours(line))]
    scaled = sorted(hours / (share or 1) for hours, share in known)
    if not scaled:
        return None
    most = scaled[int(0.85 * (len(scaled) - 1) + 0.5)]
    return round(2 * median(hours for hours in scaled if hours >= _NEAR_FULL_TIME * most)) / 2


def grade_of(line: Line, grades: list[str]) -> str | None:
    return next((grade for grade in grades if plain(grade) == plain(line.row.grade[:100])), None)


def grades_in(history: History) -> list[str]:
    """The grades, lowest first: by their numbers, their words, or else from the sheet's bottom."""
    written = {
        plain(line.row.grade[:100]): line.row.grade[:100] for line in reversed(history.lines)
    }
    grades = [grade for key, grade in written.items() if key and not is_a(_NO_GRADE, grade)]
    if not 1 < len(grades) <= _MOST_GRADES:
        return []
    numbers = {grade: re.findall(r"\d+", grade) for grade in grades}
    if all(numbers.values()):
        return sorted(grades, key=lambda grade: (int(numbers[grade][0]), grade))
    ranks = {grade: _rank(grade) for grade in grades}
    return sorted(grades, key=lambda grade: ranks[grade]) if all(ranks.values()) else grades


def _rank(grade: str) -> int:
    """A grade's rank; 0 if unknown. "Student nurse" is a student, "Senior staff nurse" senior."""
    found = [at for at, known in enumerate(_RANKS, 1) if re.search(rf"\b({known})\b", plain(grade))]
    return min(found) if found and min(found) < 4 else max(found, default=0)


def propose_grades(history: History, grades: list[str]) -> list[Proposal]:
    if not grades:
        return []
    sizes = Counter(grade_of(line, grades) for line in history.lines)
    text = _("Grades, from the highest: %(grades)s", grades=format_list(reversed(grades)))
    counts = (
        ngettext(
            "%(grade)s has %(count)s person.",
            "%(grade)s has %(count)s people.",
            sizes[grade],
            grade=grade,
        )
        for grade in reversed(grades)
    )
    return [Proposal("grades", "grades", text, join_parts(counts, " "), {"grades": grades})]


def propose_people(history: History, grades: list[str]) -> list[Proposal]:
    full_time = full_time_hours(history)
    return [_person(line, grade_of(line, grades), full_time) for line in history.lines]


def _person(line: Line, grade: str | None, full_time: float | None) -> Proposal:
    hours, share = weekly_hours(line), line.row.share
    has_left = line.row.codes[-1] is None
    if share is None:
        part = hours / full_time if hours and full_time else 1
        share = 1 if part >= _NEAR_FULL_TIME else min(_SHARES, key=lambda usual: abs(usual - part))
    if has_left:
        evidence = _("Not in the latest roster.")
    elif hours:
        evidence = ngettext(
            "%(hours)s hours a week, over %(count)s day.",
            "%(hours)s hours a week, over %(count)s days.",
            line.present,
            hours=round(hours, 1),
        )
    else:
        evidence = _("Too few days to tell the hours.")
    skills = ["senior"] * bool(grade and words.seniority_of(grade))
    entry = {
        "id": nurse_id(line),
        "name": line.name,
        "share": share,
        "grade": grade,
        "skills": skills,
    }
    text = join_parts(filter(None, [line.name, grade, _("%(percent)s%%", percent=100 * share)]))
    return Proposal(
        "people", f"person:{entry['id']}", text, evidence, entry, nurse_id(line), not has_left
    )
