"""Cubic B-splines on even frames: the form in which waves reach the solver."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.simd.lanes import WIDTH, Lanes, load, spread

Four = tuple[float, float, float, float]


class Instant(NamedTuple):
    """A time, with the first of its four frames and their weights for a value and for its rate."""

    time: float
    frame: int
    value: Four
    rate: Four


@subkernel
def instant_at(time: float, step: float) -> Instant:
    frame = int(time / step)
    s = time / step - frame
    r = 1 - s
    value = r * r * r / 6, 2 / 3 - s * s * (1 - s / 2), 2 / 3 - r * r * (1 - r / 2), s * s * s / 6
    rate = -r * r / (2 * step), s * (1.5 * s - 2) / step, r * (2 - 1.5 * r) / step, s * s / (2 * step)
    return Instant(time, frame, value, rate)


@subkernel
def spline_value(frames: Floats, instant: Instant) -> Lanes:
    """Of frames that are rows of lanes."""
    total = spread(0.0)
    for offset in range(4):
        total += instant.value[offset] * load(frames, WIDTH * (instant.frame + offset))
    return total


def spline_gain(omega: Floats, step: float) -> Floats:
    """What the spline leaves of a sinusoid's amplitude, sinc^4. Coefficients divided by it give the wave back."""
    return np.sinc(omega * step / (2 * np.pi)) ** 4
