"""Plays the year on each preset, and writes its table and chart."""

import argparse
import random
from typing import TYPE_CHECKING, NamedTuple

from matplotlib.figure import Figure

from benchmarks.report import RESULTS, table, write_page
from benchmarks.web import scratch_installation
from solver.problem import PRESET_NAMES

if TYPE_CHECKING:
    from benchmarks.year.measure import Burden, NurseYear

PRESETS = [name for name in PRESET_NAMES if name != "ukmmc"]


class Outcome(NamedTuple):
    preset: str
    shift_hours: float
    nurses: list["NurseYear"]
    broken: int
    """Rosters that broke a rule or left a shift open when they were first published."""
    granted: float
    bank_shifts: int


def play(preset: str, seconds: float, seed: int, *, show: bool) -> Outcome:
    from benchmarks.year import measure
    from benchmarks.year.play import FORTNIGHTS, make_ward, play_fortnight
    from roster_app.models import Cell, User

    generator = random.Random(seed)
    ward, user = (
        make_ward(preset, generator),
        User.objects.create(username=preset, is_superuser=True),
    )
    broken = asked = granted = 0
    for _fortnight in range(FORTNIGHTS):
        ward.refresh_from_db()
        planned = play_fortnight(ward, user, seconds, generator)
        broken += bool(planned.score.hard)
        asked += sum(totals.requests for totals in planned.totals)
        granted += sum(totals.granted for totals in planned.totals)
        for post, row in zip(planned.compiled.nurses, planned.grid, strict=True) if show else ():
            letters = "".join(planned.compiled.letters(duty) or "." for duty in row)
            print(f"{planned.roster.start} {post.name:13} {letters}", flush=True)
    return Outcome(
        preset,
        max(shift.paid_hours for shift in ward.shifts.all()),
        measure.Year(ward).nurses(),
        broken,
        granted / asked,
        Cell.objects.filter(roster__ward=ward, nurse__is_guest=True).exclude(duty="").count(),
    )


def _fairness(burdens: list["Burden | None"]) -> str:
    shared = [burden for burden in burdens if burden]
    furthest = max(abs(burden.worked - burden.share) for burden in shared)
    return f"{sum(burden.is_fair for burden in shared)} of {len(shared)} ({furthest:.1f})"


def _row(outcome: Outcome) -> list[object]:
    nurses = outcome.nurses
    balances = [abs(nurse.balance) for nurse in nurses]
    within = sum(balance <= outcome.shift_hours for balance in balances)
    even = sum(nurse.most_nights <= 1.5 * nurse.usual_nights + 1 for nurse in nurses)
    return [
        f"`{outcome.preset}`",
        _fairness([nurse.nights for nurse in nurses]),
        _fairness([nurse.weekend_days for nurse in nurses]),
        f"{within} of {len(nurses)} ({max(balances):.1f} h)",
        f"{even} of {len(nurses)}",
        f"{outcome.granted:.0%}",
        outcome.broken,
        outcome.bank_shifts,
    ]


def _chart(outcomes: list[Outcome]) -> None:
    figure = Figure(figsize=(10, 2.3 * len(outcomes)), layout="constrained")
    for axes, outcome in zip(
        figure.subplots(len(outcomes), 3, squeeze=False), outcomes, strict=True
    ):
        for axis, field in zip(axes, ("nights", "weekend_days"), strict=False):
            burdens = [b for nurse in outcome.nurses if (b := getattr(nurse, field))]
            line = [0, 20, max(20, *(burden.share for burden in burdens)) + 2]
            slack = [max(2, 0.1 * share) for share in line]
            low, high = (
                [s + side * w for s, w in zip(line, slack, strict=True)] for side in (-1, 1)
            )
            axis.fill_between(line, low, high, color="0.88")
            axis.scatter([b.share for b in burdens], [b.worked for b in burdens], s=12)
            axis.set(xlabel="fair share", ylabel=field.replace("_", " "))
        axes[0].set_title(outcome.preset, loc="left")
        axes[2].axhspan(-outcome.shift_hours, outcome.shift_hours, color="0.88")
        axes[2].bar(range(len(outcome.nurses)), sorted(nurse.balance for nurse in outcome.nurses))
        axes[2].set(xlabel="nurses", ylabel="hours over contract", xticks=[])
    figure.savefig(RESULTS / "year.svg", metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", default=PRESETS)
    parser.add_argument("--seconds", type=float, default=5, help="to optimise each roster")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", action="store_true", help="print each roster and nurse")
    options = parser.parse_args()
    outcomes = []
    with scratch_installation():
        for preset in options.presets:
            outcomes.append(play(preset, options.seconds, options.seed, show=options.show))
            print(
                *(outcomes[-1].nurses if options.show else ()),
                _row(outcomes[-1]),
                sep="\n",
                flush=True,
            )
    if options.presets != PRESETS:
        return
    _chart(outcomes)
    header = [
        "Preset",
        "Nights within 10% or two of the share (furthest)",
        "Weekend days, likewise",
        "Hours within one shift (furthest)",
        "Never above 1.5 × usual nights + 1",
        "Requests met",
        "Rosters planned with a breach",
        "Bank shifts",
    ]
    write_page(
        "year",
        "A year on each preset",
        "year",
        "A fictional ward of 30 plays 26 fortnights through the application's services, with "
        "nothing set but its people and demand. Eleven work part time, one only nights, one no "
        "nights, and one neither nights nor weekends; one starts in May, and one is away for "
        "six months. The others have five weeks' leave. Every fortnight brings 20 requests for "
        f"a day off, {options.seconds:g} s of optimising, and three sick calls after publishing, "
        "whose shifts go to the first nurse on the list of replacements, or else to the bank.",
        "A fair share is worked out apart from the engine: each day's nights or weekend shifts, "
        "divided by contract among those who are present and not exempt. Every shift needs one of "
        "ten seniors, so where that is more than their part, they share it among themselves and "
        "the others share the rest. Usual nights are that "
        "share over 14 days present. Hours are the balance of the hours account at the end.",
        table(header, map(_row, outcomes)),
        "![Each nurse's nights and weekend days against a fair share, and balance of hours. The "
        "grey bands are the targets.](year.svg)",
    )


if __name__ == "__main__":
    main()
