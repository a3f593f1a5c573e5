"""The flow that stored source strengths make at points in the water. It needs no Capytaine."""

import threading

import numpy as np

from leeside.bem.engine.checks import check_frequency, check_in_water
from leeside.bem.engine.equations import folded
from leeside.bem.engine.geometry import flat_panels, gradient, no_derivatives
from leeside.bem.engine.influence import Influence
from leeside.bem.geometry.panels import WettedSurface
from leeside.conventions import Complexes, Floats, Integers
from leeside.errors import InputError
from leeside.waves import Water, wavenumber

_BLOCK_HEIGHT = 96  # points: enough for an efficient matrix product
_FEW_IMAGES = 0.8  # with a larger share of the points left after folding, the mirror saves nothing


class SourceField:
    """The potential and velocity at fixed points (n, xyz), for any frequency and sources. Threads may share it.

    It does not know the inside of the hull from the outside: the caller keeps the points in the water.
    """

    def __init__(self, surface: WettedSurface, water: Water, points: Floats) -> None:
        self._points = np.array(points, dtype=float)
        if self._points.ndim != 2 or self._points.shape[1] != 3:
            raise InputError(f"field points must have the shape (n, 3) (found {self._points.shape})")
        check_in_water(self._points, water.depth, "the field point")
        check_in_water(surface.corners.reshape(-1, 3), water.depth, "a panel's corner")
        self._panels, self._water = flat_panels(surface.corners), water
        self._mirror: tuple[Integers, Floats] | None = None  # for each point, the one that is computed and its side
        port = np.column_stack([self._points[:, 0], np.abs(self._points[:, 1]), self._points[:, 2]])
        _, first, index = np.unique(port.round(9), axis=0, return_index=True, return_inverse=True)
        if surface.symmetric and len(first) < _FEW_IMAGES * len(port):
            self._mirror = index.ravel(), np.where(self._points[:, 1] < 0, -1.0, 1.0)
            self._points = port[first]
        self._influences: dict[bool, Influence] = {}
        self._lock = threading.Lock()

    def potential(self, omega: float, sources: Complexes) -> Complexes:
        """The potential (set, point) in m2/s of source strengths (set, panel), without the incident wave."""
        return self._apply(omega, sources, with_gradient=False)[0]

    def potential_by_side(self, omega: float, sources: Complexes) -> Complexes:
        """Of a symmetric hull, (2, set, point): with these strengths on its stored half alone, and on the other."""
        check_frequency(omega)
        k, strengths = float(wavenumber(omega, self._water)), np.ascontiguousarray(sources.T, dtype=np.complex64)
        result = np.empty((len(self._points), 2, len(sources)), dtype=np.complex64)
        for rows, block in self._influence(False).blocks(k, _BLOCK_HEIGHT):
            np.matmul(block[-1].reshape(-1, len(strengths)), strengths, out=result[rows].reshape(-1, len(sources)))
        if self._mirror is not None:
            index, side = self._mirror
            result = np.where(side[:, None, None] > 0, result[index], result[index, ::-1])
        return result.transpose(1, 2, 0)

    def velocity(self, omega: float, sources: Complexes) -> Complexes:
        """The velocity (set, point, xyz) in m/s of source strengths (set, panel), without the incident wave."""
        return np.moveaxis(self._apply(omega, sources, with_gradient=True), 0, -1)

    def _apply(self, omega: float, sources: Complexes, with_gradient: bool) -> Complexes:
        check_frequency(omega)
        sources = np.ascontiguousarray(sources, dtype=np.complex64)
        if sources.ndim != 2 or sources.shape[1] != len(self._panels.areas):
            raise InputError(f"sources must have the shape (m, {len(self._panels.areas)}) (found {sources.shape})")
        k = float(wavenumber(omega, self._water))
        layers, parities = 3 if with_gradient else 1, 1 if self._mirror is None else 2
        parts = [part.T * np.float32(1 / parities) for part in folded(sources, parities)]
        result = np.empty((parities, layers, len(self._points), len(sources)), dtype=np.complex64)
        for rows, block in self._influence(with_gradient).blocks(k, _BLOCK_HEIGHT):
            for parity, matrices in enumerate(folded(block[-layers:], parities)):
                np.matmul(matrices, parts[parity], out=result[parity, :, rows])
        if self._mirror is None:
            return result[0].swapaxes(1, 2).astype(complex, order="C")
        index, side = self._mirror
        unfolded = result[0][:, index].swapaxes(1, 2) + side * result[1][:, index].swapaxes(1, 2)
        if with_gradient:
            unfolded[1] *= side
        return unfolded

    def _influence(self, with_gradient: bool) -> Influence:
        with self._lock:
            if with_gradient not in self._influences:
                wanted = (gradient if with_gradient else no_derivatives)(len(self._points))
                self._influences[with_gradient] = Influence(self._points, self._panels, wanted, self._water.depth)
            return self._influences[with_gradient]
