"""The ward file that some proposals make, for the next roster or for a past one."""

import datetime as dt
from collections.abc import Iterable
from typing import Any

from roster_app.i18n import _
from roster_app.spreadsheets.learning.habits import keeps_to_own_shifts
from roster_app.spreadsheets.learning.history import History
from roster_app.spreadsheets.learning.proposals import Proposal

Entry = dict[str, Any]
OVERTIME = "most_overtime"
"""The key of the must that is a part of the rule on contract hours."""


def ward_file(history: History, proposals: Iterable[Proposal], start: dt.date, days: int) -> Entry:
    """A ward file without a name. It holds no rule that is not among the proposals."""
    chosen = list(proposals)

    def entries(*subjects: str) -> list[Entry]:
        return [dict(proposal.entry) for proposal in chosen if proposal.subject in subjects]

    grades = [grade for entry in entries("grades") for grade in entry["grades"]]
    nurses = {entry["id"]: entry | {"rules": []} for entry in entries("people")}
    requests = []
    for habit in (p for p in chosen if p.subject == "habits" and p.person in nurses):
        if "rule" in habit.entry:
            nurses[habit.person]["rules"].append(dict(habit.entry))
        else:
            requests.append({"nurse": habit.person, **habit.entry})
    rules = entries("musts", "shoulds", "rules")
    overtime = next((entry for entry in rules if "rule" not in entry), {})
    rules = [e | overtime if e["rule"] == "target_hours" else e for e in rules if "rule" in e]
    night_shares = [rule | {"weight": 0} for rule in rules if rule.get("of") == "nights"]
    for habit in (p for p in chosen if keeps_to_own_shifts(p) and p.person in nurses):
        nurses[habit.person]["rules"] += night_shares
    for sequence in entries("sequences"):
        rules += sequence["rules"]
        for person in nurses.keys() & sequence["exempt"]:
            nurses[person]["rules"] += (rule | {"weight": 0} for rule in sequence["rules"])
    return {
        "start": start,
        "days": days,
        "shifts": [s.model_dump(mode="json", exclude_defaults=True) for s in history.shifts],
        "shifts_per_day": max([1, *(len(duty) for line in history.lines for duty in line.duties)]),
        "contracts": [{"id": _("Standard"), "rules": rules}],
        "grades": grades,
        "nurses": [entry if grades else entry | {"grade": None} for entry in nurses.values()],
        "demand": [entry for entry in entries("demand") if grades or "grade" not in entry],
        "requests": requests,
        "week_starts": "sun" if start.weekday() == 6 and days % 7 == 0 else "mon",
    }
