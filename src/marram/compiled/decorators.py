"""Numba decorators, with a cache that notices a change in any of a kernel's files."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from marram.compiled.linking import KernelCompiler, register_fragment

F = TypeVar("F", bound=Callable[..., Any])

_log = logging.getLogger("marram.compile")


def kernel(function: F) -> F:
    """Compile a function that Python calls: cached on disk, and with the GIL released."""
    # Numba looks only at the function's own file. Its name picks the cache file, so a digest of
    # the neighbouring sources in the name makes any change there a miss.
    function.__qualname__ += "_" + source_digest(Path(function.__code__.co_filename).parent)[:12]
    dispatcher = numba.njit(nogil=True, error_model="numpy", pipeline_class=KernelCompiler)(
        function
    )
    with suppress(RuntimeError):  # neither the install nor the user's cache folder can be written
        dispatcher._cache = _Cache(function)
    return cast(F, dispatcher)


def kernel_helper(function: F) -> F:
    """Compile a function that only kernels call, and that allocates no array."""
    register_fragment(function, None)
    return function


def inline(function: F) -> F:
    """Like `kernel_helper`, for a small or hot function that is always copied into its callers."""
    register_fragment(function, "alwaysinline")
    return function


def noinline(function: F) -> F:
    """Like `kernel_helper`, for a function that would only crowd the code of its callers."""
    register_fragment(function, "noinline")
    return function


@cache
def source_digest(folder: Path, *others: Path) -> str:
    """Hash the sources under a kernel's folder and under this one, and any other files."""
    files = [*sorted(folder.rglob("*.py")), *sorted(Path(__file__).parent.rglob("*.py")), *others]
    # Read as text, so that a checkout with other line ends has the same digest.
    return hashlib.sha256("".join(path.read_text("utf-8") for path in files).encode()).hexdigest()


class _Cache(FunctionCache):
    """Numba's cache, but quicker to load from, and never a reason to fail."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it needs to compile, SciPy's BLAS included.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except (OSError, EOFError, UnpicklingError):
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            try:
                super().save_overload(signature, compiled)
            except (EOFError, UnpicklingError):  # a damaged index
                self.flush()
                super().save_overload(signature, compiled)


class _CompileNotice(event.Listener):
    """Explains the wait, once, when a kernel isn't in the cache."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith("marram."):
            self.given = True
            _log.info("Compiling for this computer. This happens once and takes under a minute.")

    def on_end(self, ended: Any) -> None:
        """Nothing to add."""


event.register("numba:compile", _CompileNotice())
