"""The people of the load benchmark who swap shifts, call in sick and claim open shifts."""

import datetime as dt
import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import requests

from tests.support.server import Visitor

Step = tuple[str, Callable[[], requests.Response]]
"""A request, and the kind under which its time is reported."""

CHOICES, CHANGES = "Swap choices, 73 nurses", "Swaps, sick calls and claims"
_OUTCOMES = {
    "Swaps made": "The roster and the calendars have changed",
    "Sick calls": "is recorded",
    "Open shifts claimed": "The shift is yours",
}


class Clicking:
    """A simulated user who chooses each request by what the last page showed."""

    def __init__(self, visitor: Visitor, seed: int) -> None:
        self.visitor, self.generator, self.page = visitor, random.Random(seed), ""
        self.outcomes = Counter(dict.fromkeys(_OUTCOMES, 0))

    def nurse(self, colleagues: list[int]) -> Iterator[Step]:
        """Swap and claim shifts without end. `colleagues` have accounts, so can accept."""
        while True:
            yield self._step("/me/swaps/")
            if swap := self._any(r'name="accept" value="(\d+)"'):
                yield self._step("/me/swaps/", accept=swap)
            if path := self._any(r'href="(/me/swaps/\d+/[\d-]+/)"'):
                yield CHOICES, partial(self._send, path, {})
                posts = "|".join(map(str, colleagues))
                if key := self._any(rf'value="((?:{posts})/[^"]*)"'):
                    yield self._step(path, exchange=key)
            yield self._step("/me/open-shifts/")
            if offer := self._any(r'name="claim" value="(\d+)"'):
                yield self._step("/me/open-shifts/", claim=offer)

    def head_nurse(self, ward: dict[str, Any]) -> Iterator[Step]:
        roster, swaps = f"/rosters/{ward['roster']}/", f"/wards/{ward['id']}/swaps/"
        while True:
            yield self._step(swaps)
            if swap := self._any(r'name="approve" value="(\d+)"'):
                yield self._step(swaps, approve=swap)
            yield self._step("/today/")
            first = dt.date.today() + dt.timedelta(self.generator.randint(1, 5))
            days = {"first": first, "last": first + dt.timedelta(2)}
            nurse = self.generator.choice(ward["nurses"])
            yield self._step(f"{roster}sick/", nurse=nurse, kind=ward["sickness"], **days)
            for _each in range(2):
                if shift := self._any(r'name="shift" value="([^"]+)"'):
                    yield self._step(f"{roster}open/offer/", shift=shift)

    def _any(self, pattern: str) -> str:
        found: list[str] = re.findall(pattern, self.page)
        return self.generator.choice(found or [""])

    def _step(self, path: str, **values: object) -> Step:
        return CHANGES, partial(self._send, path, values)

    def _send(self, path: str, values: dict[str, object]) -> requests.Response:
        self.page = ""
        answer: requests.Response = self.visitor.request(
            "POST" if values else "GET", path, data=values
        )
        self.page = answer.text
        self.outcomes.update(name for name, words in _OUTCOMES.items() if words in self.page)
        return answer
