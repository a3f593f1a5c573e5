"""What the lift needs of one part: its curves, the point where it feels the wave, its water column and its openings."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from leeside.bem.dipoles.equations import Dipoles
from leeside.bem.geometry.clip import displacement
from leeside.bem.geometry.raster import projected_area
from leeside.bem.payload.curves import as_repeated_depths, levels_of
from leeside.bem.payload.forces import column_impedance
from leeside.bem.payload.group import SHALLOW_COVER, Group, about_origin, error_of, extrapolated
from leeside.bem.payload.modes import wave_head
from leeside.bem.payload.perforation import loss_coefficient, perforation_factor, porous_added_mass
from leeside.bem.payload.shapes import Can, ComputedPart
from leeside.conventions import Floats
from leeside.waves import Water

FIT_PERIODS = np.array([6.0, 8.0, 10.0, 12.0])  # s, over which the wave point is fitted
FIT_HEADINGS = np.array([0.0, np.pi / 2])  # the first two of every group's headings
TILTED_HEADINGS = np.arange(4) * np.pi / 2  # a tilted part differs between its two sides
KC = np.array([0.01, 0.02, 0.035, 0.06, 0.1, 0.15, 0.22, 0.33, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 4.5, 7.0, 10.0])
KC_PERIODS = np.array([3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 12.0, 14.0, 17.0, 20.0])
_COLUMN_DEPTHS = np.array([0.03, 0.1, 0.2, 0.35, 0.55, 0.75, 1.0])  # of the can's height


def buoyancy_centres(moments: Floats, dry: Floats) -> Floats:
    """From volumes with their first moments (level, 4). Where there is no volume, the point `dry`."""
    wet = moments[:, :1] > 1e-12
    return np.where(wet, moments[:, 1:] / np.where(wet, moments[:, :1], 1.0), dry)


def with_positive_diagonal(matrices: Floats) -> Floats:
    """Where the true added mass is 0, extrapolation may overshoot it."""
    return np.where(np.eye(6, dtype=bool), np.maximum(matrices, 0), matrices)


def part_values(part: ComputedPart, group: Group, water: Water) -> dict[str, Any]:
    """The part's entries in the database."""
    skin, levels = part.shape.skin, levels_of(group.spans, dense=True)
    shift = about_origin(-part.reference_point)
    pair = (shift @ group.curve(levels) @ shift.T).swapaxes(0, 1)
    moments = np.array([displacement(skin, level) for level in np.minimum(levels, skin.bounds[1, 2] + 1)])
    keel = np.append(skin.bounds[:, :2].mean(axis=0), levels[0])
    fits = np.array([_wave_point(group, level, water) for level in group.levels])
    fits = np.apply_along_axis(lambda solved: np.interp(levels, group.levels, solved), 0, fits)
    return {
        "part": part.key,
        "part_reference_point": part.reference_point,
        "part_lowest_z": levels[0] - part.reference_point[2],
        "part_size": skin.size,
        "part_projected_area": [projected_area(skin, axis) for axis in range(3)],
        "part_perforation_factor": perforation_factor(100 * part.open_ratio),
        "part_submergence": as_repeated_depths(levels - levels[0]),
        "part_added_mass": water.density * with_positive_diagonal(extrapolated(pair)),
        "part_added_mass_error": water.density * error_of(pair).diagonal(axis1=1, axis2=2),
        "part_slope": water.density * extrapolated(group.curve.slope(levels)[..., 2, 2].T),
        "part_displaced_volume": moments[:, 0],
        "part_centre_of_buoyancy": buoyancy_centres(moments, keel) - part.reference_point,
        "part_wave_point": fits[..., :3] - part.reference_point,
        "part_wave_misfit": fits[..., 3],
    }


def fit_wavenumbers(water: Water) -> list[float]:
    return list((2 * np.pi / FIT_PERIODS) ** 2 / water.gravity)


def _wave_point(group: Group, level: float, water: Water) -> Floats:
    """For a force along each axis, the point (xyz) and the misfit of: diffraction = A(infinity) x acceleration.

    In plan the point is the centre of that added mass. Its height is the best by least squares.
    """
    surface, level, (low, high) = level, group.with_cover(level, SHALLOW_COVER), group.shapes[0].skin.bounds
    wavenumbers, added_mass = fit_wavenumbers(water), group.at_infinity(level, False)
    waves = group.in_waves(level, False, wavenumbers)
    diffraction = (waves.excitation - waves.froude_krylov)[:, : len(FIT_HEADINGS)]
    margin = (high - low)[:2].min() / 2
    fits = np.tile(np.append((low + np.minimum(high, [np.inf, np.inf, level])) / 2, 0.0), (3, 1))
    for axis in np.flatnonzero(added_mass.diagonal()[:3] > 1e-3 * added_mass.diagonal()[:3].max()):
        arm = np.cross(np.eye(3)[axis], added_mass[3:, axis]) / added_mass[axis, axis]
        points = np.tile(np.where(np.arange(3) == axis, fits[axis, :3], arm), (400, 1))
        points[:, 2] = np.linspace(low[2] - margin, min(surface, high[2] + margin), len(points))
        heads = [wave_head(points - [0, 0, level], k, FIT_HEADINGS) for k in wavenumbers]
        model = -added_mass[axis, axis] * np.stack([head * gradient[axis] for head, gradient in heads], axis=1)
        misfits = np.linalg.norm(model - diffraction[..., axis], axis=(1, 2)) / np.linalg.norm(diffraction[..., axis])
        fits[axis] = *points[misfits.argmin()], misfits.min()
    return fits


def column_values(can: Can, water: Water) -> dict[str, Floats]:
    """The water column of a can with a dry roof, at its resonance, against the depth of the mouth."""
    group, area = Group([replace(can, roof=False)], FIT_HEADINGS), np.pi * can.diameter**2 / 4
    rows = []
    for depth in can.height * _COLUMN_DEPTHS:
        tubes = [Dipoles(group.surface(group.levels[0] + depth, fine), group.mirrors) for fine in (False, True)]
        k = 1 / (depth + 0.3 * can.diameter)  # an unflanged pipe's end correction is 0.61 radii
        for _ in range(3):
            k /= (1 - column_impedance(tubes[0], k, area)).real
        length = extrapolated(np.array([(1 - column_impedance(tube, k, area)) / k for tube in tubes]))
        # Haskind's relation for an axisymmetric body, b = omega k |f|^2/(2 rho g^2), gives the excitation f.
        head = math.sqrt(2 * max(float(length.imag), 1e-30) / (k * area))
        omega, mass = math.sqrt(water.gravity / length.real), water.density * area * length
        rows.append((depth, area, mass.real, omega * mass.imag, 2 * np.pi / omega, max(-math.log(head) / k, 0.0)))
    names = "submergence", "area", "mass", "damping", "period", "wave_depth"
    return {f"column_{name}": values for name, values in zip(names, np.array(rows).T, strict=True)}


def kc_values(part: ComputedPart, group: Group, water: Water) -> dict[str, Any]:
    """Added mass and damping normal to the perforated wall, far from the surface, against amplitude."""
    skin = part.shape.skin
    axis = int(np.abs(skin.area_vectors[skin.faces["open_ratio"] > 0]).sum(axis=0).argmax())
    length = part.shape.diameter if isinstance(part.shape, Can) else float(np.delete(skin.size, axis).min())
    losses = loss_coefficient(part.open_ratio, part.discharge_coefficient) * KC * length / (2 * np.pi)
    meshes = [Dipoles(group.surface(group.levels[-1], fine), group.mirrors, False) for fine in (False, True)]
    found = water.density * extrapolated(np.array([porous_added_mass(mesh, axis, losses) for mesh in meshes]))
    return {
        "kc_part": part.key,
        "part_kc_added_mass": np.outer(found.real, np.ones_like(KC_PERIODS)),
        "part_kc_damping": np.outer(found.imag, 2 * np.pi / KC_PERIODS),
        "part_kc_length": length,
    }
