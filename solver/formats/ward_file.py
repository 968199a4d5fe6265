"""The ward file: a problem as JSON."""

import json
from typing import Any

from solver.errors import InputError
from solver.formats.validation import to_problem
from solver.i18n import _, unknown
from solver.problem.presets import PRESET_NAMES, load_preset
from solver.problem.problem import Problem
from solver.ward.spec import Spec

FORMAT = 1


def parse_ward(text: str) -> Problem:
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats, parse_float=_number)
    except json.JSONDecodeError as error:
        raise InputError(
            _(
                "line %(line)s, column %(column)s: %(reason)s",
                line=str(error.lineno),
                column=str(error.colno),
                reason=error.msg,
            )
        ) from None
    except (RecursionError, OverflowError, ValueError) as error:
        raise InputError(
            str(error) if isinstance(error, InputError) else _("the file is malformed")
        ) from None
    if not isinstance(data, dict):
        raise InputError(_("a ward file is one JSON object, between { and }"))
    if "format" not in data:
        raise InputError(
            _("format: this key is missing; this version reads format %(format)s", format=FORMAT)
        )
    if data["format"] != FORMAT:
        raise InputError(
            _(
                "format: the file has format %(found)s; this version reads format %(format)s",
                found=repr(data["format"]),
                format=FORMAT,
            )
        )
    data.pop("$schema", None)
    return to_problem(with_preset(data))


def write_ward(problem: Problem) -> str:
    """A problem as a ward file, without defaults, and with a line for each entry of a list."""
    lines = []
    for key, value in {"format": FORMAT, **plain(problem)}.items():
        text = _json(value)
        if key == "contracts":
            text = _lines([_contract(contract) for contract in value], "  ")
        elif isinstance(value, list) and isinstance(value[0], dict):
            text = _lines([_json(entry) for entry in value], "  ")
        lines.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def ward_schema() -> dict[str, Any]:
    """The JSON Schema of a ward file."""
    schema = Problem.model_json_schema()
    schema["properties"] |= {"preset": {"enum": list(PRESET_NAMES)}, "$schema": {"type": "string"}}
    schema["required"] = ["format", *(key for key in schema["required"] if key != "shifts")]
    schema["anyOf"] = [{"required": ["preset"]}, {"required": ["shifts"]}]
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | schema | {"title": "Wardroster ward file"}


def with_preset(data: dict[str, Any]) -> dict[str, Any]:
    """Add the preset's shifts and contract, except where the file has its own with that id."""
    name = data.pop("preset", None)
    if name is None:
        return data
    if name not in PRESET_NAMES:
        raise InputError(unknown("preset", str(name), PRESET_NAMES)).at("preset")
    preset = load_preset(name)
    data.setdefault("week_starts", preset.week_starts)
    for key, brought in (("shifts", preset.shifts), ("contracts", preset.contracts)):
        own = data.get(key, [])
        if isinstance(own, list):
            ids = [entry.get("id") for entry in own if isinstance(entry, dict)]
            # Appended, so that the places in messages match the file.
            data[key] = own + [plain(entry) for entry in brought if entry.id not in ids]
    for nurse in data["nurses"] if isinstance(data.get("nurses"), list) else ():
        if isinstance(nurse, dict) and nurse.get("contract") is None:
            nurse["contract"] = preset.contracts[0].id
    return data


def plain(spec: Spec) -> dict[str, Any]:
    """A spec as the JSON data that a ward file has for it, without its defaults."""
    return spec.model_dump(mode="json", exclude_defaults=True)


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _contract(contract: dict[str, Any]) -> str:
    rules = _lines([_json(rule) for rule in contract.get("rules", [])], "    ")
    return f'{{"id": {_json(contract["id"])}, "rules": {rules}}}'


def _lines(entries: list[str], indent: str) -> str:
    return "[" + ",".join(f"\n{indent}  {entry}" for entry in entries) + f"\n{indent}]"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(_("the key %(key)s is given twice in one object", key=repr(key)))
        data[key] = value
    return data


def _number(text: str) -> float:
    """Parse a number, as an int if it is whole, since JSON does not tell 3.0 from 3."""
    number = float(text)
    return int(number) if number.is_integer() else number
