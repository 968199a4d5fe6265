"""Blocks of 32-bit costs that the processor adds and compares at once.

LLVM vectorises only long loops, and most nodes have a few dozen levels at most. Each function here
is plain NumPy when kernels are interpreted, and one or two vector instructions when compiled.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types

from solver.relaxation.tuning import BLOCK
from solver.search.jit import Ints

_numba: Any = extending
_COST = ir.IntType(32)
_VECTOR = ir.VectorType(_COST, BLOCK)


def filled(cost: int) -> Ints:
    return np.full(BLOCK, cost, np.int32)


def lowered(block: Ints, costs: Ints, first: int, extra: int) -> Ints:
    """The block, lowered wherever the costs from `first` on, with `extra` added, are less."""
    return np.minimum(block, costs[first : first + BLOCK] + extra)


def store(costs: Ints, first: int, block: Ints) -> None:
    costs[first : first + BLOCK] = block


class _BlockType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="block")


_BLOCK = _BlockType()
_numba.register_model(_BlockType)(
    lambda manager, kind: _numba.models.PrimitiveModel(manager, kind, _VECTOR)
)
_numba.type_callable(filled)(lambda _context: lambda cost: _BLOCK)
_numba.type_callable(lowered)(lambda _context: lambda block, costs, first, extra: _BLOCK)
_numba.type_callable(store)(lambda _context: lambda costs, first, block: types.none)
_compiles: Callable[..., Callable[[Callable[..., Any]], Any]] = _numba.lower_builtin


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    cost = context.cast(builder, value, kind, types.int32)
    one = builder.insert_element(_VECTOR(ir.Undefined), cost, _COST(0))
    return builder.shuffle_vector(one, one, _VECTOR([0] * BLOCK))


def _address(context: Any, builder: Any, array: Any, kind: Any, first: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [first]), _VECTOR.as_pointer())


@_compiles(filled, types.Integer)
def _filled(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _spread(context, builder, values[0], signature.args[0])


@_compiles(lowered, _BlockType, types.Array, types.int64, types.Integer)
def _lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    block, costs, first, extra = values
    loaded = builder.load(_address(context, builder, costs, signature.args[1], first), align=4)
    other = builder.add(loaded, _spread(context, builder, extra, signature.args[3]))
    return builder.select(builder.icmp_signed("<", other, block), other, block)


@_compiles(store, types.Array, types.int64, _BlockType)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    costs, first, block = values
    builder.store(block, _address(context, builder, costs, signature.args[0], first), align=4)
    return context.get_dummy_value()
