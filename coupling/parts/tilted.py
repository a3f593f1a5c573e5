"""Parts that hang tilted keep their strips, which then wet by the curves that were computed for that tilt."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from leeside.bem.payload.remeshed import Remeshed
from leeside.bem.payload.shapes import ComputedPart
from leeside.conventions import Floats, Records
from leeside.coupling.case.payload import Anchor, DepthTable
from leeside.coupling.parts.computed import entry_table
from leeside.coupling.parts.joints import Unit
from leeside.coupling.parts.options import added_mass_towards
from leeside.coupling.parts.strips import UP, PartModel, StripGroup
from leeside.hydro_db.payload import PartCurves, PayloadDatabase

NOTABLE_TILT = math.radians(15)  # within it, the water's own slope can meet a face as squarely as if it were level
_STEP = math.radians(5)  # so that a new weight or sling seldom needs new curves
_EDGE_ON = 0.02  # of its largest added mass: a part with less upwards follows that one's curve


class Tilted(NamedTuple):
    """The vertical in the payload's axes, and its parts' curves for that."""

    up: Floats
    database: PayloadDatabase


def rounded_up(up: Floats) -> Floats | None:
    """The vertical for which curves are computed, or none where the level ones serve."""
    if up[2] >= math.cos(NOTABLE_TILT):
        return None
    tilt, bearing = _STEP * np.round(np.array([math.acos(max(up[2], -1)), math.atan2(up[1], up[0])]) / _STEP)
    return np.round([math.sin(tilt) * math.cos(bearing), math.sin(tilt) * math.sin(bearing), math.cos(tilt)], 12) + 0.0


def follows_tilt(unit: Unit) -> bool:
    """What is typed against depth is kept, and a can has its own model of the water inside."""
    return all(
        part.coefficients != "formula"
        and part.depth_table is None
        and part.slamming == "curve"
        and not isinstance(part, Anchor)
        for part in unit.parts
    )


def as_hung(unit: Unit, up: Floats) -> Iterator[tuple[str, Unit, Floats]]:
    """Each set of a unit's images that tilt alike, with its key among the tilted curves and its turn from level."""
    ups = unit.flips * up + 0.0
    for number, own in enumerate(np.unique(ups, axis=0), 1):
        alike, axis = (ups == own).all(axis=1), np.cross(own, UP) if own[:2].any() else np.array([1.0, 0.0, 0.0])
        turn = Rotation.from_rotvec(math.acos(own[2]) * axis / np.linalg.norm(axis)).as_matrix().round(15)
        key = f"{unit.key}, tilted" + f" ({number})" * (not alike.all())
        yield key, replace(unit, flips=unit.flips[alike], owners=unit.owners[alike]), turn


def tilted_part(key: str, unit: Unit, turn: Floats, refinement: float) -> ComputedPart:
    level = unit.computed(refinement)
    shape = Remeshed(level.shape.skin.transformed(turn), refinement, key)
    return replace(level, key=key, shape=shape, reference_point=turn @ level.reference_point, turn=turn)


def _widen(strips: Records, size: Floats, up: Floats, heights: Floats) -> None:
    """Level strips that hold volume need no width. Tilted, they wet over that of their cells, from first contact on."""
    held = (strips["volume"] > 0) & (strips["axis"][:, 2] == 1)
    if held.any() and (lean := np.linalg.norm(up[:2])):
        counts = [len(np.unique(along.round(6))) for along in strips["centre"][held].T[:2]]
        to_bottom = np.min(2 * heights[held] - strips["length"][held] * abs(up[2]))
        strips["diameter"][held] = max(np.abs(up[:2]) @ (size[:2] / counts), to_bottom) / lean


def _shares(starts: Floats, weights: Floats, rise: float, whole: Floats) -> Floats:
    """(strip, row). Strips gain their added mass from the lowest up, just so fast that their sum is `whole`."""
    fronts = np.unique([starts[weights > 0], starts[weights > 0] + rise])
    sums = weights @ np.clip((fronts - starts[:, None]) / rise, 0, 1) / weights.sum()
    return np.clip((np.interp(whole, sums, fronts) - starts[:, None]) / rise, 0, 1)


def tilted_model(model: PartModel, unit: Unit, curves: PartCurves, turn: Floats, density: float) -> PartModel:
    """Each strip gets a table of its own. `curves` are in the earth's axes, to which `turn` leads."""
    strips, up = np.concatenate([group.strips for group in model.groups]), turn[2]
    size, height, deep = np.ptp(model.outline, axis=0), float(curves.size[2]), curves.added_mass[-1].diagonal()[:3]
    axis = 2 if deep[2] > _EDGE_ON * deep.max() else int(deep.argmax())
    least = max(part.least_impact_height for part in unit.parts)
    table = entry_table(curves.submergence, curves.added_mass[:, axis, axis] / deep[axis], least)
    weights, vertical = (np.maximum(added_mass_towards(strips, turn[way]), 0) for way in (axis, 2))
    weights *= weights > 1e-6 * weights.max()
    heights = strips["centre"] @ up - curves.reference_point[2] - curves.lowest_z
    cell = max(min(np.abs(up) @ np.minimum(size / 2, unit.longest_strip), height), least)
    wetted = np.clip(heights - cell / 2, 0, None)
    depths = np.unique(np.concatenate([table.depth_m, wetted, wetted + cell]).round(4))
    whole, wet = np.interp(depths, table.depth_m, table.added_mass), np.clip((depths - wetted[:, None]) / cell, 0, 1)
    wet[:, 0], gained = 0, wet
    if weights.any():
        # With this rise the top strip starts about as the water reaches it.
        rise = max(cell, 2 * height * (1 - float(np.interp(height, depths, whole))))
        gained = np.where(weights[:, None] > 0, _shares(wetted, weights, rise, whole), wet)
    _widen(strips, size, up, heights)
    strips["flat_jump"], strips["vertical_added_mass"] = 0.0, vertical * (vertical > 1e-6)
    open_ratios = np.array([getattr(part, "perforation_percent", 0.0) / 100 for part in unit.parts])
    exits = (np.array([part.exit_coefficient for part in unit.parts]) * (1 - open_ratios))[strips["part"]]
    strips["exit_drag"] = density / 2 * exits * curves.projected_area[2] * vertical / max(vertical.sum(), 1e-9)
    strips["exit_depth"] = np.maximum(strips["exit_depth"], curves.size[:2].min() / 2)
    rows = [group.amplitude_rows for group in model.groups for _ in group.strips]
    groups = []
    for at, (added_mass, drag) in enumerate(zip(gained.tolist(), wet.tolist(), strict=True)):
        columns = {
            "depth_m": depths - heights[at],
            "added_mass": added_mass,
            "linear_drag": drag,
            "quadratic_drag": drag,
        }
        own = DepthTable.model_validate({name: tuple(column) for name, column in columns.items()})
        groups.append(StripGroup(strips[at : at + 1], own, rows[at]))
    return model._replace(groups=groups)
