"""A payload file becomes the solver's payload."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.coupling.case.payload import Anchor, DepthTable, PayloadFile
from leeside.coupling.parts.joints import Unit, left_apart, units_of
from leeside.coupling.parts.memory import Radiating, with_radiators
from leeside.coupling.parts.models import unit_model
from leeside.coupling.parts.shapes import mirror_flips
from leeside.coupling.parts.strips import UP, PartModel, StripGroup
from leeside.coupling.parts.tilted import Tilted, as_hung, follows_tilt, tilted_model
from leeside.errors import InputError, collected_warnings, held_warnings, warn
from leeside.files import StrPath
from leeside.hydro_db.payload import PartCurves, PayloadDatabase
from leeside.solver.model import AMPLITUDE_ROW, DEPTH_ROW, STRIP, Body
from leeside.waves import Water


@dataclass(frozen=True)
class BodyModel:
    """The solver's arrays for a payload or a spreader, and what the rest of Leeside must know of its shape."""

    arrays: Body
    centre_of_gravity: Floats  # in the file's axes; every other point here is measured from it
    part_names: tuple[str, ...]
    outlines: tuple[Floats, ...]  # points on the outside of each part
    curve_ups: dict[int, Floats] = field(default_factory=dict)  # the vertical for which a part's curves hold
    surface_warnings: tuple[str, ...] = ()  # those of its warnings that do not concern deep water
    untilted: "BodyModel | None" = None  # where it has curves for a tilt

    @property
    def level(self) -> "BodyModel":
        """For methods that take the payload as level."""
        return self.untilted or self

    @property
    def outline(self) -> Floats:
        return np.concatenate(self.outlines)


def dry_body(file: PayloadFile) -> Body:
    mass = 1e3 * file.mass_t
    return Body(mass, mass * np.diag(np.square(file.radii_of_gyration_m)), np.zeros(0, STRIP))


def _table_rows(table: DepthTable | None) -> list[tuple[float, float, float, float]]:
    if table is None:
        return []
    drags = table.linear_drag or table.added_mass, table.quadratic_drag or table.added_mass
    return list(zip(table.depth_m, table.added_mass, *drags, strict=True))


def _list_tables(group: StripGroup, depth_rows: list[Any], amplitude_rows: list[Any]) -> None:
    """Append a group's tables to the payload's, and point its strips to them."""
    strips = group.strips
    strips["table_start"], strips["amplitude_start"] = len(depth_rows), len(amplitude_rows)
    depth_rows += _table_rows(group.table)
    if group.amplitude_rows is not None:
        strips["amplitude_count"] = group.amplitude_rows.shape[1]
        amplitude_rows += group.amplitude_rows.ravel().tolist()
    strips["table_stop"], strips["amplitude_stop"] = len(depth_rows), len(amplitude_rows)


def _names(file: PayloadFile) -> Iterator[str]:
    for key, part in file.keyed_parts():
        name = part.name or f"{type(part).__name__.lower()} {key.partition('.')[2]}"
        yield from (f"{name} ({copy})" if part.mirror else name for copy, _ in enumerate(mirror_flips(part), 1))


def _units(file: PayloadFile, database: PayloadDatabase | None) -> list[Unit]:
    """A database that was built before parts were joined holds each of them alone."""
    parts = dict(file.keyed_parts())
    units = units_of(parts, lambda unit: database is None or unit.key in database.part_keys)
    if apart := left_apart(parts, units):
        warn(
            f"{', '.join(apart)}: touch, but the lift takes each as if alone, so their added mass and slamming can be "
            "far too low. Plates and boxes are joined if they take the same model and no typed added mass or table. "
            "With formulas they must also fill one rectangle or box."
        )
    return units


class _Shape(NamedTuple):
    """A unit's images that lie alike."""

    unit: Unit
    model: PartModel
    outlines: list[Floats]
    curves: PartCurves | None
    turn: Floats | None = None


def _shapes(file: PayloadFile, database: PayloadDatabase | None, density: float, source: StrPath) -> Iterator[_Shape]:
    for unit in _units(file, database):
        try:
            model, outlines = unit_model(unit, database, density)
        except ValueError as error:
            raise InputError(f"{source}: {unit.key}: {error}") from None
        is_computed = database is not None and unit.parts[0].coefficients != "formula"
        yield _Shape(unit, model, outlines, database.part(unit.key) if database and is_computed else None)


def _tilted_shapes(shape: _Shape, tilted: Tilted, density: float) -> Iterator[_Shape]:
    if not follows_tilt(shape.unit):
        yield shape
        return
    for key, unit, turn in as_hung(shape.unit, tilted.up):
        curves = tilted.database.part(key)
        yield _Shape(unit, tilted_model(shape.model, unit, curves, turn, density), shape.outlines, curves, turn)


def _warn_of_surface(shapes: list[_Shape], database: PayloadDatabase | None) -> None:
    for unit, *_ in shapes:
        if isinstance(part := unit.parts[0], Anchor) and not part.has_chamber:
            warn(
                f"{part.name or unit.key}: the resonance of the water inside, and the air above it, are left out. "
                "Check the lift with that water free to move (the key water_column), which can halve the limits."
            )
    if database and any(shape.curves is not None and shape.curves.memory is None for shape in shapes):
        warn(
            f"{database.source}: holds no retardation functions, so the payload makes no waves. Just under the "
            "surface the wave's force can then be half of the true one. Build it again."
        )


def _assembled(file: PayloadFile, shapes: list[_Shape], water: Water) -> BodyModel:
    centre, mass = np.array(file.centre_of_gravity_m), 1e3 * file.mass_t
    placed, outlines, ups = list[Any](), dict[int, Floats](), dict[int, Floats]()
    depth_rows, amplitude_rows, radiating = list[Any](), list[Any](), list[Radiating]()
    for unit, model, own_outlines, curves, turn in shapes:
        for group in model.groups:
            _list_tables(group, depth_rows, amplitude_rows)
        own = np.concatenate([group.strips for group in model.groups])
        radiating.append(Radiating(unit, own, model.outline, sum(map(len, placed)), curves, turn))
        has_curves = (own["table_stop"] > own["table_start"]) | (own["slam_area"] > 0) | (curves is not None)
        for flip, owners in zip(unit.flips, unit.owners, strict=True):
            strips = own.copy()
            for vector in ("axis", "swing_axis"):
                strips[vector] *= flip
            for point in ("centre", "wave_point"):
                strips[point] = strips[point] * flip - centre
            strips["part"] = owners[strips["part"]]
            placed.append(strips)
            outlines |= {owner: outline * flip - centre for owner, outline in zip(owners, own_outlines, strict=True)}
            ups |= dict.fromkeys(strips["part"][has_curves].tolist(), UP if turn is None else turn[2] * flip)
    strips = np.concatenate(placed)
    strips["slam_step_mass"] = mass / 2 * strips["slam_area"] / max(strips["slam_area"].sum(), 1e-9)
    tables = np.array(depth_rows, DEPTH_ROW), np.array(amplitude_rows, AMPLITUDE_ROW)
    arrays = with_radiators(Body(*dry_body(file)[:2], strips, *tables), radiating, water, centre)
    return BodyModel(arrays, centre, tuple(_names(file)), tuple(outlines[owner] for owner in sorted(outlines)), ups)


def payload_model(
    file: PayloadFile,
    density: float,
    database: PayloadDatabase | None = None,
    source: StrPath = "payload",
    tilted: Tilted | None = None,
) -> BodyModel:
    """`source` names the payload file in messages."""
    shapes, water = list(_shapes(file, database, density, source)), Water()
    if database is not None:
        water = Water(density=float(database.contents["rho"]), gravity=float(database.contents["g"]))
    with collected_warnings() as caveats:
        _warn_of_surface(shapes, database)
        level = _assembled(file, shapes, water)
    level = replace(level, surface_warnings=tuple(caveats))
    if tilted is None:
        return level
    with held_warnings():  # those of the level model again
        hung = _assembled(file, [each for shape in shapes for each in _tilted_shapes(shape, tilted, density)], water)
    return replace(hung, surface_warnings=level.surface_warnings, untilted=level)
