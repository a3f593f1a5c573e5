"""Three-vectors and rotations as tuples, which compile to registers."""

import math

from leeside.conventions import Floats
from leeside.jit import subkernel

Vec = tuple[float, float, float]
Rotation = tuple[Vec, Vec, Vec]  # the rows of the matrix that takes body axes to earth axes
Quaternion = tuple[float, float, float, float]

ZERO = (0.0, 0.0, 0.0)


@subkernel
def take(array: Floats, start: int) -> Vec:
    return array[start], array[start + 1], array[start + 2]


@subkernel
def put(array: Floats, start: int, a: Vec) -> None:
    array[start], array[start + 1], array[start + 2] = a


@subkernel
def accumulate(array: Floats, start: int, a: Vec) -> None:
    array[start] += a[0]
    array[start + 1] += a[1]
    array[start + 2] += a[2]


@subkernel
def add(a: Vec, b: Vec) -> Vec:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@subkernel
def subtract(a: Vec, b: Vec) -> Vec:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@subkernel
def scale(factor: float, a: Vec) -> Vec:
    return factor * a[0], factor * a[1], factor * a[2]


@subkernel
def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@subkernel
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@subkernel
def norm(a: Vec) -> float:
    return math.sqrt(dot(a, a))


@subkernel
def to_earth(rotation: Rotation, a: Vec) -> Vec:
    return dot(rotation[0], a), dot(rotation[1], a), dot(rotation[2], a)


@subkernel
def to_body(rotation: Rotation, a: Vec) -> Vec:
    return add(add(scale(a[0], rotation[0]), scale(a[1], rotation[1])), scale(a[2], rotation[2]))


@subkernel
def rotation_of(quaternion: Quaternion) -> Rotation:
    x, y, z, w = quaternion
    return (
        (1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        (2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        (2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    )


@subkernel
def turned(quaternion: Quaternion, angle: Vec) -> Quaternion:
    """The orientation after a small turn about body axes: q (angle/2, 1), normalised. The error is angle^3/12."""
    vector, w = (quaternion[0], quaternion[1], quaternion[2]), quaternion[3]
    half = scale(0.5, angle)
    new_vector = add(add(vector, scale(w, half)), cross(vector, half))
    new_w = w - dot(vector, half)
    excess = (dot(vector, vector) + w * w) * (1 + dot(half, half)) - 1  # of its norm, without waiting for it
    unit = 1 - excess / 2 if abs(excess) < 1e-4 else 1 / math.sqrt(1 + excess)  # the next turn takes out what is left
    return unit * new_vector[0], unit * new_vector[1], unit * new_vector[2], unit * new_w


@subkernel
def corner_from(point: Vec, faces: Floats, face: int, corner: int) -> Vec:
    """From a point to a corner in `faces` (face, corner, xyz)."""
    return subtract((faces[face, corner, 0], faces[face, corner, 1], faces[face, corner, 2]), point)


@subkernel
def triangle_from(point: Vec, faces: Floats, face: int) -> tuple[Vec, Vec, Vec]:
    return corner_from(point, faces, face, 0), corner_from(point, faces, face, 1), corner_from(point, faces, face, 2)


@subkernel
def solid_angle(a: Vec, b: Vec, c: Vec) -> float:
    """Of a triangle seen from the origin, positive from behind its normal (Van Oosterom and Strackee)."""
    ra, rb, rc = norm(a), norm(b), norm(c)
    return 2 * math.atan2(dot(a, cross(b, c)), ra * rb * rc + dot(a, b) * rc + dot(a, c) * rb + dot(b, c) * ra)


@subkernel
def _nearest_on_segment(a: Vec, b: Vec) -> Vec:
    side = subtract(b, a)
    share = min(max(-dot(a, side) / (dot(side, side) + 1e-300), 0.0), 1.0)
    return add(a, scale(share, side))


@subkernel
def nearest_on_triangle(a: Vec, b: Vec, c: Vec) -> Vec:
    """The point nearest to the origin: its foot on the plane if that lies within the edges, else on an edge."""
    normal = cross(subtract(b, a), subtract(c, a))
    if dot(cross(a, b), normal) > 0 and dot(cross(b, c), normal) > 0 and dot(cross(c, a), normal) > 0:
        return scale(dot(a, normal) / dot(normal, normal), normal)
    best, second, third = _nearest_on_segment(a, b), _nearest_on_segment(b, c), _nearest_on_segment(c, a)
    best = second if dot(second, second) < dot(best, best) else best
    return third if dot(third, third) < dot(best, best) else best
