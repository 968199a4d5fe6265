"""Each paper's method on the paper's own instances, beside what the paper reports."""

import argparse
import fnmatch
import itertools
import math
import statistics
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from benchmarks.baseline import baseline
from benchmarks.instances import Instance, find_instance, listed_instances
from benchmarks.report import table, write_page
from benchmarks.runs import Run, run
from benchmarks.split_duty import hours_off_contract, split_duty_ward
from solver import solve
from solver.methods.sequences.ranking import MOST_SEQUENCES

Job = tuple[Instance, float, dict[str, Any]]

# Abobaker et al., Table 6: the penalty before annealing, and seconds.
_ABOBAKER = {
    "CICU": (680, 90),
    "SGY5": (920, 121),
    "MD1": (930, 185),
    "N50": (2960, 210),
    "GCIU": (3810, 280),
}
_SEQUENCE_SECONDS = 2
_VARIANTS: dict[str, dict[str, object]] = {
    "Swaps and ordering": {},
    "Swaps only": {"ordering": False},
    "Ordering only": {"swaps": False},
    "Neither": {"swaps": False, "ordering": False},
}


def _one(job: Job) -> Run:
    return run(job[0], job[1], threads=1, **job[2])


def _two_at_a_time(jobs: Iterable[Job]) -> list[Run]:
    with ProcessPoolExecutor(2) as pool:
        return list(pool.map(_one, jobs))


def _legal_penalties(runs: list[Run]) -> list[int]:
    if any(each.penalty is None for each in runs):
        raise SystemExit("a roster is not legal")
    return [each.result.score.penalty for each in runs]


def patterns(_: argparse.Namespace) -> list[str]:
    rows = []
    for instance in map(find_instance, _ABOBAKER):
        runs = _two_at_a_time(
            (instance, 10, {"method": "patterns", "seed": seed}) for seed in range(4)
        )
        before = statistics.fmean(each.result.details["penalty_before_annealing"] for each in runs)
        after, seconds = _legal_penalties(runs), max(each.result.seconds for each in runs)
        paper_before, paper_seconds = _ABOBAKER[instance.name]
        rows.append(
            [
                instance.name,
                before,
                paper_before,
                statistics.fmean(after),
                max(after),
                instance.paper,
                seconds,
                paper_seconds,
            ]
        )
    header = [
        "Ward",
        "Before annealing",
        "Paper",
        "After: mean",
        "After: worst",
        "Paper's mean",
        "Slowest, s",
        "Paper, s",
    ]
    return ["Four seeds, one thread each. Every roster is legal.", table(header, rows)]


def _spread(penalties: list[int]) -> str:
    if not penalties:
        return "none legal"
    return f"{min(penalties)} / {statistics.fmean(penalties):.0f} / {max(penalties)}"


def sequences(options: argparse.Namespace) -> list[str]:
    instances = listed_instances("bcv")
    found: dict[str, list[list[int]]] = {name: [] for name in _VARIANTS}
    illegal = dict.fromkeys(_VARIANTS, 0)
    jobs = [
        (instance, _SEQUENCE_SECONDS, {"method": "sequences", "seed": seed, "parameters": chosen})
        for instance in instances
        for chosen in _VARIANTS.values()
        for seed in range(options.seeds)
    ]
    runs = iter(_two_at_a_time(jobs))
    for _, name in itertools.product(instances, _VARIANTS):
        penalties = [each.penalty for each in itertools.islice(runs, options.seeds)]
        illegal[name] += penalties.count(None)
        found[name].append([penalty for penalty in penalties if penalty is not None])
    best = [min(penalties, default=math.inf) for penalties in found["Swaps and ordering"]]
    matched = sum(
        ours <= (instance.paper or 0) for ours, instance in zip(best, instances, strict=True)
    )
    rows = [
        [instance.name, int(instance.paper or 0)]
        + [_spread(penalties[n]) for penalties in found.values()]
        for n, instance in enumerate(instances)
    ]

    def gain(measure: Any, *pairs: tuple[str, str]) -> float:
        ratios = (
            measure(a) / measure(b)
            for on, off in pairs
            for a, b in zip(found[on], found[off], strict=True)
            if a and b
        )
        return 100 * (1 - statistics.fmean(ratios))

    swaps = ("Swaps and ordering", "Ordering only"), ("Swaps only", "Neither")
    ordering = ("Swaps and ordering", "Swaps only"), ("Ordering only", "Neither")
    cases = (
        ("Best", min, 3.8, 1.7),
        ("Worst", max, 3.4, 0.3),
        ("Mean", statistics.fmean, 3.7, 0.5),
    )
    gains = [
        [name, gain(measure, *swaps), a, gain(measure, *ordering), b]
        for name, measure, a, b in cases
    ]
    return [
        f"Best / mean / worst of {options.seeds} seeds, {_SEQUENCE_SECONDS} s and one thread each, "
        "as in the paper's Tables 7 and 8. With the defaults the best "
        f"is at or below the paper's on {matched} of {len(best)}.",
        f"Runs without a legal roster, of {options.seeds * len(instances)} each, are left out: "
        + "; ".join(f"{name.lower()}, {count}" for name, count in illegal.items())
        + ".",
        table(["Instance", "Paper's best", *_VARIANTS], rows),
        "Mean improvement in per cent, as in its Table 9. Runs have "
        "equal time, so those without swaps make more iterations.",
        table(["Case", "From swaps", "Paper", "From ordering", "Paper"], gains),
    ]


def grouped_sequences(_: argparse.Namespace) -> list[str]:
    problem, _planted = split_duty_ward()
    whole = solve(problem, method="grouped-sequences", time_limit=4.5, threads=2)
    variants: dict[str, dict[str, Any]] = {
        "`grouped-sequences`": {"method": "grouped-sequences"},
        "`sequences`, keeping all as Liogys does": {
            "method": "sequences",
            "parameters": {"kept": MOST_SEQUENCES},
        },
        "`sequences`, keeping its usual 50": {"method": "sequences"},
    }
    once = [
        solve(problem, time_limit=900, threads=1, iterations=1, **options)
        for options in variants.values()
    ]
    rows = [
        [name, r.details["sequences"], f"{r.seconds:.2f}", r.score.hard]
        for name, r in zip(variants, once, strict=True)
    ]
    return [
        "On the synthetic split-duty ward with two threads, "
        f"{whole.seconds:.1f} s give a roster with {whole.score.hard} "
        f"hard breaches and penalty {whole.score.penalty}; the worker furthest from contract is "
        f"{max(hours_off_contract(problem, whole.roster)):.1f} "
        "hours off. The ward has no independent judge.",
        "The paper times one iteration: 20 s with groups and 15 minutes "
        f"without, or 45×. Ours is {once[1].seconds / once[0].seconds:.0f}×.",
        table(["One iteration, one thread", "Sequences", "Seconds", "Hard breaches"], rows),
    ]


def harmony(_: argparse.Namespace) -> list[str]:
    instances = [instance for instance in listed_instances("inrc1") if "late" not in instance.name]
    runs = _two_at_a_time((instance, 600, {"method": "harmony"}) for instance in instances)
    rows = [
        [
            instance.name,
            instance.best,
            penalty,
            each.result.seconds,
            *each.result.details["heuristics_used"].values(),
        ]
        for instance, each, penalty in zip(instances, runs, _legal_penalties(runs), strict=True)
    ]
    return [
        "One run each, 50,000 iterations, one thread. It reaches "
        f"the best known on {sum(row[1] == row[2] for row in rows)} of "
        f"{len(rows)}. Our copy of the paper lacks its Table V; "
        "its text reports the best known on sprint05 and sprint08.",
        table(["Instance", "Best known", "Ours", "Seconds", "h1", "h2", "h3", "h4"], rows),
    ]


def mip(_: argparse.Namespace) -> list[str]:
    names = ("sprint01", "n005w4_0_1-2-3-3", "n021w4_0_1-2-3-3")
    runs = [run(find_instance(name), 30, method="mip") for name in names]
    rows = [
        [name, r.penalty, "proved" if r.result.optimal else r.result.bound, r.result.seconds]
        for name, r in zip(names, runs, strict=True)
    ]
    return ["At most 30 s, two threads.", table(["Instance", "Penalty", "Bound", "Seconds"], rows)]


def mip_local_search(options: argparse.Namespace) -> list[str]:
    rows = []
    for instance in listed_instances("inrc2"):
        if "w4" in instance.name and any(
            fnmatch.fnmatch(instance.name, glob) for glob in options.only
        ):
            ours, theirs = run(instance, 60, method="mip-local-search"), baseline(instance, 60)
            rows.append(
                [
                    instance.name,
                    instance.best,
                    ours.penalty or "none legal",
                    theirs.penalty or "none legal",
                ]
            )
    return [
        "60 s and two threads, beside the better of the baseline's 2 and 8 workers.",
        table(["Instance", "Best known", "Ours", "Baseline"], rows),
    ]


PAGES = {
    page.__name__.replace("_", "-"): page
    for page in (patterns, sequences, grouped_sequences, harmony, mip, mip_local_search)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "methods", nargs="*", metavar="METHOD", help=f"of {', '.join(PAGES)}; default: all"
    )
    parser.add_argument(
        "--only", nargs="+", default=["*"], metavar="GLOB", help="instances for mip-local-search"
    )
    parser.add_argument("--seeds", type=int, default=8, help="runs of each variant of sequences")
    options = parser.parse_args()
    for name in options.methods or PAGES:
        only = "" if options.only == ["*"] else " --only " + " ".join(map(repr, options.only))
        seeds = f" --seeds {options.seeds}" if name == "sequences" else ""
        write_page(
            name, f"The method `{name}`", f"papers {name}{only}{seeds}", *PAGES[name](options)
        )


if __name__ == "__main__":
    main()
