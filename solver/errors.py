"""The one error that callers are expected to show to a person."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Name the place in any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
