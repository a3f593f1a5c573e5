"""What is slow to make is kept under a digest of all that decides it. A missing or damaged entry is made again.

A kept file ends in a seal: digests of the keys that it answers to, and a checksum of all its bytes. So a file that is
stale, damaged or edited is known before any library parses it. Readers of netCDF and of zip files pass over a seal.
"""

import dataclasses
import hashlib
import os
import threading
import zlib
from collections import OrderedDict
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from leeside.errors import InputError
from leeside.files import StrPath, atomic_path
from leeside.jit import cache_folder

_DIGITS = 8  # of the checksum
_LONGEST_SEAL = 512  # bytes
_BLOCK = 2**20  # bytes
_MOST_ENTRIES, _MOST_MEMOS = 12, 200
_MOST_BYTES = 64e6  # in memory

Arrays = list[NDArray[Any]]


def digest(*things: Any) -> str:
    """Of numbers, text and arrays by their content, in any nest of sequences, mappings and dataclasses."""
    total = hashlib.sha256()
    _feed(total.update, things)
    return total.hexdigest()


def _feed(take: Callable[[Any], None], thing: Any) -> None:
    """Each piece says how much follows, so that no two things give the same bytes."""
    if isinstance(thing, np.ndarray | np.generic):
        if thing.dtype.kind in "OU":
            _feed(take, thing.tolist())
        elif thing.dtype.names:  # the padding between a record's fields holds anything
            records: Any = thing
            _feed(take, {name: records[name] for name in thing.dtype.names})
        else:
            take(f"{thing.dtype.str}{thing.shape}".encode())
            take(np.ascontiguousarray(thing).reshape(-1).view(np.uint8))
    elif isinstance(thing, str | bytes | int | float | complex | slice | None):
        take(f"{thing!r},".encode())
    elif isinstance(thing, list | tuple):
        take(f"[{len(thing)}]".encode())
        for item in thing:
            _feed(take, item)
    elif dataclasses.is_dataclass(thing):
        _feed(take, {field.name: getattr(thing, field.name) for field in dataclasses.fields(thing)})
    elif isinstance(thing, Mapping):
        _feed(take, [(key, thing[key]) for key in sorted(thing)])
    else:
        raise TypeError(f"a {type(thing).__name__} has no digest")


def _checksum(path: StrPath, count: int) -> bytes:
    """Of the first bytes. SHA-256 would take 0.1 s for a vessel's database, in every command."""
    total = 0
    with Path(path).open("rb") as file:
        for start in range(0, count, _BLOCK):
            total = zlib.crc32(file.read(min(_BLOCK, count - start)), total)
    return f"{total:0{_DIGITS}x}".encode()


def seal(path: Path, *keys: str) -> None:
    """Close a finished file with the keys that it answers to."""
    with path.open("ab") as file:
        file.write("".join(map(digest, keys)).encode())
        file.flush()
        file.write(_checksum(path, file.tell()))


def answers_to(path: StrPath, key: str) -> bool:
    """Whether a file's seal has this key. The rest of the file is not read."""
    try:
        with Path(path).open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _LONGEST_SEAL, 0))
            return digest(key).encode() in file.read()
    except OSError:
        return False


def is_sealed(path: StrPath, key: str | None = None) -> bool:
    """Whether a file is to the bit as it was sealed, and answers to this key."""
    try:
        with Path(path).open("rb") as file:
            size = file.seek(max(file.seek(0, os.SEEK_END) - _DIGITS, 0))
            return (key is None or answers_to(path, key)) and file.read() == _checksum(path, size)
    except OSError:
        return False


def folder_beside(case_file: Path) -> Path | None:
    """Where a case file's databases and cells are kept, unless that cannot be written."""
    folder = case_file.parent
    kept = folder if folder.name == ".leeside" else folder / ".leeside"  # a dict's file lies in it already
    return kept if os.access(folder, os.W_OK) else None


@dataclasses.dataclass(frozen=True)
class ArrayStore:
    """A sealed file of named arrays for each key. Processes may share the folder."""

    folder: Path

    def read(self, key: str) -> dict[str, NDArray[Any]] | None:
        """None if the entry is missing or damaged."""
        path = self._path(key)
        if is_sealed(path, key):
            with suppress(OSError):  # the folder may be read-only
                os.utime(path)
            with suppress(OSError), path.open("rb") as file, np.load(file) as stored:
                return dict(stored)
        return None

    def write(self, key: str, arrays: Mapping[str, Any]) -> bool:
        """Whether the entry could be kept."""
        try:
            with atomic_path(self._path(key)) as scratch:
                with scratch.open("wb") as file:
                    np.savez(file, **arrays)
                seal(scratch, key)
        except InputError:
            return False
        return True

    def keep_last_used(self, count: int) -> None:
        with suppress(OSError):
            for old in sorted(self.folder.glob("*.npz"), key=lambda entry: entry.stat().st_mtime)[:-count]:
                old.unlink()

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.npz"


def cached_arrays(identity: Any, make: Callable[[], Arrays], kind: str = "arrays", most: int = _MOST_ENTRIES) -> Arrays:
    """The last `most` of a kind are kept between commands. `identity` is all that decides them, their code too."""
    store, key = ArrayStore(cache_folder() / kind), digest(identity)[:32]
    if (stored := store.read(key)) is not None:
        return list(stored.values())
    arrays = make()
    store.write(key, {str(number): array for number, array in enumerate(arrays)})
    store.keep_last_used(most)
    return arrays


class Memo:
    """The many small results of one job, kept between commands in one file. Each has an identity of its own.

    `job` only names the file. A result is never served but for its own identity, which is all that decides it.
    """

    def __init__(self, kind: str, job: Any) -> None:
        self._store, self._key = ArrayStore(cache_folder() / kind), digest(job)[:32]
        self._stored, self._used = self._store.read(self._key) or {}, dict[str, NDArray[Any]]()

    def get(self, identity: Any, make: Callable[[], NDArray[Any]]) -> NDArray[Any]:
        key = digest(identity)
        self._used[key] = self._stored[key] if key in self._stored else make()
        return self._used[key].copy()

    def keep(self) -> None:
        """Store the results that this job used, if any is new."""
        if not self._used.keys() <= self._stored.keys():
            self._store.write(self._key, self._used)
            self._store.keep_last_used(_MOST_MEMOS)


class RecentArrays:
    """The last used, which threads may share but must not change. A pickled copy starts empty."""

    def __init__(self) -> None:
        self._entries, self._size, self._lock = OrderedDict[bytes, Arrays](), 0, threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return RecentArrays, ()

    def get(self, identity: bytes, make: Callable[[], Arrays]) -> Arrays:
        with self._lock:
            if identity in self._entries:
                self._entries.move_to_end(identity)
                return self._entries[identity]
        arrays = make()
        with self._lock:
            if self._entries.setdefault(identity, arrays) is arrays:
                self._size += sum(array.nbytes for array in arrays)
            while self._size > _MOST_BYTES:
                self._size -= sum(array.nbytes for array in self._entries.popitem(last=False)[1])
        return arrays
