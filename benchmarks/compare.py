"""`auto` on a family of instances, beside its targets, the CP-SAT baseline and the last release."""

import argparse
import fnmatch
import statistics
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path

from benchmarks import presets
from benchmarks.baseline import WORKERS, baseline
from benchmarks.classic import classic_page
from benchmarks.instances import Instance, find_instance, listed_instances
from benchmarks.release import PeerRun, release_at
from benchmarks.report import RESULTS, table, write_page
from benchmarks.runs import run
from benchmarks.targets import LONG_NRP, Line, gap, targets_of, targets_table
from solver.problem import PRESET_NAMES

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
    "nrp": "Curtois and Qu",
    "classic": "Classic wards",
    "everyday": "Everyday wards",
    "presets": "A fortnight on each preset",
    "daily": "Daily subset",
}
_SECONDS = dict.fromkeys(LONG_NRP, 120) | {
    "Instance*": 30,
    "sprint*": 10,
    "medium*": 30,
    "BCV*": 30,
    "n???w8*": 120,
    "*": 60,
}
_EVERYDAY_SECONDS = 10
_WITHOUT_BASELINE = ("bcv", "everyday")


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    family = options.family
    if family == "presets":
        chosen = [name for name in PRESET_NAMES if _matches(name, options.only)]
        parts = presets.presets_page(chosen, options.time_share * presets.SECONDS)
        write_page(family, TITLES[family], _command(options), *parts)
        return
    listed = list(map(find_instance, DAILY)) if family == "daily" else listed_instances(family)
    if not (
        instances := [instance for instance in listed if _matches(instance.name, options.only)]
    ):
        parser.error("no instance is there to run")
    if family == "classic":
        parts = classic_page(instances, options.time_share)
        write_page(family, TITLES[family], _command(options), *parts)
        return
    if options.baseline_only:
        for instance in instances:
            _baseline(instance, options)
        return
    lines = list(_measure(instances, options))
    parts = [_summary(lines, len(listed), options), targets_table(targets_of(family, lines))]
    if family != "everyday":
        _plot(lines, RESULTS / f"{family}.svg")
        parts.append(f"![Distance from the best known penalty over time]({family}.svg)")
    write_page(family, TITLES[family], _command(options), *parts, _table(family, lines))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("family", choices=TITLES)
    add("--only", nargs="+", default=["*"], metavar="GLOB", help="the instances; default: all")
    add("--time-share", type=float, default=1, help="of each instance's time limit")
    add("--release", type=Path, metavar="CHECKOUT", help="run its optimiser on each instance too")
    add("--baseline-on", nargs="*", default=["*"], metavar="GLOB", help="default: all")
    add("--baseline-workers", nargs="+", type=int, default=WORKERS, metavar="N")
    add("--baselines", type=Path, metavar="JSON", help="keep the baseline's runs, and reuse them")
    add("--baseline-only", action="store_true", help="only fill that file")
    return parser


def _command(options: argparse.Namespace) -> str:
    """The command line, with only the flags that bear on the figures and no local paths."""
    words, usual = ["compare", options.family], _parser().parse_args([options.family])
    for name in ("only", "time_share", "baseline_on", "baseline_workers"):
        if (value := getattr(options, name)) != getattr(usual, name):
            given = map(str, value if isinstance(value, list) else [value])
            words += ["--" + name.replace("_", "-")]
            words += [f"'{word}'" if set(word) & set("*?[") else word for word in given]
    return " ".join(words + ["--release CHECKOUT"] * bool(options.release))


def _matches(name: str, globs: Sequence[str]) -> bool:
    return any(fnmatch.fnmatch(name, glob) for glob in globs)


def _limit(instance: Instance, options: argparse.Namespace) -> float:
    usual = next(seconds for glob, seconds in _SECONDS.items() if _matches(instance.name, [glob]))
    most = {"daily": DAILY_SECONDS, "everyday": _EVERYDAY_SECONDS}.get(options.family, usual)
    return float(options.time_share * min(usual, most))


def _baseline(instance: Instance, options: argparse.Namespace) -> PeerRun | None:
    if instance.family in _WITHOUT_BASELINE or not _matches(instance.name, options.baseline_on):
        return None
    limit = _limit(instance, options)
    return baseline(instance, limit, options.baseline_workers, options.baselines)


def _measure(instances: Sequence[Instance], options: argparse.Namespace) -> Iterator[Line]:
    with release_at(options.release) if options.release else nullcontext() as release:
        for instance in instances:
            limit = _limit(instance, options)
            ours = run(instance, limit)
            # Of nrp the target asks only who is ahead, which a proof settles.
            is_settled = instance.family == "nrp" and ours.result.optimal
            theirs = None if is_settled else _baseline(instance, options)
            yield Line(instance, limit, ours, theirs, release(instance, limit) if release else None)


def _summary(lines: list[Line], listed: int, options: argparse.Namespace) -> str:
    gaps = [line.gap for line in lines if line.gap is not None]
    text = (
        f"Of {len(lines)} instances{f' out of {listed}' * (len(lines) < listed)} on two threads: "
        f"{sum(line.ours.penalty is not None for line in lines)} legal, "
        f"{sum(line.ours.result.optimal for line in lines)} proved optimal"
    )
    if gaps:
        text += f", {sum(value <= 0 for value in gaps)} at or below the best known; "
        text += f"mean gap {statistics.fmean(gaps):.2f}%"
    text += f"; {sum(line.ours.result.seconds for line in lines):.1f} s in all."
    if options.time_share != 1:
        text += f" Each run had {options.time_share:.0%} of the time that the targets allow."
    if pairs := [(line.ours, line.baseline) for line in lines if line.baseline]:
        ahead = sum(
            b.penalty is not None and (a.penalty is None or a.penalty > b.penalty) for a, b in pairs
        )
        text += (
            f" The baseline ran on {len(pairs)}: it was ahead on {ahead}, "
            f"proved {sum(b.proved for _, b in pairs)}, "
            f"and took {sum(b.seconds for _, b in pairs):.1f} s to "
            f"our {sum(a.result.seconds for a, _ in pairs):.1f} s."
        )
    return text


def _table(family: str, lines: list[Line]) -> str:
    """The table of results, without any column that would be empty."""
    rows = [_row(family, line) for line in lines]
    header = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    return table(header, ([row[name] for name in header] for row in rows))


def _row(family: str, line: Line) -> dict[str, object]:
    instance, ours, result = line.instance, line.ours, line.ours.result
    above = line.above_bound if family == "everyday" else None
    return {
        "Instance": instance.name,
        "Limit, s": f"{line.limit:.3g}",
        "Best known": instance.best,
        "Paper": instance.paper and f"{instance.paper:g}",
        "Ours": "none legal" if ours.penalty is None else ours.penalty,
        "Gap, %": line.gap,
        "Bound": "proved" if result.optimal else result.bound,
        "Above it": above,
        "Above it, %": 100 * above / result.bound if above is not None and result.bound else None,
        "Legal at, s": ours.first_legal and f"{ours.first_legal:.2f}",
        "Ended, s": result.seconds,
        "Peak memory so far, MB": ours.megabytes if family == "nrp" else None,
        "Release": _peer_cell(line.release),
        "Release ended, s": line.release and line.release.seconds,
        "Baseline": _peer_cell(line.baseline),
        "Baseline ended, s": line.baseline and line.baseline.seconds,
    }


def _peer_cell(peer: PeerRun | None) -> str | None:
    if peer is None:
        return None
    return "none legal" if peer.penalty is None else f"{peer.penalty}{', proved' * peer.proved}"


def _plot(lines: list[Line], path: Path) -> None:
    from matplotlib.figure import Figure  # only now, to keep it out of the peak memory

    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for instance, _limit, ours, theirs, _release in lines:
        points = [(seconds, gap(instance, penalty) or 0) for seconds, penalty in ours.trace]
        points = [
            p for i, p in enumerate(points) if i in (0, len(points) - 1) or p[1] != points[i - 1][1]
        ]
        if points:
            axes.step(
                *zip(*points, strict=True), where="post", color="C0", linewidth=0.8, alpha=0.6
            )
            axes.plot(*points[-1], "o", color="C0", markersize=4, label="Wardroster")
        if theirs and (distance := gap(instance, theirs.penalty)) is not None:
            axes.plot(theirs.seconds, distance, "x", color="C3", label="CP-SAT baseline")
    axes.set(xscale="log", yscale="symlog", xlabel="Seconds", ylabel="% above the best known")
    axes.set_ylim(bottom=-0.3)
    handles = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    axes.legend(handles.values(), handles.keys(), frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
