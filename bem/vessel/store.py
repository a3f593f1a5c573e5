"""Work that a build need not repeat: the solution in a finished database, and the solves of an interrupted build."""

import shutil
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from leeside.cache import ArrayStore, digest, is_sealed
from leeside.errors import InputError
from leeside.hydro_db.vessel import VesselDatabase
from leeside.sources import code_digest

_MOST_SIBLINGS = 100  # databases that are looked at, newest first
_ABANDONED = 14 * 86400  # s: older solves of other builds are removed
_UNFINISHED = ".leeside-solves-"


def solution_hash(arrays: Sequence[np.ndarray], settings: Mapping[str, Any]) -> str:
    """A digest of all that decides the hydrodynamics. The loading is no part of that."""
    return digest(list(arrays), settings, code_digest("leeside.bem.vessel.build"))


class SolutionStore:
    """The folder of a build's output, and further folders in which finished databases may lie."""

    def __init__(self, output: Path, *other_folders: Path) -> None:
        self._output, self._folders = output, [output.parent, *other_folders]

    def finished(self, key: str) -> VesselDatabase | None:
        """A database that holds this solution as it was built, for any loading."""
        found = {path for folder in self._folders for path in folder.glob("*.nc")}
        for path in [self._output, *sorted(found, key=_modified, reverse=True)[:_MOST_SIBLINGS]]:
            if not is_sealed(path, key):
                continue
            with suppress(InputError):
                database = VesselDatabase.open(path)
                if database.contents.attrs.get("solution_hash") == key and database.holds_whole_solution:
                    return database
        return None

    def checkpoints(self, key: str) -> ArrayStore:
        """For each solved frequency."""
        return ArrayStore(self._output.parent / f"{_UNFINISHED}{key[:16]}")

    def tidy(self, key: str) -> None:
        """Remove the solves of a database that is now written, and any that were abandoned long ago."""
        for folder in self._output.parent.glob(_UNFINISHED + "[0-9a-f]" * 16):
            if folder == self.checkpoints(key).folder or time.time() - _modified(folder) > _ABANDONED:
                shutil.rmtree(folder, ignore_errors=True)


def _modified(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:  # another build took it away
        return 0.0
