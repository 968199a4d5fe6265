"""The preset that is nearest to a ward's shifts, and its rules in that ward's terms."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from roster_app.spreadsheets.learning.history import History
from solver.formats import plain
from solver.problem import PRESET_NAMES, Preset, Shift, load_preset

_LEARNT = frozenset(
    {
        "consecutive_days",
        "consecutive_days_off",
        "consecutive_shifts",
        "days_off_after_nights",
        "succession",
        "day_night_changes",
        "complete_weekends",
        "consecutive_weekends",
    }
)
"""The kinds of rule in which a preset's shoulds give way to what the ward has done."""


def _distance(shift: Shift, other: Shift) -> int:
    """How unlike two shifts are, in minutes. Length says more about the rules than time of day."""
    lengths = shift.closes - shift.opens, other.closes - other.opens
    return abs(shift.opens - other.opens) + 3 * abs(lengths[0] - lengths[1])


def nearest_preset(history: History) -> Preset:
    """The preset with the likest shifts, among those that count hours, as only hours are known."""
    uses = Counter(shift for line in history.lines for duty in line.duties for shift in duty)
    presets = [
        preset
        for preset in map(load_preset, PRESET_NAMES)
        if any(rule.rule == "target_hours" for rule in preset.contracts[0].rules)
    ]
    return min(
        presets,
        key=lambda preset: sum(
            n * min(_distance(s, o) for o in preset.shifts) for s, n in uses.items()
        ),
    )


def preset_rules(
    preset: Preset, history: History, full_time: float | None
) -> Iterator[dict[str, Any]]:
    """A preset's musts, and its shoulds on hours and fairness, with the ward's shifts and week."""
    shifts = {shift.id: shift for shift in preset.shifts}
    for rule in preset.contracts[0].rules:
        entry = plain(rule)
        if rule.rule in _LEARNT and not rule.hard:
            continue
        if rule.rule == "target_hours" and full_time:
            yield entry | {"hours": full_time}
        elif "shift" in entry:
            theirs = shifts[entry["shift"]]
            alike = (
                s
                for s in history.shifts
                if min(preset.shifts, key=lambda o: _distance(s, o)) == theirs
                and _distance(s, theirs) < 300
            )
            yield from (entry | {"shift": shift.id} for shift in alike)
        elif not rule.shift_names & set(shifts):
            yield entry
