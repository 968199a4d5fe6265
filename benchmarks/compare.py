"""`auto` beside the plain CP-SAT baseline at equal time, on a family or on the daily subset."""

import argparse
import fnmatch
import statistics
import sys
from typing import NamedTuple

from matplotlib.figure import Figure

from benchmarks.instances import FAMILIES, Instance, find_instance, listed_instances
from benchmarks.report import RESULTS, table, write_page
from benchmarks.runs import BaselineRun, Run, baseline, run

DAILY = (
    "CICU-busy",
    "N50-busy",
    "sprint_late04",
    "medium_late05",
    "long_late01",
    "BCV-1.8.1",
    "n030w4_1_6-2-9-1",
)
DAILY_SECONDS = 20
TITLES = {
    "ukmmc": "UKMMC",
    "inrc1": "INRC-I",
    "bcv": "BCV",
    "inrc2": "INRC-II",
    "daily": "Daily subset",
}
_SECONDS = {"sprint*": 10, "medium*": 30, "BCV*": 30, "n???w8*": 120, "*": 60}


class Line(NamedTuple):
    instance: Instance
    limit: float
    ours: Run
    theirs: BaselineRun | None

    @property
    def gap(self) -> float | None:
        return None if self.ours.penalty is None else gap(self.instance, self.ours.penalty)


def gap(instance: Instance, penalty: int) -> float:
    """In per cent of the best known."""
    return 100 * (penalty - (instance.best or 0)) / (instance.best or 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=[*FAMILIES, "daily"])
    parser.add_argument("--time-share", type=float, default=1, help="of each instance's time limit")
    parser.add_argument(
        "--baseline-on", nargs="*", default=["*"], metavar="GLOB", help="default: all"
    )
    options = parser.parse_args()
    daily = options.family == "daily"
    lines = []
    for instance in map(find_instance, DAILY) if daily else listed_instances(options.family):
        usual = next(
            s for pattern, s in _SECONDS.items() if fnmatch.fnmatch(instance.name, pattern)
        )
        limit = options.time_share * (min(usual, DAILY_SECONDS) if daily else usual)
        compared = instance.family != "bcv" and any(
            fnmatch.fnmatch(instance.name, p) for p in options.baseline_on
        )
        lines.append(
            Line(
                instance,
                limit,
                run(instance, limit),
                baseline(instance, limit) if compared else None,
            )
        )
    command = " ".join(
        ["compare", *(f"'{word}'" if "*" in word else word for word in sys.argv[1:])]
    )
    plot = f"![Distance from the best known penalty over time]({options.family}.svg)"
    write_page(
        options.family, TITLES[options.family], command, _summary(lines), plot, _table(lines)
    )
    _plot(lines).savefig(
        RESULTS / f"{options.family}.svg", metadata={"Date": None, "Creator": None}
    )


def _summary(lines: list[Line]) -> str:
    gaps = [line.gap for line in lines if line.gap is not None]
    text = (
        f"Of {len(lines)} instances on two threads: {len(gaps)} legal, "
        f"{sum(value <= 0 for value in gaps)} at or below the best known, "
        f"{sum(line.ours.result.optimal for line in lines)} proved optimal; "
        f"mean gap {statistics.fmean(gaps):.2f}%; "
        f"{sum(line.ours.result.seconds for line in lines):.1f} s in all."
    )
    if pairs := [(line.ours, line.theirs) for line in lines if line.theirs]:
        worse = sum(
            b.penalty is not None and (a.penalty is None or a.penalty > b.penalty) for a, b in pairs
        )
        text += (
            f" The baseline ran on {len(pairs)}: it was ahead on "
            f"{worse}, proved {sum(b.proved for _, b in pairs)}, "
            f"and took {sum(b.seconds for _, b in pairs):.1f} s to "
            f"our {sum(a.result.seconds for a, _ in pairs):.1f} s."
        )
    return text


def _table(lines: list[Line]) -> str:
    header = [
        "Instance",
        "Limit, s",
        "Best known",
        "Paper",
        "Ours",
        "Gap, %",
        "Bound",
        "Legal at, s",
        "Ended, s",
    ]
    rows = [
        [
            instance.name,
            f"{limit:.0f}",
            instance.best,
            instance.paper and f"{instance.paper:g}",
            ours.penalty,
            line.gap,
        ]
        + [
            "proved" if ours.result.optimal else ours.result.bound,
            f"{ours.first_legal or 0:.2f}",
            ours.result.seconds,
        ]
        + ([_baseline_cell(theirs), theirs.seconds] if theirs else [None, None])
        for line in lines
        for instance, limit, ours, theirs in [line]
    ]
    header += ["Baseline", "Ended, s"]
    used = [column for column in range(len(header)) if any(row[column] is not None for row in rows)]
    return table(
        [header[column] for column in used], ([row[column] for column in used] for row in rows)
    )


def _baseline_cell(theirs: BaselineRun) -> str:
    return (
        "none legal" if theirs.penalty is None else f"{theirs.penalty}{', proved' * theirs.proved}"
    )


def _plot(lines: list[Line]) -> Figure:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for instance, _, ours, theirs in lines:
        points = [(p.seconds, gap(instance, p.penalty)) for p in ours.trace if not p.hard]
        points = [
            p for i, p in enumerate(points) if i in (0, len(points) - 1) or p[1] != points[i - 1][1]
        ]
        if points:
            axes.step(
                *zip(*points, strict=True), where="post", color="C0", linewidth=0.8, alpha=0.6
            )
            axes.plot(*points[-1], "o", color="C0", markersize=4, label="Wardroster")
        if theirs and theirs.penalty is not None:
            axes.plot(
                theirs.seconds,
                gap(instance, theirs.penalty),
                "x",
                color="C3",
                label="CP-SAT baseline",
            )
    axes.set(xscale="log", yscale="symlog", xlabel="Seconds", ylabel="% above the best known")
    axes.set_ylim(bottom=-0.3)
    handles = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    axes.legend(handles.values(), handles.keys(), frameon=False)
    return figure


if __name__ == "__main__":
    main()
