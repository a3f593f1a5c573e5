"""A vessel file becomes a vessel database."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from leeside.bem.engine import Engine
from leeside.bem.geometry.panels import whole_hull
from leeside.bem.vessel.store import SolutionStore
from leeside.cache import answers_to, digest, is_sealed
from leeside.casefile import (
    start_of_paths,
)
from leeside.changes import Changes, as_overrides
from leeside.coupling.case.conditions import MOVED_KG
from leeside.coupling.hull.crane_base import off_the_hull
from leeside.coupling.hull.panels import HullTable, hull_files, hull_inputs
from leeside.coupling.vessel_case import VesselFile, load_vessel
from leeside.dict_cases import Case, case_file
from leeside.errors import InputError, warn
from leeside.files import StrPath, check_writable
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import input_hash, write_dataset
from leeside.hydro_db.vessel import VesselDatabase
from leeside.hydro_db.vessel_schema import VESSEL_FORMAT
from leeside.progress import Progress, silent
from leeside.sources import code_digest


def build_vessel(
    vessel_file: Case,
    output: StrPath,
    *,
    engine: Engine = "fast",
    overrides: Changes = (),
    progress: Progress = silent,
) -> xr.Dataset:
    """Build a vessel's database, or reuse `output` if the same code built it from the same inputs.

    Either way the build's warnings are given. A new loading takes its solution from a database of the same panels,
    water and waves, beside `output` or in `.leeside` beside the vessel file.

    Parameters
    ----------
    vessel_file : path or dict
        A vessel file, or a dict of its keys.
    output : path
        The netCDF file to write.
    engine : str
        "fast", or "stock" to solve with Capytaine as it ships.
    overrides : dict or list of str
        Changes to the vessel file, as `{"loading.kg_m": 11}` or `["loading.kg_m=11"]`. The key `condition` chooses a
        loading condition.
    progress : callable
        Called as the work goes on, with the task's name, the steps done and the steps in all.

    Returns
    -------
    xarray.Dataset
        The database in SI units and radians, with `added_mass`, `radiation_damping`, `excitation_force` and `rao` over
        `omega` in rad/s. `wave_direction_deg` selects a heading.
    """
    return vessel_database(case_file(vessel_file, "vessel"), output, as_overrides(overrides), engine, progress).dataset


def vessel_database(
    vessel_file: StrPath, output: StrPath, overrides: Sequence[str], engine: Engine, progress: Progress
) -> VesselDatabase:
    """As `build_vessel`."""
    build = VesselBuild(vessel_file, output, overrides, engine)
    database = build.finished()
    if database is None:
        database = VesselDatabase(build.write(*build.solver()(store=build.store, progress=progress)), str(output))
    for message in database.warnings:
        warn(message)
    return database


class VesselBuild:
    """The steps of `build_vessel`, of which the solve may run on another machine."""

    def __init__(
        self, vessel_file: StrPath, output: StrPath, overrides: Sequence[str] = (), engine: Engine = "fast"
    ) -> None:
        self.source, self.output, self.engine = Path(vessel_file), Path(output), engine
        self.vessel = vessel = load_vessel(vessel_file, overrides)
        self.inputs = _inputs(vessel, engine, vessel_file)
        _check_output(self.output, self.source, *hull_files(vessel.hull), *vessel.loading.files())
        self.key = digest(input_hash(self.inputs), code_digest(__name__))
        self.store = SolutionStore(self.output, start_of_paths(self.source.parent) / ".leeside")
        self._doubts: list[str] = []

    def finished(self) -> VesselDatabase | None:
        """The database, if it is up to date."""
        if not is_sealed(self.output, self.key):
            return None
        try:
            return VesselDatabase.open(self.output)
        except InputError:
            return None

    def solver(self) -> Callable[..., tuple[Contents, list[str]]]:
        """Mesh the hull. What is returned reads no file and can be pickled, and its result goes to `write`."""
        from leeside.bem.vessel.build import solve_vessel

        vessel, (centre, centre_afloat) = self.vessel, _centre_keys(self.vessel)
        check_writable(self.output)
        if vessel.loading.kg_m is None and is_sealed(self.output, centre) and not is_sealed(self.output, centre_afloat):
            warn(f"{self.source}: {MOVED_KG}")
        (surface, repairs), outfit = vessel.surface(), vessel.outfit()
        self._doubts = [*repairs, *off_the_hull(whole_hull(surface), [outfit.base_of(each) for each in outfit.cranes])]
        return partial(
            solve_vessel,
            surface,
            vessel.loaded(),
            vessel.water.in_si(),
            omega=vessel.waves.omega(),
            wave_directions=vessel.waves.wave_directions(),
            moonpool_damping=vessel.moonpool.damping_ratio,
            engine=self.engine,
            source=str(self.source),
        )

    def write(self, contents: Contents, warnings: Sequence[str]) -> Contents:
        messages = [f"{self.vessel.name}: {message}" for message in (*self._doubts, *warnings)]
        contents = contents.with_attrs(_own_attributes(self.vessel), **VESSEL_FORMAT.attributes(self.inputs, messages))
        keys = self.key, contents.attrs["solution_hash"], input_hash(self.inputs["hull"]), *_centre_keys(self.vessel)
        try:
            write_dataset(contents, self.output, keys=keys)
        except InputError:
            if self.finished() is None:  # else another build got there first, and Windows keeps its file
                raise
        self.store.tidy(contents.attrs["solution_hash"])
        return contents


def _own_attributes(vessel: VesselFile) -> dict[str, Any]:
    stated = {"name": vessel.name, "condition": vessel.condition, "kg_m": vessel.loading.kg_m}
    return {key: value for key, value in stated.items() if value is not None} | vessel.outfit().attributes()


def _centre_keys(vessel: VesselFile) -> tuple[str, str]:
    """Of a centre of gravity that is given from the waterline: alone, and with that waterline."""
    centre = digest(vessel.name, vessel.loading.centre_of_gravity_m)
    return centre, digest(centre, vessel.hull.draught_m, vessel.hull.waterline_z_m)


def holds_hull(database: StrPath, hull: HullTable) -> bool:
    """Whether a database was built from this hull."""
    return answers_to(database, input_hash(hull_inputs(hull)))


def _inputs(vessel: VesselFile, engine: Engine, vessel_file: StrPath) -> dict[str, Any]:
    """All that decides the result."""
    inputs = vessel.model_dump(exclude={"conditions"}) | {"loading": vessel.loading.inputs(), "engine": engine}
    try:
        return inputs | {"hull": hull_inputs(vessel.hull)}
    except InputError as error:
        raise InputError(f"{vessel_file}: hull.mesh: {error}") from None


def _check_output(output: Path, *inputs: Path) -> None:
    if output.is_dir():
        raise InputError(f"{output}: is a folder. Give the name of a file, such as vessel.nc.")
    if output.exists() and any(output.samefile(path) for path in inputs):
        raise InputError(f"{output}: is an input of this build. Give another name, such as vessel.nc.")
