"""Ready-made shifts and contracts. Each preset is a JSON file in this folder."""

import functools
from importlib.resources import files

from solver.problem.problem import Contract
from solver.ward.shift import Shift
from solver.ward.spec import Spec

PRESET_NAMES = ("ukmmc", "three-shifts", "two-shifts")


class Preset(Spec):
    title: str
    does_not_check: str
    shifts: tuple[Shift, ...]
    contracts: tuple[Contract, ...]


@functools.cache
def load_preset(name: str) -> Preset:
    return Preset.model_validate_json((files(__name__) / f"{name}.json").read_bytes())
