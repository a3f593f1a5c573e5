from itertools import pairwise

import numpy as np
import pytest

from leeside.bem.engine import equations, linear
from leeside.bem.engine.driver import make_driver
from leeside.bem.engine.gauss_seidel import GaussSeidel
from leeside.bem.engine.scattering import SourceField
from leeside.waves import Water

HEADINGS = np.radians(np.arange(0, 360, 15))
NAMES = "added_mass", "radiation_damping", "diffraction_force", "radiation_sources", "diffraction_sources"


@pytest.mark.parametrize(("symmetric", "depth", "omega"), [(True, np.inf, 0.2), (False, 8.0, 2.6)])
def test_iteration_gives_what_lu_gives(buoy, monkeypatch, symmetric, depth, omega):
    """The residual is 1e-4, and the equations are of the second kind, so the error is a few times that at most."""
    surface = buoy(symmetric, lid=True, rings=8)
    monkeypatch.setattr(linear, "FEWEST_TO_ITERATE", 10**9)
    direct = make_driver(surface, Water(depth)).solve(omega, HEADINGS)

    iterate, solutions = linear.iterate, []
    monkeypatch.setattr(linear, "FEWEST_TO_ITERATE", 0)
    monkeypatch.setattr(linear, "iterate", lambda *given: solutions.append(iterate(*given)) or solutions[-1])
    monkeypatch.setattr(equations, "_LARGEST_KEPT", 0)  # as for a very large hull
    iterated = make_driver(surface, Water(depth)).solve(omega, HEADINGS)
    assert solutions
    assert all(solution is not None for solution in solutions)
    for name in NAMES:
        expected = getattr(direct, name)
        np.testing.assert_allclose(getattr(iterated, name), expected, atol=5e-4 * np.abs(expected).max())


@pytest.mark.parametrize("count", [0, 1, 8, 19])
@pytest.mark.parametrize("ends", [(0, 5), (0, 1, 3, 6, 10), (0, 130, 901, 1700)])
def test_a_sweep_solves_the_blocks_on_and_below_the_diagonal(ends, count):
    """Against LAPACK in double precision. Each block needs its rows exchanged, and the error is single precision's."""
    random, size = np.random.default_rng(2), ends[-1]
    blocks = [slice(*pair) for pair in pairwise(ends)]
    matrix, vectors = (random.normal(size=(size, 2 * n)).view(complex).astype(np.complex64) for n in (size, count))
    matrix /= 4 * np.sqrt(size)
    lower = matrix.astype(complex)
    for block in blocks:
        for each in matrix, lower:
            each[block, block] += 2j * np.eye(block.stop - block.start)[::-1]
        lower[block, block.stop :] = 0
    step, image = GaussSeidel.of(matrix, blocks)(vectors)
    np.testing.assert_allclose(step, np.linalg.solve(lower, vectors), atol=2e-5)
    np.testing.assert_allclose(image, matrix.astype(complex) @ step, atol=4e-5)


def test_a_singular_block_goes_to_lu():
    matrix = np.roll(np.eye(640, dtype=np.complex64), 320, axis=1)
    sides, blocks = matrix[:, :2].copy(), [slice(0, 320), slice(320, 640)]
    assert linear.iterate(matrix, sides, blocks) is None
    np.testing.assert_array_equal(linear.solve(matrix, sides, blocks), np.eye(640, 2))


def test_a_matrix_on_which_iteration_stalls_goes_to_lu():
    random = np.random.default_rng(1)
    matrix = (random.normal(size=(640, 640)) + 1j * random.normal(size=(640, 640))).astype(np.complex64) / 25
    sides, blocks = matrix[:, -2:].copy(), linear.neighbourhoods(random.normal(size=(640, 3)))[1]
    assert linear.iterate(matrix, sides, blocks) is None
    np.testing.assert_allclose(linear.solve(matrix, sides, blocks), np.eye(640)[:, -2:], atol=1e-3)


def test_mirrored_field_points_are_computed_once_with_the_same_result(buoy):
    surface, port = buoy(lid=True), np.array([[3.0, 6.0, 0.0], [-8.0, 1.0, -2.0], [12.0, 0.0, -1.0]])
    sources = make_driver(surface, Water()).solve(1.2, np.array([0.7])).diffraction_sources
    points = np.concatenate([port, port * [1, -1, 1]])
    for name in ("potential", "velocity"):
        together = getattr(SourceField(surface, Water(), points), name)(1.2, sources)
        apart = [getattr(SourceField(surface, Water(), side), name)(1.2, sources) for side in np.split(points, 2)]
        np.testing.assert_allclose(together, np.concatenate(apart, axis=1), atol=1e-4 * np.abs(together).max())
