"""kombu's folder transport, mended where it lets one process read what another is still writing."""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    # Without fanout, each process keeps its routes in memory, and no file of them is needed.
    supports_fanout = False
    get_table = virtual.Channel.get_table  # type: ignore[assignment]

    def _put(self, queue: str, payload: Any, **_: Any) -> None:  # type: ignore[override]
        """Write a message, and give it the name that workers look for only when it is whole."""
        part = Path(self.data_folder_out, f"{time.time_ns()}_{uuid.uuid4()}.part")
        part.write_text(dumps(payload))
        part.rename(part.with_suffix(f".{queue}.msg"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """Take a message. One that a power cut left empty is dropped; the scheduler resends it."""
        try:
            return super()._get(queue)
        except ValueError:
            raise Empty from None


class Transport(filesystem.Transport):
    Channel = Channel
