"""The motions and the waves in which a payload is solved."""

import numpy as np

from leeside.conventions import Complexes, Floats


def rigid_modes(points: Floats, directions: Floats) -> Floats:
    """The six rigid motions about the origin, resolved along the directions."""
    return np.concatenate([directions, np.cross(points, directions)], axis=-1)


def wave_head(points: Floats, k: float, headings: Floats) -> tuple[Complexes, Complexes]:
    """The pressure head (..., heading) of a unit wave in deep water, and its gradient over it (xyz, heading)."""
    gradient = np.array([1j * k * np.cos(headings), 1j * k * np.sin(headings), np.full(len(headings), k)], complex)
    return np.exp(points @ gradient), gradient
