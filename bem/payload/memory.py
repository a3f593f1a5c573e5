"""A part's forces over depth and frequency, and the retardation functions that follow from them."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from leeside.bem.payload.group import SHALLOW_COVER, Group, extrapolated
from leeside.bem.payload.part import FIT_HEADINGS, TILTED_HEADINGS
from leeside.bem.payload.shapes import ComputedPart
from leeside.conventions import Floats
from leeside.hydro_db.payload_memory import fitted_masses, oscillators, poles_for
from leeside.progress import Progress
from leeside.waves import Water

_LONGEST_PERIOD = 16.0  # s
_SHORT_WAVES = 7  # frequencies above those that are solved already
_SHORTEST = 8.0  # k times the width, up to which the coarse mesh holds
_AFLOAT, _AFLOAT_TILTED = 4, 9  # depths at which the part pierces the surface, at most
_SHARP = 0.3  # of the width: with less cover, the resonance over a top moves too fast for those levels alone


def _width(group: Group) -> float:
    return float(np.sort(group.shapes[0].skin.size)[1])


def _frequencies(group: Group, solved: Floats, water: Water) -> Floats:
    length = float(group.shapes[0].skin.size.max())
    first = max(1.17 * solved.max(), 0.5 * math.sqrt(water.gravity / length))
    last = max(math.sqrt(_SHORTEST * water.gravity / _width(group)), 1.4 * first)
    return np.concatenate([[2 * math.pi / _LONGEST_PERIOD], np.sort(solved), np.geomspace(first, last, _SHORT_WAVES)])


def _levels(group: Group, most_afloat: int) -> Floats:
    """Mostly those that are solved already. None lies where a flat top has too little cover for linear theory."""
    levels, top = group.levels[1:], group.shapes[0].skin.bounds[1, 2]
    afloat = levels[levels <= top + 1e-7]
    if len(afloat) > most_afloat:
        afloat = afloat[np.abs(afloat - np.linspace(afloat[0], afloat[-1], most_afloat + 1)[1:, None]).argmin(axis=1)]
    covered = np.unique([group.with_cover(level, SHALLOW_COVER) for level in [*afloat, *levels[levels > top + 1e-7]]])
    kept = [covered[0]]
    for level in covered[1:]:
        kept += [level] * bool(level - kept[-1] > 0.2 * abs(level - top) or level <= top)
    covers = np.array(kept) - top
    gaps = [(a, b) for a, b in pairwise(covers) if 1.45 * a < b and 0 < a < _SHARP * _width(group)]
    return np.sort([*kept, *(top + math.sqrt(a * b) for a, b in gaps)])


def memory_values(
    part: ComputedPart, group: Group, solved: list[float], water: Water, progress: Progress
) -> dict[str, Any]:
    """The part's entries, along the payload's axes. `solved` are the wavenumbers that the group has at every level.

    The waves meet the coarse mesh alone, and are scaled as the fine mesh scales the added mass at infinity.
    """
    turn, ways = (np.eye(3), len(FIT_HEADINGS)) if part.turn is None else (part.turn, len(TILTED_HEADINGS))

    def along_axes(matrices: Any) -> Any:
        return np.einsum("ia,...ij,ja->...a", turn, matrices[..., :3, :3], turn)

    omega = _frequencies(group, np.sqrt(np.array(solved) * water.gravity), water)
    levels = _levels(group, _AFLOAT if part.turn is None else _AFLOAT_TILTED)
    wavenumbers = [
        min(solved, key=lambda known: abs(known - k)) if np.isclose(solved, k).any() else k
        for k in omega**2 / water.gravity
    ]
    group.solve(list(levels), False, wavenumbers, f"{part.key}: retardation functions", progress)
    poles, damping = poles_for(float(group.shapes[0].skin.size.max()), _width(group), water.gravity)
    pair = water.density * along_axes(group.curve(levels)).swapaxes(0, 1)
    at_infinity, rows = np.maximum(extrapolated(pair), 0), []
    scales = np.where(pair[0] > 1e-3 * pair[0].max(), at_infinity / np.maximum(pair[0], 1e-30), 1.0)
    for level, limit, scale in zip(levels, at_infinity, scales, strict=True):
        waves, coarse = group.in_waves(level, False, wavenumbers), group.at_infinity(level, False)
        excess = water.density * scale * along_axes(waves.radiation - coarse)
        masses = np.transpose([fitted_masses(omega, excess[:, axis], limit[axis], poles, damping) for axis in range(3)])
        missed = np.abs(oscillators(omega, poles, damping) @ masses - excess).max(axis=0)
        error = missed / np.maximum(np.abs(limit + excess).max(axis=0), 0.02 * at_infinity.max())
        total, undisturbed = (water.density * water.gravity * f[:, :ways, :3] @ turn for f in waves[1:])
        rows.append(
            (
                limit + excess.real,
                omega[:, None] * excess.imag,
                scale * (total - undisturbed),
                undisturbed,
                masses,
                error,
            )
        )
    names = "added_mass", "damping", "diffraction_force", "froude_krylov_force", "pole_mass", "error"
    values = {name: np.array([0 * each[0], *each]) for name, each in zip(names, zip(*rows, strict=True), strict=True)}
    values |= {"submergence": np.append(0.0, levels - group.levels[0])}
    tops = [z for z, is_top in group.shapes[0].flats.items() if is_top]
    values["cover"] = np.array(
        [0.0, *(min((level - z for z in tops if z < level - 1e-4), default=0.0) for level in levels)]
    )
    values |= {"omega": omega, "pole_omega": poles, "pole_damping": damping}
    return {f"memory_{name}": value for name, value in values.items()}
