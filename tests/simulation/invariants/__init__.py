"""What must always hold. To add an invariant, write one function that raises `Broken`:

    @always                                     after every step, so it must be cheap
    def nobody_is_surprised(hospital): ...

    @surface                                    opens pages, so the surfaces take turns
    def wall_sheet(hospital, roster, dice): ...

Each compares with `hospital.facts`, and never asks the product's services what is right. A new
module must be imported here. "No server error" is held by `Browser`, on every request.
"""

from tests.simulation.invariants import choices, downloads, hours, leaks, pages, surprises  # noqa: F401
from tests.simulation.invariants.registry import ALWAYS, SURFACES

__all__ = ["ALWAYS", "SURFACES"]
