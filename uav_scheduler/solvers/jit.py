"""The decorators that turn a solver's functions into machine code.

Numba's cache watches only the file that defines a function, so it would keep running the old code
of a callee edited elsewhere. Here the cache is keyed on every source file in the function's folder,
and on the keys of the jitted functions that it imports. Keep a kernel's constants and array layouts
in its own folder.

Reference counting is off, as it costs more than the arithmetic when tuples of arrays are passed
around. A jitted function that allocates an array therefore fails to compile.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_njit: Any = numba.njit


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    _key_on_sources(function)
    try:
        return cast(Function, _njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Nowhere to write a cache: compile in each process instead.
        return cast(Function, _njit(**_OPTIONS)(function))


def step(function: Function) -> Function:
    """Compile a function that only jitted code may call. It is cached as part of its callers."""
    _key_on_sources(function)
    return cast(Function, _njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Like `step`, for a function so small or so hot that a call would outweigh its work."""
    _key_on_sources(function)
    return cast(Function, _njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def _key_on_sources(function: Callable[..., Any]) -> None:
    """Put a digest in the function's name, from which Numba names its cache files."""
    folder = Path(function.__code__.co_filename).parent
    imported = sorted(
        value.py_func.__qualname__
        for value in function.__globals__.values()
        if cast(Any, is_jitted)(value) and value.py_func.__module__ != function.__module__
    )
    digest = hashlib.sha256(_folder_digest(folder) + "".join(imported).encode())
    function.__qualname__ += "_" + digest.hexdigest()[:12]


@cache
def _folder_digest(folder: Path) -> bytes:
    sources = [Path(__file__), *sorted(folder.glob("*.py"))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()
