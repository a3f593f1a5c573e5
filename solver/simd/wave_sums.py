"""The wave's sums, in single precision and in vector registers. numba would leave sums this short scalar."""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

FRAMES = 32  # that are summed at once

_FLOAT, _INDEX = ir.FloatType(), ir.IntType(32)


def _data(context: Any, builder: Any, signature: Any, arguments: Any, index: int) -> Any:
    return context.make_array(signature.args[index])(context, builder, arguments[index]).data


def _place(builder: Any, data: Any, start: Any, width: int) -> Any:
    return builder.bitcast(builder.gep(data, [start]), ir.VectorType(_FLOAT, width).as_pointer())


def _picked(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(lanes))(lanes))


def _repeated(builder: Any, numbers: list[Any], times: int) -> Any:
    """A vector in which each of the numbers fills that many lanes in turn."""
    vector = ir.VectorType(numbers[0].type, len(numbers))(None)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, _INDEX(lane))
    if numbers[0].type != _FLOAT:
        vector = builder.fptrunc(vector, ir.VectorType(_FLOAT, len(numbers)))
    return _picked(builder, vector, vector, [lane // times for lane in range(len(numbers) * times)])


def _plus_product(builder: Any, total: Any, first: Any, second: Any) -> Any:
    """In one instruction, where the processor has it."""
    return builder.fadd(total, builder.fmul(first, second, flags=["contract"]), flags=["contract"])


def _interpolation(columns: int) -> Any:
    def interpolate(typing_context: Any, table: Any, first: Any, strides: Any, shares: Any, weights: Any) -> Any:
        """Linear between the corners of a cell, and then the weighted sum of four frames for each set of weights.

        The flat table holds frames of `columns` numbers, from `first` at the first corner. The result is (set, column).
        """
        sets, width = len(weights) // 4, 4 * columns
        result = types.UniTuple(types.float64, sets * columns)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data, starts = _data(context, builder, signature, arguments, 0), [arguments[1]]
            steps, fractions, factors = (cgutils.unpack_tuple(builder, each) for each in arguments[2:])
            for step in steps:
                starts = [place for start in starts for place in (start, builder.add(start, step))]
            corners = [builder.load(_place(builder, data, start, width), align=4) for start in starts]
            for fraction in reversed(fractions):
                share, pairs = _repeated(builder, [fraction], width), zip(corners[::2], corners[1::2], strict=True)
                corners = [_plus_product(builder, low, share, builder.fsub(high, low)) for low, high in pairs]
            numbers = []
            for start in range(0, len(factors), 4):
                terms = builder.fmul(corners[0], _repeated(builder, factors[start : start + 4], columns))
                for half in 2 * columns, columns:
                    halves = (_picked(builder, terms, terms, list(range(at, at + half))) for at in (0, half))
                    terms = builder.fadd(*halves)
                doubles = builder.fpext(terms, ir.VectorType(ir.DoubleType(), columns))
                numbers += [builder.extract_element(doubles, _INDEX(column)) for column in range(columns)]
            return context.make_tuple(builder, result, numbers)

        return result(table, first, strides, shares, weights), generate

    return intrinsic(interpolate)


def _interleaved(builder: Any, rows: list[Any]) -> Any:
    """One row as it is, or three as frames of (x, y, z, z)."""
    if len(rows) == 1:
        return rows[0]
    joined = list(range(2 * FRAMES))
    xy, zz = _picked(builder, rows[0], rows[1], joined), _picked(builder, rows[2], rows[2], joined)
    return _picked(builder, xy, zz, [row * FRAMES + frame for frame in range(FRAMES) for row in range(4)])


def _shape_sum(rows: int) -> Any:
    def sum_shapes(typing_context: Any, shapes: Any, node: Any, amounts: Any, out: Any) -> Any:
        """out[frame, row] = sum over s of shapes[node, row, s] amounts[s, frame]: float32, with s even in count."""

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            factors, table, target = (_data(context, builder, signature, arguments, index) for index in (0, 2, 3))
            count = cgutils.unpack_tuple(builder, context.make_array(amounts)(context, builder, arguments[2]).shape)[0]
            whole, zero = count.type, ir.VectorType(_FLOAT, FRAMES)(None)
            factors = builder.gep(factors, [builder.mul(arguments[1], builder.mul(count, whole(rows)))])
            chains = 2 if rows == 1 else 1  # over odd and even shapes, so that no sum waits for itself
            totals = [cgutils.alloca_once_value(builder, zero) for _ in range(rows * chains)]
            with cgutils.for_range_slice(builder, whole(0), count, whole(chains)) as (first, _):
                for index, total in enumerate(totals):
                    shape = builder.add(first, whole(index // rows))
                    values = builder.load(_place(builder, table, builder.mul(shape, whole(FRAMES)), FRAMES), align=4)
                    place = builder.gep(factors, [builder.add(shape, builder.mul(count, whole(index % rows)))])
                    factor = _repeated(builder, [builder.load(place)], FRAMES)
                    builder.store(_plus_product(builder, builder.load(total), factor, values), total)
            sums = [builder.load(total) for total in totals]
            frames = _interleaved(builder, [reduce(builder.fadd, sums[row::rows]) for row in range(rows)])
            builder.store(frames, _place(builder, target, whole(0), frames.type.count), 4)
            return context.get_dummy_value()

        return types.none(shapes, types.intp, amounts, out), generate

    return intrinsic(sum_shapes)


interpolate_scalar, interpolate_vector = _interpolation(1), _interpolation(4)
sum_scalar_shapes, sum_vector_shapes = _shape_sum(1), _shape_sum(3)
