"""Whether every dependency has a wheel for this Python. `make` runs it with any Python 3."""

import platform
import sys

OLDEST, NEWEST = (3, 11), (3, 14)
WINDOWS = "Wardroster does not run on Windows itself. Use WSL or Docker: see docs/operations.md."
_INTEL_MAC = (
    "Wardroster needs a Python for Apple silicon, since Numba is not made for Intel Macs. "
    "On one of those, use Docker: see docs/operations.md."
)
_VERSION = (
    "Wardroster needs Python 3.11, 3.12, 3.13 or 3.14. "
    "Install one, or name it, as in: make PYTHON=/path/to/python3.13"
)


def obstacle() -> str:
    """A line that says what this system lacks, or nothing if it is supported."""
    if sys.platform in ("win32", "cygwin", "msys"):
        return WINDOWS
    if (sys.platform, platform.machine()) == ("darwin", "x86_64"):
        return _INTEL_MAC
    return "" if OLDEST <= sys.version_info[:2] <= NEWEST else _VERSION


if __name__ == "__main__":
    sys.exit(obstacle() or 0)
