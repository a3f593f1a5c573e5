"""Forces from the flow: added mass, damping and excitation, and the water column in an open tube."""

from typing import NamedTuple

import numpy as np

from leeside.bem.dipoles.equations import Dipoles, Equations
from leeside.bem.geometry.surface import Surface
from leeside.bem.payload.modes import rigid_modes, wave_head
from leeside.bem.payload.perforation import perforation_factor
from leeside.conventions import Complexes, Floats

RIGID_PARITIES = np.array([(-1, 1), (1, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])
NO_HEADINGS = np.zeros(0)


class Forces(NamedTuple):
    """Per unit density. Wave forces are per unit of rho g and of amplitude."""

    radiation: Complexes  # (force, motion): A + i B/omega
    excitation: Complexes  # (heading, force)
    froude_krylov: Complexes


def forces(dipoles: Dipoles, k: float, headings: Floats = NO_HEADINGS) -> Forces:
    """For the six rigid motions about the origin.

    DNV's rule for perforation enters as the square root of its factor on the flow, and again on the force.
    """
    surface, images = dipoles.surface, len(dipoles.flips)
    kept = kept_share(surface)[:, None]
    parities = np.where(dipoles.mirrors, RIGID_PARITIES, 1)
    modes = kept * rigid_modes(surface.centres, surface.normals)
    radiation = np.zeros((len(parities),) * 2, complex)
    excitation, froude_krylov = np.zeros((2, len(headings), len(parities)), complex)
    heads, gradient = wave_head(surface.centres * dipoles.flips[:, None], k if len(headings) else 0.0, headings)
    slopes = heads * ((surface.normals * dipoles.flips[:, None]) @ gradient)
    for parity, equations in dipoles.equations(k):
        own = np.flatnonzero((parities == parity).all(axis=1))
        weights = -images * (modes[:, own] * surface.areas[:, None]).T
        if not len(headings):
            radiation[np.ix_(own, own)] = weights @ dipoles.solve(equations, modes[:, own])
            continue
        head, slope = (np.tensordot(dipoles.signs(parity) / images, wave, 1) for wave in (heads, slopes))
        still, fixed = np.zeros((len(surface), len(own))), np.zeros(head.shape)
        problems = np.hstack([modes[:, own], fixed]), np.hstack([still, head]), np.hstack([still, kept * slope])
        found = weights @ dipoles.solve(equations, *problems)
        across_walls = (weights / kept.T) @ (slope * surface.faces["thickness"][:, None])
        radiation[np.ix_(own, own)] = found[:, : len(own)]
        excitation[:, own] = (found[:, len(own) :] + across_walls).T
        froude_krylov[:, own] = (weights @ (head * surface.faces["solid"][:, None]) + across_walls).T
    return Forces((radiation + radiation.T) / 2, excitation, froude_krylov)


def kept_share(surface: Surface) -> Floats:
    ratios, which = np.unique(surface.faces["open_ratio"], return_inverse=True)
    return np.sqrt([perforation_factor(100 * ratio) for ratio in ratios])[which]


def column_impedance(tube: Dipoles, k: float, area: float) -> complex:
    """1 - (omega^2 m + i omega b)/(rho g area) of the water in a fixed tube that pierces the surface.

    A uniform pressure on the inner surface acts as a ring vortex along the waterline. The flux that it drives through
    that same ring, over its hydrostatic value k area, is the column's response.
    """
    equations: Equations = next(tube.equations(k))[1]  # the flow that is even in x and y
    coupling, own = tube.waterline_ring(k)
    flux = len(tube.flips) * (own - coupling @ equations.solve(coupling))
    return complex(-k * area / flux)
