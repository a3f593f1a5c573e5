"""Interpolation between stored frequencies and headings."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline

from leeside.conventions import Floats, Integers

Curve = Callable[[ArrayLike], NDArray[Any]]


def even_headings(count: int) -> Floats:
    """Headings in rad, evenly round the circle from 0."""
    return np.arange(count) * (2 * np.pi / count)


def heading_weights(count: int, headings: ArrayLike) -> Floats:
    """Weights (heading, count) of trigonometric interpolation from `even_headings(count)`."""
    turn = np.exp(-1j * np.atleast_1d(np.asarray(headings, dtype=float)))
    return np.fft.irfft(np.vander(turn, count // 2 + 1, increasing=True), count, axis=1)


def lagrange_weights(nodes: Floats, at: float, count: int = 4) -> tuple[Integers, Floats]:
    """The `count` nodes around a point, or as many as there are, and their weights in the polynomial through them."""
    first = max(0, min(int(np.searchsorted(nodes, at)) - count // 2, len(nodes) - count))
    near = np.arange(first, min(first + count, len(nodes)))
    weights = [np.prod((at - nodes[near[near != i]]) / (nodes[i] - nodes[near[near != i]])) for i in near]
    return near, np.array(weights)


def frequency_curve(omega: Floats, values: NDArray[Any]) -> Curve:
    """A cubic spline along the first axis. A single frequency gives a constant."""
    return CubicSpline(omega, values) if len(omega) > 1 else partial(_constant, values[0])


def _constant(value: NDArray[Any], omega: ArrayLike) -> NDArray[Any]:
    return np.broadcast_to(value, np.shape(omega) + value.shape)


class Remembered:
    """A function of frequencies that keeps its last answer, since all seeds of a study ask for the same ones.

    Threads may share it, and none may change what it returns.
    """

    def __init__(self, function: Callable[[Floats], Any]) -> None:
        self._function, self._last = function, (b"", None)

    def __call__(self, omega: Floats) -> Any:
        asked, answer = self._last
        if answer is None or asked != omega.tobytes():
            self._last = _, answer = omega.tobytes(), self._function(omega)
        return answer
