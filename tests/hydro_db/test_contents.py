"""Files are read and written without xarray. Its own reading and writing are the reference, and nothing may differ."""

import dataclasses
import pickle
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from leeside.errors import InputError
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import FileFormat, content_hash, write_dataset
from leeside.hydro_db.payload import PayloadDatabase
from leeside.hydro_db.vessel import VesselDatabase

RELEASED = Path(__file__).parents[1] / "released"
VESSEL, PAYLOAD = RELEASED / "0.2.0" / "vessel.nc", RELEASED / "0.2.0" / "payload.nc"


def raw(path):
    return xr.load_dataset(path, decode_times=False, decode_timedelta=False)


def assert_read_as_by_xarray(path):
    expected = raw(path)
    for name, array in expected.data_vars.items():
        if "complex" in array.dims:
            real, imaginary = (array.isel(complex=part, drop=True) for part in (0, 1))
            expected[name] = real.astype(np.result_type(real, np.complex64))
            expected[name].values.imag = imaginary
    expected = expected.drop_vars("complex", errors="ignore")
    found = FileFormat(expected.attrs["leeside_format"], 99).read(path)
    found = found.drop_vars([name for name in found.coords if name.endswith("_deg") and name not in expected])
    xr.testing.assert_identical(found, expected)
    assert content_hash(found) == content_hash(expected)  # which sees each array's type


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*.nc")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_released_file_is_read_as_xarray_reads_it(path):
    assert_read_as_by_xarray(path)


@pytest.mark.parametrize("name", ["again.nc", "Bjørn.nc"])
@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF4_CLASSIC", "NETCDF3_64BIT"])
@pytest.mark.parametrize(
    "encoding",
    [
        {},
        {"_FillValue": None},
        {"_FillValue": -999.0},
        {"_FillValue": None, "missing_value": -999.0},
        {"dtype": "int16", "scale_factor": 0.25, "add_offset": 3.0, "_FillValue": -1},
    ],
)
def test_so_is_one_that_a_user_has_saved_again(tmp_path, name, kind, encoding):
    edited = raw(VESSEL).drop_encoding().assign(own=("row", [1.5, np.nan, 7.25]), flags=("row", [True, False, True]))
    edited.to_netcdf(tmp_path / "saved.nc", format=kind, engine="netcdf4", encoding={"own": encoding})
    assert_read_as_by_xarray((tmp_path / "saved.nc").rename(tmp_path / name))
    assert VesselDatabase.open(tmp_path / name).rao_at(0.8, 1.0) == pytest.approx(
        VesselDatabase.open(VESSEL).rao_at(0.8, 1.0)
    )


@pytest.mark.parametrize("name", ["added_mass", "rho"])
def test_a_gap_that_is_marked_by_a_number_is_refused(tmp_path, name):
    edited = raw(VESSEL).drop_encoding()
    edited[name].values.reshape(-1)[0] = np.nan
    edited.to_netcdf(tmp_path / "gap.nc", encoding={name: {"_FillValue": -999.0}})
    with pytest.raises(InputError, match=f"'{name}' holds values that are not finite"):
        VesselDatabase.open(tmp_path / "gap.nc")


def layout(path):
    """All that another program sees, but the values."""
    with netCDF4.Dataset(path) as file:
        described = {"": (file.data_model, {name: len(each) for name, each in file.dimensions.items()})}
        described |= {name: (each.dimensions, each.dtype) for name, each in file.variables.items()}
        for name, each in {"": file, **file.variables}.items():
            described[name] += ({key: repr(value) for key, value in vars(each).items()},)
    return described


def assert_written_as_by_xarray(dataset, folder):
    dataset.drop_encoding().to_netcdf(folder / "theirs.nc")
    write_dataset(dataset, folder / "ours.nc")
    assert layout(folder / "ours.nc") == layout(folder / "theirs.nc")
    xr.testing.assert_identical(xr.load_dataset(folder / "ours.nc"), xr.load_dataset(folder / "theirs.nc"))


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*.nc")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_released_file_is_written_as_xarray_writes_it(path, tmp_path):
    assert_written_as_by_xarray(raw(path), tmp_path)


@pytest.mark.parametrize(
    "values",
    [
        pd.to_datetime(["2027-01-02 12:00", None]),
        pd.to_timedelta([1, 90], "min"),
        xr.date_range("2030-02-29", periods=2, calendar="360_day", use_cftime=True),
        np.array(["Bjørn", None], object),
        np.array(["", np.nan], object),
        np.array([True, False]),
        np.array([1, 255], np.uint8),
        np.array([1.5, np.inf], ">f4"),
        np.array([], str),
        np.array([]),
    ],
    ids=repr,
)
def test_so_is_what_a_user_adds(values, tmp_path):
    notes = {"notes": ["one", "two"], "count": 3, "empty": "", "sizes": (1.0, 2.0)}
    dataset = xr.Dataset({"own": ("row", values, notes), "word": "å"}, {"site": "A", "apart": ("other", [1, 2])}, notes)
    assert_written_as_by_xarray(dataset, tmp_path)


def test_a_name_that_would_be_lost_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no slash .*'Hs/Tp'"):
        write_dataset(xr.Dataset({"Hs/Tp": 0.25}), tmp_path / "own.nc")
    assert not list(tmp_path.iterdir())


def test_numbers_that_are_objects_stay_numbers(tmp_path):
    write_dataset(xr.Dataset({"own": ("row", np.array([1.5, 2, None], object))}), tmp_path / "own.nc")
    np.testing.assert_array_equal(raw(tmp_path / "own.nc")["own"], [1.5, 2.0, np.nan])


def test_a_dataset_may_still_be_packed_or_on_disk(tmp_path):
    packing = {"dtype": "int16", "scale_factor": 0.25, "_FillValue": -1}
    xr.Dataset({"own": ("row", [1.5, np.nan])}).to_netcdf(tmp_path / "packed.nc", encoding={"own": packing})
    for options in {"mask_and_scale": False}, {"chunks": 1}:
        with xr.open_dataset(tmp_path / "packed.nc", **options) as dataset:
            assert_written_as_by_xarray(dataset, tmp_path)


def test_picking_is_as_xarrays():
    dataset = PayloadDatabase.open(PAYLOAD).dataset
    places = {"part": 0, "row": np.arange(dataset.sizes["row"]) % 2 == 0, "xyz": 2}
    expected, found = dataset.isel(places), Contents.of(dataset).picked(**places)
    for name, variable in expected.variables.items():
        assert found.variables[name].dims == variable.dims
        np.testing.assert_array_equal(found[name], variable.values)


def test_a_database_sees_a_change_to_its_dataset_and_can_be_copied():
    database = PayloadDatabase.open(PAYLOAD)
    assert pickle.loads(pickle.dumps(database)).part_keys == database.part_keys
    assert database.dataset is database.dataset
    database.dataset["rho"], database.dataset.attrs["name"] = 1000.0, "Edited"
    assert (database.density, database.name) == (1000.0, "Edited")
    assert dataclasses.replace(database, source="copy").dataset is database.dataset
    with pytest.raises(dataclasses.FrozenInstanceError):
        database.dataset = xr.Dataset()
