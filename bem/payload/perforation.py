"""Perforated walls: DNV's rule, and a quadratic loss of pressure through the openings."""

import math
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array, diags_array, kron

from leeside.conventions import Complexes, Floats

if TYPE_CHECKING:
    from leeside.bem.dipoles.equations import Dipoles

_HAT_PRODUCTS = (1 + np.eye(3)) / 12  # the means of the products of a triangle's hat functions
_TOLERANCE = 1e-5


def perforation_factor(percent: float) -> float:
    """DNV's rule for the share of a solid plate's added mass that a perforated one keeps."""
    if percent <= 5:
        return 1.0
    return 0.7 + 0.3 * math.cos(math.pi * (percent - 5) / 34) if percent < 34 else math.exp((10 - percent) / 28)


def loss_coefficient(open_ratio: float, discharge: float) -> float:
    """Alpha in dp = rho alpha w |w|, for the mean velocity w through the wall."""
    return (1 - open_ratio) / (2 * discharge * open_ratio**2)


def porous_added_mass(dipoles: "Dipoles", axis: int, losses: Floats) -> Complexes:
    """(A + i B/omega)/rho of thin walls that oscillate along an axis, for each value of alpha times the amplitude.

    The loss is linearised on each triangle, as w = -i mu/(c |w|) with c = 8 alpha Z/(3 pi), and |w| is iterated.
    Each step at least halves the error of ln |w|. The flow must be even about the mirrors.
    """
    surface, equations = dipoles.surface, next(dipoles.equations(math.inf))[1]
    porous = surface.faces["open_ratio"] > 0
    corners = csr_array(dipoles.at_corners[np.repeat(porous, 3)])
    leaking = np.unique(corners.indices)
    load = -dipoles.mean.T @ surface.area_vectors[:, axis]
    compliance = np.linalg.inv(equations.matrix)
    solid, compliance = compliance @ load, compliance[:, leaking]
    corners = corners[:, leaking]
    products = kron(diags_array(surface.areas[porous]), _HAT_PRODUCTS, format="csr") @ corners
    results, speed = [], np.ones(porous.sum())
    for resistance in 8 / (3 * np.pi) * losses:
        change = math.inf
        while change > _TOLERANCE:
            leak = 1j * (corners.T @ (products * np.repeat(1 / (resistance * speed), 3)[:, None])).toarray()
            jump = np.linalg.solve(np.eye(len(leaking)) - compliance[leaking] @ leak, solid[leaking])
            found = np.sqrt(np.abs((corners @ jump).reshape(-1, 3).mean(axis=1)) / resistance) + 1e-9
            change, speed = float(np.abs(found - speed).max() / found.max()), found
        results.append(len(dipoles.flips) * load @ (solid + compliance @ (leak @ jump)))
    return np.array(results)
