"""The panels that the `[hull]` table of a vessel file describes."""

import hashlib
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from leeside.bem.formats.offsets import OFFSET_SUFFIXES, read_offsets
from leeside.bem.formats.read import MOST_BYTES, read_panels
from leeside.bem.geometry.frame import trimmed, turned
from leeside.bem.geometry.measures import extent
from leeside.bem.geometry.panels import WettedSurface, with_images
from leeside.bem.mesh.floating import floating_position
from leeside.bem.mesh.hydrostatics import Hydrostatics
from leeside.bem.mesh.mend import MendedHull, Notice, WaterlineError, mended_hull
from leeside.bem.vessel.loading import Loading
from leeside.conventions import Floats
from leeside.coupling.case.hull import HullTable as HullTable
from leeside.coupling.case.keel import Keel
from leeside.coupling.case.loading import LoadingTable
from leeside.coupling.hull.advice import axis_advice, check_frame, check_loading, scale_advice, shape_caveats
from leeside.errors import InputError
from leeside.files import read_unpacked
from leeside.meshes.barge import barge_hull
from leeside.meshes.ship import ship_hull
from leeside.units import METRES
from leeside.waves import Water

_Pivot = tuple[float, float]
_OTHER_AXES, _OTHER_SCALE = 1.05, 3.0  # mass over displacement, or its inverse, at which each is suspected


@dataclass(frozen=True)
class Weight:
    """kg and m. z is above the waterline, or `above_keel`. With no x the keel stays level."""

    mass: float | None = None
    x: float | None = None
    z: float = 0.0
    above_keel: bool = False


@dataclass(frozen=True)
class PlacedHull:
    """Heights are in the mesh's frame, in metres, and `trim` is in radians, bow down."""

    surface: WettedSurface
    repairs: list[str]
    waterline_z: float = 0.0
    trim: float = 0.0
    keel_z: float = 0.0  # before it is trimmed


def hull_inputs(hull: HullTable) -> dict[str, Any]:
    """All in the table that decides the panels. A file counts by its content, so a moved folder is not rebuilt."""
    if hull.file is None:
        return hull.model_dump()
    digest = hashlib.sha256(read_unpacked(hull.file, MOST_BYTES)).hexdigest()
    return hull.model_dump() | {"mesh" if hull.mesh else "offsets": hull.file.name, "mesh_sha256": digest}


def hull_files(hull: HullTable) -> list[Path]:
    return [hull.file] if hull.file else []


def hull_surface(hull: HullTable, weight: Weight, loading: Loading, water: Water) -> tuple[WettedSurface, list[str]]:
    """The panels to solve on, and each repair that was made. The same inputs always give the same panels."""
    placed = placed_hull(hull, weight, water.density)
    check_loading(with_images(placed.surface.hull, in_y=placed.surface.symmetric), loading, water, hull)
    return placed.surface, placed.repairs


def weight_of(loading: LoadingTable) -> Weight:
    mass = loading.mass_matrix_si[0][0] if loading.mass_matrix_si else loading.mass_t and 1e3 * loading.mass_t
    if loading.centre_of_gravity_m is None:
        return Weight(mass, loading.lcg_m, loading.kg_m or 0.0, above_keel=True)
    return Weight(mass, loading.centre_of_gravity_m[0], loading.centre_of_gravity_m[2])


def keel_of(hull: HullTable, weight: Weight, density: float) -> Keel:
    """A level hull of a given draught is not read."""
    if hull.file is None or (hull.draught_m is not None and not hull.trim_deg):
        return Keel(0.0, -(hull.draught_m or 0.0))
    corners = _corners(hull, hull.file)
    pivot, level, trim = _afloat(corners, hull, weight, density)
    x, _, z = trimmed(np.array([0.0, 0.0, corners[..., 2].min()]), trim, pivot).tolist()
    return Keel(x, z - level, trim)


def _is_lofted(hull: HullTable, file: Path) -> bool:
    return hull.offsets is not None or file.suffix.lower() in OFFSET_SUFFIXES


def _corners(hull: HullTable, file: Path) -> Floats:
    """In metres, with x forward and z up."""
    corners = read_offsets(file) * METRES[hull.units] if _is_lofted(hull, file) else read_panels(file, hull.units)
    corners = turned(corners * hull.scale, hull.up_axis or "z", hull.forward_axis)
    check_frame(corners, hull)
    return corners


def placed_hull(hull: HullTable, weight: Weight, density: float) -> PlacedHull:
    """Read or make the hull, put it in the water, mend it, and remesh it if it needs that."""
    from leeside.bem.mesh.prepare import solvable_surface, usual_count

    if hull.file is None:
        return PlacedHull(_from_dimensions(hull, weight.mass, density), [])
    source, lofted, corners = str(hull.file), _is_lofted(hull, hull.file), _corners(hull, hull.file)
    keel = float(corners[..., 2].min())
    pivot, level, trim = _afloat(corners, hull, weight, density)
    mended = _checked(trimmed(corners, trim, pivot), level, hull, weight.mass, density)
    surface, repairs = solvable_surface(mended, source, hull.panels or (usual_count(mended.panels) if lofted else None))
    if lofted and not mended.rebuilt:  # the loft's own panels are no part of the user's input
        repairs = [repair for repair in repairs if isinstance(repair, Notice)]
    if hull.equilibrium:
        repairs.append(
            f"the hull floats at a draught of {-surface.hull[..., 2].min():.3f} m, trimmed "
            f"{abs(math.degrees(trim)):.3f} degrees by the {'bow' if trim > 0 else 'stern'}"
        )
    return PlacedHull(surface, repairs + ([] if hull.forward_axis else shape_caveats(mended.panels)), level, trim, keel)


def _from_dimensions(hull: HullTable, mass: float | None, density: float) -> WettedSurface:
    length, breadth, draught = (float(value or 0) for value in (hull.length_m, hull.breadth_m, hull.draught_m))
    if (displacement := 1e3 * hull.displacement_t if hull.displacement_t else mass) is None:
        raise InputError("hull.displacement_t: is missing. Give it, or loading.mass_t.")
    if not (0.8 < length / breadth < 30 and 0.5 < breadth / draught < 50):
        raise InputError(
            f"hull: {length:g} m long, {breadth:g} m wide and {draught:g} m deep are not a vessel's proportions"
        )
    try:
        if hull.form == "ship":
            half = ship_hull(length, breadth, draught, displacement / density, hull.panels or 2000)
        else:
            half = barge_hull(length, breadth, draught, displacement / density)
    except InputError as error:
        raise InputError(f"hull.form: {error}") from None
    from leeside.bem.mesh.prepare import solvable_surface, usual_count

    whole = MendedHull(with_images(half, in_y=True), [])
    count = None if hull.form == "ship" else hull.panels or usual_count(whole.panels)
    return solvable_surface(whole, "hull", count, keep=True)[0]


def _afloat(corners: Floats, hull: HullTable, weight: Weight, density: float) -> tuple[_Pivot, float, float]:
    """The point (x, z) about which the mesh is trimmed, the waterline's height in it, and the trim."""
    (aft, _, keel), fore = corners.min(axis=(0, 1)), corners[..., 0].max()
    if not hull.equilibrium:
        level = (hull.waterline_z_m or 0.0) if hull.draught_m is None else float(keel + hull.draught_m)
        trim = math.radians(hull.trim_deg)
        return ((aft + fore) / 2, level), level, trim
    if weight.mass is None:
        raise InputError(f"{hull.file}: hull.equilibrium needs the mass. Give loading.mass_t.")

    def height(level: float) -> float:
        return weight.z + (keel if weight.above_keel else level)

    level, trim = floating_position(corners, weight.mass / density, weight.x, height, str(hull.file))
    return (weight.x or 0.0, height(level)), level, trim


def _checked(corners: Floats, level: float, hull: HullTable, mass: float | None, density: float) -> MendedHull:
    """The mended hull, unless another unit, scale or axis explains why it is open or does not carry its mass."""
    volume = None if mass is None else mass / density
    try:
        mended = mended_hull(corners, level, str(hull.file))
    except InputError as error:
        unset = isinstance(error, WaterlineError) and hull.draught_m is None and hull.waterline_z_m is None
        advice = " The keys are hull.draught_m (`draught_m`) and hull.waterline_z_m (`waterline_z_m`)." if unset else ""
        raise InputError(f"{error}{advice}{axis_advice(corners, hull, volume)}") from None
    if volume is None:
        return mended
    displaced = Hydrostatics.of(mended.panels).volume
    mismatch = max(volume / displaced, displaced / volume)
    advice = axis_advice(corners, hull, volume) if mismatch > _OTHER_AXES else ""
    if mismatch > _OTHER_SCALE and not advice:
        # A draught in metres does not grow with the mesh, and the waterline z = 0 does.
        fixed = hull.draught_m is not None or bool(hull.waterline_z_m)
        advice = (
            " Check hull.units and hull.scale."
            if fixed
            else " " + scale_advice(hull, float(np.cbrt(volume / displaced)))
        )
        advice = f" The hull is {extent(mended.panels):.4g} m long.{advice} Or is the mass not in tonnes?"
    if advice:
        raise InputError(
            f"{hull.file}: the mass is {volume * density / 1e3:.6g} t, but the hull displaces "
            f"{displaced * density / 1e3:.6g} t at this draught.{advice}"
        )
    return mended
