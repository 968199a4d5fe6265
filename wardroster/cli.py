"""The command line: its arguments, and its exit statuses."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from solver.problem import InputError
from solver.solving import DEFAULT_TIME_LIMIT, METHODS
from wardroster.supported import WINDOWS

BAD_INPUT, INTERRUPTED = 2, 130

_ON_WINDOWS_TOO = (":score", ":cost", ":convert", ":read_sheet")
"""The commands that run on Windows. The rest need POSIX signals, process groups or file locks."""
_FILES = "a ward file, a BCV, INRC-I or Curtois and Qu file, or INRC-II's scenario, history, weeks"


def _month(text: str) -> date:
    return date.fromisoformat(f"{text}-01")


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if sys.platform == "win32" and not options.run.endswith(_ON_WINDOWS_TOO):
        print(f"wardroster: {WINDOWS}", file=sys.stderr)
        return BAD_INPUT
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # Each command imports only what it needs, so that `score` starts without Numba or Django.
    module, function = options.run.split(":")
    try:
        status: int = getattr(importlib.import_module(f"wardroster.{module}"), function)(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"wardroster: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="wardroster",
        description="Ward rosters: optimised, explained and published.",
        epilog="Exit status: 0 legal, 1 a hard rule is broken, 2 bad input.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, run: str, summary: str, *, files: bool = True
    ) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(run=run)
        if files:
            added.add_argument("files", nargs="+", type=Path, metavar="FILE", help=_FILES)
        return added

    serve = command("serve", "serve:serve", "start the web application and a worker", files=False)
    serve.add_argument("--demo", action="store_true", help="load wards with fictional nurses")
    run = command("run", "serve:run", "start one part of a hospital's set-up", files=False)
    check = command("check", "serve:check", "whether that part is at work here", files=False)
    for of_part in (run, check):
        of_part.add_argument("part", choices=("web", "worker", "scheduler"))
    for listening in (serve, run):
        listening.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    for with_port in (serve, run, check):
        with_port.add_argument(
            "--port", default=os.environ.get("PORT") or "8000", help="default: $PORT or 8000"
        )

    for name, function, summary in (
        ("backup", "backup:backup", "write the whole database to a file, also while it is in use"),
        ("restore", "backup:restore", "fill a new database from a backup"),
    ):
        command(name, function, summary, files=False).add_argument(
            "file", type=Path, metavar="FILE"
        )

    command(
        "sign-in-link",
        "sign_in:print_link",
        "print a link that signs someone in once, without a password or single sign-on",
        files=False,
    ).add_argument("username", metavar="USERNAME")

    solve = command("solve", "rosters:solve", "find the best roster")
    solve.add_argument(
        "--method", choices=METHODS, default="auto", metavar="NAME", help=", ".join(METHODS)
    )
    solve.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS")
    solve.add_argument("--threads", type=int, metavar="N", help="default: the cores, up to 4")
    solve.add_argument("--seed", type=int, default=0, metavar="N")
    solve.add_argument("--iterations", type=int, metavar="N", help="the method's own limit")
    solve.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter of the method"
    )
    solve.add_argument("--start", type=Path, metavar="CSV", help="a roster to start from")
    solve.add_argument(
        "--stay-close", action="store_true", help="change as few of its cells as possible"
    )
    solve.add_argument(
        "--look-ahead", action="store_true", help="keep a legal next period possible"
    )
    solve.add_argument("--out", type=Path, metavar="CSV", help="write the roster")

    score = command("score", "rosters:score", "list what a roster breaks, and its penalty")
    score.add_argument("--roster", type=Path, required=True, metavar="CSV")

    for reporting in (solve, score):
        reporting.add_argument("--json", action="store_true", help="print one JSON object")
        reporting.add_argument(
            "--solution",
            type=Path,
            metavar="PATH",
            help="write the competition's solution: a file for INRC-I, a folder for INRC-II",
        )

    cost = command("cost", "cost:cost", "a roster's hours by wage code, and what they cost")
    cost.add_argument("--roster", type=Path, required=True, metavar="CSV")
    cost.add_argument("--json", action="store_true", help="print one JSON object")

    staffing = command("staffing", "staffing:staffing", "how many more people the ward needs")
    staffing.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="default: 18, or 55 above 40 nurses"
    )
    staffing.add_argument("--threads", type=int, metavar="N", help="default: the cores, up to 4")
    staffing.add_argument(
        "--allowance",
        type=float,
        default=22,
        metavar="PERCENT",
        help="the time lost to leave, sickness and study, for the arithmetic; default: 22",
    )
    staffing.add_argument("--json", action="store_true", help="print one JSON object")

    explain = command(
        "explain", "explain:explain", "shortages; with a roster, who could take open shifts"
    )
    explain.add_argument("--roster", type=Path, metavar="CSV")
    question = explain.add_mutually_exclusive_group()
    question.add_argument("--absent", nargs=3, metavar=("NURSE", "FROM", "TO"), help="a sick call")
    question.add_argument(
        "--why", nargs=3, metavar=("NURSE", "DATE", "CELL"), help="the cost of this instead"
    )

    convert = command("convert", "rosters:convert", "write a problem as a ward file")
    convert.add_argument("--out", type=Path, metavar="JSON", help="default: standard output")

    sheet = command(
        "read-sheet",
        "read_sheet:read_sheet",
        "what a spreadsheet is understood to hold",
        files=False,
    )
    sheet.add_argument("file", type=Path, metavar="FILE", help=".xlsx, .xls, .ods, CSV or TSV")
    sheet.add_argument("--sheet", metavar="NAME", help="default: the first that holds a roster")
    sheet.add_argument("--kind", choices=("roster", "staff", "leave"))
    sheet.add_argument(
        "--start", type=date.fromisoformat, metavar="DATE", help="a roster's first day"
    )
    sheet.add_argument("--month", type=_month, metavar="YYYY-MM", help="a roster's month")
    sheet.add_argument("--json", action="store_true", help="print JSON, as it does anyway")
    sheet.add_argument("--order", choices=("day-first", "month-first"), help="for 4/1/27 in a list")
    for flag, name, which in (("--from", "since", "first"), ("--to", "until", "last")):
        sheet.add_argument(
            flag,
            dest=name,
            type=date.fromisoformat,
            metavar="DATE",
            help=f"the {which} day to take",
        )
    sheet.add_argument("--encoding", metavar="NAME", help="of a text file that is not Unicode")
    sheet.add_argument("--layout", metavar="JSON", help="details.sheet_layout, or a file with it")
    return parser
