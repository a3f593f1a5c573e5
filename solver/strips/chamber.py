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
from leeside.solver.model import ATMOSPHERE, Ambient, Record
from leeside.solver.strips.peaks import SMOOTHED, Elapsed, smooth

AIR_DENSITY, ADIABATIC = 1.225, 1.4  # kg/m3, and the ratio of specific heats
LEAST_UPRIGHT = math.sqrt(0.5)  # of the axis. A can that leans further spills its air and holds no column
_MOUTH_LOSS = 1.0  # of the velocity head: a jet on the way out, and Borda's mouthpiece on the way in
_THINNEST_AIR = 0.01  # m

CHAMBER = np.dtype(
    [
        *SMOOTHED,  # the pressure under the roof less that on it
        ("height", "f8"),  # of the inner surface above the roof, in the middle of the step
        ("speed", "f8"),  # of the column at the step's end, were the air's pressure that on the roof
        ("outside", "f8"),  # the pressure on the roof, above the atmosphere's
        ("excess", "f8"),  # dp*
        ("impedance", "f8"),  # Z, Pa s/m
        ("mobility", "f8"),  # the speed that the column loses in the step, per Pa
        ("dry_share", "f8"),  # of the roof, on which the air presses
        ("drive", "f8"),
        ("roof_speed", "f8"),  # at the step's start
        ("step", "f8"),
    ]
)


class Roof(NamedTuple):
    """In the middle of a step."""

    level: float
    speed: float  # upwards, at the step's start
    upright: float  # the vertical component of the can's axis
    seat: float  # the height of the inner surface at which the whole column bears on the roof
    elevation: float  # of the sea outside
    wet_share: float  # of the column, that bore on it in the last step


class Inflow(NamedTuple):
    """The wave's vertical acceleration along the column, and its vertical velocity at the mouth."""

    at_top: float
    at_middle: float
    at_mouth: float
    speed: float


class Column(NamedTuple):
    height: float  # in the middle of the step
    speed: float  # at its start
    drive: float  # the acceleration that the water's pressure would give it, less that on top of the roof
    air_force: float  # upwards, were the roof to keep its speed
    air_mass: float  # what the air adds to the roof's inertia in this step
    air_depth: float  # below the roof, of the middle of the air that displaces water


@subkernel
def height_after(state: Record, seat: float, duration: float) -> float:
    """Of the inner surface, if it and the roof keep their speeds."""
    return float(min(state.height + (state.speed - state.roof_speed) * duration, seat))


@subkernel
def _radiation_damping(strip: Record, length: float, gravity: float) -> float:
    """Per unit density and area, by Haskind's relation at resonance, where k = 1/length."""
    force = (1 - strip.column_end / length) * math.exp(strip.column_end / length - 1)
    return strip.column_area * math.sqrt(gravity / length) / (2 * length) * force * force


@subkernel
def _sealed_pressure(strip: Record, roof: Roof, height: float) -> float:
    """Above the atmosphere's, of the air that was shut in when the mouth met the water."""
    return ATMOSPHERE * ((strip.column_length * roof.upright / max(-height, _THINNEST_AIR)) ** ADIABATIC - 1)


@subkernel
def _height_at_rest(strip: Record, roof: Roof, ambient: Ambient) -> float:
    cover, weight = roof.elevation - roof.level, ambient.density * ambient.gravity
    if strip.column_vents > 0:
        return min(cover, roof.seat)
    low, high = -strip.column_length * roof.upright, 0.0
    for _ in range(52):  # to the last bit, since statics takes differences
        middle = (low + high) / 2
        is_low = _sealed_pressure(strip, roof, middle) < weight * (cover - middle)
        low, high = (middle, high) if is_low else (low, middle)
    return low


@subkernel
def _impact_stretch(strip: Record, roof: Roof) -> float:
    """How many times the table's ramp the water must rise to fill the roof, for the tilt and for what the vents pass.

    A share f of the column's flow fills the roof and the rest leaves by the vents. The force m f v^2/h is their loss
    m ((1 - f) v)^2/leak, which gives h/f.
    """
    if strip.column_leak < 0:
        return 1.0
    ramp = max(roof.seat, math.sqrt(math.pi * strip.column_area / 4 * max(0.0, 1 - roof.upright**2)))
    return (math.sqrt(strip.column_leak) + math.sqrt(strip.column_leak + 4 * ramp)) ** 2 / (4 * roof.seat)


@subkernel
def _finish_step(state: Record, strip: Record, roof: Roof, step: float) -> tuple[float, float]:
    """Move the inner surface to the middle of the new step. Return the column's speed and the air's pressure."""
    excess = state.excess - state.impedance * (roof.speed - state.roof_speed)
    speed, is_covered = state.speed - state.mobility * excess, roof.elevation - roof.level > roof.seat
    # The last of the ramp is crossed at full speed, so the column is stopped only once it has been seated.
    if state.height >= roof.seat and (is_covered or speed >= roof.speed):
        return roof.speed, state.outside
    rise = (speed - roof.speed) * (state.step + step) / 2
    on_ramp = min(rise, state.height + rise)
    if on_ramp > 0:
        rise -= on_ramp * (1 - 1 / _impact_stretch(strip, roof))
    state.height = min(max(state.height + rise, -strip.column_length * roof.upright), roof.seat)
    return speed, state.outside + excess


@subkernel
def _press_air(state: Record, strip: Record, pressure: float, closing: float, covered: float, ambient: Ambient) -> None:
    """Solve dp = dp0 + k dt (closing - mobility dp - c sqrt(dp)), with the air's stiffness k and the vents' c."""
    absolute = max(ATMOSPHERE + pressure, 0.01 * ATMOSPHERE)
    spring = ADIABATIC * absolute / max(-state.height, _THINNEST_AIR) * state.step
    unvented, inertia = pressure - state.outside + spring * closing, 1 + spring * state.mobility
    density = AIR_DENSITY * (1 + max(pressure, 0.0) / (ADIABATIC * ATMOSPHERE))
    drowned = covered if unvented < 0 < state.outside else 0.0  # that share of the vents draws water
    speed = (1 - drowned) * math.sqrt(2 / density) + drowned * math.sqrt(2 / ambient.density)
    venting = spring * strip.column_vents * speed
    root = 2 * abs(unvented) / (venting + math.sqrt(venting**2 + 4 * inertia * abs(unvented)) + 1e-30)
    state.excess, state.impedance = (
        math.copysign(root * root, unvented),
        spring / (inertia + venting / (2 * root + 1e-9)),
    )


@subkernel
def keep_pressure(state: Record, strip: Record, roof_speed: float, mass: float, slam: float, elapsed: Elapsed) -> None:
    """Of the last sample, at which the roof's strip had this added mass, the air's included, and slamming force."""
    air = state.dry_share * strip.column_area
    water_mass = mass - air * state.impedance * state.step
    force = air * state.excess + water_mass * state.drive + slam - mass * (roof_speed - state.roof_speed) / elapsed.time
    smooth(state, force / strip.column_area, elapsed)


@subkernel
def leave_open(state: Record, roof: Roof, speed: float, drive: float) -> None:
    """A can that is clear of the water, or lies on its side, has the sea's own surface, speed and acceleration."""
    state.height, state.speed, state.drive = min(roof.elevation - roof.level, roof.seat), speed, drive
    state.outside = state.excess = state.impedance = state.step = 0.0
    state.roof_speed = roof.speed


@subkernel
def advance_chamber(state: Record, strip: Record, wave: Inflow, step: float, roof: Roof, ambient: Ambient) -> Column:
    """One step, of Verlet's scheme for the water. The column leaves the roof only where air can come in."""
    z, gravity, elevation = roof.level, ambient.gravity, roof.elevation
    mouth, speed, pressure = z - strip.column_length * roof.upright, 0.0, 0.0
    if step == 0:
        state.height = _height_at_rest(strip, roof, ambient)
    else:
        speed, pressure = _finish_step(state, strip, roof, step)
    level = z + state.height
    top, length = min(level, elevation), level - mouth + strip.column_end
    at_top, at_middle, at_mouth, ambient_speed = wave
    integral = (at_top + 4 * at_middle + at_mouth) * (top - mouth) / 6  # Simpson's rule
    cover, head = max(elevation - z, 0.0), max(elevation - level, 0.0)
    state.drive = (integral + strip.column_end * at_mouth + gravity * min(elevation - level, 0.0)) / length
    state.outside = ambient.density * (gravity + at_top) * min(cover, head)
    if step == 0:
        speed, pressure = ambient_speed, state.outside
    elif state.height >= roof.seat:
        pressure = state.outside
    if strip.column_vents == 0:
        pressure = _sealed_pressure(strip, roof, state.height)
    slip = speed - ambient_speed
    resistance = (_radiation_damping(strip, length, gravity) + _MOUTH_LOSS / 2 * abs(slip)) * slip
    state.speed = speed + step * (state.drive + ((gravity + at_top) * max(head - cover, 0.0) - resistance) / length)
    state.roof_speed, state.step, state.mobility = roof.speed, step, step / (ambient.density * length)
    _press_air(state, strip, pressure, state.speed - roof.speed, min(cover / roof.seat, 1.0), ambient)
    state.dry_share = max(1 - roof.wet_share, 0.0) if step > 0 else 1.0
    if step == 0:
        state.lagged = state.smoothed = state.excess
    area, middle = state.dry_share * strip.column_area, (level + min(elevation, z)) / 2
    return Column(state.height, speed, state.drive, area * state.excess, area * state.impedance * step, z - middle)
