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
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching as numba_caching
from numba.core import codegen as numba_codegen
from numba.core import compiler as numba_compiler
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

llvm: Any = numba_codegen.ll  # type: ignore[attr-defined]
_njit: Any = numba.njit
_Library: Any = numba_codegen.JITCodeLibrary
_Pipeline: Any = numba_compiler.Compiler
_Cache: Any = numba_caching.FunctionCache


class _StepLibrary(_Library):  # type: ignore[misc]
    """Code that is only ever linked into kernels.

    Numba optimises and emits each function together with all that it calls, so a call tree is
    compiled once for each of its levels. This leaves that work to the kernel at the root.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return _WithoutEnvironment(self._codegen)


class _WithoutEnvironment:
    """A code generator for code that is not in memory, and so has no Python objects to bind."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: object) -> None:
        pass


class _KernelLibrary(_Library):  # type: ignore[misc]
    """Makes a kernel's steps private to it, so that LLVM may drop the arrays that each ignores."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class _Compiler(_Pipeline):  # type: ignore[misc]
    def compile_extra(self, func: Any) -> Any:
        kind = _StepLibrary if self.state.flags.no_cpython_wrapper else _KernelLibrary
        self.state.library = kind(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class _KernelCache(_Cache):  # type: ignore[misc]
    """Loads a kernel's machine code, and nothing that only compiling needs.

    Numba's own cache first imports the whole compiler and SciPy's BLAS, and then parses the
    kernel's LLVM bitcode just to learn its names. That is most of a short run's time.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            saved = self._cache_file.load(self._index_key(sig, target_context.codegen()))
            return None if saved is None else self._rebuild(target_context, *saved)

    def _rebuild(self, context: Any, library: Any, function: Any, *rest: Any) -> Any:
        name, kind, (machine_code, bitcode) = library
        entry = f'define void @"{function.llvm_cpython_wrapper_name}"() {{ unreachable }}'
        outline = llvm.parse_assembly(entry).as_bitcode()
        loaded = self._impl.rebuild(
            context, ((name, kind, (machine_code, outline)), function, *rest)
        )
        # Asked for only when jitted code that calls this kernel is compiled.
        loaded.library._get_module_for_linking = cache(lambda: llvm.parse_bitcode(bitcode))
        return loaded


_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": _Compiler,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    _key_on_sources(function)
    dispatcher = _njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # Nowhere to write a cache: compile in each process instead.
        dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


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
