"""The wave's sums, in single precision and in vector registers. numba would leave sums this short scalar."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from leeside.solver.simd.lanes import LANES, VECTOR, WIDTH

FRAMES = 16  # that are summed at once. With more, the sums would not fit in the 16 registers of AVX2
CARRIED = 4  # frames that are kept from the sum before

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


@contextmanager
def _each_lane(builder: Any, mask: Any) -> Iterator[Any]:
    """A loop over the lanes that a mask holds."""
    left = cgutils.alloca_once_value(builder, builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), _INDEX))
    test, body, end = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    with builder.goto_block(test):
        bits = builder.load(left)
        builder.cbranch(cgutils.is_not_null(builder, bits), body, end)
    builder.position_at_end(body)
    yield builder.cttz(bits, cgutils.true_bit)
    builder.store(builder.and_(bits, builder.sub(bits, _INDEX(1))), left)
    builder.branch(test)
    builder.position_at_end(end)


def _in_memory(builder: Any, vector: Any) -> Any:
    """As a pointer to its first number."""
    return builder.bitcast(cgutils.alloca_once_value(builder, vector), vector.type.element.as_pointer())


def _corners(builder: Any, steps: list[Any], fractions: list[Any]) -> list[tuple[Any, Any]]:
    """Each one's offset from the first, and its weight in each lane."""
    ones = ir.VectorType(_FLOAT, WIDTH)([1.0] * WIDTH)
    corners = [(cgutils.intp_t(0), ones)]
    for step, fraction in zip(steps, fractions, strict=True):
        share = builder.fptrunc(fraction, ones.type)
        sides = (step.type(0), builder.fsub(ones, share)), (step, share)
        corners = [(builder.add(at, on), builder.fmul(weight, part)) for at, weight in corners for on, part in sides]
    return [(at, _in_memory(builder, weight)) for at, weight in corners]


def _blend(builder: Any, data: Any, corners: list[tuple[Any, Any]], lane: Any, width: int) -> Any:
    total = None
    for offset, weights in corners:
        values = builder.load(_place(builder, data, offset, width), align=4)
        weight = _repeated(builder, [builder.load(builder.gep(weights, [lane]))], width)
        total = builder.fmul(weight, values) if total is None else _plus_product(builder, total, weight, values)
    return total


def _folded_to_four(builder: Any, terms: Any) -> Any:
    while (half := terms.type.count // 2) >= 4:
        terms = builder.fadd(*(_picked(builder, terms, terms, list(range(at, at + half))) for at in (0, half)))
    return terms


def _interpolation(columns: int) -> Any:
    def interpolate(
        typing_context: Any, table: Any, first: Any, strides: Any, shares: Any, weights: Any, wanted: Any
    ) -> Any:
        """For each wanted lane: linear between the corners of its cell, and weighted over four frames. The rest are 0.

        The flat table holds frames of `columns` numbers, from `first` at the first corner. Each set of four weights
        gives four results: the sums of four columns, or the four terms of one.
        """
        count, width = len(weights), 4 * columns
        result = types.UniTuple(LANES, count)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data = _data(context, builder, signature, arguments, 0)
            steps, fractions, factors = (cgutils.unpack_tuple(builder, each) for each in arguments[2:5])
            starts = _in_memory(builder, builder.fptosi(arguments[1], ir.VectorType(_INDEX, WIDTH)))
            corners = _corners(builder, steps, fractions)
            sets = [_repeated(builder, factors[at : at + 4], columns) for at in range(0, count, 4)]
            found = _in_memory(builder, ir.VectorType(_FLOAT, WIDTH * count)(None))
            with _each_lane(builder, arguments[5]) as lane:
                cell = builder.gep(data, [builder.load(builder.gep(starts, [lane]))])
                frames = _blend(builder, cell, corners, lane, width)
                fours = [_folded_to_four(builder, builder.fmul(frames, each)) for each in sets]
                joined = _picked(builder, fours[0], fours[-1], list(range(count)))
                builder.store(joined, _place(builder, found, builder.mul(lane, _INDEX(count)), count), 4)
            rows = builder.load(_place(builder, found, _INDEX(0), WIDTH * count), align=4)
            turned = (_picked(builder, rows, rows, list(range(at, WIDTH * count, count))) for at in range(count))
            return context.make_tuple(builder, result, [builder.fpext(each, VECTOR) for each in turned])

        return result(table, first, strides, shares, weights, wanted), generate

    return intrinsic(interpolate)


def _interleaved(builder: Any, rows: list[Any]) -> Any:
    """One row as it is, or three as frames of (x, y, z, z)."""
    if len(rows) == 1:
        return rows[0]
    joined = list(range(2 * FRAMES))
    xy, zz = _picked(builder, rows[0], rows[1], joined), _picked(builder, rows[2], rows[2], joined)
    return _picked(builder, xy, zz, [row * FRAMES + frame for frame in range(FRAMES) for row in range(4)])


def _prefetch(builder: Any, place: Any) -> None:
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INDEX, _INDEX, _INDEX])
    fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(fetch, [builder.bitcast(place, cgutils.voidptr_t), _INDEX(0), _INDEX(3), _INDEX(1)])  # data, to read


def _shape_sum(rows: int) -> Any:
    chains = 2 if rows > 1 else 4  # over shapes in turn, so that no sum waits for itself

    def sum_shapes(typing_context: Any, shapes: Any, nodes: Any, amounts: Any, out: Any) -> Any:
        """Move the last frames of `out` to its start, and follow them with the next, in float32.

        out[CARRIED + frame, row] = sum over s of shapes[node, row, s] amounts[s, frame], with s in fours.
        `nodes` are this one and the next, whose shapes are fetched meanwhile.
        """

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            factors, table, target = (_data(context, builder, signature, arguments, index) for index in (0, 2, 3))
            count = cgutils.unpack_tuple(builder, context.make_array(amounts)(context, builder, arguments[2]).shape)[0]
            whole, zero = count.type, ir.VectorType(_FLOAT, FRAMES)(None)
            factors, coming = (
                builder.gep(factors, [builder.mul(node, builder.mul(count, whole(rows)))])
                for node in cgutils.unpack_tuple(builder, arguments[1])
            )
            totals = [cgutils.alloca_once_value(builder, zero) for _ in range(rows * chains)]
            with cgutils.for_range_slice(builder, whole(0), count, whole(chains)) as (first, _):
                _prefetch(builder, builder.gep(coming, [builder.mul(first, whole(rows))]))
                for index, total in enumerate(totals):
                    shape = builder.add(first, whole(index // rows))
                    values = builder.load(_place(builder, table, builder.mul(shape, whole(FRAMES)), FRAMES), align=4)
                    place = builder.gep(factors, [builder.add(shape, builder.mul(count, whole(index % rows)))])
                    factor = _repeated(builder, [builder.load(place)], FRAMES)
                    builder.store(_plus_product(builder, builder.load(total), factor, values), total)
            sums = [builder.load(total) for total in totals]
            frames = _interleaved(builder, [reduce(builder.fadd, sums[row::rows]) for row in range(rows)])
            carried = CARRIED * frames.type.count // FRAMES
            last = builder.load(_place(builder, target, whole(frames.type.count), carried), align=4)
            builder.store(last, _place(builder, target, whole(0), carried), 4)
            builder.store(frames, _place(builder, target, whole(carried), frames.type.count), 4)
            return context.get_dummy_value()

        return types.none(shapes, types.UniTuple(types.intp, 2), amounts, out), generate

    return intrinsic(sum_shapes)


interpolate_scalar, interpolate_vector = _interpolation(1), _interpolation(4)
sum_scalar_shapes, sum_vector_shapes = _shape_sum(1), _shape_sum(3)
