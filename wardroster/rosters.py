"""The commands that work on files: solve, score and convert."""

import argparse
import json
import os
import signal
import sys
import time
from pathlib import Path

from roster_app.i18n import _
from solver import solving
from solver.formats import (
    Format,
    read_model,
    read_roster,
    write_inrc1_solution,
    write_inrc2_solutions,
    write_roster,
    write_ward,
)
from solver.problem import InputError, Roster
from solver.scoring import Model, problem_warnings, score_grid
from wardroster import terminal


def solve(options: argparse.Namespace) -> int:
    began = time.monotonic()
    model, found = _read(options)
    _check_outputs(options, found)
    start = read_roster(model, options.start) if options.start else None
    # Ctrl-C keeps the best roster so far; a second one ends the command.
    interrupted = False

    def interrupt(_number: int, _frame: object) -> None:
        nonlocal interrupted
        interrupted = True  # not an Event, whose lock a second signal could find taken
        signal.signal(signal.SIGINT, signal.default_int_handler)

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        with terminal.progress_line() as progress:
            result = solving.solve(
                model,
                began=began,
                method=options.method,
                time_limit=options.time_limit,
                threads=options.threads,
                seed=options.seed,
                iterations=options.iterations,
                parameters=dict(map(_parameter, options.set)),
                start=start,
                stay_close=options.stay_close,
                look_ahead=options.look_ahead,
                progress=progress,
                stop=lambda: interrupted,
            )
    finally:
        signal.signal(signal.SIGINT, usual)
    if options.out:
        _write(options.out, write_roster(model, result.roster))
    _write_solution(options.solution, found, model, result.roster, result.score.penalty)
    if options.json:
        print(json.dumps(result.as_json()))
    else:
        terminal.print_roster(model, result.roster, result.score)
        terminal.print_result(result)
    return int(result.score.hard > 0)


def score(options: argparse.Namespace) -> int:
    model, found = _read(options)
    _check_outputs(options, found)
    roster = read_roster(model, options.roster)
    scored = score_grid(model, model.to_grid(roster))
    _write_solution(options.solution, found, model, roster, scored.penalty)
    if options.json:
        print(json.dumps(scored.as_json()))
    else:
        terminal.print_roster(model, roster, scored)
        print(terminal.verdict(scored))
    return int(scored.hard > 0)


def convert(options: argparse.Namespace) -> int:
    model, found = _read(options)
    _check_outputs(options, found)
    if options.out:
        _write(options.out, write_ward(model.problem))
    else:
        sys.stdout.buffer.write(write_ward(model.problem).encode())
    return 0


def _read(options: argparse.Namespace) -> tuple[Model, Format]:
    model, found = read_model(*options.files)
    for warning in problem_warnings(model):
        print(_("Warning: %(warning)s", warning=warning), file=sys.stderr)
    return model, found


def _parameter(setting: str) -> tuple[str, str]:
    name, equals, value = setting.partition("=")
    if not equals:
        raise InputError(_("--set %(setting)s: write it as NAME=VALUE", setting=setting))
    return name.replace("-", "_"), value


def _check_outputs(options: argparse.Namespace, found: Format) -> None:
    """Refuse unusable output paths before the work, so that a long run is not lost to one."""
    out, solution = getattr(options, "out", None), getattr(options, "solution", None)
    if solution and found not in ("inrc1", "inrc2"):
        raise InputError(_("--solution is only for INRC-I and INRC-II problems; use --out"))
    for path in filter(None, (out, solution)):
        if not path.parent.is_dir():
            raise InputError(
                _("%(path)s: the folder %(folder)s does not exist", path=path, folder=path.parent)
            )
        wants_folder = path is solution and found == "inrc2"
        if path.exists() and path.is_dir() != wants_folder:
            if wants_folder:
                raise InputError(_("%(path)s is not a folder", path=path))
            raise InputError(_("%(path)s is a folder", path=path))
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(_("%(path)s cannot be written: Permission denied", path=path))
        if path.exists() and any(map(path.samefile, options.files)):
            raise InputError(_("%(path)s is one of the input files", path=path))


def _write_solution(
    path: Path | None, found: Format, model: Model, roster: Roster, penalty: int
) -> None:
    if path and found == "inrc1":
        _write(path, write_inrc1_solution(model.problem, roster, penalty))
    elif path:
        path.mkdir(exist_ok=True)
        for week, text in write_inrc2_solutions(model.problem, roster):
            _write(path / f"sol-week{week}.txt", text)


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(
            _("%(path)s cannot be written: %(reason)s", path=path, reason=error.strerror)
        ) from None
