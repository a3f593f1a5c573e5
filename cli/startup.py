"""Most of a short command's time would go into Python's imports and its exit."""

import atexit
import gc
import importlib
import importlib.util
import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from leeside.errors import InputError
from leeside.files import decode_text, read_unpacked

_LARGEST_CASE = 5_000_000  # bytes
# Imported by Leeside or by its libraries, and often not used. The first two would be a third of all imports.
_SELDOM_USED = "pandas", "xarray", "asyncio", "yaml", "numpy.f2py", "numpy.testing"
# The same in scipy, with the functions that are imported from them.
_SELDOM_CALLED: dict[str, tuple[str, ...]] = {
    "scipy.sparse.csgraph": ("connected_components",),
    "scipy.sparse.linalg": ("gcrotmk",),
    "scipy.optimize": ("brentq", "least_squares", "minimize", "minimize_scalar", "nnls"),
}
_KNOWN_SCIPY = 1, 17  # the last release in whose docstrings `_Unparsed` is known to do no harm
_is_own_process = _has_succeeded = False


class _Deferred(ModuleType):
    """Stands for a module, which it imports when anything is asked of it."""

    def __getattr__(self, name: str) -> Any:
        if name == "__file__" and sys.modules.get(self.__name__) is self:  # `inspect` asks this of every module
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            sys.modules.pop(self.__name__, None)
        return getattr(importlib.import_module(self.__name__), name)


def _call(module: ModuleType, function: str, /, *arguments: Any, **options: Any) -> Any:
    return module.__getattr__(function)(*arguments, **options)


def _defer(name: str, functions: Iterable[str] = ()) -> None:
    if name not in sys.modules and (spec := importlib.util.find_spec(name)):
        sys.modules[name] = module = _Deferred(name)
        module.__spec__ = spec
        for each in functions:
            vars(module).update({each: partial(_call, module, each)}, __path__=spec.submodule_search_locations)
        package, _, member = name.rpartition(".")
        if package:
            setattr(sys.modules[package], member, module)


class _Unparsed(defaultdict[str, list[str]]):
    """SciPy parses hundreds of its docstrings on import, in 0.1 s, to add a note to each. This leaves them be."""

    def __init__(self, function: Any) -> None:
        super().__init__(list)
        self._text = function.__doc__

    def __str__(self) -> str:
        return f"\n{self._text}"


def _spare_docstrings() -> None:
    if tuple(map(int, importlib.import_module("scipy").__version__.split(".")[:2])) <= _KNOWN_SCIPY:
        vars(importlib.import_module("scipy._lib._array_api"))["FunctionDoc"] = _Unparsed


def _leave() -> None:
    """The last of the exit handlers. Python would now take every module apart, in as long as a seed takes."""
    gc.freeze()
    if _has_succeeded:
        with suppress(OSError, ValueError):  # Python reports an output that cannot be written
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(0)


def succeeded() -> None:
    global _has_succeeded
    _has_succeeded = True


def own_process() -> None:
    """Say that the process ends with this command. Python then need not tidy up after it."""
    global _is_own_process
    _is_own_process = True
    atexit.register(_leave)
    gc.set_threshold(50_000)  # with the usual 700, collecting takes a tenth of the time that compiling does


@contextmanager
def quick_imports(*, dask: bool = True) -> Iterator[None]:
    """Round a command's imports, whose objects live to the end and are no work for the garbage collector.

    xarray loads Dask wherever that is installed, in half a second. Without `dask`, the process acts as if it were not.
    """
    if not _is_own_process:
        yield
        return
    if not dask and "xarray" not in sys.modules:
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
    gc.disable()
    try:
        for name in _SELDOM_USED:
            _defer(name)
        _spare_docstrings()
        for name, functions in _SELDOM_CALLED.items():
            _defer(name, functions)
        yield
    finally:
        for name in _SELDOM_CALLED:  # so that a later import of a part of one runs the whole first
            if isinstance(sys.modules.get(name), _Deferred):
                del sys.modules[name]
        gc.freeze()
        gc.enable()


def may_read_spectra(lift: Path, overrides: Iterable[str] | None) -> bool:
    """False only if a lift surely has no `sea.spectrum`, whose readers need Dask."""
    with suppress(InputError):
        if lift.is_file():  # a pipe can be read only once
            text = " ".join([decode_text(read_unpacked(lift, _LARGEST_CASE)), *(overrides or ())]).lower()
            return "spectrum" in text or "\\u" in text  # TOML can spell a key in escapes
    return True
