"""The one kind of cache for what is worked out from the database. Each process has its own."""

import threading
import weakref
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from cachetools import LRUCache

from roster_app.models import Ward
from roster_app.services.platform.writing import cache_key_of

Value = TypeVar("Value")

_caches: "weakref.WeakSet[Cache[Any]]" = weakref.WeakSet()
_is_checking = threading.Event()


class StaleCache(AssertionError):
    """A cached value differs from the same value worked out afresh."""


class _Entry(Generic[Value]):
    def __init__(self) -> None:
        self.lock = threading.Lock()
        # Two, since others read by the old state until a writer has committed the new one.
        self.values: deque[tuple[object, Value]] = deque(maxlen=2)

    def find(self, state: object) -> Value | None:
        return next((value for own, value in tuple(self.values) if own == state), None)


class Cache(Generic[Value]):
    """Keeps a value under a name, for as long as the state that it was made from stays the same."""

    def __init__(self, size: int, content: Callable[[Value], object] = lambda value: value) -> None:
        """`size` counts names. `content` gives what `checking` compares of a value."""
        self._entries: LRUCache[Hashable, _Entry[Value]] = LRUCache(size)
        self._lock, self._content = threading.Lock(), content
        _caches.add(self)

    def get(self, name: Hashable, state: object, compute: Callable[[], Value]) -> Value:
        entry = self._entry(name)
        if (value := entry.find(state)) is None:
            # After a change, everyone who is looking at it asks at once.
            with entry.lock:
                if (value := entry.find(state)) is None:
                    entry.values.append((state, value := compute()))
        elif _is_checking.is_set():
            self._check(name, value, compute())
        return value

    def get_many(
        self,
        states: Mapping[int, object],
        compute: Callable[[list[int]], Mapping[int, Value]],
        language: str = "",
    ) -> list[Value]:
        """Get the values for several ids, in order, and compute the missing ones in one call.

        An id that `compute` omits is left out. Values that hold text are kept by `language`.
        """
        entries = {pk: self._entry((pk, language)) for pk in states}
        values = {pk: entry.find(states[pk]) for pk, entry in entries.items()}
        wanted = [pk for pk, value in values.items() if value is None or _is_checking.is_set()]
        for pk, fresh in (compute(wanted) if wanted else {}).items():
            if (cached := values[pk]) is None:
                values[pk] = fresh
                entries[pk].values.append((states[pk], fresh))
            else:
                self._check(pk, cached, fresh)
        return [value for value in values.values() if value is not None]

    def earlier(self, name: Hashable) -> list[Value]:
        """The values that are kept under a name, whatever their states."""
        return [value for _state, value in tuple(self._entry(name).values)]

    def _entry(self, name: Hashable) -> _Entry[Value]:
        with self._lock:
            if (entry := self._entries.get(name)) is None:
                entry = self._entries[name] = _Entry()
            return entry

    def _check(self, name: Hashable, cached: Value, fresh: Value) -> None:
        if self._content(cached) != self._content(fresh):
            raise StaleCache(f"the cached {type(cached).__name__} for {name} is out of date")


def state_of(ward: Ward) -> tuple[object, ...]:
    """The state for a value that is made from a ward's facts, which drafts' cells are not."""
    return cache_key_of(ward), ward.today


@contextmanager
def checking() -> Iterator[None]:
    """Compute every hit again in tests, and raise `StaleCache` if it comes out otherwise."""
    _is_checking.set()
    try:
        yield
    finally:
        _is_checking.clear()


def clear_all() -> None:
    """Empty this process's caches, for code that has written without `writing`, as tests do."""
    for cache in _caches:
        cache._entries.clear()
