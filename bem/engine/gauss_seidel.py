"""A Gauss-Seidel sweep over the blocks of a dense matrix, for a few vectors at once.

BLAS would first copy the matrix, which takes as long as the product with eight vectors. Here eight complex numbers
fill one vector register, and the matrix is read where it lies.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from scipy.linalg import lapack

from leeside.conventions import Complexes, Integers
from leeside.jit import lean_kernel, subkernel

_PACK = 8  # vectors
_ROWS = 3  # whose sums stay in registers, even with AVX2's sixteen
_STRETCH = 768  # columns, whose part of the vectors stays in the cache

_LANE = ir.IntType(32)
_VECTOR, _PICKS = ir.VectorType(ir.FloatType(), 2 * _PACK), ir.VectorType(_LANE, 2 * _PACK)


def _subtracter(rows: int) -> Any:
    def subtract(typing_context: Any, matrix: Any, row: Any, span: Any, vectors: Any, out: Any) -> Any:
        """out[row + i] -= matrix[row + i, first:last] @ vectors[first:last], for each i in `rows`, on one pack."""

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            matrix, *packs = (
                context.make_array(signature.args[at])(context, builder, arguments[at]) for at in (0, 3, 4)
            )
            vectors, out = (builder.bitcast(each.data, _VECTOR.as_pointer()) for each in packs)
            width, (first, last) = (
                cgutils.unpack_tuple(builder, matrix.shape)[1],
                cgutils.unpack_tuple(builder, arguments[2]),
            )
            places = [builder.add(arguments[1], width.type(offset)) for offset in range(rows)]
            # The sums over the real and over the imaginary parts of each row.
            sums = [[cgutils.alloca_once_value(builder, _VECTOR(None)) for _ in range(2)] for _ in places]
            with cgutils.for_range(builder, last, first) as loop:
                vector = builder.load(builder.gep(vectors, [loop.index]), align=4)
                for place, own in zip(places, sums, strict=True):
                    entry = builder.add(builder.mul(place, width), loop.index)
                    for part, total in enumerate(own):
                        number = builder.load(builder.gep(matrix.data, [entry, _LANE(part)]))
                        single = builder.insert_element(_VECTOR(None), number, _LANE(0))
                        product = builder.fmul(builder.shuffle_vector(single, single, _PICKS(None)), vector)
                        builder.store(builder.fadd(builder.load(total), product), total)
            for place, own in zip(places, sums, strict=True):
                real, imaginary = map(builder.load, own)
                swapped = builder.shuffle_vector(imaginary, imaginary, _PICKS([lane ^ 1 for lane in range(2 * _PACK)]))
                whole = builder.fadd(real, builder.fmul(swapped, _VECTOR([-1.0, 1.0] * _PACK)))
                target = builder.gep(out, [place])
                builder.store(builder.fsub(builder.load(target, align=4), whole), target, 4)
            return context.get_dummy_value()

        table = types.complex64[:, ::1]
        return types.none(table, types.intp, types.UniTuple(types.intp, 2), table, table), generate

    return intrinsic(subtract)


_subtract_row, _subtract_rows = _subtracter(1), _subtracter(_ROWS)


@subkernel
def _subtract(
    matrix: Complexes, rows: tuple[int, int], span: tuple[int, int], packs: Complexes, out: Complexes
) -> None:
    whole = rows[1] - (rows[1] - rows[0]) % _ROWS
    for first in range(span[0], span[1], _STRETCH):
        stretch = first, min(first + _STRETCH, span[1])
        for row in range(rows[0], whole, _ROWS):
            for pack in range(len(packs)):
                _subtract_rows(matrix, row, stretch, packs[pack], out[pack])
        for row in range(whole, rows[1]):
            for pack in range(len(packs)):
                _subtract_row(matrix, row, stretch, packs[pack], out[pack])


@subkernel
def _substitute(factors: Complexes, pivots: Integers, pack: Complexes) -> None:
    """Solve one block's equations in place, from its LU factors."""
    for row, other in enumerate(pivots):
        for lane in range(_PACK):
            pack[row, lane], pack[other, lane] = pack[other, lane], pack[row, lane]
    for row in range(len(pivots)):
        _subtract_row(factors, row, (0, row), pack, pack)
    for row in range(len(pivots) - 1, -1, -1):
        _subtract_row(factors, row, (row + 1, len(pivots)), pack, pack)
        for lane in range(_PACK):
            pack[row, lane] *= factors[row, row]


@lean_kernel
def _sweep(
    matrix: Complexes, ends: Integers, factors: Complexes, pivots: Integers, steps: Complexes, rest: Complexes
) -> None:
    """`steps` (pack, unknown, vector) turns from v into z = (D + L)^-1 v, and `rest` loses U z."""
    for block in range(len(ends) - 1):
        start, stop = ends[block], ends[block + 1]
        _subtract(matrix, (start, stop), (0, start), steps, steps)
        for pack in range(len(steps)):
            _substitute(factors[start:stop], pivots[start:stop], steps[pack, start:stop])
    for block in range(len(ends) - 1):
        _subtract(matrix, (ends[block], ends[block + 1]), (ends[block + 1], len(matrix)), steps, rest)


class GaussSeidel(NamedTuple):
    """K = L + D + U, where D holds the blocks on the diagonal."""

    matrix: Complexes
    ends: Integers  # of the blocks, from 0
    factors: Complexes  # (unknown, column of its block), with the diagonal inverted
    pivots: Integers  # within each block

    @classmethod
    def of(cls, matrix: Complexes, blocks: list[slice]) -> Self:
        ends = np.array([0, *(block.stop for block in blocks)], np.intp)
        factors, pivots = np.empty((len(matrix), np.diff(ends).max()), np.complex64), np.empty(len(matrix), np.intp)
        for block in blocks:
            own, pivots[block], _ = lapack.cgetrf(matrix[block, block])
            with np.errstate(all="ignore"):  # the caller finds what is not finite
                np.fill_diagonal(own, 1 / own.diagonal())
            factors[block, : len(own)] = own
        return cls(np.ascontiguousarray(matrix, np.complex64), ends, factors, pivots)

    def __call__(self, vectors: Complexes) -> tuple[Complexes, Complexes]:
        """z = (D + L)^-1 v, and K z = v + U z. The two together read the matrix once (Eisenstat's trick)."""
        size, count = vectors.shape
        padded = np.zeros((size, count + -count % _PACK), np.complex64)
        padded[:, :count] = vectors
        steps = padded.reshape(size, -1, _PACK).swapaxes(0, 1).copy()
        rest = np.zeros_like(steps)
        _sweep(*self, steps, rest)
        step, lost = (each.swapaxes(0, 1).reshape(size, -1)[:, :count] for each in (steps, rest))
        return step.copy(), vectors - lost
