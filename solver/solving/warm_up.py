"""A tiny ward on which a method is run once, so that Numba compiles its kernels."""

import datetime as dt

from solver.model.model import Model
from solver.problem.presets import load_preset
from solver.problem.problem import Nurse, Problem
from solver.ward.demand import Demand


def warm_up_model() -> Model:
    preset = load_preset("ukmmc")
    return Model(
        Problem(
            name="Warm-up",
            start=dt.date(2024, 1, 1),
            days=7,
            shifts=preset.shifts,
            contracts=preset.contracts,
            nurses=tuple(Nurse(id=name) for name in "ABCD"),
            demand=(Demand(shift="M", min=1), Demand(shift="E", min=1)),
        )
    )
