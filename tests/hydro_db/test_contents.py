"""Files are read without xarray. xarray's own reading of them is the reference, and nothing may differ."""

import dataclasses
import pickle
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from leeside.errors import InputError
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import FileFormat, content_hash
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
