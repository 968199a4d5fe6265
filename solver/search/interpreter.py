"""Runs kernels as plain Python, for debugging, with the arithmetic that they have when compiled.

Numba widens a small integer before it computes with it, whereas NumPy keeps an int16 an int16 and
overflows. So a kernel is given views of its arrays whose elements are read as Python numbers.
"""

import functools
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np

_in_kernel = ContextVar("in_kernel", default=False)


class _WideningArray(np.ndarray):
    def __getitem__(self, key: Any) -> Any:
        return _widened(super().__getitem__(key))

    def __iter__(self) -> Iterator[Any]:
        return (self[position] for position in range(len(self)))


def interpreted(kernel: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(kernel)
    def call(*arguments: Any) -> Any:
        if _in_kernel.get():
            return kernel(*arguments)
        token = _in_kernel.set(True)
        try:
            with np.errstate(over="ignore"):  # random numbers and hashes wrap round on purpose
                return _viewed(kernel(*_viewed(arguments, _WideningArray)), np.ndarray)
        finally:
            _in_kernel.reset(token)

    return call


def _widened(value: Any) -> Any:
    """A NumPy scalar as a Python number, except a uint64, which has to wrap round."""
    is_narrow = isinstance(value, np.generic) and not isinstance(value, np.uint64)
    return value.item() if is_narrow else value


def _viewed(value: Any, array_type: type[np.ndarray]) -> Any:
    """The value with each array in it, however deep in tuples, viewed as this type."""
    if isinstance(value, np.ndarray):
        return value.view(array_type)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(_viewed(item, array_type) for item in value)
    return _widened(value)
