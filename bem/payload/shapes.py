"""Parts given by their dimensions. Each meshes its wetted surface afresh for every level of the water.

Panels crowd towards the edges as the square of the distance, so that the error falls as the square of their number
although the flow is singular there.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leeside.bem.geometry.surface import JUMP, NOTHING, ON_PLANE, Surface, faces
from leeside.conventions import Floats

_SKIN = 3  # the mesh that stands for the true shape has this many times the coarse one's panels along a line


class Shape(ABC):
    """A part in the payload's axes."""

    is_rough = False  # whether its panels have followed it poorly at some level

    @property
    @abstractmethod
    def skin(self) -> Surface:
        """The whole surface, finely."""

    @abstractmethod
    def wetted(self, level: float, fine: bool) -> Surface:
        """The surface under z = level. The fine mesh has twice the coarse one's panels along each line."""

    @property
    def planes(self) -> tuple[float | None, float | None]:
        """The x and the y of its planes of symmetry, which no triangle crosses."""
        return None, None

    @cached_property
    def flats(self) -> dict[float, bool]:
        """The heights of its level faces, where the added mass may jump, and whether water lies on top of each."""
        skin = self.skin
        level = np.ptp(skin.corners[..., 2], axis=1) < JUMP / 4
        heights, first, which = np.unique(skin.centres[level, 2].round(7), return_index=True, return_inverse=True)
        area = np.bincount(which, skin.areas[level])
        on_top = np.bincount(which, (skin.areas * (~skin.faces["solid"] | (skin.normals[:, 2] > 0)))[level])
        least = 0.01 * np.abs(skin.area_vectors[:, 2]).sum()
        heights = skin.corners[level][first, 0, 2]
        return {float(heights[i]): bool(on_top[i] > least) for i in np.flatnonzero(area > least)}

    @property
    def boxes(self) -> Floats:
        """Boxes that hold it between them, as (box, low or high, xyz)."""
        return self.skin.bounds[None]

    @property
    def kinks(self) -> list[float]:
        """Further heights at which the curves are not smooth."""
        return [float(z) for z in self.skin.bounds[:, 2]]


def both_ends(count: int) -> Floats:
    return (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


def _far_end(count: int) -> Floats:
    return np.sin(np.linspace(0, np.pi / 2, count + 1))


def sheet(grid: Floats) -> Floats:
    """Triangles on points (i, j, xyz), with normals along i x j. They mirror about every i and the middle j."""
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    i, j = np.indices(a.shape[:2])
    rising = ((i % 2 == 0) != (2 * j < a.shape[1]))[..., None, None]
    first = np.where(rising, np.stack([a, b, c], 2), np.stack([a, b, d], 2))
    second = np.where(rising, np.stack([a, c, d], 2), np.stack([b, c, d], 2))
    return np.concatenate([first, second]).reshape(-1, 3, 3)


def _surface(sheets: Sequence[tuple[Floats, float]], solid: bool, thickness: float = 0.0) -> Surface:
    """From grids of points, each with its open ratio."""
    if not sheets:
        return NOTHING
    corners = [sheet(grid) for grid, _ in sheets]
    properties = [
        faces(len(corners[patch]), solid=solid, patch=patch, thickness=thickness, open_ratio=open_ratio)
        for patch, (_, open_ratio) in enumerate(sheets)
    ]
    return Surface.welded(np.concatenate(corners), np.concatenate(properties))


@dataclass(frozen=True, eq=False)
class Structured(Shape):
    centre: Floats  # of the box round it
    refinement: float

    @abstractmethod
    def _mesh(self, level: float, multiple: int) -> Surface:
        """About its centre."""

    def _count(self, coarse: float, multiple: int, step: int = 1) -> int:
        return multiple * step * max(1, round(self.refinement * coarse / step))

    @cached_property
    def skin(self) -> Surface:
        return self._mesh(math.inf, _SKIN).moved(self.centre)

    def wetted(self, level: float, fine: bool) -> Surface:
        return self._mesh(level - self.centre[2], 1 + fine).moved(self.centre)

    @property
    def planes(self) -> tuple[float | None, float | None]:
        return float(self.centre[0]), float(self.centre[1])


@dataclass(frozen=True, eq=False)
class Can(Structured):
    """An upright cylinder: a solid one, or a thin wall that is open below, with or without a roof."""

    diameter: float
    height: float
    wall_thickness: float | None = None  # none for a solid
    roof: bool = True
    open_ratio: float = 0.0  # of the roof

    def _mesh(self, level: float, multiple: int) -> Surface:
        solid, bottom, top = self.wall_thickness is None, -self.height / 2, self.height / 2
        around = self._count(16, multiple, 4)
        angle = np.linspace(0, 2 * np.pi, around + 1)[:, None, None]
        radius = self.diameter / 2 * math.sqrt(2 * np.pi / around / math.sin(2 * np.pi / around))  # keeps the area
        rim = radius * np.concatenate([np.cos(angle), np.sin(angle), 0 * angle], axis=2)
        up, rings = np.array([0.0, 0.0, 1.0]), _far_end(self._count(5, multiple))[:, None]
        rows = self._count(float(np.clip(7 * math.sqrt(self.height / self.diameter), 6, 16)), multiple)
        sheets = []
        if level > bottom + ON_PLANE:
            sheets.append((rim + (bottom + (min(level, top) - bottom) * both_ends(rows))[:, None] * up, 0.0))
        if solid and level > bottom + JUMP / 2:
            sheets.append((rim * rings + bottom * up, 0.0))
        if self.roof and level > top + JUMP / 2:
            sheets.append((rim * rings[::-1] + top * up, self.open_ratio))
        return _surface(sheets, solid, self.wall_thickness or 0.0)


@dataclass(frozen=True, eq=False)
class Block(Structured):
    """A solid box along the axes, or a thin plate if one of its sides is 0."""

    sides: Floats
    thickness: float = 0.0  # of a plate
    open_ratio: float = 0.0

    @property
    def planes(self) -> tuple[float | None, float | None]:
        x, y = (float(self.centre[axis]) if self.sides[axis] else None for axis in range(2))
        return x, y

    def _mesh(self, level: float, multiple: int) -> Surface:
        low, high, solid = -self.sides / 2, self.sides / 2, bool(self.sides.all())
        if level < low[2] + JUMP / 2:
            return NOTHING
        covered, has_height = level > high[2] + JUMP / 2, level > low[2] + ON_PLANE
        high[2] = min(high[2], level)
        counts = np.clip((self.sides / np.sort(self.sides)[1]) ** 0.3, 0.6, 2) * (8 if solid else 12)
        lines = [low[a] + (high[a] - low[a]) * both_ends(self._count(counts[a], multiple, 2)) for a in range(3)]
        grid = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
        sheets = []
        for axis in range(3) if solid else np.flatnonzero(self.sides == 0):
            turned = np.moveaxis(grid, [axis, (axis + 1) % 3, (axis + 2) % 3], [0, 1, 2])
            if axis == 2 or has_height:
                sheets.append((turned[0, ::-1], self.open_ratio))
            if solid and (covered if axis == 2 else has_height):
                sheets.append((turned[-1], 0.0))
        return _surface(sheets, solid, self.thickness)


@dataclass(frozen=True, eq=False)
class LevelCylinder(Structured):
    """A cylinder on its side: a solid one, or a thin tube with open ends."""

    diameter: float
    length: float
    bearing: float  # rad, of its axis from x
    wall_thickness: float | None = None

    @property
    def planes(self) -> tuple[float | None, float | None]:
        return super().planes if abs(math.sin(2 * self.bearing)) < 1e-12 else (None, None)

    @cached_property
    def flats(self) -> dict[float, bool]:
        return {}

    @cached_property
    def skin(self) -> Surface:
        return self._mesh(math.inf, 2 * _SKIN, lengthwise=1).moved(self.centre)

    def _mesh(self, level: float, multiple: int, lengthwise: int | None = None) -> Surface:
        radius, solid = self.diameter / 2, self.wall_thickness is None
        if level < -radius + ON_PLANE:
            return NOTHING
        reach = math.acos(max(-level / radius, -1.0))  # the wetted angle on each side of the keel
        even = np.linspace(-1, 1, self._count(16, multiple, 2) + 1)
        crowding = (1 - reach / np.pi) ** 0.25  # the waterline is a sharp edge while the cylinder is shallow
        angle = reach * (crowding * np.sin(np.pi / 2 * even) + (1 - crowding) * even)[:, None, None]
        axis = np.array([math.cos(self.bearing), math.sin(self.bearing), 0.0])
        up = np.array([0.0, 0.0, 1.0])
        arc = radius * (np.sin(angle) * np.cross(up, axis) - np.cos(angle) * up)
        along = both_ends(self._count(14, lengthwise or multiple, 2))[:, None] - 0.5
        sheets = [(arc + self.length * along * axis, 0.0)]
        if solid:
            hub = up * (level if level < radius else 0.0)
            cap = hub + (arc - hub) * _far_end(self._count(3, lengthwise or multiple))[:, None]
            sheets += [(cap - self.length / 2 * axis, 0.0), (cap[:, ::-1] + self.length / 2 * axis, 0.0)]
        return _surface(sheets, solid, self.wall_thickness or 0.0)


@dataclass(frozen=True, eq=False)
class Mirrored(Shape):
    """The image of a shape, with its coordinates multiplied by `flip`."""

    original: Shape
    flip: Floats

    @cached_property
    def skin(self) -> Surface:
        return self.original.skin.transformed(np.diag(self.flip))

    def wetted(self, level: float, fine: bool) -> Surface:
        return self.original.wetted(level, fine).transformed(np.diag(self.flip))

    @property
    def boxes(self) -> Floats:
        return np.sort(self.original.boxes * self.flip, axis=1)

    @property
    def planes(self) -> tuple[float | None, float | None]:
        x, y = (None if at is None else at * self.flip[axis] for axis, at in enumerate(self.original.planes))
        return x, y


@dataclass(frozen=True, eq=False)
class ComputedPart:
    key: str
    shape: Shape
    reference_point: Floats
    flips: Floats  # (copy, xyz): the part itself, then its mirror images
    discharge_coefficient: float = 0.5
    with_pile_up: bool = False
    turn: Floats | None = None  # of a tilted part, from the payload's axes to those of its shape

    @property
    def open_ratio(self) -> float:
        return float(self.shape.skin.faces["open_ratio"].max())
