"""A cache for values that are far cheaper to read many at a time."""

import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Generic, TypeVar

from cachetools import LRUCache

Value = TypeVar("Value")


class BatchCache(Generic[Value]):
    def __init__(self, size: int) -> None:
        self._values: LRUCache[Hashable, Value] = LRUCache(size)
        self._lock = threading.Lock()

    def get(
        self, keys: Mapping[int, Hashable], read: Callable[[list[int]], Mapping[int, Value]]
    ) -> list[Value]:
        """The values in the order of `keys`, which gives each id its key in the cache.

        `read` gets the ids that are not cached, if there are any. One that it omits is left out.
        """
        with self._lock:
            found = {pk: self._values[key] for pk, key in keys.items() if key in self._values}
        if missing := [pk for pk in keys if pk not in found]:
            fresh = read(missing)
            with self._lock:
                self._values.update({keys[pk]: value for pk, value in fresh.items()})
            found.update(fresh)
        return [found[pk] for pk in keys if pk in found]
