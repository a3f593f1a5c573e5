"""The least distance between a moving body and the moving hull."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from scipy.spatial import ConvexHull

from leeside.conventions import Floats, Integers
from leeside.coupling.seaway.box import WaveBox, grid_points
from leeside.jit import lean_kernel, subkernel
from leeside.vectors import dot, norm, rotation_of, scale, subtract, take, to_body

Grid = tuple[Floats, Floats, float]
Way = tuple[Floats, float, Integers]  # the travel at each time, a step, and when it first reaches each multiple of that
Groups = tuple[Floats, Integers, Floats]  # points, each group's first, and how much nearer than that its others can be

_GRID_STEP = 1.0  # m. Interpolation errs by h^2/(8 r) at r from an edge of the hull: 0.08 m at 1.5 m
_POINT_STEP = 1.0  # m, with the same error
_GROUP_SIZE = 3.0  # m
_BELOW_KEEL = 6.0  # m
_STEEPEST = 1.2  # an interpolated distance can change a little faster than its point moves


def wrapping_points(outline: Floats) -> Floats:
    """The corners of the convex wrapping of an outline, and points along its edges."""
    faces = ConvexHull(outline, qhull_options="QJ").simplices
    pairs = np.unique(np.sort(np.concatenate([faces[:, :2], faces[:, 1:], faces[:, ::2]]), axis=1), axis=0)
    along = np.concatenate(
        [np.linspace(start, end, math.ceil(math.dist(start, end) / _POINT_STEP) + 1) for start, end in outline[pairs]]
    )
    thinned = np.unique(np.floor(along / (_POINT_STEP / 2)), axis=0, return_index=True)[1]
    return np.unique(np.concatenate([outline[np.unique(faces)], along[thinned]]), axis=0)


def seen_from_vessel(positions: Floats, column: int) -> tuple[Floats, Floats]:
    """In the vessel's axes, the centre (time, 3) and the axes (time, 3, 3) of the body that starts at a column."""
    centre, axes = np.empty((len(positions), 3)), np.empty((len(positions), 3, 3))
    _turn_to_vessel(np.ascontiguousarray(positions), column, centre, axes)
    return centre, axes


@lean_kernel
def _turn_to_vessel(positions: Floats, column: int, centre: Floats, axes: Floats) -> None:
    for time in range(len(positions)):
        position = positions[time]
        angle, offset = max(norm(take(position, 3)), 1e-30), subtract(take(position, column), take(position, 0))
        x, y, z = scale(-math.sin(angle / 2) / angle, take(position, 3))
        to_vessel = rotation_of((x, y, z, math.cos(angle / 2)))
        body = rotation_of((position[column + 3], position[column + 4], position[column + 5], position[column + 6]))
        for row in range(3):
            centre[time, row] = dot(to_vessel[row], offset)
            axes[time, row, 0], axes[time, row, 1], axes[time, row, 2] = to_body(body, to_vessel[row])


@lru_cache(16)
def _grouped(content: bytes) -> Groups:
    """Points by the cube that they lie in, each group with its middle point first."""
    points = np.frombuffer(content).reshape(-1, 3)
    cubes = np.unique(np.floor(points / _GROUP_SIZE), axis=0, return_inverse=True)[1].ravel()
    groups = [points[cubes == cube] for cube in range(cubes.max() + 1)]
    groups = [own[np.argsort(np.linalg.norm(own - own.mean(axis=0), axis=1))] for own in groups]
    radii = [np.linalg.norm(own - own[0], axis=1).max() for own in groups]
    return np.concatenate(groups), np.cumsum([0, *map(len, groups)]), _STEEPEST * np.array(radii)


@dataclass(frozen=True)
class HullDistance:
    """The signed distance from the hull on a grid in the vessel's axes. Its sides go straight up to the deck."""

    corner: Floats  # x and y of the first node
    values: Floats  # (x, y, depth)
    deck: float = math.inf  # its height

    @classmethod
    def around(cls, box: WaveBox, draught: float, distance: Callable[[Floats], Floats], deck: float = math.inf) -> Self:
        spans = (box.x_low, box.x_high), (box.y_low, box.y_high), (0.0, min(box.depth, draught + _BELOW_KEEL))
        x, y, depths = (np.arange(low, high + 1.5 * _GRID_STEP, _GRID_STEP) for low, high in spans)
        depths[0] = -1e-6  # in air
        return cls(np.array([x[0], y[0]]), distance(grid_points(x, y, depths)).reshape(len(x), len(y), -1), deck)

    def least(self, points: Floats, centre: Floats, axes: Floats, starts: Integers, most: float = math.inf) -> Floats:
        """Over a body's points and its poses as `seen_from_vessel`, from each start on. A strike is negative.

        It is cut off at `most`, and is found the sooner the lower that is.
        """
        least, due = np.full(len(starts), float(most)), np.empty(len(points), np.int64)
        room = np.empty(len(centre)), np.empty(len(centre) + 1, np.int64)
        radius = np.vecdot(points, points).max() ** 0.5
        _least_distances(self._grid, _grouped(points.tobytes()), (centre, axes), radius, room, starts, due, least)
        return least

    def at_each(self, points: Floats, centre: Floats, axes: Floats) -> Floats:
        """The same for each pose on its own."""
        distances = np.empty(len(centre))
        _distances(self._grid, points, centre, axes, distances)
        return distances

    @property
    def _grid(self) -> Grid:
        return self.corner, self.values, self.deck


@subkernel
def _cell(place: float, count: int) -> tuple[int, float, float]:
    """The node before a place, the share of the step past it, and how far the place is outside the grid."""
    within = min(max(place / _GRID_STEP, 0.0), count - 1.0)
    node = min(int(within), count - 2)
    return node, within - node, abs(place - within * _GRID_STEP)


@subkernel
def _distance(values: Floats, x: float, y: float, depth: float) -> float:
    """Outside the grid it is a lower bound."""
    i, u, beyond_x = _cell(x, values.shape[0])
    j, v, beyond_y = _cell(y, values.shape[1])
    k, w, below = _cell(max(depth, 0.0), values.shape[2])
    total = 0.0
    for a in range(2):
        for b in range(2):
            column = (1 - w) * values[i + a, j + b, k] + w * values[i + a, j + b, k + 1]
            total += (u if a else 1 - u) * (v if b else 1 - v) * column
    if below > 0 and total > 0:
        total = math.sqrt(total**2 + below**2)
    return total - math.sqrt(beyond_x**2 + beyond_y**2)


@subkernel
def _coordinate(centre: Floats, axes: Floats, time: int, axis: int, points: Floats, point: int) -> float:
    total = centre[time, axis]
    for column in range(3):
        total += axes[time, axis, column] * points[point, column]
    return total


@subkernel
def _point_distance(grid: Grid, centre: Floats, axes: Floats, time: int, points: Floats, point: int) -> float:
    corner, values, deck = grid
    x = _coordinate(centre, axes, time, 0, points, point) - corner[0]
    y = _coordinate(centre, axes, time, 1, points, point) - corner[1]
    z = _coordinate(centre, axes, time, 2, points, point)
    aside = _distance(values, x, y, -z)
    return math.hypot(max(aside, 0.0), z - deck) if z > deck else max(aside, z - deck)


@lean_kernel
def _distances(grid: Grid, points: Floats, centre: Floats, axes: Floats, distances: Floats) -> None:
    for time in range(len(distances)):
        distances[time] = math.inf
        for point in range(len(points)):
            distances[time] = min(distances[time], _point_distance(grid, centre, axes, time, points, point))


@subkernel
def _way_of(centre: Floats, axes: Floats, radius: float, travel: Floats, marks: Integers) -> Way:
    """The most that the distance of a point within a radius has changed, and when that passes even marks."""
    travel[0] = 0.0
    for time in range(1, len(travel)):
        shift = turn = 0.0
        for row in range(3):
            shift += (centre[time, row] - centre[time - 1, row]) ** 2
            for column in range(3):
                turn += (axes[time, row, column] - axes[time - 1, row, column]) ** 2
        travel[time] = travel[time - 1] + _STEEPEST * (math.sqrt(shift) + radius * math.sqrt(turn / 2))
    step, time = travel[-1] / len(travel) + 1e-9, 0
    for mark in range(len(marks)):
        while time < len(travel) and travel[time] < step * mark:
            time += 1
        marks[mark] = time
    return travel, step, marks


@subkernel
def _when_travelled(way: Way, time: int, distance: float) -> int:
    travel, step, marks = way
    passed = (travel[time] + max(distance, 0.0)) / step
    return int(marks[int(passed) if passed < len(travel) else len(travel)])


@lean_kernel
def _least_distances(
    grid: Grid,
    groups: Groups,
    poses: tuple[Floats, Floats],
    radius: float,
    room: tuple[Floats, Integers],
    starts: Integers,
    due: Integers,
    found: Floats,
) -> None:
    """A point is looked at only when it can be the nearest, by its own last distance and by its group's first."""
    (points, firsts, slacks), (centre, axes), least, end = groups, poses, found[-1], len(poses[0])
    way = _way_of(centre, axes, radius, *room)
    for piece in range(len(starts) - 1, -1, -1):
        for point in range(len(due)):
            due[point] = 0
        for group in range(len(slacks)):  # a coarse pass first, so that the full one skips more
            for time in range(starts[piece], end, len(centre) // 32 + 1):
                least = min(least, _point_distance(grid, centre, axes, time, points, firsts[group]))
        for group in range(len(slacks)):
            time = starts[piece]
            while time < end:
                spare = _point_distance(grid, centre, axes, time, points, firsts[group]) - slacks[group] - least
                soonest = end if spare < 0 else _when_travelled(way, time, spare)
                for point in range(firsts[group], firsts[group + 1] if spare < 0 else 0):
                    if due[point] <= time:
                        distance = _point_distance(grid, centre, axes, time, points, point)
                        least = min(least, distance)
                        due[point] = _when_travelled(way, time, distance - least)
                    soonest = min(soonest, due[point])
                time = max(time + 1, soonest)
        found[piece], end = least, starts[piece]
