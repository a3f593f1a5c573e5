"""Integrals of -1/(4 pi r) and its mirror images over flat panels: the part that no frequency changes."""

import math

import numpy as np

from leeside.bem.engine.geometry import Derivatives, Panels
from leeside.conventions import Floats
from leeside.jit import kernel, subkernel
from leeside.vectors import Vec, corner_from, cross, dot, solid_angle, triangle_from

IN_PLANE = 1e-6  # panel radii: a point nearer than this to a panel's plane gets the principal value
_FAR = 7.0  # panel radii: farther off, a panel acts as a point source, as in Capytaine


@subkernel
def _exact_integral(panels: Panels, panel: int, point: Vec) -> tuple[float, float, float, float]:
    """The integral of 1/r, sum(d L) - height * angle, and its gradient, -sum(m L) - normal * angle.

    For each edge, m is its outward normal, d its distance along m, and L the integral of 1/r along it.
    """
    normal = (panels.normals[0, panel], panels.normals[1, panel], panels.normals[2, panel])
    corners = panels.corners
    value = dx = dy = dz = 0.0
    for corner in range(4):
        a, b = corner_from(point, corners, panel, corner), corner_from(point, corners, panel, (corner + 1) % 4)
        edge = (b[0] - a[0], b[1] - a[1], b[2] - a[2])
        length = math.sqrt(dot(edge, edge))
        if length > 1e-9 * panels.radii[panel]:
            reach = math.sqrt(dot(a, a)) + math.sqrt(dot(b, b))
            line = math.log((reach + length) / max(reach - length, 1e-14 * length)) / length
            outward = cross(edge, normal)
            value += dot(a, outward) * line
            dx, dy, dz = dx - outward[0] * line, dy - outward[1] * line, dz - outward[2] * line

    first, second, third = triangle_from(point, corners, panel)
    height, angle = -dot(first, normal), 0.0
    if abs(height) > IN_PLANE * panels.radii[panel]:
        angle = -solid_angle(first, second, third) - solid_angle(first, third, corner_from(point, corners, panel, 3))
    return value - height * angle, dx - normal[0] * angle, dy - normal[1] * angle, dz - normal[2] * angle


@subkernel
def _integrals(panels: Panels, point: Vec, row: Floats) -> None:
    """Fill row (4, panel) with each panel's integral of 1/r and its gradient at the point."""
    centres = panels.centres
    for j in range(len(panels.areas)):
        x, y, z = point[0] - centres[0, j], point[1] - centres[1, j], point[2] - centres[2, j]
        inverse = 1 / math.sqrt(x * x + y * y + z * z + 1e-100)
        row[0, j] = panels.areas[j] * inverse
        slope = -panels.areas[j] * inverse**3
        row[1, j], row[2, j], row[3, j] = slope * x, slope * y, slope * z
    for j in range(len(panels.areas)):
        if row[0, j] * _FAR * panels.radii[j] > panels.areas[j]:
            row[0, j], row[1, j], row[2, j], row[3, j] = _exact_integral(panels, j, point)


@kernel
def _add_sources(
    points: Floats, panels: Panels, wanted: Derivatives, strength: float, flip: float, out: Floats
) -> None:
    """Add the influence on the points, which `flip` = -1 marks as mirrored in a level plane."""
    row = np.empty((4, len(panels.areas)))
    scale = -strength / (4 * np.pi)
    level, upright = (-scale, -scale) if wanted.at_source else (scale, scale * flip)
    normals, own = panels.normals, wanted.panel_normal
    for i in range(len(points)):
        _integrals(panels, (points[i, 0], points[i, 1], points[i, 2]), row)
        for j in range(row.shape[1]):
            out[0, i, j] += scale * row[0, j]
        for d in range(wanted.directions.shape[1]):
            x, y, z = wanted.directions[i, d, 0], wanted.directions[i, d, 1], wanted.directions[i, d, 2]
            for j in range(row.shape[1]):
                across = (x + own * normals[0, j]) * row[1, j] + (y + own * normals[1, j]) * row[2, j]
                out[1 + d, i, j] += level * across + upright * (z + own * normals[2, j]) * row[3, j]


def rankine_matrices(points: Floats, panels: Panels, wanted: Derivatives, surface_image: float, depth: float) -> Floats:
    """The potential and then each derivative, as (1 + derivative, point, panel) in single precision.

    The image in z = 0 has the strength `surface_image`, and the image in a seabed the strength 1.
    """
    out = np.zeros((1 + wanted.directions.shape[1], len(points), len(panels.areas)), dtype=np.float32)
    _add_sources(points, panels, wanted, 1.0, 1.0, out)
    image = points * np.array([1.0, 1.0, -1.0])
    if surface_image:
        _add_sources(image, panels, wanted, float(surface_image), -1.0, out)
    if math.isfinite(depth):
        _add_sources(image - np.array([0.0, 0.0, 2 * depth]), panels, wanted, 1.0, -1.0, out)
    return out
