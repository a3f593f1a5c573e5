"""The water's mass on a rigid body, against the kinetic energy of its points."""

import numpy as np
import pytest

from leeside.jit import kernel
from leeside.solver.simd.lanes import WIDTH, load
from leeside.solver.simd.matrices import add_masses, sum_masses


@kernel
def matrix_of(given):
    masses, matrix = np.zeros((6, 6, WIDTH)), np.zeros((6, 6))
    arm = load(given, 2 * WIDTH), load(given, 3 * WIDTH), load(given, 4 * WIDTH)
    direction = load(given, 5 * WIDTH), load(given, 6 * WIDTH), load(given, 7 * WIDTH)
    add_masses(masses, load(given, 0), load(given, WIDTH), arm, direction)
    sum_masses(masses, matrix)
    return matrix


def test_the_matrix_holds_the_energy_of_every_point():
    given, expected = np.random.default_rng(0).normal(size=(8, WIDTH)), np.zeros((6, 6))
    for mass, directed, *vectors in given.T:
        speeds = np.vstack([np.eye(3), np.cross(np.eye(3), vectors[:3])])  # the point's, in each unit motion
        along = speeds @ vectors[3:]
        expected += mass * speeds @ speeds.T + directed * np.outer(along, along)
    assert matrix_of(given) == pytest.approx(expected, abs=1e-12)  # rounding
