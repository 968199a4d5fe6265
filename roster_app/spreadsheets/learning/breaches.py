"""How often the past rosters break the rules that a preset would bring, by the plain scorer."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from roster_app.spreadsheets.learning.codes import ABSENCES
from roster_app.spreadsheets.learning.history import History, Line
from roster_app.spreadsheets.learning.people import nurse_id
from roster_app.spreadsheets.learning.proposals import Proposal
from roster_app.spreadsheets.learning.ward_file import ward_file
from solver.formats import to_problem
from solver.scoring import Model, row_violations

_CHECKED_ROSTERS, _LONGEST_ROSTER, _HISTORY_DAYS = 4, 42, 28


def breaches(history: History, ward: Sequence[Proposal], rules: Sequence[Proposal]) -> list[int]:
    """Count each rule's breaches in the last rosters, for the `ward`'s people and demand."""
    numbered = [
        replace(rule, entry={**rule.entry, "name": str(at)}) if "rule" in rule.entry else rule
        for at, rule in enumerate(rules)
    ]
    rosters = [
        days[first : first + _LONGEST_ROSTER]
        for days in history.rosters
        for first in range(0, len(days), _LONGEST_ROSTER)
    ]
    found = Counter[str]()
    for days in rosters[-_CHECKED_ROSTERS:]:
        found += _in_roster(history, [*ward, *numbered], days)
    return [found[str(at) if "rule" in r.entry else "overtime"] for at, r in enumerate(rules)]


def _in_roster(history: History, proposals: Sequence[Proposal], days: range) -> Counter[str]:
    lines = {nurse_id(line): line for line in history.lines if line.row.codes[days[0]] is not None}
    file = ward_file(history, proposals, history.dates[days[0]], len(days))
    before = range(max(days.start - _HISTORY_DAYS, 0), days.start)
    nurses = [
        nurse | {"history": cells_of(lines[nurse["id"]], before)}
        for nurse in file["nurses"]
        if nurse["id"] in lines
    ]
    leave = [
        {"nurse": name, "from": history.dates[day], "to": history.dates[day]}
        for name, line in lines.items()
        for day in range(before.start, min(days.stop + 1, len(history.dates)))
        if history.meaning(line.row.codes[day] or "").kind in ABSENCES
    ]
    if not nurses:
        return Counter()
    model = Model(to_problem(file | {"name": "-", "nurses": nurses, "leave": leave}))
    grid = model.to_grid({name: cells_of(line, days) for name, line in lines.items()})
    return Counter(v.rule for n, row in enumerate(grid) for v in row_violations(model, n, row))


def cells_of(line: Line, days: range) -> list[str]:
    return ["+".join(shift.id for shift in line.duties[day]) for day in days]
