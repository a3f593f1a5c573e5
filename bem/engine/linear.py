"""Dense panel equations with many right-hand sides: block Krylov iteration where it pays, and LU elsewhere."""

import math
from itertools import pairwise

import numpy as np
from scipy.linalg import lapack

from leeside.bem.engine.gauss_seidel import GaussSeidel
from leeside.conventions import Complexes, Floats, Integers
from leeside.errors import LeesideError

FEWEST_TO_ITERATE = 600  # unknowns: LU is as quick below this
_RESIDUAL = 1e-4  # of each right-hand side. Forces then err by 1e-5, far under the error of the tables
_ROUNDING = 1e-6  # a weaker direction of the right-hand sides is lost in single precision
_MOST_ITERATIONS = 20  # a ship needs three to five
_BLOCK = 4.0  # times the root of the number of unknowns


def neighbourhoods(centres: Floats) -> tuple[Integers, list[slice]]:
    """An order of the panels in which each of the slices is one compact piece of the hull, sorted by depth."""

    def split(panels: Integers, count: int) -> list[Integers]:
        if count == 1:
            return [panels[np.argsort(centres[panels, 2].round(6), kind="stable")]]
        along = centres[panels, np.ptp(centres[panels], axis=0).argmax()]
        first, second = np.split(panels[np.argsort(along, kind="stable")], [len(panels) * (count // 2) // count])
        return split(first, count // 2) + split(second, count - count // 2)

    pieces = split(np.arange(len(centres)), max(1, round(math.sqrt(len(centres)) / _BLOCK)))
    ends = np.cumsum([0, *map(len, pieces)]).tolist()
    return np.concatenate(pieces), [slice(*pair) for pair in pairwise(ends)]


def solve(matrix: Complexes, right_sides: Complexes, blocks: list[slice]) -> Complexes:
    """The solutions (unknown, problem) for right-hand sides of about unit length. The matrix may be overwritten."""
    solution = iterate(matrix, right_sides, blocks) if len(matrix) >= FEWEST_TO_ITERATE else None
    if solution is None:
        # LAPACK factorises the transpose, which is in its own order already.
        factors, pivots, _ = lapack.cgetrf(matrix.T, overwrite_a=True)
        solution = lapack.cgetrs(factors, pivots, right_sides, trans=1)[0]
    if not np.isfinite(solution).all():
        raise LeesideError("the panel equations have no solution: look for panels that overlap")
    return solution


def iterate(matrix: Complexes, right_sides: Complexes, blocks: list[slice]) -> Complexes | None:
    """Block GCR, preconditioned by a Gauss-Seidel sweep over the blocks. None if it does not converge.

    Neighbouring headings have few independent directions. Only those are solved for, and each step works only on those
    that are left in the residual.
    """
    sweep = GaussSeidel.of(matrix, blocks)
    values, vectors = np.linalg.eigh(_gram(right_sides))
    kept = ~(values <= _ROUNDING**2)  # a NaN must not pass for nothing
    mixing, gram = vectors[:, kept], np.diag(values[kept] + 0j)  # mixing is (problem, direction)
    residual = right_sides @ mixing.astype(np.complex64)
    solution = np.zeros_like(residual)
    history: list[tuple[Complexes, Complexes, Complexes]] = []
    for _ in range(_MOST_ITERATIONS):
        if np.vecdot(mixing, mixing @ gram).real.max() <= _RESIDUAL**2:
            return solution @ mixing.conj().T.astype(np.complex64)
        step, image = sweep(residual @ _orthonormaliser(gram, _RESIDUAL))
        if not np.isfinite(image).all():
            break
        for old_step, old_image, old_adjoint in history:
            overlap = old_adjoint @ image
            step -= old_step @ overlap
            image -= old_image @ overlap
        scaling = _orthonormaliser(_gram(image), 1e-3)
        step, image = step @ scaling, image @ scaling
        history.append((step, image, adjoint := image.conj().T))
        share = adjoint @ residual
        solution += step @ share
        residual -= image @ share
        gram = _gram(residual)
    return None


def _gram(vectors: Complexes) -> Complexes:
    double = vectors.astype(complex)  # it squares the range of the singular values
    return double.conj().T @ double


def _orthonormaliser(gram: Complexes, least: float) -> Complexes:
    """What turns the vectors of a Gram matrix into a basis of their directions with a singular value over `least`."""
    values, vectors = np.linalg.eigh(gram)
    kept = values > least**2
    return (vectors[:, kept] / np.sqrt(values[kept])).astype(np.complex64)
