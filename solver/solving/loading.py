"""Loads a method, and compiles its kernels before any clock starts."""

import fcntl
import functools
import importlib
import time
from collections.abc import Callable, Mapping

from pydantic import ValidationError

from solver.errors import InputError
from solver.formats.validation import describe_errors
from solver.i18n import _
from solver.search.context import Budget, SearchContext
from solver.search.jit import JIT_DISABLED, cache_folder
from solver.solving.warm_up import warm_up_model

_A_DAY = 24 * 3600

Method = Callable[[SearchContext], None]


def load_method(name: str, parameters: Mapping[str, object]) -> Method:
    module = importlib.import_module(f"solver.methods.{name.replace('-', '_')}")
    if not hasattr(module, "Parameters"):
        if parameters:
            raise InputError(_("the method %(name)s has no parameters", name=name))
        return module.run  # type: ignore[no-any-return]
    try:
        return functools.partial(module.run, parameters=module.Parameters(**parameters))
    except ValidationError as error:
        raise InputError(
            _("parameters of %(name)s: %(reason)s", name=name, reason=describe_errors(error))
        ) from None


def is_compiled(method: str) -> bool:
    """Whether nothing is left to compile."""
    return JIT_DISABLED or (cache_folder() / f"{method}.ready").exists()


@functools.cache
def compile_kernels(method: str) -> None:
    """Compile or load a method's kernels, by running it on a tiny ward before any clock starts."""
    if JIT_DISABLED:
        return
    context = SearchContext(
        warm_up_model(), Budget(deadline=time.monotonic() + _A_DAY, iterations=1)
    )
    context.stops_when_proved = False
    with (cache_folder() / "compiling.lock").open("a") as lock:
        # Processes that start together take turns: one compiles, and the others load its work.
        if not is_compiled(method):
            fcntl.flock(lock, fcntl.LOCK_EX)
        load_method(method, {})(context)
        (cache_folder() / f"{method}.ready").touch()
