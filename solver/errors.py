"""The one error that callers are expected to show to a person."""

from collections.abc import Iterator
from contextlib import contextmanager

from solver.i18n import _


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""

    def __init__(self, *args: object, cause: str | None = None) -> None:
        super().__init__(*args)
        self._cause = cause

    @property
    def cause(self) -> str:
        """The message without the places before it."""
        return self._cause or str(self)

    def at(self, place: str) -> "InputError":
        """The same error, with a place named before its message."""
        message = _("%(place)s: %(cause)s", place=place, cause=str(self))
        return InputError(message, cause=self.cause)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Name the place in any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None
