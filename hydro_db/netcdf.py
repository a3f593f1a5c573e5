"""What all of Leeside's netCDF files share: a kind and a version, units, complex values, and safe reads and writes."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from leeside import __version__
from leeside.cache import digest, seal
from leeside.conventions import CONVENTIONS
from leeside.datasets import read_netcdf, save_netcdf
from leeside.errors import InputError, spelled
from leeside.files import StrPath, atomic_path
from leeside.hydro_db.contents import Array, Contents

# Attributes that say where a file came from, and change no result.
_PROVENANCE = {"name", "warnings", "inputs", "input_hash", "solution_hash", "leeside_version", "capytaine_version"}
_PROVENANCE |= {"payload_file"}  # which a lift reads as a case file, and counts among its own inputs


class Variable(NamedTuple):
    """An entry of a format's table of variables. A coordinate has its own name as its only dimension."""

    dims: tuple[str, ...]
    units: str
    long_name: str


@dataclass(frozen=True)
class FileFormat:
    """One kind of file. Raise the version only when an older reader would misread a new file."""

    kind: str
    version: int

    def attributes(self, inputs: Mapping[str, Any], warnings: Sequence[str] = ()) -> dict[str, Any]:
        """The global attributes of a file made from these inputs, which JSON must be able to hold."""
        return {
            "leeside_format": self.kind,
            "format_version": self.version,
            "conventions": CONVENTIONS,
            "leeside_version": __version__,
            "capytaine_version": version("capytaine"),
            "inputs": json.dumps(inputs, sort_keys=True, default=str),
            "input_hash": input_hash(inputs),
            "warnings": json.dumps(list(warnings)),
        }

    def read(self, path: StrPath) -> xr.Dataset:
        """The whole file in memory, with its complex values joined. The file is closed again."""
        return read_one_of([self], path).dataset()


def _read(path: StrPath) -> Contents:
    variables, attributes = read_netcdf(path)
    arrays = {name: Array(*variable) for name, variable in variables.items()}
    listed = [each.pop("coordinates", "") for each in (attributes, *(array.attrs for array in arrays.values()))]
    return Contents(arrays, attributes, frozenset(" ".join(listed).split()), {"source": str(Path(path).absolute())})


def read_one_of(formats: Sequence[FileFormat], path: StrPath) -> Contents:
    """As `FileFormat.read`, for a file of any of these kinds."""
    if not Path(path).is_file():
        raise InputError(f"{path}: there is no such file")
    try:
        contents = _read(path).with_complex()
    except (OSError, RuntimeError, ValueError, KeyError, AttributeError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: is damaged, or is not a netCDF file ({cause})") from error
    kind, found = contents.attrs.get("leeside_format"), contents.attrs.get("format_version")
    newest = {each.kind: each.version for each in formats}
    if not isinstance(kind, str) or kind not in newest:
        other = f"a Leeside {kind} file" if isinstance(kind, str) else "a netCDF file that Leeside did not write"
        needed = f"a {formats[0].kind} file" if len(formats) == 1 else "one of its databases or results"
        raise InputError(f"{path}: is {other}, where {needed} is needed")
    if not isinstance(found, int | np.integer):
        raise InputError(f"{path}: is damaged: it has no format version")
    if found > newest[kind]:
        raise InputError(
            f"{path}: has the newer format {found}, and Leeside {__version__} reads up to {newest[kind]}. "
            "Upgrade Leeside."
        )
    return contents.with_degrees()


def input_hash(inputs: Mapping[str, Any]) -> str:
    """A digest that changes with the inputs and with Leeside's version."""
    return hashlib.sha256(json.dumps([__version__, inputs], sort_keys=True, default=str).encode()).hexdigest()


def content_hash(dataset: xr.Dataset | Contents) -> str:
    """A digest of what a dataset holds now. Its `input_hash` outlives any edit."""
    variables = {str(name): (array.dims, array.values) for name, array in dataset.variables.items()}
    return digest(variables, {key: np.ravel(value) for key, value in dataset.attrs.items() if key not in _PROVENANCE})


def stored_warnings(dataset: xr.Dataset | Contents) -> tuple[str, ...]:
    """The warnings given when the file was made, as today's reader should see them."""
    return tuple(map(spelled, json.loads(dataset.attrs.get("warnings", "[]"))))


def labelled_contents(values: Mapping[str, Any], table: Mapping[str, Variable]) -> Contents:
    """Plain arrays, with the dimensions, units and descriptions that the table gives them."""
    arrays = {
        name: Array(
            table[name].dims, np.asarray(value), {"units": table[name].units, "long_name": table[name].long_name}
        )
        for name, value in values.items()
    }
    return Contents(arrays).with_degrees()


def labelled(values: Mapping[str, Any], table: Mapping[str, Variable]) -> xr.Dataset:
    """The same as a dataset."""
    return labelled_contents(values, table).dataset()


def check_variable(contents: Contents, name: str, dims: tuple[str, ...], source: str, has_gaps: bool = False) -> None:
    """Refuse a variable that is missing, has other dimensions or is not finite. With gaps, one finite value will do."""
    if name not in contents:
        raise InputError(f"{source}: is damaged: the variable '{name}' is missing")
    array = contents.variables[name]
    if array.dims != dims and not (has_gaps and array.dims == dims[::-1]):
        raise InputError(f"{source}: is damaged: '{name}' should have the dimensions {dims}")
    if array.values.dtype.kind in "fc" and name != "water_depth":  # deep water's is infinite
        finite = np.isfinite(array.values)
        if not (finite.any() if has_gaps else finite.all()):
            raise InputError(f"{source}: is damaged: '{name}' holds values that are not finite")


def _encoded(array: Array | xr.Variable) -> Array:
    """Times become numbers, and objects the numbers or the text that they hold. A gap in text is empty."""
    if array.values.dtype.kind in "mMO":
        array = xr.Variable(array.dims, array.values, array.attrs)
        array = xr.coders.CFTimedeltaCoder().encode(xr.coders.CFDatetimeCoder().encode(array))
    values = array.values
    if values.dtype.kind == "O":
        gap = "" if any(isinstance(each, str | bytes) for each in values.flat) else np.nan
        values = np.array(np.where(pd.isna(values), gap, values).tolist())
    return Array(array.dims, values, dict(array.attrs))


def _save(contents: Contents, path: Path) -> None:
    """By the CF conventions, a variable lists its coordinates, and the file lists those of no variable."""
    arrays = {name: _encoded(array) for name, array in contents.variables.items()}
    axes = {name for name, array in arrays.items() if array.dims == (name,)}
    others = sorted(map(str, contents.coordinates.intersection(arrays) - axes))
    unlisted = set(others)
    for name in arrays.keys() - axes - unlisted:
        if own := [other for other in others if set(arrays[other].dims) <= set(arrays[name].dims)]:
            arrays[name].attrs["coordinates"] = " ".join(own)
            unlisted -= set(own)
    save_netcdf(arrays, contents.attrs | ({"coordinates": " ".join(sorted(unlisted))} if unlisted else {}), path)


def write_dataset(dataset: xr.Dataset | Contents, path: StrPath, *, keys: Sequence[str] = ()) -> None:
    """Write a database or a result as netCDF-4. An old file is replaced only once the new one is whole.

    Arrays carry a checksum, so that a damaged file is refused and not misread.

    Parameters
    ----------
    dataset : xarray.Dataset
        What to write. Complex variables get a dimension `complex`.
    path : path
        The file.
    keys : list of str
        Keys with which to seal the file, so that a later build can tell whether it may use it again.
    """
    stored = Contents.of(dataset).with_parts()
    if hidden := [name for name in stored.variables if "/" in str(name)]:  # the library would put it in a group
        raise InputError(f"{path}: netCDF allows no slash in a variable's name (found '{hidden[0]}')")
    with atomic_path(path) as scratch:
        try:
            _save(stored, scratch)
        except RuntimeError as error:  # how the netCDF library reports a full disk
            raise OSError(str(error)) from error
        if keys:
            seal(scratch, *keys)
