"""Steps that keep the integrator stable, accurate and free of gains in energy, from bounds on the fastest rates.

The water's forces are predicted, so they lag a rigging that rings faster than they are sampled, and a lagging drag or
buoyancy feeds the ringing. A line whose damping is b times its stiffness takes b w^2 from a mode of frequency w. The
bounds below are the least b that takes more than is fed, at every w.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvalsh

from leeside.conventions import Floats
from leeside.solver.bodies.inertia import dry_mass, dry_matrix, lever_matrices, strip_matrix
from leeside.solver.bodies.nodes import NODE_HEIGHT
from leeside.solver.layout import Layout
from leeside.solver.model import Body, LiftSystem
from leeside.solver.radiation.radiators import radiation_rate
from leeside.solver.rigging.lines import stiffness_of
from leeside.solver.rigging.spans import spans
from leeside.solver.rigging.wires import drag_rate
from leeside.solver.strips.trends import LONGEST_HOLD, MOST_HELD_STEPS
from leeside.solver.strips.wetting import THINNEST_STRIP

_LONGEST_STEP = 0.04  # s
_ROUGHER = 2.5  # a rough run's step and hold, over the longest of a true one
_ROUGH_PHASE, _ROUGH_DECAY = 1.3, 4.0  # the most of the quickest mode in its substep
_ROUGH_STABILITY = 3.7  # what it uses of the 4 at which Verlet's scheme turns unstable
_FASTEST_FLOW = 5.0  # m/s, at which quadratic drag is linearised
_FLOW_ON_A_WIRE = 3.0  # the same
# b over (the drag's rate x time^2), and over (the buoyancy's rate^2 x time^3), for a step and for a held force.
# They are the greatest, over w, of what the predictors' transfer functions feed.
_FED_IN_A_STEP, _FED_IN_A_HOLD = (0.035, 0.045), (0.12, 0.32)
_DAMPED = 0.05  # the damping ratio from which the quickest ringing dies within a few steps
_RINGING_PHASE, _QUICKEST_SLAM = 1.0, 0.005  # rad in a step; s, a tenth of a flat impact at 2 m/s
_FED_BY_A_SNAP = 0.002  # b over the substep


class Steps(NamedTuple):
    step: float
    substeps: int = 1
    hold: int = 1  # steps from one sweep over all strips to the next
    holds_forces: bool = False  # whether smooth forces are sampled by the sweeps alone
    least_lag: float = 0.0  # b of a line that has less, s
    rings: bool = False  # whether the rigging has little damping
    promptness: float = 1.0  # of the lines' damping


def _drag_rate(body: Body) -> float:
    """How fast drag can stop the submerged body, 1/s."""
    strips = body.strips
    wet = dry_matrix(body) + strip_matrix(body, strips["added_mass_along"], strips["added_mass_across"])
    along, across = (
        strips[f"linear_drag_{way}"] + 2 * _FASTEST_FLOW * strips[f"quadratic_drag_{way}"]
        for way in ("along", "across")
    )
    return max(float(eigvalsh(strip_matrix(body, along, across), wet)[-1]), 1e-9)


def _bobbing_rate(system: LiftSystem, position: Floats) -> float:
    """Of the quickest mover, were all of it at the surface as it lies now, rad/s."""
    layout, nodes, weight = Layout.of(system), system.nodes, system.ambient.density * system.ambient.gravity
    squares = [0.0, *(weight * nodes["volume"] / NODE_HEIGHT / nodes["mass"])]
    for mover, body in zip(layout.bodies, system.bodies, strict=True):
        strips = body.strips
        upright = np.minimum(np.abs(strips["axis"] @ layout.orientation(position, mover).as_matrix()[2]), 1)
        height = np.maximum(strips["length"] * upright + strips["diameter"] * np.sqrt(1 - upright**2), THINNEST_STRIP)
        waterplane = weight * strips["volume"] / height
        squares.append(eigvalsh(strip_matrix(body, waterplane, waterplane), dry_matrix(body))[-1])
    return math.sqrt(max(squares))


def _righting_rate(system: LiftSystem, body: Body) -> float:
    """The same under water, where the buoyancy turns in the body's axes."""
    buoyancy = system.ambient.density * system.ambient.gravity * body.strips["volume"].sum()
    return math.sqrt(buoyancy / math.sqrt(body.mass * np.linalg.eigvalsh(body.inertia)[0]))


def longest_step(system: LiftSystem, positions: Floats) -> float:
    """The longest time over which the water's forces may be predicted, near any of these positions."""
    rates = [_bobbing_rate(system, position) for position in positions]
    for body in system.bodies:
        slam_drag = system.ambient.density / 2 * body.strips["slam_coefficient"] @ body.strips["slam_area"]
        rates += [radiation_rate(body), _drag_rate(body), slam_drag * _FASTEST_FLOW / body.mass]
    rates.append(drag_rate(system.wires, _FLOW_ON_A_WIRE) / 2)
    return min(_LONGEST_STEP, 0.5 / max(rates))


def _mobility_bound(system: LiftSystem) -> Floats:
    """(line, line): the most that a unit tension in one can accelerate the other's ends apart, in any position."""
    layout, points = Layout.of(system), system.points
    vessel = np.zeros((6, 6)) if system.vessel.fixed else np.linalg.inv(system.vessel.mass)
    nodes = [np.eye(6) / mass for mass in system.nodes["mass"]]
    inverses = np.array([vessel, *nodes, *(np.linalg.inv(dry_matrix(body)) for body in system.bodies)])
    levers = lever_matrices(points["at"])
    most = np.linalg.eigvalsh(levers @ inverses[points["mover"]] @ levers.swapaxes(1, 2))[:, -1]
    roots = (np.sqrt(most)[:, None] * (points["mover"][:, None] == layout.movers))[system.lines["ends"]].sum(axis=1)
    return roots @ roots.T


def _mobility(system: LiftSystem, position: Floats) -> Floats:
    """The same in one position."""
    moving = slice(6 if system.vessel.fixed else 0, None)
    gradient = spans(system, position).gradient[:, moving]
    return gradient @ np.linalg.solve(dry_mass(system, position)[moving, moving], gradient.T)


def _greatest_rate(mobility: Floats, coefficients: Floats) -> float:
    return float(eigvalsh(mobility * np.sqrt(np.outer(coefficients, coefficients)))[-1])


def _ringing_frequency(system: LiftSystem, position: Floats) -> float:
    """The highest, with all lines taut."""
    return math.sqrt(max(_greatest_rate(_mobility(system, position), stiffness_of(system.lines)), 1e-9))


def quickest_line(system: LiftSystem) -> int:
    """The one that most needs short substeps."""
    mobility, lines = np.diag(_mobility_bound(system)), system.lines
    return int(
        np.argmax(np.maximum(np.sqrt(stiffness_of(lines) * mobility), lines["damping"] / lines["length"] * mobility))
    )


def _standing_rates(system: LiftSystem) -> tuple[float, float]:
    """The highest frequency of the first body on all its feet, and the fastest decay."""
    feet, levers = system.feet, lever_matrices(system.feet["at"])
    stiffness, damping = (
        float(eigvalsh(np.einsum("f,fdi,fdj->ij", feet[name], levers, levers), dry_matrix(system.bodies[0]))[-1])
        for name in ("stiffness", "damping")
    )
    return math.sqrt(stiffness), damping


def _fastest_rates(system: LiftSystem, least_lag: float) -> tuple[float, float, float]:
    """Bounds on the frequency and on the decay of any mode, in any position, and the frequency on the feet alone."""
    stiffness, bound = stiffness_of(system.lines), _mobility_bound(system)
    decay = _greatest_rate(bound, np.maximum(system.lines["damping"] / system.lines["length"], least_lag * stiffness))
    rocking, settling = _standing_rates(system)
    return math.sqrt(_greatest_rate(bound, stiffness) + rocking**2), decay + settling, rocking


def _longest_substep(system: LiftSystem, position: Floats, lag: float, least_lag: float) -> float:
    """Verlet's scheme is stable while (w h)^2 + 2 decay h < 4. It catches the peak of ringing within (w h)^2/8."""
    highest, decay, rocking = _fastest_rates(system, least_lag)
    stable, frequency = 4 / max(decay + math.hypot(decay, 2 * highest), 1e-9), _ringing_frequency(system, position)
    return min(0.9 * stable, min(0.5, 0.25 + 0.5 * lag * frequency) / frequency, 0.4 / max(rocking, 1e-9))


def ringing_step(system: LiftSystem, position: Floats) -> float:
    """The longest step whose slams set a rigging with little damping ringing as the true ones do."""
    frequency = _ringing_frequency(system, position)
    is_damped = _least_own_lag(system) * frequency / 2 >= _DAMPED
    return math.inf if is_damped else max(_QUICKEST_SLAM, _RINGING_PHASE / frequency)


def _least_own_lag(system: LiftSystem) -> float:
    lines = system.lines[system.lines["axial_stiffness"] > 0]
    return float(np.min(lines["damping"] / lines["length"] / stiffness_of(lines), initial=math.inf))


def plan_steps(system: LiftSystem, position: Floats, lengths: Floats, step: float) -> Steps:
    """`lengths` (time, drive) are all that the driven lines take."""
    drag, lag = max(map(_drag_rate, system.bodies)), _least_own_lag(system.with_lengths(lengths.max(axis=0)))

    def fed(factors: tuple[float, float], buoyancy: float, time: float) -> float:
        return factors[0] * drag * time**2 + factors[1] * buoyancy**2 * time**3

    # A parabola through three sweeps is stable while rate x hold < 0.54.
    hold = max(1, min(MOST_HELD_STEPS, int(min(LONGEST_HOLD, 0.5 / drag) / step + 1e-9)))
    righting = max(_righting_rate(system, body) for body in system.bodies)
    least_lag = fed(_FED_IN_A_STEP, max(_bobbing_rate(system, position), righting), step)
    substeps = math.ceil(step / _longest_substep(system.with_lengths(lengths.min(axis=0)), position, lag, least_lag))
    holds_forces = lag >= fed(_FED_IN_A_HOLD, righting, hold * step)
    least_lag += _FED_BY_A_SNAP * step / substeps
    rings = ringing_step(system.with_lengths(lengths[0]), position) < math.inf
    return Steps(float(step), substeps, hold, bool(holds_forces), float(least_lag), rings)


def rough_stride(system: LiftSystem, positions: Floats, steps: Steps) -> int:
    """How many steps a rough run takes as one. It is 1 where that would miss a bounce or ringing, or save little."""
    stride = int(_ROUGHER * longest_step(system, positions) / steps.step + 1e-9)
    return stride if stride > 2 and steps.holds_forces and not (steps.rings or len(system.feet)) else 1


def roughened(system: LiftSystem, lengths: Floats, steps: Steps, stride: int) -> Steps:
    """Good to a few per cent, at under half the cost. The lines' peaks are caught in the substeps.

    Their damping lags by about a substep h. With promptness p, that is stable while (w h)^2 + 2 decay h p/(2 - p) < 4.
    """
    step, hold = stride * steps.step, max(1, int(_ROUGHER * steps.hold / stride))
    highest, decay, _ = _fastest_rates(system.with_lengths(lengths.min(axis=0)), steps.least_lag)
    substeps = math.ceil(step * max(highest / _ROUGH_PHASE, decay / _ROUGH_DECAY))
    room = (_ROUGH_STABILITY - (highest * step / substeps) ** 2) / (2 * decay * step / substeps)
    return steps._replace(
        step=step, substeps=substeps, hold=hold, rings=True, promptness=min(2 * room / (1 + room), 1.0)
    )
