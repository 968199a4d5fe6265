"""How kernels are compiled and cached."""

import functools
import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import UserProvidedCacheLocator
from numpy.typing import NDArray

from solver.search.interpreter import interpreted

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

JIT_DISABLED = bool(cast(Any, numba.config).DISABLE_JIT)
"""Set by NUMBA_DISABLE_JIT=1, under which kernels run as Python and can be debugged."""

_ENGINE = Path(__file__).parents[1]
_DEFINES_KERNELS = re.compile(rb"^@(kernel|hot|inline|_compiles)\b", re.MULTILINE)
_READ_BY_KERNELS = ("search/tuning.py", "relaxation/tuning.py", "tables.py", "primitives.py")


@functools.cache
def cache_folder() -> Path:
    """The kernels' cache, named by their source as Numba misses edits to callees in other files."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for path in sorted(_ENGINE.rglob("*.py")):
        source = path.read_bytes()
        if _DEFINES_KERNELS.search(source) or any(map(path.match, _READ_BY_KERNELS)):
            digest.update(source)
    name = f"kernels-{digest.hexdigest()[:16]}"
    root = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    try:
        folder = Path(os.environ.get("WARDROSTER_CACHE") or Path(root, "wardroster"), name)
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        # Private and new, since cached kernels are code: others must not be able to plant any.
        return Path(tempfile.mkdtemp(prefix=f"wardroster-{name}-"))
    return folder


class Locator(UserProvidedCacheLocator):
    """Locates the cache. Numba's own goes by path, so each copy of an engine compiles again."""

    def get_cache_path(self) -> str:
        return str(cache_folder() / Path(self._py_file).parent.name)

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "Locator":
        return cls(py_func, py_file)


def _compile(function: Function, **options: bool) -> Function:
    if JIT_DISABLED:
        return cast(Function, interpreted(function))
    config: Any = numba.config
    usual, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{__name__}.Locator"
    try:
        compiler: Any = numba.njit
        compiled = compiler(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        config.CACHE_LOCATOR_CLASSES = usual
    # Numba would compile a callee again for each constant and each width of integer passed to it.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, named: template(tuple(map(_widened, args)), named)
    return cast(Function, compiled)


def _widened(argument: numba.types.Type) -> numba.types.Type:
    plain = numba.types.unliteral(argument)  # type: ignore[no-untyped-call]
    return numba.types.int64 if isinstance(plain, numba.types.Integer) else plain


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def hot(function: Function) -> Function:
    """Compile a function that allocates no arrays, so needs no costly reference counting."""
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Like `hot`, and merged into its callers: passing the tables costs more than most bodies."""
    return _compile(function, _nrt=False, forceinline=True)


@inline
def index(number: int) -> int:
    """The same number, known not to be negative: this spares a hot subscript the test for it."""
    return number & 0x7FFFFFFF
