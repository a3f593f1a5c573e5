"""Bilinear interpolation of all channels of a table at once, in one vector register.

numba does not vectorise across the channels of scattered look-ups, so this is written in LLVM's own terms.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

# Single-precision numbers at each node. Look-ups wait on memory, so a table of values alone is kept narrow.
VALUE_CHANNELS, GRADIENT_CHANNELS = 2, 8
BATCH = 8  # look-ups whose results are turned from rows to columns together

_LANE = ir.IntType(32)


def _shuffled(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_LANE, len(lanes))(lanes))


def _bilinear(builder: Any, nodes: Any, first: Any, stride: Any, across: Any, down: Any) -> Any:
    """The channels at the fractions `across` and `down` of the cell whose first node has the flat index `first`."""

    def load(index: Any) -> Any:
        return builder.load(builder.gep(nodes, [index]), align=4)

    def blend(low: Any, high: Any, fraction: Any) -> Any:
        single = builder.insert_element(low.type(None), fraction, _LANE(0))
        spread = _shuffled(builder, single, single, [0] * low.type.count)
        return builder.fadd(low, builder.fmul(builder.fsub(high, low), spread))

    def along_row(index: Any) -> Any:
        return blend(load(index), load(builder.add(index, index.type(1))), across)

    return blend(along_row(first), along_row(builder.add(first, stride)), down)


def _transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """BATCH vectors of channels become a vector for each channel."""
    channels = rows[0].type.count
    while len(rows) > 1:
        pairs = zip(rows[::2], rows[1::2], strict=True)
        rows = [_shuffled(builder, *pair, list(range(2 * rows[0].type.count))) for pair in pairs]
    lanes = list(range(BATCH * channels))
    return [_shuffled(builder, rows[0], rows[0], lanes[channel::channels]) for channel in range(channels)]


def _batch_reader(channels: int, wanted: int) -> Any:
    def read_batch(typing_context: Any, table: Any, nodes: Any, across: Any, down: Any, out: Any, start: Any) -> Any:
        """Write out[channel, start : start + BATCH], for the cells and fractions at those places of their arrays."""

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            *arrays, target = (
                context.make_array(signature.args[at])(context, builder, arguments[at]) for at in range(5)
            )
            stride, length = (cgutils.unpack_tuple(builder, each.shape)[1] for each in (arrays[0], target))
            vectors = builder.bitcast(arrays[0].data, ir.VectorType(ir.FloatType(), channels).as_pointer())
            found = []
            for offset in range(BATCH):
                place = builder.add(arguments[5], stride.type(offset))
                node, *fractions = (builder.load(builder.gep(each.data, [place])) for each in arrays[1:])
                found.append(_bilinear(builder, vectors, builder.sext(node, stride.type), stride, *fractions))
            for channel, column in enumerate(_transposed(builder, found)[:wanted]):
                place = builder.gep(target.data, [builder.add(arguments[5], builder.mul(length, length.type(channel)))])
                builder.store(column, builder.bitcast(place, column.type.as_pointer()), 4)
            return context.get_dummy_value()

        row = types.float32[::1]
        return types.none(
            types.float32[:, :, ::1], types.int32[::1], row, row, types.float32[:, ::1], types.intp
        ), generate

    return intrinsic(read_batch)


read_values, read_gradients = _batch_reader(VALUE_CHANNELS, 2), _batch_reader(GRADIENT_CHANNELS, 6)
