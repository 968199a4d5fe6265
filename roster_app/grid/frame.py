"""The parts of the roster page that follow from the rules alone, kept as long as those are."""

import datetime as dt
from typing import NamedTuple

from roster_app.grid.cover import demand_by_shift
from roster_app.grid.fragments import Fragment
from roster_app.grid.roles import notable_roles, role_marks
from roster_app.services.platform.caching import Cache, state_of
from roster_app.services.problems.compiled_rules import CACHED_ROSTERS
from roster_app.services.problems.scored_roster import ScoredRoster
from solver.i18n import active_language, format_date

EARLIER_DAYS = 3


class Day(NamedTuple):
    date: dt.date
    classes: str
    holiday: str = ""

    @property
    def title(self) -> str:
        date = format_date(self.date, "MMMMEEEEd")
        return f"{date}: {self.holiday}" if self.holiday else date


class Frame:
    def __init__(self, scored: ScoredRoster) -> None:
        model, roster = scored.model, scored.roster
        earlier = min(EARLIER_DAYS, max(len(context.history) for context in model.contexts))
        self.earlier_days = [Day(model.period.date(day), "earlier") for day in range(-earlier, 0)]
        holidays = roster.ward.holidays.filter(date__range=(roster.start, roster.end))
        names = dict(holidays.values_list("date", "name"))
        self.days = [_day(scored, date, names.get(date, "")) for date in roster.dates]
        self.role_marks = role_marks(notable_roles(model), model.problem.in_charge)
        self.has_target_shifts = any(totals.target_shifts for totals in scored.totals)
        self.has_target_hours = any(totals.target_hours for totals in scored.totals)
        self.cover = demand_by_shift(model)
        headings = {(w.heading, w.hard): w for w in model.weightings}
        titles = {
            (w.title, w.hard) for w in headings.values() if (w.rule, w.hard) != ("cover", True)
        }
        self.rule_titles = sorted(titles)
        """The rules' titles, each with whether it is a must. Open places have their own group."""
        self.rows: Cache[Fragment] = Cache(len(scored.grid), lambda row: row.digest)
        """Each nurse's row as last shown."""


_frames: Cache[Frame] = Cache(CACHED_ROSTERS, lambda frame: vars(frame) | {"rows": None})


def frame_of(scored: ScoredRoster) -> Frame:
    roster = scored.roster
    state = state_of(roster.ward), roster.start, scored.compiled.arrears
    return _frames.get((roster.pk, active_language()), state, lambda: Frame(scored))


def _day(scored: ScoredRoster, date: dt.date, holiday: str) -> Day:
    model = scored.model
    day = model.period.day(date)
    weekday = model.period.weekday(day)
    marks = {
        "weekend": weekday in model.problem.weekend,
        "holiday": bool(holiday),
        "closed": date in model.problem.closed,
        "today": day == scored.today,
        "past": day < scored.today,
        "divider": weekday == model.problem.week_starts or day == 0,
    }
    return Day(date, " ".join(name for name, holds in marks.items() if holds), holiday)
