"""Ready-made shifts and contracts. Each preset is a JSON file in this folder."""

import functools
import json
from importlib.resources import files

from solver.i18n import N_, _, join_parts
from solver.problem.problem import Contract
from solver.ward.shift import Shift
from solver.ward.spec import Spec, Weekday

# The title of each, and what it does not check.
_DESCRIPTIONS = {
    "ukmmc": (
        N_("Mornings, evenings and blocks of four nights"),
        N_(
            "Hours of rest and hours worked are not checked: it counts days and shifts. A morning "
            "may follow an evening, at a cost."
        ),
    ),
    "three-shifts": (
        N_("Three 8-hour shifts"),
        N_(
            "The 48-hour average is held within each roster; one fortnight cannot prove an "
            "average over four months. Breaks within a shift, limits on night workers' hours and "
            "work for other employers are not checked."
        ),
    ),
    "two-shifts": (
        N_("Two 12-hour shifts"),
        N_(
            "The 48-hour average is held within each roster; one fortnight cannot prove an "
            "average over four months. Breaks within a shift, time for handover and work for "
            "other employers are not checked."
        ),
    ),
    "uk-long-days": (
        N_("Long days and nights (United Kingdom)"),
        N_(
            "The 48-hour average over 17 weeks sees only the shifts that are recorded. Opt-outs, "
            "the limit on night workers' hours, breaks within a shift and work for other "
            "employers are not checked."
        ),
    ),
    "german-three-shifts": (
        N_("Early, late and night shifts (Germany)"),
        N_(
            "The 48-hour average over 24 weeks sees only the shifts that are recorded. Fifteen "
            "free Sundays a year, days off in lieu, the shorter average for night workers, breaks"
            " within a shift, staffing ratios and collective agreements are not checked."
        ),
    ),
    "us-three-twelves": (
        N_("Three 12-hour shifts a week (United States)"),
        N_(
            "Weeks run from Sunday. State laws on overtime and on nurse-to-patient ratios, meal "
            "breaks, union contracts and work for other employers are not checked."
        ),
    ),
}
PRESET_NAMES = tuple(_DESCRIPTIONS)


class Preset(Spec):
    name: str
    week_starts: Weekday = "mon"
    shifts: tuple[Shift, ...]
    contracts: tuple[Contract, ...]

    @property
    def title(self) -> str:
        """The preset's title in the reader's language."""
        return _(_DESCRIPTIONS[self.name][0])

    @property
    def does_not_check(self) -> str:
        """What the preset does not check, in the reader's language."""
        caution = _("It is a starting point, and not legal advice.")
        return join_parts([_(_DESCRIPTIONS[self.name][1]), caution], " ")


@functools.cache
def load_preset(name: str) -> Preset:
    content = json.loads((files(__name__) / f"{name}.json").read_bytes())
    return Preset(name=name, **content)
