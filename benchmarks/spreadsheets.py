"""How long a 730-nurse roster takes to preview, to import and to export."""

import datetime as dt
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.report import table, write_page
from benchmarks.web import scratch_installation
from tests.support.sheets import FORMATS, saved

NURSES, RUNS = 730, 3


def _seconds(work: Callable[[], object], runs: int = RUNS) -> str:
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return f"{statistics.median(times):.2f}"


def _measure() -> tuple[list[list[str]], str, str]:
    from roster_app.services import demo
    from tests.app.conftest import make_ward, signed_in
    from tests.app.previews import Preview

    generator = random.Random(0)
    names = [f"{name} {letter}" for name in demo.fictional_names(generator) for letter in "ABC"]
    ward = make_ward("Large", [{"id": name} for name in names[:NURSES]])
    admin = signed_in("admin", is_superuser=True)
    dates = [ward.first_start + dt.timedelta(day) for day in range(14)]

    def content(form: str, slip: str = "") -> Any:
        rows = (
            [slip + name, *generator.choices(["M", "E", "N", ""], k=14)] for name in names[:NURSES]
        )
        return saved([["Name", *dates], *rows], form)

    def preview(file: bytes) -> Any:
        shown = Preview(admin, ward, file)
        assert len(shown.upload.importer.rows) == NURSES
        return shown

    rows = [
        [form, *(_seconds(partial(preview, content(form, slip))) for slip in ("", "x"))]
        for form in FORMATS
    ]
    importing = _seconds(preview(content("xlsx")).confirm, runs=1)
    address = f"{ward.rosters.get().get_absolute_url()}export/roster.xlsx?version=draft"
    return rows, importing, _seconds(lambda: admin.get(address))


def main() -> None:
    with scratch_installation():
        from django.test.utils import setup_test_environment

        setup_test_environment()
        rows, importing, exporting = _measure()
    write_page(
        "spreadsheets",
        "Spreadsheets",
        "spreadsheets",
        f"Server time from the upload of a fortnight for {NURSES} nurses to its whole preview, "
        f"as the median of {RUNS}. Where a name is misspelt, near matches are sought.",
        table(["Format", "Names known, s", "Every name misspelt, s"], rows),
        f"Storing it takes {importing} s, and exporting it as .xlsx {exporting} s.",
    )


if __name__ == "__main__":
    main()
