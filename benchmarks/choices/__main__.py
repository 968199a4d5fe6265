"""Plays the half-year in each way, times the closing of four weeks, and writes the tables."""

import argparse
import random
import time
from collections import Counter
from typing import TYPE_CHECKING

from benchmarks.report import table, write_page
from benchmarks.web import scratch_installation

if TYPE_CHECKING:
    from roster_app.models import Roster, User

FORTNIGHTS, PRESET = 13, "three-shifts"
_HEADER = [
    "Way",
    "Days kept, the ward",
    "The worst-off person",
    "The best-off person",
    "Firm days kept",
    "Nights fair",
    "Weekend days fair",
    "Hours within one shift",
    "Rosters with a breach or a gap",
]
_YEAR = """\
A ward of 30 plays 13 fortnights on the three-shifts preset, with leave, sick calls and cover. Each
fictional nurse wishes for a whole legal row, by tastes that collide: four in five avoid nights and
weekends. Each way gets the same wishes. Nobody moves in the second round, so the optimiser closes
every gap. The verdicts on nights, weekends and hours are those of [the year](year.md)."""
_CLOSING = (
    "## Closing four weeks\n\nThe same ward closes a first roster of 28 days, with a limit of 10 s."
)
_CLOSING_HEADER = [
    "Seed",
    "Rows chosen",
    "Cells changed",
    "For one person",
    "Penalty",
    "Bound",
    "Last improved, s",
    "The whole job, s",
]


def play(way: str, fortnights: int, seconds: float) -> list[object]:
    from benchmarks.choices.wishes import WAYS, Wished, kept_dates, wished_rows
    from benchmarks.year.measure import Year
    from benchmarks.year.play import make_ward, play_fortnight
    from roster_app.models import User

    generator = random.Random(0)
    ward, user = (
        make_ward(PRESET, generator, way),
        User.objects.create(username=way, is_superuser=True),
    )
    rows: list[Wished] = []

    def wish(roster: "Roster", user: "User", _generator: random.Random) -> None:
        rows[:] = wished_rows(roster)
        WAYS[way](roster, user, rows)

    wished: Counter[str] = Counter()
    kept: Counter[str] = Counter()
    firm, broken = [], 0
    for _fortnight in range(fortnights):
        ward.refresh_from_db()
        planned = play_fortnight(ward, user, seconds, generator, wish)
        broken += bool(planned.score.hard)
        for row in rows:
            same = kept_dates(planned, row)
            wished[row.post.name] += len(row.days)
            kept[row.post.name] += len(same)
            firm += [date in same for date in row.firm]
    shares, nurses = [kept[name] / days for name, days in wished.items()], Year(ward).nurses()
    longest = max(shift.paid_hours for shift in ward.shifts.all())
    verdicts = (
        [nurse.nights.is_fair for nurse in nurses if nurse.nights],
        [nurse.weekend_days.is_fair for nurse in nurses if nurse.weekend_days],
        [abs(nurse.balance) <= longest for nurse in nurses],
    )
    figures = kept.total() / wished.total(), min(shares), max(shares), sum(firm) / len(firm)
    met = (f"{sum(own)} of {len(own)}" for own in verdicts)
    return [way, *(f"{figure:.1%}" for figure in figures), *met, broken]


def close_four_weeks(seed: int) -> list[object]:
    from benchmarks.choices.wishes import as_choices, kept_dates, wished_rows
    from benchmarks.year.play import make_ward
    from roster_app.models import Roster, User, Ward
    from roster_app.services.drafts import jobs, periods
    from roster_app.services.optimisation import runner
    from roster_app.services.problems.scored_roster import ScoredRoster

    ward = make_ward(PRESET, random.Random(seed), f"Four weeks {seed}")
    Ward.objects.filter(pk=ward.pk).update(roster_days=28)
    ward.refresh_from_db()
    user = User.objects.create(username=ward.name, is_superuser=True)
    roster = periods.create_roster(ward, ward.first_start, user)
    as_choices(roster, user, rows := wished_rows(roster))
    job = jobs.request_job(roster, user, jobs.Options(seconds=10))
    began = time.perf_counter()
    runner.run_job(job.pk)
    took = time.perf_counter() - began
    job.refresh_from_db()
    seconds, _hard, penalty, bound = job.trace[-1]
    scored = ScoredRoster(Roster.objects.get(pk=roster.pk))
    changed = [len(row.days) - len(kept_dates(scored, row)) for row in rows]
    each = f"{min(changed)} to {max(changed)}"
    return [seed, len(rows), sum(changed), each, penalty, bound, seconds, took]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="to optimise each fortnight")
    options = parser.parse_args()
    with scratch_installation():
        from benchmarks.choices.wishes import WAYS

        closings = [close_four_weeks(seed) for seed in range(3)]
        ways = [play(way, FORTNIGHTS, options.seconds) for way in WAYS]
    write_page(
        "choices",
        "Self-rostering",
        "choices",
        _YEAR,
        table(_HEADER, ways),
        _CLOSING,
        table(_CLOSING_HEADER, closings),
    )


if __name__ == "__main__":
    main()
