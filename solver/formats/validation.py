"""Turns plain data into checked objects, or into messages that name the place and the cause."""

import json
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from solver.errors import InputError
from solver.i18n import N_, _, join_parts, ngettext, unknown
from solver.problem.problem import Problem
from solver.rules.base import Rule
from solver.rules.catalogue import RULES
from solver.ward.spec import MAX_DAYS, MAX_NURSES, MAX_SHIFTS

MOST_MESSAGES = 5
_LONGEST_SHOWN = 40

_REQUIREMENTS = {
    "bool_type": N_("the value should be a valid boolean"),
    "bool_parsing": N_("the value should be a valid boolean"),
    "int_type": N_("the value should be a valid integer"),
    "int_parsing": N_("the value should be a valid integer"),
    "int_from_float": N_("the value should be a valid integer"),
    "float_type": N_("the value should be a valid number"),
    "float_parsing": N_("the value should be a valid number"),
    "finite_number": N_("the value should be a finite number"),
    "decimal_type": N_("the value should be a valid number"),
    "decimal_parsing": N_("the value should be a valid number"),
    "decimal_max_places": N_("the value should have at most %(decimal_places)s decimal places"),
    "string_type": N_("the value should be a valid string"),
    "tuple_type": N_("the value should be a valid array"),
    "list_type": N_("the value should be a valid array"),
    "dict_type": N_("the value should be an object"),
    "model_type": N_("the value should be an object"),
    "greater_than": N_("the value should be greater than %(gt)s"),
    "greater_than_equal": N_("the value should be greater than or equal to %(ge)s"),
    "less_than": N_("the value should be less than %(lt)s"),
    "less_than_equal": N_("the value should be less than or equal to %(le)s"),
    "literal_error": N_("the value should be %(expected)s"),
    "string_pattern_mismatch": N_("the value should match the pattern '%(pattern)s'"),
    "string_too_short": N_("the text's length should be at least %(min_length)s"),
    "string_too_long": N_("the text's length should be at most %(max_length)s"),
    "too_short": N_("the list's length should be at least %(min_length)s"),
    "too_long": N_("the list's length should be at most %(max_length)s"),
}


def check_counts(*, nurses: int = 0, days: int = 0, shifts: int = 0) -> None:
    if nurses > MAX_NURSES:
        raise InputError(
            ngettext(
                "the ward has %(count)s nurse; the limit is %(limit)s nurses",
                "the ward has %(count)s nurses; the limit is %(limit)s nurses",
                nurses,
                limit=MAX_NURSES,
            )
        )
    if days > MAX_DAYS:
        raise InputError(
            ngettext(
                "the roster has %(count)s day; the limit is %(limit)s days",
                "the roster has %(count)s days; the limit is %(limit)s days",
                days,
                limit=MAX_DAYS,
            )
        )
    if shifts > MAX_SHIFTS:
        raise InputError(
            ngettext(
                "the ward has %(count)s shift; the limit is %(limit)s shifts",
                "the ward has %(count)s shifts; the limit is %(limit)s shifts",
                shifts,
                limit=MAX_SHIFTS,
            )
        )


def to_problem(data: Mapping[str, Any]) -> Problem:
    """Validate a ward file's content. Dates may be objects, but no type is guessed from another."""
    sizes = {key: len(data[key]) for key in ("nurses", "shifts") if isinstance(data.get(key), list)}
    check_counts(days=data["days"] if isinstance(data.get("days"), int) else 0, **sizes)
    try:
        return Problem.model_validate_json(json.dumps(data, default=str), strict=True)
    except ValidationError as error:
        raise InputError(
            describe_errors(error), cause=describe_errors(error, with_places=False)
        ) from None


def to_rule(definition: Mapping[str, Any]) -> Rule:
    """A rule that is known to be well formed, or a `ValidationError`."""
    return RULES[definition["rule"]].model_validate(definition)


def describe_errors(error: ValidationError, *, with_places: bool = True) -> str:
    # A list whose entries are all wrong also counts as too short, which is no news.
    details = error.errors()
    details = [detail for detail in details if detail["type"] != "too_short"] or details
    describe = _with_place if with_places else describe_cause
    messages = [describe(detail) for detail in details[:MOST_MESSAGES]]
    if len(details) > MOST_MESSAGES:
        others = len(details) - MOST_MESSAGES
        messages.append(ngettext("and %(count)s more", "and %(count)s more", others))
    return join_parts(messages, "; ")


def _with_place(detail: ErrorDetails) -> str:
    place, cause = _place(detail), describe_cause(detail)
    return _("%(place)s: %(cause)s", place=place, cause=cause) if place else cause


def _place(detail: ErrorDetails) -> str:
    path, previous = "", None
    for step in detail["loc"]:
        if isinstance(step, int):
            path += f"[{step}]"
        elif previous == "scheme" and step in ("name", "rules"):
            pass
        elif not (isinstance(previous, int) and step in RULES and "rules[" in path[-12:]):
            path += f".{step}"
        previous = step
    return path.lstrip(".")


def describe_cause(detail: ErrorDetails) -> str:
    match detail["type"]:
        case "missing":
            return _("this key is missing")
        case "extra_forbidden":
            return _("this is not a known key")
        case "value_error":
            return str(detail["ctx"]["error"])
        case "union_tag_invalid":
            return unknown("rule", detail["ctx"]["tag"], RULES)
        case "union_tag_not_found":
            return _('the entry needs a "rule" key that names its kind')
        case kind if kind.startswith("date_"):
            return _("%(text)s is not a date such as 2027-01-04", text=repr(detail["input"]))
    requirement = _requirement(detail)
    shown = json.dumps(detail["input"], default=str, ensure_ascii=False)
    if len(shown) > _LONGEST_SHOWN:
        return requirement
    return _("%(requirement)s, not %(value)s", requirement=requirement, value=shown)


def _requirement(detail: ErrorDetails) -> str:
    """What pydantic asks of a value. A rare kind of error keeps pydantic's English."""
    if detail["type"] not in _REQUIREMENTS:
        return detail["msg"]
    return _(_REQUIREMENTS[detail["type"]], **detail.get("ctx", {}))
