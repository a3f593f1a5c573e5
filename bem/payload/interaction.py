"""Parts that are solved at once, with the force on each of them apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leeside.bem.dipoles.equations import Dipoles
from leeside.bem.geometry.surface import Surface
from leeside.bem.payload.forces import RIGID_PARITIES, Forces, kept_share
from leeside.bem.payload.group import Group, about_origin
from leeside.bem.payload.modes import rigid_modes
from leeside.bem.payload.recognise import with_faces
from leeside.bem.payload.shapes import Shape
from leeside.conventions import Floats

_LEAST_KEPT = 0.1  # of a part's added mass alone


@dataclass(frozen=True, eq=False)
class _Numbered(Shape):
    """A shape whose panels carry its part's number as their patch."""

    shape: Shape
    number: int

    @property
    def skin(self) -> Surface:
        return self.shape.skin

    @cached_property
    def flats(self) -> dict[float, bool]:
        return self.shape.flats

    @property
    def kinks(self) -> list[float]:
        return self.shape.kinks

    def wetted(self, level: float, fine: bool) -> Surface:
        return with_faces(self.shape.wetted(level, fine), patch=self.number)


class Together(Group):
    """Two or more shapes. Each has the number of its part, which it shares with its mirror images."""

    def __init__(
        self, shapes: Sequence[Shape], numbers: Sequence[int], headings: Floats, mirrors: tuple[bool, bool]
    ) -> None:
        super().__init__([_Numbered(*each) for each in zip(shapes, numbers, strict=True)], headings, mirrors)
        self._count = max(numbers) + 1
        self._by_part: dict[float, Floats] = {}

    def by_part(self, level: float) -> Floats:
        """The added mass at infinity (part, force on it, motion of all), on the coarse mesh."""
        self.at_infinity(level, False)
        return self._by_part.get(level, np.zeros((self._count, 6, 6)))

    def _forces(self, dipoles: Dipoles | None, level: float, k: float) -> Forces:
        if dipoles is None or k < math.inf:
            return super()._forces(dipoles, level, k)
        shift = about_origin(np.array([0, 0, level]))
        by_part = shift @ _added_mass_by_patch(dipoles, self._count) @ shift.T
        self._by_part.setdefault(level, by_part)  # the coarse mesh comes first
        total = by_part.sum(axis=0) + 0j
        return Forces((total + total.T) / 2, *np.zeros((2, 0, 6), complex))


def _added_mass_by_patch(dipoles: Dipoles, count: int) -> Floats:
    surface, found = dipoles.surface, np.zeros((count, 6, 6))
    modes = kept_share(surface)[:, None] * rigid_modes(surface.centres, surface.normals)
    weights = -len(dipoles.flips) * (modes.T * surface.areas) * np.eye(count)[:, None, surface.faces["patch"]]
    for parity, equations in dipoles.equations(math.inf):
        own = np.flatnonzero((np.where(dipoles.mirrors, RIGID_PARITIES, 1) == parity).all(axis=1))
        found[:, own[:, None], own] = weights[:, own] @ dipoles.solve(equations, modes[:, own])
    return found


def bounded(gains: Floats, alone: Floats) -> Floats:
    """The gains (level, part, xyz) with the same sums, but none that takes nearly all of a part's added mass.

    A small solid in water that a large part carries along has a negative added mass, which no strip can have.
    """
    kept = np.maximum(alone + gains, _LEAST_KEPT * alone)
    total = np.maximum((alone + gains).sum(axis=1, keepdims=True), 0)
    return kept * total / np.maximum(kept.sum(axis=1, keepdims=True), 1e-30) - alone
