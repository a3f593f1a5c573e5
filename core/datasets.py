"""Opening and saving netCDF files under any name.

On Windows the netCDF library misreads a path that is not ASCII, such as one through a folder `Bjørn`. Python handles
those files, and the library sees only their content.
"""

from __future__ import annotations

import mmap
import sys
import threading
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from leeside.files import StrPath, read_start

_LARGEST_COPIED = 64_000_000  # bytes. A larger file is mapped, so that only what is selected is read
_READ_AHEAD = 65_536  # bytes by which the library may read past the end of a classic file
_PACKING = "_FillValue", "missing_value", "scale_factor", "add_offset"
_own_lock = threading.Lock()


def open_netcdf(path: StrPath, **options: Any) -> xr.Dataset:
    """As `xarray.open_dataset`. Seconds stay numbers."""
    file = Path(path).absolute()
    _check_whole(file)
    if str(file).isascii():
        return xr.open_dataset(file, engine="netcdf4", decode_timedelta=False, **options)
    store = xr.backends.NetCDF4DataStore(_from_content(file))  # type: ignore[no-untyped-call]
    dataset = xr.open_dataset(store, decode_timedelta=False, **options)
    dataset.encoding["source"] = str(file)
    return dataset


def _from_content(file: Path) -> Any:
    import netCDF4

    with file.open("rb") as opened:
        is_large = file.stat().st_size > _LARGEST_COPIED
        content = mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ) if is_large else _padded(opened.read())
    return netCDF4.Dataset("content", memory=content)


def read_netcdf(path: StrPath) -> tuple[dict[str, tuple[Any, ...]], dict[str, Any]]:
    """Without xarray: each variable's dimensions, values and attributes, and the file's attributes."""
    import netCDF4

    file = Path(path).absolute()
    _check_whole(file)
    with _library_lock(), netCDF4.Dataset(file) if str(file).isascii() else _from_content(file) as opened:
        return {name: _unpacked(variable) for name, variable in opened.variables.items()}, dict(vars(opened))


def _library_lock() -> Any:
    """The netCDF library serves one thread at a time. Wherever xarray may call it too, xarray's lock is the one."""
    return getattr(sys.modules.get("xarray.backends.netCDF4_"), "NETCDF4_PYTHON_LOCK", _own_lock)


def _unpacked(variable: Any) -> tuple[Any, ...]:
    """Gaps are NaN. xarray stores truth values as bytes, and says so in `dtype`."""
    attributes = {name: value for name, value in vars(variable).items() if name != "_Encoding"}
    packing = [attributes.pop(name) for name in _PACKING if name in attributes]
    variable.set_always_mask(False)
    variable.set_auto_maskandscale(any(np.any(each == each) for each in packing))  # a NaN marks itself
    values = variable[...]
    values = np.asarray(np.where(values.mask, np.nan, values) if np.ma.isMaskedArray(values) else values)
    kind = str if variable.dtype is str else values.dtype
    if str(attributes.get("dtype")) == "bool":
        kind = attributes.pop("dtype")
    return variable.dimensions[: values.ndim], values.astype(kind, copy=False), attributes


def _check_whole(file: Path) -> None:
    """The netCDF library reads the missing end of a classic file as zeros. SciPy, which only maps it, refuses."""
    if read_start(file, 4) in (b"CDF\x01", b"CDF\x02"):
        from scipy.io import netcdf_file

        try:
            with warnings.catch_warnings(action="ignore"), file.open("rb") as opened:
                netcdf_file(opened, mmap=True).close()
        except (ValueError, IndexError, KeyError, TypeError):
            raise OSError("it is cut off, or its header is wrong") from None


def _padded(content: bytes) -> bytes:
    """Not HDF5, whose own check of its length finds a file that is cut off."""
    return content + bytes(_READ_AHEAD) if content.startswith(b"CDF") else content


def save_netcdf(variables: Mapping[Any, tuple[Any, ...]], attributes: Mapping[str, Any], path: Path) -> None:
    """The inverse of `read_netcdf`, as netCDF-4.

    The library cannot append to a file that it made in memory, so it gets the path where it can.
    """
    import netCDF4

    is_named = str(path.absolute()).isascii()
    with _library_lock():
        file = netCDF4.Dataset(path, "w") if is_named else netCDF4.Dataset("content", "w", memory=0)
        try:
            file.setncatts(dict(attributes))
            # Each turn from defining to writing costs the library a pass over all that is defined.
            for variable, values in [_defined(file, name, *each) for name, each in variables.items()]:
                variable[...] = values
        finally:
            content = file.close()
    if not is_named:
        path.write_bytes(content)


def _defined(
    file: Any, name: str, dims: tuple[str, ...], values: Any, attributes: Mapping[str, Any]
) -> tuple[Any, Any]:
    """A new variable, and its values as it takes them. Numbers get a checksum."""
    for dim, size in zip(dims, values.shape, strict=True):
        if dim not in file.dimensions:
            file.createDimension(dim, size)
    own, kind = dict(attributes), values.dtype.kind
    gap = own.pop("_FillValue", np.nan if kind == "f" else None)
    if kind == "b":
        values, own["dtype"] = values.astype(np.int8), "bool"
    if kind in "OSU":
        values, stored = values.astype(str).astype(object), str
    else:
        stored = values.dtype.newbyteorder("=")
    is_checked = bool(kind in "fiu" and values.ndim and values.size)
    variable = file.createVariable(name, stored, dims, fletcher32=is_checked, fill_value=gap)
    variable.set_auto_maskandscale(False)
    variable.setncatts(own)
    return variable, values
