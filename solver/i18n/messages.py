"""Text that remembers its key and values, so that it can be stored and read in any language."""

import datetime as dt
from collections.abc import Callable, Mapping
from typing import Any, Self

Renderer = Callable[..., str]

_RENDERERS: dict[str, Renderer] = {}
_KIND = "$"
_ISO_TYPES: dict[str, type[dt.date | dt.time]] = {"$date": dt.date, "$time": dt.time}


class Message(str):
    """A plain string in the language that was active when it was made.

    `kind` names the function that made it: a catalogue's domain, or a format such as "date".
    """

    __slots__ = ("arguments", "kind")
    kind: str
    arguments: Mapping[str, Any]

    def __new__(cls, kind: str, arguments: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, _RENDERERS[kind](**arguments))
        message.kind, message.arguments = kind, arguments
        return message

    def __str__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.kind, self.arguments)


def register_renderer(kind: str, render: Renderer) -> None:
    """Register how a kind of message is made. Messages are stored, so a released kind is fixed.

    It must keep its name and its arguments.
    """
    _RENDERERS[kind] = render


def to_stored(value: Any) -> Any:
    """JSON data in which each message, however deep, is its key and values."""
    match value:
        case Message():
            return {_KIND: value.kind, **to_stored(value.arguments)}
        case Mapping():
            return {key: to_stored(item) for key, item in value.items()}
        case list() | tuple():
            return [to_stored(item) for item in value]
        case dt.date() | dt.time():
            return {"$date" if isinstance(value, dt.date) else "$time": value.isoformat()}
    return value


def from_stored(data: Any) -> Any:
    """Undoes `to_stored`, in the active language. Text that was stored plain stays as it is."""
    if isinstance(data, list):
        return [from_stored(item) for item in data]
    if not isinstance(data, dict):
        return data
    for tag, iso_type in _ISO_TYPES.items():
        if tag in data:
            return iso_type.fromisoformat(data[tag])
    items = {key: from_stored(item) for key, item in data.items()}
    return Message(items.pop(_KIND), items) if _KIND in items else items
