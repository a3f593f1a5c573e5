"""A payload file, or a bare mesh, becomes a payload database."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from pydantic import ValidationError

from leeside.cache import digest, is_sealed
from leeside.casefile import Table, apply_override, load_case, read_toml, start_of_paths
from leeside.changes import Changes, as_overrides
from leeside.conventions import Floats
from leeside.coupling.case.payload import Body, DatabaseTable, Part, PayloadFile
from leeside.coupling.parts.joints import joints, units_of
from leeside.coupling.parts.shapes import geometry, has_shape, strips_of
from leeside.coupling.parts.tilted import Tilted, as_hung, follows_tilt, rounded_up, tilted_part
from leeside.dict_cases import Case, case_file, case_text, kept_case
from leeside.errors import InputError, collected_warnings, warn
from leeside.files import StrPath, check_output, check_writable
from leeside.hydro_db.netcdf import input_hash, write_dataset
from leeside.hydro_db.payload import PayloadDatabase
from leeside.hydro_db.payload_schema import LOWERING, PAYLOAD_FORMAT
from leeside.progress import Progress, silent
from leeside.sources import code_digest
from leeside.waves import Water

__all__ = ["build_payload"]

_MOST_SHAPES = 100  # with their mirror images
_LARGEST_PART, _SMALLEST_PART = 500.0, 0.005  # m
_SEA = Water()


class _BareMesh(Table):
    """What a mesh without a payload file stands for."""

    name: str
    bodies: tuple[Body]
    database: DatabaseTable = DatabaseTable()


def build_payload(
    payload_file_or_mesh: Case,
    output: StrPath,
    *,
    overrides: Changes = (),
    water: Water = _SEA,
    progress: Progress = silent,
) -> xr.Dataset:
    """Build a payload's database, or reuse `output` if the same code built it from the same shapes and settings.

    Either way the build's warnings are given.

    Parameters
    ----------
    payload_file_or_mesh : path or dict
        A payload file, a dict of its keys, or a bare mesh, which is then the one entry of `[[bodies]]`.
    output : path
        The netCDF file to write.
    overrides : dict or list of str
        Changes to the payload file, as `{"bodies.thin": True}` or `["bodies.thin=true"]`.
    water : Water
        Its density in kg/m³ and gravity in m/s². It is taken as deep.
    progress : callable
        Called as the work goes on, with the task's name, the steps done and the steps in all.

    Returns
    -------
    xarray.Dataset
        The database in SI units and radians: added mass, damping and wave forces over `submergence` in m, for the whole
        payload and for each computed part.
    """
    source = Path(case_file(payload_file_or_mesh, "payload"))
    return payload_database(source, output, as_overrides(overrides), water, progress).dataset


def payload_database(
    source: Path, output: StrPath, overrides: Sequence[str], water: Water, progress: Progress
) -> PayloadDatabase:
    """As `build_payload`."""
    name, parts, table = _read(source, overrides)
    check_output(output, [".nc"], [source, *(part.mesh for part in parts.values() if isinstance(part, Body))])
    inputs = _inputs(source, parts, table, water)
    key = digest(input_hash(inputs), code_digest(__name__))
    stated = {"name": name, "payload_file": _payload_file(source, overrides)}
    if (database := _reused(output, key)) is None:
        check_writable(Path(output))
        with collected_warnings() as caveats:
            solved = _solve(source, parts, table, water, progress)
        database = PayloadDatabase(solved.assign_attrs(PAYLOAD_FORMAT.attributes(inputs, caveats)))
    speed, held = table.lowering_speed_m_s, database.contents
    if held.get("lowering_speed") != speed or any(held.attrs.get(each) != text for each, text in stated.items()):
        dataset = database.dataset.assign(database.lowering(speed)[list(LOWERING)]).assign_attrs(stated)
        write_dataset(dataset, output, keys=[key])
        database = PayloadDatabase(dataset, str(output))
    database.contents.encoding["case_file"] = str(source.absolute())
    if water.depth < held["curve_submergence"][-1] / 2:
        warn(f"{source}: the payload's curves are for deep water, and leave out the seabed at {water.depth:g} m")
    return database


def _payload_file(source: Path, overrides: Sequence[str]) -> str:
    """A database carries its payload file, so that a lift needs nothing else. A bare mesh has none."""
    if source.suffix.lower() != ".toml":
        return ""
    entries = read_toml(source)
    for override in overrides:
        apply_override(entries, override)
    return case_text(entries, "payload")


def payload_file_in(database: PayloadDatabase) -> Path:
    """The payload file that a finished database carries. Its meshes are looked for from the database's folder."""
    if not (text := database.contents.attrs.get("payload_file")):
        raise InputError(
            f"{database.source}: does not hold the payload's mass and drag, which a lift needs. "
            "Give the payload file, or build the database from it again"
        )
    return kept_case(str(text), "payload", start_of_paths(Path(database.source).parent))


def check_built_for(database: PayloadDatabase, source: Path, file: PayloadFile, water: Water) -> None:
    """Refuse a finished database whose curves are not those of this payload in this water."""
    built = json.loads(database.contents.attrs["inputs"])
    wanted = json.loads(json.dumps(_inputs(source, dict(file.keyed_parts()), file.database, water), default=str))
    if others := sorted(key for key in built.keys() | wanted.keys() if built.get(key) != wanted.get(key)):
        raise InputError(
            f"{database.source}: is a finished database, and was built with another {' and '.join(others[:5])} than "
            "this lift has. Give the payload file in its place"
        )


def tilted_curves(
    source: Path, file: PayloadFile, up: Floats, beside: Path, water: Water, progress: Progress = silent
) -> Tilted | None:
    """For a payload that hangs with `up` as the vertical in its axes. They are kept `beside` its level database."""
    parts = dict(file.keyed_parts())
    units = [unit for unit in units_of(parts) if follows_tilt(unit)]
    if (rounded := rounded_up(up)) is None or not units:
        return None
    inputs = _inputs(source, parts, DatabaseTable(refinement=file.database.refinement), water)
    inputs |= {"up": rounded.tolist(), "tilted": [unit.key for unit in units]}
    key = digest(input_hash(inputs), code_digest(__name__))
    output = beside.with_stem(f"{beside.stem}-tilted-{digest(rounded, inputs['tilted'])[:10]}")
    if (database := _reused(output, key)) is None:
        from leeside.bem.payload.build import solve_tilted

        shapes = [tilted_part(*hung, file.database.refinement) for unit in units for hung in as_hung(unit, rounded)]
        try:
            with collected_warnings() as caveats:
                dataset = solve_tilted(shapes, water, progress)
        except InputError as error:
            warn(f"The parts keep their level curves, since those for the payload's tilt cannot be computed. {error}")
            return None
        dataset = dataset.assign_attrs(PAYLOAD_FORMAT.attributes(inputs, caveats))
        write_dataset(dataset, output, keys=[key])
        database = PayloadDatabase(dataset, str(output))
    return Tilted(rounded, database)


def _read(source: Path, overrides: Sequence[str]) -> tuple[str, dict[str, Part], DatabaseTable]:
    if source.suffix.lower() == ".toml":
        payload = load_case(source, PayloadFile, overrides)
        return payload.name, dict(payload.keyed_parts()), payload.database
    entries = {"name": source.name, "bodies": [{"mesh": source.name}]}
    for override in overrides:
        apply_override(entries, override)
    try:
        bare = _BareMesh.model_validate(entries, context={"folder": source.parent})
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(key for key in fault["loc"] if isinstance(key, str))
        raise InputError(f"{source}: {key}: {fault['msg']} (found {str(fault['input'])[:60]})") from None
    return bare.name, {"bodies.1": bare.bodies[0]}, bare.database


def _inputs(source: Path, parts: dict[str, Part], table: DatabaseTable, water: Water) -> dict[str, Any]:
    """All that decides the result."""
    inputs: dict[str, Any] = {"database": table.model_dump(exclude={"lowering_speed_m_s"})}
    for key, part in parts.items():
        try:
            inputs[key] = geometry(part)
        except InputError as error:
            raise InputError(f"{source}: {key}.mesh: {error}" if source.suffix == ".toml" else str(error)) from None
    if joined := joints(parts):
        inputs["joined"] = joined
    return inputs | {"density": float(water.density), "gravity": float(water.gravity)}


def _reused(output: StrPath, key: str) -> PayloadDatabase | None:
    """The stored database, with its warnings given again, if it answers to the key."""
    try:
        database = PayloadDatabase.open(output) if is_sealed(output, key) else None
    except InputError:
        return None
    for message in database.warnings if database else ():
        warn(message)
    return database


def _solve(source: Path, parts: dict[str, Part], table: DatabaseTable, water: Water, progress: Progress) -> xr.Dataset:
    from leeside.bem.payload.build import DEFAULT_PERIODS, Settings, solve_payload

    computed = [unit.computed(table.refinement) for unit in units_of(parts) if has_shape(unit.parts[0])]
    if sum(len(part.flips) for part in computed) > _MOST_SHAPES:
        raise InputError(f'{source}: has over {_MOST_SHAPES} parts to compute. Give members coefficients = "formula".')
    for part in computed:
        size = np.sort(part.shape.skin.size) if len(part.shape.skin) else np.zeros(3)
        if size[2] > _LARGEST_PART or size[1] < _SMALLEST_PART:
            raise InputError(f"{source}: {part.key}: measures {size[1]:.3g} by {size[2]:.3g} m. Check the units.")
    settings = Settings(
        at_once=table.solve == "whole",
        tilt=(math.radians(table.tilt_deg[0]), math.radians(table.tilt_deg[1])),
        submergences=table.submergences_m,
        periods=DEFAULT_PERIODS if table.periods_s is None else table.periods_s,
        headings=list(np.radians(np.unique(np.mod(table.headings_deg, 360).round(9)))),
        refinement=table.refinement,
    )
    strips = strips_of([part for part in parts.values() if not has_shape(part)], water.density)
    return solve_payload(computed, strips, settings, water, progress)
