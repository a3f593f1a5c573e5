"""Parts become the arrays of a payload database."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from scipy.spatial.transform import Rotation

from leeside.bem.geometry.clip import displacement
from leeside.bem.geometry.raster import projected_area
from leeside.bem.geometry.surface import JUMP, side_by_side
from leeside.bem.payload.curves import as_repeated_depths
from leeside.bem.payload.group import SHALLOW_COVER, Group, error_of, extrapolated
from leeside.bem.payload.lattice import Joined
from leeside.bem.payload.memory import memory_values
from leeside.bem.payload.part import (
    FIT_HEADINGS,
    KC,
    KC_PERIODS,
    TILTED_HEADINGS,
    buoyancy_centres,
    column_values,
    fit_wavenumbers,
    kc_values,
    part_values,
    with_positive_diagonal,
)
from leeside.bem.payload.pile_up import add_pile_up, add_to_whole
from leeside.bem.payload.remeshed import Remeshed
from leeside.bem.payload.shapes import Can, ComputedPart
from leeside.bem.payload.strips import Strips
from leeside.bem.payload.whole import Copy, Whole
from leeside.conventions import Floats
from leeside.errors import warn
from leeside.hydro_db.payload_schema import COLUMNS, MEMORY_ROWS, PARTS, payload_dataset
from leeside.progress import Progress, silent
from leeside.waves import Water

DEFAULT_PERIODS = (4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 12.0, 16.0)  # s
_WAVE_WORK = 1.5e8  # pairs of triangles over all depths and periods, up to which waves are solved on both meshes
_POOR = 0.03  # an error estimate above this share of the largest added mass draws a warning


@dataclass(frozen=True)
class Settings:
    """Angles are in radians. Without submergences, they are chosen to suit the shape."""

    at_once: bool = True
    tilt: tuple[float, float] = (0.0, 0.0)
    submergences: Sequence[float] = ()
    periods: Sequence[float] = DEFAULT_PERIODS
    headings: Sequence[float] = (0.0,)
    refinement: float = 1.0


def solve_payload(
    parts: Sequence[ComputedPart], strips: Strips, settings: Settings, water: Water, progress: Progress = silent
) -> xr.Dataset:
    """The database of computed parts and of strips, without its attributes."""
    headings = np.append(FIT_HEADINGS, settings.headings)
    groups = [Group([part.shape], headings) for part in parts]
    for part, group in zip(parts, groups, strict=True):
        _solve_curve(part.key, group, fit_wavenumbers(water), progress)
    values = _parts(parts, groups, water, progress)
    pile_up = values.pop("pile_up", np.zeros((0, 2)))

    copies = [Copy(part.key, group, flip) for part, group in zip(parts, groups, strict=True) for flip in part.flips]
    whole = upright = Whole(copies, strips, settings.at_once)
    if any(settings.tilt):
        turn = Rotation.from_euler("xy", settings.tilt).as_matrix()
        whole = Whole(_tilted(copies, turn, settings.refinement, progress), strips.transformed(turn), settings.at_once)
    levels = whole.levels(dense=False)
    depths = levels - whole.bottom
    if settings.submergences:
        depths = np.unique(settings.submergences)
        levels = whole.bottom + depths
    waves = _in_waves(whole, levels, headings, settings, water, progress) if settings.periods else {}
    for together in dict.fromkeys(each.together for each in (whole, upright) if each.together):
        together.solve(list(together.levels), False, (), "Interaction of the parts", progress)
    if upright.together:
        values["part_interaction"] = water.density * _shares_of_interaction(upright, parts, values)
    values |= _at_infinity(whole, levels, bool(settings.submergences), water) | _dense_curve(whole, water)
    if waves:
        values |= _with_limit(waves, values["added_mass_at_infinity"], values["added_mass_error"])
    values |= {"submergence": depths, "rho": water.density, "g": water.gravity, "water_depth": math.inf}
    for index, part in enumerate(parts):
        if part.with_pile_up and any(settings.tilt):
            warn(f"{part.key}: Wagner's curve is in the part's own rows, but not in those of the tilted payload")
        elif part.with_pile_up:
            rows, height = values["row_part"] == index, part.shape.skin.bounds[0, 2] - whole.bottom
            excess = len(part.flips) * pile_up[rows].T
            add_to_whole(values, values["part_submergence"][rows] + height, excess, water.density)
    return payload_dataset(values)


def solve_tilted(parts: Sequence[ComputedPart], water: Water, progress: Progress = silent) -> xr.Dataset:
    """A database that holds nothing but these parts, each alone."""
    groups = [Group([part.shape], TILTED_HEADINGS) for part in parts]
    for part, group in zip(parts, groups, strict=True):
        _solve_curve(part.key, group, fit_wavenumbers(water), progress)
    values = _parts(parts, groups, water, progress)
    del values["pile_up"]
    return payload_dataset(values | {"rho": water.density, "g": water.gravity})


def _tilted(copies: Sequence[Copy], turn: Floats, refinement: float, progress: Progress) -> list[Copy]:
    """Images in a plane that the tilt leaves in place still share their solutions."""
    stays = np.isclose(turn.diagonal(), 1, rtol=0, atol=1e-14)
    groups: dict[tuple[str, bytes], Group] = {}
    tilted = []
    for copy in copies:
        key = copy.key, copy.flip[~stays].tobytes()
        if key not in groups:
            skin = copy.original.shapes[0].skin.transformed(turn * np.where(stays, 1, copy.flip))
            groups[key] = Group([Remeshed(skin, refinement, copy.key)], copy.original.headings)
            _solve_curve(f"{copy.key}, tilted ({len(groups)})", groups[key], (), progress)
        tilted.append(Copy(copy.key, groups[key], np.where(stays, copy.flip, 1)))
    return tilted


def _solve_curve(name: str, group: Group, wavenumbers: Sequence[float], progress: Progress) -> None:
    group.solve(list(group.levels), False, wavenumbers, f"{name}: coarse mesh", progress)
    group.solve(list(group.levels), True, (), f"{name}: fine mesh", progress)
    pair = group.curve(group.levels).diagonal(axis1=2, axis2=3)[..., :3].swapaxes(0, 1)
    error = error_of(pair).max() / extrapolated(pair).max()
    for level in group.curve.steep_ends:
        warn(
            f"{name}: A33 all but jumps at a depth of {level - group.levels[0]:.3g} m, as when a sloping roof closes. "
            "Use the impulse there: the peak of the slamming force depends on the depths that were solved."
        )
    if group.shapes[0].is_rough:
        warn(f"{name}: has details that its panels follow poorly, so its added mass may be 5% too low")
    if error > _POOR:
        warn(f"{name}: its added mass may be {error:.0%} off, by two meshes. Raise database.refinement.")


def _parts(parts: Sequence[ComputedPart], groups: Sequence[Group], water: Water, progress: Progress) -> dict[str, Any]:
    """The parts' entries, joined along their first dimension."""
    entries: list[dict[str, Any]] = []
    for index, (part, group) in enumerate(zip(parts, groups, strict=True)):
        entry = part_values(part, group, water)
        entry["pile_up"] = np.zeros((len(entry["part_submergence"]), 2))
        if part.with_pile_up:
            entry["pile_up"] = add_pile_up(entry, part, water.density)
        entry["row_part"] = np.full(len(entry["part_submergence"]), index)
        entry |= memory_values(part, group, fit_wavenumbers(water), water, progress)
        entry["memory_part"] = np.full(len(entry["memory_submergence"]), index)
        if isinstance(part.shape, Can) and part.shape.roof and part.shape.wall_thickness:
            entry |= column_values(part.shape, water)
            entry["column_part"] = np.full(len(entry["column_submergence"]), index)
        is_one_wall = not isinstance(part.shape, Joined) or part.shape.lattice.is_flat
        entries.append(
            entry | (kc_values(part, group, water) if part.open_ratio and is_one_wall and part.turn is None else {})
        )
    values: dict[str, Any] = {}
    for name in dict.fromkeys(name for entry in entries for name in entry):
        found = [entry[name] for entry in entries if name in entry]
        has_rows = name in (*COLUMNS, *MEMORY_ROWS, "pile_up") or (name in PARTS and PARTS[name].dims[0] == "row")
        values[name] = np.concatenate(found) if has_rows else np.array(found)
    return values | ({"kc": KC, "kc_period": KC_PERIODS} if "kc_part" in values else {})


def _shares_of_interaction(whole: Whole, parts: Sequence[ComputedPart], values: dict[str, Any]) -> Floats:
    """For each of the parts' rows. A part's last row holds for deep water, where all its neighbours are wet."""
    shares = []
    for index, part in enumerate(parts):
        depths = values["part_submergence"][values["row_part"] == index]
        levels = part.shape.skin.bounds[0, 2] + depths + JUMP * (np.diff(depths, prepend=-1) == 0)
        shares.append(whole.share_of_interaction(part.key, np.append(levels[:-1], math.inf)))
    return np.concatenate(shares)


def _at_infinity(whole: Whole, levels: Floats, solved: bool, water: Water) -> dict[str, Any]:
    skins = [copy.shape.skin for copy in whole.copies]
    area = whole.strips.projected_area + (projected_area(side_by_side(skins), 2) if skins else 0.0)
    moments = whole.strips.displacement(levels)
    for skin in skins:
        moments += [displacement(skin, level) for level in np.minimum(levels, skin.bounds[1, 2] + 1)]
    pair, slope = whole.sum_of_parts(levels, solved), whole.slope(levels) * (2 / area if area else 0.0)
    return {
        "added_mass_at_infinity": water.density
        * with_positive_diagonal(extrapolated(pair) + whole.interaction(levels)),
        "added_mass_error": water.density * error_of(pair).diagonal(axis1=1, axis2=2),
        "added_mass_sum_of_parts": water.density * with_positive_diagonal(extrapolated(pair)),
        "displaced_volume": moments[:, 0],
        "centre_of_buoyancy": buoyancy_centres(moments, np.array([0.0, 0.0, whole.bottom])),
        "slamming_coefficient": extrapolated(slope),
        "slamming_coefficient_error": error_of(slope),
        "projected_area": area,
    }


def _dense_curve(whole: Whole, water: Water) -> dict[str, Any]:
    levels = whole.levels(dense=True)
    pair = water.density * whole.sum_of_parts(levels)[..., 2, 2]
    return {
        "curve_submergence": as_repeated_depths(levels - whole.bottom),
        "curve_added_mass": extrapolated(pair) + water.density * whole.interaction(levels)[:, 2, 2],
        "curve_added_mass_error": error_of(pair),
        "curve_sum_of_parts": extrapolated(pair),
        "curve_slope": water.density * extrapolated(whole.slope(levels)),
    }


def _in_waves(
    whole: Whole, levels: Floats, headings: Floats, settings: Settings, water: Water, progress: Progress
) -> dict[str, Any]:
    """With `added_mass` still less its limit, and `frequency_error` in kg and only of what both meshes solved."""
    omega = np.unique(2 * np.pi / np.array(settings.periods))
    wavenumbers = list(omega**2 / water.gravity)
    work = len(levels) * len(omega)
    refined = [g for g in whole.groups if settings.submergences and max(work, 10) * g.pairs(True) < _WAVE_WORK]
    for number, group in enumerate(whole.groups, 1):
        task = "Waves on the whole payload" if len(whole.groups) == 1 else f"Waves {number} of {len(whole.groups)}"
        for fine in (False, True)[: 1 + (group in refined)]:
            group.solve(list(levels), fine, wavenumbers, task + ": fine mesh" * fine, progress)
        _check_wavelength(group, max(wavenumbers), group in refined)
    found, errors = zip(*(whole.in_waves(level, wavenumbers, headings, refined) for level in levels), strict=True)
    radiation, excitation, froude_krylov = (water.density * np.array(array) for array in zip(*found, strict=True))
    shallow = np.array([any(g.with_cover(level, SHALLOW_COVER) > level for g in whole.groups) for level in levels])
    if settings.submergences and shallow.any():
        depths = ", ".join(f"{depth:g}" for depth in levels[shallow] - whole.bottom)
        warn(
            f"at {depths} m a flat top lies just under the surface. Linear theory's added mass grows without bound "
            "there in long waves, while real waves break. The added mass at infinity and the slamming curve hold."
        )
    return {
        "omega": omega,
        "wave_direction": headings[len(FIT_HEADINGS) :],
        "added_mass": radiation.real,
        "radiation_damping": radiation.imag * omega[:, None, None],
        "excitation_force": water.gravity * excitation[:, :, len(FIT_HEADINGS) :],
        "Froude_Krylov_force": water.gravity * froude_krylov[:, :, len(FIT_HEADINGS) :],
        "frequency_error": water.density * np.array(errors),
        "shallow_cover": shallow.astype(np.int8),
    }


def _check_wavelength(group: Group, k: float, fine: bool) -> None:
    side = math.sqrt(2 * group.surface(group.levels[-1], fine).areas.max())
    if k * side > 2 * np.pi / 8:
        warn(
            f"waves {2 * np.pi / k:.3g} m long span fewer than 8 panels of {side:.2g} m, so the results at that period "
            "are rough. Raise database.refinement, or leave the period out."
        )


def _with_limit(waves: dict[str, Any], at_infinity: Floats, error: Floats) -> dict[str, Any]:
    """Where only the coarse mesh met the waves, their share is taken to err as it does at infinity: 4 estimates."""
    share = waves["added_mass"] + 1j * waves["radiation_damping"] / waves["omega"][:, None, None]

    def largest(matrices: Any) -> Floats:
        return np.maximum(np.abs(matrices.diagonal(axis1=-2, axis2=-1)[..., :3]).max(axis=-1), 1e-30)

    of_limit = error[:, :3].max(axis=1)[:, None]
    of_share = largest(waves["frequency_error"])
    of_share = np.where(of_share > 1e-30, of_share, 4 * of_limit * largest(share) / largest(at_infinity)[:, None])
    relative = np.minimum((of_limit + of_share) / largest(share + at_infinity[:, None]), 1.0)
    return waves | {
        "added_mass": waves["added_mass"] + at_infinity[:, None],
        "frequency_error": np.where(of_limit > 0, relative, 0.0),
    }
