"""Compiles kernels with Numba, and caches them on disk. The cache cannot go stale, and never stops a solve.

This is the only module that uses private parts of Numba, whose version is capped for that reason. Numba has
no public way to leave out reference counts and entry points, to compile once for all constant arguments, or
to survive a damaged cache.
"""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"no_cfunc_wrapper": True, "_nrt": False, "error_model": "numpy"}
_PACKAGE = Path(__file__).parents[1]
_SOLVER_IMPORT = re.compile(r"^from bannerd\.solver\.([\w.]+) import", re.MULTILINE)


def lean_kernel(function: Function) -> Function:
    """Compiles a function that Python may call. It runs without the GIL, and cannot allocate arrays."""
    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)  # Compiled arithmetic wraps around in silence.
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if folder := _cache_folder(function.__module__):
        # Numba reads the setting only here, so the host program's own kernels are not affected.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher._cache = _ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compiles a function that only kernels may call. Having no entry for Python, it compiles faster."""
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    # Numba would compile it anew for every constant that it is called with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: template(tuple(map(numba.types.unliteral, args)), kws)
    return cast(Function, dispatcher)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """Treats a damaged file as a miss, and a full disk as no cache."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
def _cache_folder(module: str) -> Path | None:
    """Returns the first writable folder for a module's kernels, or None.

    Numba notices a change only in a kernel's own file, and would keep the old code of a callee from another
    file. So the folder's name is a hash of the module and of all that it imports from the solver.
    """
    sources = "".join(sorted(_sources(module.removeprefix("bannerd.solver."))))
    name = f"bannerd-{hashlib.sha256(sources.encode()).hexdigest()[:16]}"
    for root in _cache_roots():
        with suppress(OSError):
            (root / name).mkdir(parents=True, exist_ok=True)
            if os.access(root / name, os.W_OK):
                return root / name
    return None


def _cache_roots() -> list[Path]:
    roots = [Path(numba.config.CACHE_DIR)] if numba.config.CACHE_DIR else []
    roots.append(_PACKAGE / "__pycache__")
    with suppress(RuntimeError):  # A service's user may have no home.
        roots.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "bannerd")
    return roots


@cache
def _sources(module: str) -> frozenset[str]:
    path = _PACKAGE.joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_text(encoding="utf-8") if path.exists() else ""
    return frozenset([source]).union(*map(_sources, _SOLVER_IMPORT.findall(source)))
