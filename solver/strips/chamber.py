"""The water in a can, as one degree of freedom, and the air between it and the roof.

Bernoulli's equation for a column of length l, with the end correction e at the mouth and the air's pressure p:
(l + e) level'' = g (eta - level) + (integral of a over the column) + e (a at the mouth) - p/rho,
with a the wave's acceleration. The air is adiabatic, and passes the vents at the speed sqrt(2 |dp|/rho_air).

The air is solved by the backward Euler method, together with the body: dp = dp* - Z (the roof's gain in speed). The
last term stands in the body's mass matrix, and the column's step is finished when that gain is known. So no air is too
stiff for the step. The roof's strip takes on the water itself, by its table over the height of the inner surface.
"""

import math
from typing import NamedTuple

import numpy as np

from leeside.jit import subkernel
from leeside.solver.model import ATMOSPHERE, Ambient, Records
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import LaneRecord, lane_dtype
from leeside.solver.simd.lanes import Lanes, Mask, aligned_zeros, any_lane, power, spread, where
from leeside.solver.strips.packs import Packs

AIR_DENSITY, ADIABATIC = 1.225, 1.4  # kg/m3, and the ratio of specific heats
LEAST_UPRIGHT = math.sqrt(0.5)  # of the axis. A can that leans further spills its air and holds no column
_MOUTH_LOSS = 1.0  # of the velocity head: a jet on the way out, and Borda's mouthpiece on the way in
_THINNEST_AIR = 0.01  # m

_OF_THE_STRIP = "length", "end", "area", "vents", "leak"
CHAMBER = lane_dtype(
    *_OF_THE_STRIP,
    "seat",  # the height of the inner surface at which the whole column bears on the roof
    "height",  # of the inner surface above the roof, in the middle of the step
    "speed",  # of the column at the step's end, were the air's pressure that on the roof
    "outside",  # the pressure on the roof, above the atmosphere's
    "excess",  # dp*
    "impedance",  # Z, Pa s/m
    "mobility",  # the speed that the column loses in the step, per Pa
    "dry_share",  # of the roof, on which the air presses
    "drive",  # the acceleration that the water's pressure would give the column, less that on top of the roof
    "roof_speed",  # at the step's start
    "step",
)


class Roof(NamedTuple):
    """In the middle of a step."""

    level: Lanes
    speed: Lanes  # upwards, at the step's start
    upright: Lanes  # the vertical component of the can's axis
    elevation: Lanes  # of the sea outside
    wet_share: Lanes  # of the column, that bore on it in the last step


class Inflow(NamedTuple):
    """The wave's vertical acceleration along the column, and its vertical velocity at the mouth."""

    at_top: Lanes
    at_middle: Lanes
    at_mouth: Lanes
    speed: Lanes


def start_chambers(packs: Packs, strips: Records, depth_table: Records) -> Records:
    """Of each pack. A lane without a can has one of no length, which is always open."""
    cans, own = aligned_zeros(len(packs.lanes), CHAMBER), strips[packs.strips]
    is_can = packs.lanes["column_length"] > 0
    for name in _OF_THE_STRIP:
        cans[name] = np.where(is_can, own[f"column_{name}"], name != "length")
    cans["seat"] = 1.0
    cans["seat"][is_can] = depth_table["depth"][own["table_stop"][is_can] - 1]
    return cans


@subkernel
def height_after(cans: LaneRecord, duration: float) -> Lanes:
    """Of the inner surface, if it and the roof keep their speeds."""
    return min(cans.height + (cans.speed - cans.roof_speed) * duration, cans.seat)


@subkernel
def _radiation_damping(cans: LaneRecord, per_length: Lanes, gravity: float) -> Lanes:
    """Per unit density and area, by Haskind's relation at resonance, where k = 1/length."""
    share, decay = 1 - cans.end * per_length, spread(1.0)
    for order in range(8, 0, -1):  # exp(-share), within 3e-6 up to a share of 1
        decay = 1 - decay * (share * (1 / order))
    force = share * decay
    return cans.area * math.sqrt(gravity * per_length) * per_length * 0.5 * force * force


@subkernel
def _sealed_pressure(cans: LaneRecord, roof: Roof, height: Lanes) -> Lanes:
    """Above the atmosphere's, of the air that was shut in when the mouth met the water."""
    return ATMOSPHERE * (power(cans.length * roof.upright / max(-height, _THINNEST_AIR), ADIABATIC) - 1)


@subkernel
def _height_at_rest(cans: LaneRecord, roof: Roof, ambient: Ambient) -> Lanes:
    cover, weight = roof.elevation - roof.level, ambient.density * ambient.gravity
    low, high = -cans.length * roof.upright, spread(0.0)
    for _ in range(52 if any_lane(cans.vents == 0) else 0):  # to the last bit, since statics takes differences
        middle = (low + high) * 0.5
        is_low = _sealed_pressure(cans, roof, middle) < weight * (cover - middle)
        low, high = where(is_low, middle, low), where(is_low, high, middle)
    return where(cans.vents > 0, min(cover, cans.seat), low)


@subkernel
def _impact_stretch(cans: LaneRecord, roof: Roof) -> Lanes:
    """How many times the table's ramp the water must rise to fill the roof, for the tilt and for what the vents pass.

    A share f of the column's flow fills the roof and the rest leaves by the vents. The force m f v^2/h is their loss
    m ((1 - f) v)^2/leak, which gives h/f.
    """
    ramp = max(cans.seat, math.sqrt(math.pi / 4 * cans.area * max(0.0, 1 - roof.upright * roof.upright)))
    roots = math.sqrt(cans.leak) + math.sqrt(cans.leak + 4 * ramp)
    return where(cans.leak < 0, 1.0, roots * roots / (4 * cans.seat))


@subkernel
def _finish_step(cans: LaneRecord, roof: Roof, step: float) -> tuple[Lanes, Lanes]:
    """Move the inner surface to the middle of the new step. Return the column's speed and the air's pressure."""
    excess = cans.excess - cans.impedance * (roof.speed - cans.roof_speed)
    speed, is_covered = cans.speed - cans.mobility * excess, roof.elevation - roof.level > cans.seat
    # The last of the ramp is crossed at full speed, so the column is stopped only once it has been seated.
    is_stopped = (cans.height >= cans.seat) & (is_covered | (speed >= roof.speed))
    rise = where(is_stopped, 0.0, (speed - roof.speed) * (cans.step + step) * 0.5)
    on_ramp = min(rise, cans.height + rise)
    if any_lane((on_ramp > 0) & (cans.length > 0)):
        seldom()
        rise -= where(on_ramp > 0, on_ramp * (1 - 1 / _impact_stretch(cans, roof)), 0.0)
    cans.height = min(max(cans.height + rise, -cans.length * roof.upright), cans.seat)
    return where(is_stopped, roof.speed, speed), cans.outside + where(is_stopped, 0.0, excess)


@subkernel
def _press_air(cans: LaneRecord, pressure: Lanes, closing: Lanes, cover: Lanes, density: float) -> None:
    """Solve dp = dp0 + k dt (closing - mobility dp - c sqrt(dp)), with the air's stiffness k and the vents' c."""
    absolute = max(ATMOSPHERE + pressure, 0.01 * ATMOSPHERE)
    spring = ADIABATIC * absolute / max(-cans.height, _THINNEST_AIR) * cans.step
    unvented, inertia = pressure - cans.outside + spring * closing, 1 + spring * cans.mobility
    speed = math.sqrt(2 / (AIR_DENSITY + max(pressure, 0.0) * (AIR_DENSITY / (ADIABATIC * ATMOSPHERE))))
    is_drowned = (unvented < 0) & (cans.outside > 0)
    if any_lane(is_drowned):  # the covered share of the vents draws water
        seldom()
        speed += where(is_drowned, min(cover / cans.seat, 1.0) * (math.sqrt(2 / density) - speed), 0.0)
    venting = spring * cans.vents * speed
    root = 2 * abs(unvented) / (venting + math.sqrt(venting * venting + 4 * inertia * abs(unvented)) + 1e-30)
    cans.excess = where(unvented < 0, -root * root, root * root)
    cans.impedance = spring * (2 * root + 1e-9) / (inertia * (2 * root + 1e-9) + venting)


@subkernel
def roof_force(cans: LaneRecord, roof: Roof, mass: Lanes, slam: Lanes, elapsed: float) -> Lanes:
    """Of the last sample, at which the roof's strip had this added mass, the air's included, and slamming force."""
    air = cans.dry_share * cans.area
    water_mass = mass - air * cans.impedance * cans.step
    return air * cans.excess + water_mass * cans.drive + slam - mass * (roof.speed - cans.roof_speed) * (1 / elapsed)


@subkernel
def leave_open(cans: LaneRecord, is_open: Mask, roof: Roof, speed: Lanes, drive: Lanes) -> None:
    """A can that is clear of the water, or lies on its side, has the sea's own surface, speed and acceleration."""
    cans.height = where(is_open, min(roof.elevation - roof.level, cans.seat), cans.height)
    cans.speed, cans.drive = where(is_open, speed, cans.speed), where(is_open, drive, cans.drive)
    cans.outside, cans.excess = where(is_open, 0.0, cans.outside), where(is_open, 0.0, cans.excess)
    cans.impedance, cans.mobility = where(is_open, 0.0, cans.impedance), where(is_open, 0.0, cans.mobility)
    cans.step, cans.roof_speed = where(is_open, 0.0, cans.step), roof.speed


@subkernel
def advance_chambers(cans: LaneRecord, wave: Inflow, step: float, roof: Roof, ambient: Ambient) -> Lanes:
    """One step, of Verlet's scheme for the water. Return the column's speed at its start.

    The column leaves the roof only where air can come in.
    """
    z, gravity, elevation = roof.level, ambient.gravity, roof.elevation
    mouth, speed, pressure = z - cans.length * roof.upright, wave.speed, spread(0.0)
    if step == 0:
        seldom()
        cans.height = _height_at_rest(cans, roof, ambient)
    else:
        speed, pressure = _finish_step(cans, roof, step)
    level = z + cans.height
    top, per_length = min(level, elevation), 1 / (level - mouth + cans.end)
    integral = (wave.at_top + 4 * wave.at_middle + wave.at_mouth) * (top - mouth) * (1 / 6)  # Simpson's rule
    cover, head = max(elevation - z, 0.0), max(elevation - level, 0.0)
    cans.drive = (integral + cans.end * wave.at_mouth + gravity * min(elevation - level, 0.0)) * per_length
    cans.outside = ambient.density * (gravity + wave.at_top) * min(cover, head)
    pressure = cans.outside if step == 0 else where(cans.height >= cans.seat, cans.outside, pressure)
    if any_lane(cans.vents == 0):
        seldom()
        pressure = where(cans.vents == 0, _sealed_pressure(cans, roof, cans.height), pressure)
    slip = speed - wave.speed
    resistance = (_radiation_damping(cans, per_length, gravity) + _MOUTH_LOSS / 2 * abs(slip)) * slip
    lift = (gravity + wave.at_top) * max(head - cover, 0.0)
    cans.speed = speed + step * (cans.drive + (lift - resistance) * per_length)
    cans.step, cans.mobility = spread(step), step / ambient.density * per_length
    _press_air(cans, pressure, cans.speed - roof.speed, cover, ambient.density)
    cans.dry_share = max(1 - roof.wet_share, 0.0) if step > 0 else spread(1.0)
    return speed
