"""A build repeats no solve that a finished database or an interrupted build has made."""

import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import xarray as xr

from leeside import InputError
from leeside.bem.engine.fast import FastDriver
from leeside.bem.formats.gdf import write_gdf
from leeside.bem.vessel import build
from leeside.coupling import vessel_file
from leeside.coupling.vessel_file import build_vessel
from leeside.hydro_db.vessel import VesselDatabase

pytestmark = pytest.mark.filterwarnings("ignore::leeside.LeesideWarning")

BOX = 'hull.mesh = "box.gdf"\n[loading]\ncentre_of_gravity_m = [0, 0, -1]\nradii_of_gyration_m = [3, 3.5, 4]\n'
FEW = "waves.periods_s=[4, 5, 6, 8]"
LOADING = ["loading.centre_of_gravity_m=[0, 0, -1.5]", "loading.roll_damping_ratio=0.1"]


@pytest.fixture
def vessel(box_panels, tmp_path):
    write_gdf(tmp_path / "box.gdf", box_panels(), "Box", port_half=False)
    (tmp_path / "box.toml").write_text(BOX + "roll_damping_ratio = 0.05\n")
    return tmp_path / "box.toml"


@pytest.fixture
def solves(monkeypatch):
    """The frequencies that have been solved."""
    solved, solve = [], FastDriver.solve
    monkeypatch.setattr(FastDriver, "solve", lambda *given: solved.append(given[1]) or solve(*given))
    return solved


def test_a_new_loading_takes_its_solution_from_a_sibling_and_equals_a_fresh_build(vessel, tmp_path, solves):
    fresh = build_vessel(vessel, tmp_path / "fresh" / "box.nc", overrides=LOADING)
    first = build_vessel(vessel, tmp_path / ".leeside" / "box.nc")
    (tmp_path / ".leeside" / "junk.nc").write_bytes(b"junk")
    solves.clear()
    reused = build_vessel(vessel, tmp_path / ".leeside" / "box-0123.nc", overrides=LOADING)
    back = build_vessel(vessel, tmp_path / "elsewhere" / "box.nc", overrides=["name='Back'"])
    assert not solves
    assert reused.roll_period < 0.9 * first.roll_period
    for found, expected in ((reused, fresh), (back, first)):
        for name in ("omega", "rao", "retardation", "shielding", "radiation_sources", "external_damping"):
            np.testing.assert_allclose(found[name], expected[name], atol=1e-6 * np.nanmax(np.abs(expected[name])))
    assert (reused.field_error >= 0.8 * fresh.field_error).all()  # a bound, for the most part


@pytest.mark.parametrize("change", ["water.depth_m=30", "hull.draught_m=3.9", "waves.periods_s=[4, 5, 6, 9]"])
def test_other_panels_water_or_waves_are_solved_again(vessel, tmp_path, solves, change):
    build_vessel(vessel, tmp_path / "box.nc", overrides=[FEW])
    solves.clear()
    build_vessel(vessel, tmp_path / "box.nc", overrides=[FEW, change])
    assert len(solves) == 7


def test_a_kept_database_is_stale_when_its_code_or_its_mesh_changes(vessel, tmp_path, box_panels, monkeypatch):
    builds, solve = [], build.solve_vessel
    monkeypatch.setattr(build, "solve_vessel", lambda *given, **more: builds.append(1) or solve(*given, **more))

    def count():
        build_vessel(vessel, tmp_path / ".leeside" / "box.nc", overrides=[FEW])
        return len(builds)

    assert (count(), count()) == (1, 1)
    monkeypatch.setattr(vessel_file, "code_digest", lambda module: "edited")
    assert (count(), count()) == (2, 2)
    write_gdf(tmp_path / "box.gdf", box_panels(draught=3.9), "Box", port_half=False)
    assert count() == 3


def test_an_edited_database_lends_its_solution_to_no_build(vessel, tmp_path):
    built = build_vessel(vessel, tmp_path / "box.nc", overrides=[FEW])
    edited = xr.load_dataset(tmp_path / "box.nc", decode_timedelta=False)
    edited["added_mass"] *= 2
    edited.to_netcdf(tmp_path / "box.nc")
    for name in ("beside.nc", "box.nc"):
        np.testing.assert_allclose(build_vessel(vessel, tmp_path / name, overrides=[FEW]).added_mass, built.added_mass)


def test_a_damaged_neighbour_is_never_parsed(vessel, tmp_path, shared):
    """This one hangs the netCDF library."""
    for name in ("neighbour.nc", "box.nc"):
        (tmp_path / name).write_bytes(shared("cases/faults/lift/damaged_payload.nc").read_bytes())
    assert build_vessel(vessel, tmp_path / "box.nc", overrides=[FEW]).sizes["omega"] == 4


def test_an_interrupted_build_leaves_no_database_and_resumes(vessel, tmp_path, solves):
    def interrupt(task, done, total):
        if task.startswith("Solving") and done == 4:
            raise KeyboardInterrupt

    output = tmp_path / "out" / "box.nc"
    with pytest.raises(KeyboardInterrupt):
        build_vessel(vessel, output, overrides=[FEW], progress=interrupt)
    assert not output.exists()
    damaged, *sound = output.parent.glob(".*/*.npz")
    damaged.write_bytes(damaged.read_bytes()[:999])
    solves.clear()
    resumed = build_vessel(vessel, output, overrides=[FEW])
    assert len(solves) == 7 - len(sound) <= 4
    assert list(output.parent.iterdir()) == [output]
    np.testing.assert_array_equal(resumed.rao, build_vessel(vessel, tmp_path / "whole.nc", overrides=[FEW]).rao)


def test_two_builds_share_a_folder(vessel, tmp_path):
    """The other is a process. The two have the same solution, so they meet in the same unfinished solves."""
    outputs = tmp_path / "out" / "box.nc", tmp_path / "out" / "other.nc"
    quiet = {"initializer": warnings.simplefilter, "initargs": ("ignore",)}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), **quiet) as pool:

        def run_the_other(task, done, total):
            if task.startswith("Solving") and done == 3:  # it finishes, and tidies the folder, in mid-build
                pool.submit(build_vessel, vessel, outputs[1], overrides=[FEW, *LOADING]).result()

        build_vessel(vessel, outputs[0], overrides=[FEW], progress=run_the_other)
    ours, theirs = (VesselDatabase.open(output).dataset for output in outputs)
    np.testing.assert_array_equal(ours.added_mass, theirs.added_mass)
    assert sorted(outputs[0].parent.iterdir()) == list(outputs)


def test_a_job_that_cannot_fit_or_be_written_is_refused_before_it_starts(vessel, tmp_path, solves, monkeypatch):
    with pytest.raises(InputError, match="cannot be written"):
        build_vessel(vessel, vessel / "box.nc")
    monkeypatch.setenv("LEESIDE_MEMORY_GB", "0.2")
    with pytest.raises(InputError, match=r"box\.toml: hull: .* need about 0\.\d+ GB of memory, and there are 0\.2 GB"):
        build_vessel(vessel, tmp_path / "box.nc")
    assert not solves
