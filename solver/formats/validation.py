"""Turns plain data into checked objects, or into messages that name the place and the cause."""

import json
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from solver.errors import InputError
from solver.i18n import unknown
from solver.problem.problem import Problem
from solver.rules.base import Rule
from solver.rules.catalogue import RULES
from solver.ward.spec import MAX_DAYS, MAX_NURSES, MAX_SHIFTS

MOST_MESSAGES = 5


def check_counts(*, nurses: int = 0, days: int = 0, shifts: int = 0) -> None:
    for found, limit, noun in (
        (nurses, MAX_NURSES, "nurses"),
        (days, MAX_DAYS, "days"),
        (shifts, MAX_SHIFTS, "shifts"),
    ):
        if found > limit:
            raise InputError(f"has {found:,} {noun}; the limit is {limit:,} {noun}")


def to_problem(data: Mapping[str, Any]) -> Problem:
    """`data` is a ward file's content; dates may be objects. No type is guessed from another."""
    sizes = {key: len(data[key]) for key in ("nurses", "shifts") if isinstance(data.get(key), list)}
    check_counts(days=data["days"] if isinstance(data.get("days"), int) else 0, **sizes)
    try:
        return Problem.model_validate_json(json.dumps(data, default=str), strict=True)
    except ValidationError as error:
        raise InputError(describe_errors(error)) from None


def to_rule(definition: Mapping[str, Any]) -> Rule:
    """A rule that is known to be well formed, or a `ValidationError`."""
    return RULES[definition["rule"]].model_validate(definition)


def describe_errors(error: ValidationError) -> str:
    # A list whose entries are all wrong also counts as too short, which is no news.
    details = error.errors()
    details = [detail for detail in details if detail["type"] != "too_short"] or details
    messages = [f"{_place(detail)}{describe_cause(detail)}" for detail in details[:MOST_MESSAGES]]
    if len(details) > MOST_MESSAGES:
        messages.append(f"and {len(details) - MOST_MESSAGES} more")
    return "; ".join(messages)


def _place(detail: ErrorDetails) -> str:
    path, previous = "", None
    for step in detail["loc"]:
        if isinstance(step, int):
            path += f"[{step}]"
        elif not (isinstance(previous, int) and step in RULES and "rules[" in path[-12:]):
            path += f".{step}"
        previous = step
    return f"{path.lstrip('.')}: " if path else ""


def describe_cause(detail: ErrorDetails) -> str:
    match detail["type"]:
        case "missing":
            return "is missing"
        case "extra_forbidden":
            return "is not a known key"
        case "value_error":
            return str(detail["ctx"]["error"])
        case "union_tag_invalid":
            return unknown("rule", detail["ctx"]["tag"], RULES)
        case "union_tag_not_found":
            return 'needs a "rule" key that names its kind'
        case kind if kind.startswith("date_"):
            return f"{detail['input']!r} is not a date such as 2027-01-04"
    message = detail["msg"].removeprefix("Input ").replace("Tuple", "list")
    shown = json.dumps(detail["input"], default=str, ensure_ascii=False)
    return f"{message}, not {shown}" if len(shown) <= 40 else message
