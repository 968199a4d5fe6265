"""Limits each token's requests, which are counted by the minute."""

import mmap
import time
from typing import Any

from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from roster_app.models import ApiToken

_SLOTS = 4096
_TOKEN, _MINUTE, _COUNT = _FIELDS = range(3)

# Mapped before gunicorn forks, so that its processes share one count. The database would need a
# write for every request, and Redis may be absent or down. A race can lose a count; none blocks.
_counters = memoryview(mmap.mmap(-1, 8 * len(_FIELDS) * _SLOTS)).cast("q")


class TokenThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        if not isinstance(token := request.auth, ApiToken):
            return True
        first = token.pk % _SLOTS * len(_FIELDS)
        slot, minute = _counters[first : first + len(_FIELDS)], int(time.time() // 60)
        owner = int(token.digest[:15], 16)
        if (slot[_TOKEN], slot[_MINUTE]) != (owner, minute):
            slot[_TOKEN], slot[_MINUTE], slot[_COUNT] = owner, minute, 0
        slot[_COUNT] += 1
        return slot[_COUNT] <= token.per_minute

    def wait(self) -> float:
        return 60 - time.time() % 60
