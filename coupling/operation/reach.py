"""The wave in the water that a payload can reach."""

import math

import numpy as np

from leeside.bem.field import HullField
from leeside.conventions import Floats
from leeside.coupling.case.way import OVER_THE_DECK
from leeside.coupling.lift import Lift
from leeside.coupling.operation.run import Run
from leeside.coupling.seaway.basis import WaveBasis, calm_basis, memory_of_basis, open_water_basis, shielded_basis
from leeside.coupling.seaway.box import HULL_STAND_OFF, WaveBox, box_around, clear_of_hull
from leeside.progress import Progress

_NEARLY_LEVEL = math.radians(10)  # within which the drift margin covers a tilt
_WAVE_BASE = 400.0  # m, where a wave of 18 s has 0.7% of its motion
_PROGRAM = 0.35e9  # bytes: Python, its libraries and the databases
_UNDER_THE_KEEL = 15.0  # m, from which a payload meets neither the hull nor the surface


def draught_of(lift: Lift) -> float:
    """A generous one if the database has no mesh."""
    return -float(lift.vessel.contents["panel_corners"][..., 2].min()) if lift.vessel.has_field else 15.0


def least_depth(path: Run) -> float:
    """Of anything that hangs from the wires, at rest."""
    model, positions = path.model, path.trajectory.position
    tops = [model.outline_at(name, positions)[..., 2].max() for name in model.bodies]
    return -float(max(*tops, *(model.origin(node.name, positions)[:, 2].max() for node in model.rigging.nodes)))


def is_deep(lift: Lift, path: Run) -> bool:
    return least_depth(path) > draught_of(lift) + _UNDER_THE_KEEL


def reach_of(lift: Lift, path: Run, points: dict[str, Floats]) -> WaveBox:
    """What these points of each body can reach as it yaws and drifts."""
    model, positions = path.model, path.trajectory.position[1:]
    margin, corners = lift.case.simulation.drift_margin_m, []
    for name, own in points.items():
        tilted = model.places(name, own, positions) - model.origin(name, positions)[:, None]
        is_tilted = np.max(model.tilt(name, positions)) > _NEARLY_LEVEL
        reach = np.linalg.norm(tilted[..., :2] if is_tilted else own[:, :2], axis=-1).max()
        corners += [model.origin(name, positions) + sign * reach for sign in (-1, 1)]
    depth = max(0.0, *(-model.outline_at(name, positions)[..., 2].min() for name in points))
    top = math.floor(least_depth(path) - min(margin, _UNDER_THE_KEEL - 5)) if is_deep(lift, path) else 0.0
    bottom = min(min(depth, max(_WAVE_BASE, top + 50)) + margin, lift.vessel.water.depth)
    return box_around(np.concatenate(corners), margin, bottom, top)


def _fitting(lift: Lift, box: WaveBox) -> WaveBox:
    """The box, unless its wave would not fit in the memory."""
    if (needed := _PROGRAM + memory_of_basis(box)) < 2 * _PROGRAM:
        return box
    from leeside.bem.vessel.memory import memory_limit  # which loads the panel method

    if needed > (limit := memory_limit()):
        raise lift.refusal(
            "simulation.drift_margin_m",
            f"the wave in the {box.x_high - box.x_low:.0f} by {box.y_high - box.y_low:.0f} m that the payload can "
            f"reach needs about {needed / 1e9:.2g} GB of memory, and there are {limit / 1e9:.2g} GB. Lower the margin",
        )
    return box


def wave_basis(lift: Lift, path: Run, progress: Progress) -> WaveBasis:
    """Over the deck and under the wave base, the waves move the vessel alone."""
    model, positions = path.model, path.trajectory.position[1:]
    if lift.case.simulation.phase in OVER_THE_DECK or least_depth(path) > _WAVE_BASE:
        return calm_basis()
    sea, strips = lift.case.sea, {name: body.arrays.strips for name, body in model.bodies.items()}
    box = reach_of(
        lift, path, {name: np.concatenate([own["centre"], own["wave_point"]]) for name, own in strips.items()}
    )
    if not sea.shielding:
        return open_water_basis(_fitting(lift, box), lift.vessel.water)
    if not lift.vessel.has_field:
        raise lift.refusal("sea.shielding", f"{lift.case.vessel} holds no wave field. Set shielding = false")
    kept = np.concatenate([model.places(name, own["centre"], positions).reshape(-1, 3) for name, own in strips.items()])
    clear = box if box.top else clear_of_hull(box, kept, HullField(lift.vessel).clearance)
    if clear is None:
        cause = f"the disturbed wave needs {HULL_STAND_OFF + 0.5:g} m between the hull and the payload's plan"
        raise lift.refusal("crane", f"{cause}. Move the crane's tip out, or set sea.shielding = false")
    return shielded_basis(_fitting(lift, clear), lift.vessel, sea.depth_decay == "exponential", progress)
