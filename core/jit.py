"""Compilation of kernels, with a disk cache that sees every edit.

numba's own cache misses an edit to a kernel that is called from another file. So the cache's folder is named after
a digest of the kernel's module and of all that this imports. The cache lies in the user's cache folder, or in
LEESIDE_CACHE, because the install folder may be read-only. A damaged file in it is compiled again.
"""

import io
import os
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from leeside.sources import code_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# Every fast-math flag but those that assume no NaN and no infinity: divergence must stay visible.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}
_redirecting = threading.Lock()  # numba's cache folder is one setting for all threads


def cache_folder() -> Path:
    """Where Leeside keeps what it can make again."""
    return Path(os.environ.get("LEESIDE_CACHE") or user_cache_path("leeside"))


def kernel_folder(module: str) -> Path:
    """Where a module's kernels are kept. A module outside Leeside, such as a test's, may call any of the solver's."""
    known = module if module.startswith("leeside.") else "leeside.solver.integrate"
    return cache_folder() / "kernels" / code_digest(known)[:16]


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(fastmath=_FAST_MATH, error_model="numpy", nogil=True, no_cfunc_wrapper=True, **options)(function)


def _checksum(content: bytes) -> bytes:
    return b"%08x" % zlib.crc32(content)


def _if_whole(path: str) -> bytes | None:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return None
    return content if content[-8:] == _checksum(content[:-8]) else None


class _CheckedFiles(IndexDataCacheFile):
    """Each ends in a checksum, which pickle passes over. LLVM aborts the process on damaged code, or runs it."""

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        with super()._open_for_write(filepath) as file:
            file.write(content.getvalue() + _checksum(content.getvalue()))

    def _load_index(self) -> Any:
        return super()._load_index() if _if_whole(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        content = _if_whole(self._data_path(name))
        if content and b"NRT_" in content:  # it calls numba's runtime, which takes a while to start
            rtsys.initialize(cpu_target.target_context)
        return content and super()._load_data(name)


class _KernelCache(FunctionCache):
    """numba's own loads the whole compiler, in 0.3 s, before it reads. Compiled code needs at most the runtime."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


class _CacheWhenNeeded:
    """Finding a kernel's folder takes some milliseconds, and most commands run few of the kernels that they import."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self.wait: Callable[[], Any] = lambda: None

    @cached_property
    def _cache(self) -> Any:
        with _redirecting:
            users_folder = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(kernel_folder(self._function.__module__))
            try:
                return _KernelCache(self._function)
            except RuntimeError:
                return NullCache()  # no folder can be written
            finally:
                numba.config.CACHE_DIR = users_folder

    def is_empty(self) -> bool:
        """And could be filled."""
        return isinstance(self._cache, _KernelCache) and not self._cache._cache_file._load_index()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        self.wait()
        return self._cache.load_overload(sig, target_context)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)


def is_compiled(compiled: Any) -> bool:
    """Whether the cache holds a kernel, or cannot be written."""
    return not compiled._cache.is_empty()


def wait_before_loading(compiled: Any, wait: Callable[[], Any]) -> None:
    """For a kernel that another process is compiling. If that fails, it is compiled here as usual."""
    compiled._cache.wait = wait


def _cached(function: Function, **options: Any) -> Function:
    compiled = _compiled(function, **options)
    compiled._cache = _CacheWhenNeeded(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so threads run it side by side."""
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """The same for a function that allocates no array, and so need not count the references to any."""
    return _cached(function, _nrt=False)


class _InlinedCode(JITCodeLibrary):
    """numba would optimise a subkernel and make machine code of it, and again at each level that inlines it."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_specific(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # which keeps a copy for the callers
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # for which LLVM emits nothing
        super()._finalize_specific()


class _InliningCompiler(Compiler):
    def compile_extra(self, func: Callable[..., Any]) -> Any:
        self.state.library = _InlinedCode(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


class _Subkernel:
    """Kernels see a copy that Python cannot call. Unpacking Python's arguments would be most of its code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function = function

    @cached_property
    def _inlined(self) -> Any:
        inlined = _compiled(
            self._function, forceinline=True, _nrt=False, no_cpython_wrapper=True, pipeline_class=_InliningCompiler
        )
        # numba would compile it anew for each constant that it is given. Inlining folds those anyway.
        template = inlined.get_call_template
        inlined.get_call_template = lambda given, named: template([*map(numba.types.unliteral, given)], named)
        return inlined

    @property
    def _numba_type_(self) -> Any:
        return self._inlined._numba_type_

    @cached_property
    def _callable(self) -> Callable[..., Any]:
        return lean_kernel(self._function)

    def __call__(self, *arguments: Any) -> Any:
        return self._callable(*arguments)


def subkernel(function: Function) -> Function:
    """Compile a function that allocates no array, to be inlined into the kernels that call it.

    Without numba's reference counting, passing it arrays and tuples of arrays costs nothing.
    """
    return cast(Function, _Subkernel(function))
