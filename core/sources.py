"""A digest of the code that a module runs, for the keys of caches. Our version number would miss an edited copy."""

import hashlib
import re
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_ROOT = Path(__file__).parent
# Parsing each file would cost a command 0.1 s. Ruff forbids the relative imports that this would miss.
_IMPORT = re.compile(rb"\n *(?:from (leeside[\w.]*) import (\([^)]*\)|.*)|import (leeside[\w.]*))")
# The libraries whose releases can change a number.
_NUMERICAL = b"capytaine|cascadio|llvmlite|meshio|mmgpy|numba|numpy|pandas|scipy|trimesh|wavespectra"
_LIBRARY = re.compile(rb"\n *(?:from|import) (%b)\b" % _NUMERICAL)


@cache
def _source(module: str) -> bytes | None:
    if not module.islower():  # Windows would take the class Payload for payload.py
        return None
    path = _ROOT.joinpath(*module.split(".")[1:])
    return next((file.read_bytes() for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()), None)


@cache
def _is_package(module: str) -> bool:
    return _ROOT.joinpath(*module.split(".")[1:]).is_dir()


@cache
def _imports(module: str) -> set[str]:
    names = set()
    for package, members, whole in _IMPORT.findall(b"\n" + (_source(module) or b"")):
        names.add(name := (package or whole).decode())
        if _is_package(name):
            names |= {f"{name}.{each.decode()}" for each in re.findall(rb"\w+", members)}
    return {name for name in names if _source(name) is not None}


@cache
def _libraries(module: str) -> set[str]:
    return {name.decode() for name in _LIBRARY.findall(b"\n" + (_source(module) or b""))}


def modules_behind(module: str) -> list[str]:
    """A module of Leeside and all others that it imports, at any remove."""
    found, waiting = set[str](), {module}
    while waiting:
        found |= waiting
        waiting = set().union(*map(_imports, waiting)) - found
    return sorted(found)


@cache
def source_digest(module: str) -> str:
    """Of Leeside's own code alone."""
    digest = hashlib.sha256()
    for name in modules_behind(module):
        digest.update(name.encode() + hashlib.sha256(_source(name) or b"").digest())
    return digest.hexdigest()


@cache
def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "absent"


@cache
def code_digest(module: str) -> str:
    """Of that code, and of the versions of the numerical libraries that it imports."""
    libraries = sorted(set().union(*map(_libraries, modules_behind(module))))
    return hashlib.sha256(repr([source_digest(module), libraries, *map(_version, libraries)]).encode()).hexdigest()
