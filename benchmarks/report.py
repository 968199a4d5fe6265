"""Writes a benchmark's results where the docs show them."""

import os
import platform
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path

RESULTS = Path(os.environ.get("BENCHMARK_RESULTS") or Path(__file__).parents[1] / "docs/results")


def percentile(values: Iterable[float]) -> float:
    """The 95th percentile."""
    return statistics.quantiles(values, n=20)[-1]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)


def _cell(value: object) -> str:
    return "–" if value is None else f"{value:.1f}" if isinstance(value, float) else str(value)


def write_page(name: str, title: str, command: str, *parts: str) -> None:
    machine = f"{os.cpu_count()} cores of {_processor()}, Python {platform.python_version()}"
    text = "\n\n".join(
        [f"# {title}", f"Written by `python -m benchmarks.{command}` on {machine}.", *parts]
    )
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.md").write_text(text + "\n")
    print(text)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())
