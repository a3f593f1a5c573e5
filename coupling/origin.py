"""What a lift was loaded from: a file or a dict, whose vessel and payload may be dicts or datasets, and changes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import xarray as xr

from leeside.cache import digest, is_sealed
from leeside.casefile import read_toml, start_of_paths
from leeside.changes import Changes, as_overrides, key_of
from leeside.coupling.mounting import VesselChoice
from leeside.dict_cases import Case, case_file, kept_folder
from leeside.files import StrPath
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import content_hash, write_dataset
from leeside.hydro_db.payload import PayloadDatabase
from leeside.hydro_db.vessel import VesselDatabase

_NAMED_FILES = {"vessel": "vessel", "vessel.file": "vessel", "payload": "payload"}


@dataclass(frozen=True)
class Origin:
    """`read` holds the lift's, the vessel's and the payload's case files, each with its entries as they were read."""

    path: StrPath
    overrides: tuple[str, ...]
    read: Mapping[str, tuple[Path, dict[str, Any]]] = field(default_factory=dict)
    only_phase: str = ""  # to which the operation is cut down

    @classmethod
    def of(cls, lift: Case, changes: Changes) -> Self:
        return cls(case_file(_with_files(lift), "lift"), tuple(overrides_of(changes)))

    def as_read(self, vessel: Path, payload: Path) -> Self:
        named = {"vessel": vessel, "payload": payload}
        files = {"lift": Path(self.path)} | {
            kind: path for kind, path in named.items() if path.suffix.lower() == ".toml"
        }
        return replace(self, read={kind: (path.absolute(), read_toml(path)) for kind, path in files.items()})

    def changed(self, changes: Changes) -> Self:
        """With more changes, and with no edit that the files have had since. A new vessel or payload starts afresh."""
        new = overrides_of(changes)
        replaced = tuple(key for key in map(key_of, new) if key in ("vessel", "payload"))
        kept = [override for override in self.overrides if key_of(override).partition(".")[0] not in replaced]
        for key, kind in (("vessel.file", "vessel"), ("payload", "payload")):
            if kind in self.read and kind not in replaced and (copy := self._copy_if_edited(kind)):
                kept += as_overrides({key: copy})
        place = self.read["lift"][0]
        path = self._copy_if_edited("lift") or (self.path if Path(self.path).absolute() == place else place)
        return type(self)(path, (*kept, *new), only_phase=self.only_phase)

    def _copy_if_edited(self, kind: str) -> StrPath | None:
        path, entries = self.read[kind]
        is_same = path.is_file() and read_toml(path) == entries
        return None if is_same else case_file(entries, kind, start_of_paths(path.parent))


def overrides_of(changes: Changes) -> list[str]:
    """Of a lift, whose changes may hold a whole vessel or payload."""
    return as_overrides(_with_files(changes))


def _with_files(entries: Any) -> Any:
    """A dict with a file in place of each dict or dataset that stands for a vessel or a payload."""
    if not isinstance(entries, Mapping) or isinstance(entries, xr.Dataset):
        return entries
    return {key: _as_file(value, _NAMED_FILES[key]) if key in _NAMED_FILES else value for key, value in entries.items()}


def _as_file(given: Any, kind: str) -> Any:
    if isinstance(given, VesselDatabase | PayloadDatabase):
        given = given.dataset
    if isinstance(given, xr.Dataset):
        return _kept_dataset(given, kind)
    if not isinstance(given, Mapping):
        return given
    if kind == "vessel" and given.keys() <= VesselChoice.model_fields.keys():
        return {key: _as_file(value, kind) if key == "file" else value for key, value in given.items()}
    return case_file(given, kind)


def _kept_dataset(dataset: xr.Dataset, kind: str) -> Path:
    """As it is now, whatever file it came from. A payload's paths start where its case file or its database lay."""
    source = dataset.encoding.get("case_file", dataset.encoding.get("source")) if kind == "payload" else None
    key = digest(
        content_hash(Contents.of(dataset).with_complex()), {name: str(value) for name, value in dataset.attrs.items()}
    )
    path = kept_folder(start_of_paths(Path(source).parent) if source else Path()) / f"{kind}-dataset-{key[:10]}.nc"
    if not is_sealed(path, key):
        write_dataset(dataset, path, keys=[key])
    return path
