"""The 6 x 6 algebra of a rigid body, where a call to LAPACK would cost more than the arithmetic.

A kernel's matrix has a vector of lanes for each row, with zeros in the last two. A sum of masses has a vector for
each entry of its upper triangle, with a strip in each lane.
"""

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.simd.lanes import WIDTH, Lanes, aligned_zeros, in_lane, lane_sum, load, spread, store, with_lane
from leeside.vectors import Vec, cross, scale

Six = tuple[Lanes, ...]


def in_rows(matrix: Floats) -> Floats:
    """Rows of six, each filled out to a vector of lanes."""
    rows = aligned_zeros((*matrix.shape[:-1], WIDTH))
    rows[..., :6] = matrix
    return rows


@subkernel
def combine_rows(rows: Floats, first: Vec, second: Vec) -> Lanes:
    """The transposed matrix times the six numbers."""
    upper = first[0] * load(rows, 0) + first[1] * load(rows, WIDTH) + first[2] * load(rows, 2 * WIDTH)
    lower = second[0] * load(rows, 3 * WIDTH) + second[1] * load(rows, 4 * WIDTH) + second[2] * load(rows, 5 * WIDTH)
    return upper + lower


@subkernel
def summed(vector: Vec) -> Vec:
    """Over the lanes."""
    return lane_sum(vector[0]), lane_sum(vector[1]), lane_sum(vector[2])


@subkernel
def vector_in_lane(vector: Vec, lane: int) -> Vec:
    return in_lane(vector[0], lane), in_lane(vector[1], lane), in_lane(vector[2], lane)


@subkernel
def three_lanes(row: Lanes, start: int) -> Vec:
    return in_lane(row, start), in_lane(row, start + 1), in_lane(row, start + 2)


@subkernel
def _add_row(masses: Floats, row: int, point: Six, directed: Lanes, lever: Six) -> None:
    for column in range(6):
        if row <= column:
            place = WIDTH * (6 * row + column)
            store(masses, place, load(masses, place) + point[column] + directed * lever[column])


@subkernel
def add_masses(masses: Floats, mass: Lanes, directed: Lanes, arm: Vec, direction: Vec) -> None:
    """Add a `mass` at `arm`, and one there that is `directed` along `direction` alone.

    They are m [[1, -S], [S, S S^T]], with S the cross product by `arm`, and m g g^T, with g = (direction, S direction).
    """
    (x, y, z), (mx, my, mz), lever, no = arm, scale(mass, arm), direction + cross(arm, direction), spread(0.0)
    _add_row(masses, 0, (mass, no, no, no, mz, -my), directed * lever[0], lever)
    _add_row(masses, 1, (no, mass, no, -mz, no, mx), directed * lever[1], lever)
    _add_row(masses, 2, (no, no, mass, my, -mx, no), directed * lever[2], lever)
    _add_row(masses, 3, (no, no, no, my * y + mz * z, -mx * y, -mx * z), directed * lever[3], lever)
    _add_row(masses, 4, (no, no, no, no, mx * x + mz * z, -my * z), directed * lever[4], lever)
    _add_row(masses, 5, (no, no, no, no, no, mx * x + my * y), directed * lever[5], lever)


@subkernel
def sum_masses(masses: Floats, matrix: Floats) -> None:
    for row in range(6):
        for column in range(6):
            if row <= column:
                matrix[row, column] = matrix[column, row] = lane_sum(load(masses, WIDTH * (6 * row + column)))


@subkernel
def invert_mass(matrix: Floats, inverse: Floats) -> None:
    """Gauss-Jordan elimination. A positive definite matrix needs no pivoting."""
    for row in range(6):
        store(inverse, WIDTH * row, load(matrix, WIDTH * row))
    for pivot in range(6):
        leading = load(inverse, WIDTH * pivot)
        leading = with_lane(leading, pivot, 1.0) * (1 / in_lane(leading, pivot))
        for row in range(6):
            other = load(inverse, WIDTH * row)
            reduced = with_lane(other, pivot, 0.0) - in_lane(other, pivot) * leading
            store(inverse, WIDTH * row, leading if row == pivot else reduced)
