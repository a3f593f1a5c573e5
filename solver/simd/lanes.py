"""Eight numbers in one vector register, which kernels treat as one number.

numba vectorises only simple loops. With this type, arithmetic, comparisons, abs, min, max and math.sqrt work on all
lanes at once, and a plain number stands for itself in every lane. `where` takes the place of a branch. The Python body
of each function below is never run by a kernel: it says what the function means for a single lane.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from leeside.conventions import Floats

WIDTH = 8

Lanes = float
Mask = bool  # combine with & and |

Function = TypeVar("Function", bound=Callable[..., Any])

VECTOR, _BITS, _INDEX = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH), ir.IntType(32)
ALIGNMENT = 64  # bytes: a vector that straddles two cache lines costs two loads


class _VectorType(types.Type):
    pass


LANES, MASK = _VectorType("Lanes"), _VectorType("Mask")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, VECTOR if numba_type == LANES else _BITS)


def aligned_empty(shape: int | tuple[int, ...], dtype: DTypeLike = float) -> NDArray[Any]:
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(dtype).itemsize
    room = np.empty(size + ALIGNMENT, np.uint8)
    start = -room.ctypes.data % ALIGNMENT
    return np.ndarray(shape, dtype, room, start)


def aligned_zeros(shape: int | tuple[int, ...], dtype: DTypeLike = float) -> NDArray[Any]:
    array = aligned_empty(shape, dtype)
    array.reshape(-1).view(np.uint8)[:] = 0
    return array


def _as_lanes(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == LANES:
        return value
    single = builder.insert_element(VECTOR(None), context.cast(builder, value, numba_type, types.float64), _INDEX(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_INDEX, WIDTH)(None))


def _define(function: Any, kinds: str, result: Any, emit: Callable[..., Any], *, overloads: bool = False) -> None:
    """`kinds` has a letter for each argument: Lanes or a number, Mask, Integer, or a contiguous Array of float64."""
    fits: dict[str, Callable[[Any], bool]] = {
        "L": lambda given: given == LANES or isinstance(given, types.Float | types.Integer),
        "M": lambda given: given == MASK,
        "I": lambda given: isinstance(given, types.Integer),
        "A": lambda given: isinstance(given, types.Array) and given.dtype == types.float64 and given.layout == "C",
    }

    def typed(*given: Any) -> Any:
        is_ours = not overloads or any(isinstance(each, _VectorType) for each in given)
        return result if is_ours and all(fits[kind](each) for kind, each in zip(kinds, given, strict=True)) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = []
        for kind, given, value in zip(kinds, signature.args, arguments, strict=True):
            if kind == "A":
                value = context.make_array(given)(context, builder, value).data
            values.append(_as_lanes(context, builder, value, given) if kind == "L" else value)
        emitted = emit(builder, *values)
        return context.get_dummy_value() if result == types.none else emitted

    # numba reads a typer's signature, so it cannot take *given.
    typer = [lambda a: typed(a), lambda a, b: typed(a, b), lambda a, b, c: typed(a, b, c)][len(kinds) - 1]
    type_callable(function)(lambda context: typer)
    if not overloads:
        lower_builtin(function, *[types.Any] * len(kinds))(generate)
    elif len(kinds) == 1:
        lower_builtin(function, _VectorType)(generate)
    else:
        for pair in (_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType):
            lower_builtin(function, *pair)(generate)


def _compiled_as(kinds: str, result: Any, emit: Callable[..., Any]) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        _define(function, kinds, result, emit)
        return function

    return register


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = ir.FunctionType(VECTOR, [VECTOR] * len(values))
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{WIDTH}f64"), values)


def _instruction(name: str, *fixed: str) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*fixed, *values)


def _pick(comparison: str) -> Callable[..., Any]:
    """As Python's min and max do, it keeps the first unless the second beats it, so a first NaN stays."""
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, b, a), b, a)


def _define_operators() -> None:
    for name, instruction in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
        for spelling in name, f"i{name}":
            _define(getattr(operator, spelling), "LL", LANES, _instruction(instruction), overloads=True)
    for name, sign in ("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "=="):
        _define(getattr(operator, name), "LL", MASK, _instruction("fcmp_ordered", sign), overloads=True)
    _define(operator.ne, "LL", MASK, _instruction("fcmp_unordered", "!="), overloads=True)
    for name in "and_", "or_":
        _define(getattr(operator, name), "MM", MASK, _instruction(name), overloads=True)
    _define(operator.neg, "L", LANES, _instruction("fneg"), overloads=True)
    _define(abs, "L", LANES, lambda builder, value: _call(builder, "llvm.fabs", value), overloads=True)
    _define(math.sqrt, "L", LANES, lambda builder, value: _call(builder, "llvm.sqrt", value), overloads=True)
    _define(min, "LL", LANES, _pick("<"), overloads=True)
    _define(max, "LL", LANES, _pick(">"), overloads=True)


_define_operators()


def _bits(builder: Any, mask: Any) -> Any:
    return builder.bitcast(mask, ir.IntType(WIDTH))


def _halving_sum(builder: Any, value: Any) -> Any:
    while (half := value.type.count // 2) > 0:
        picks = (ir.VectorType(_INDEX, half)(list(range(start, start + half))) for start in (0, half))
        value = builder.fadd(*(builder.shuffle_vector(value, value, pick) for pick in picks))
    return builder.extract_element(value, _INDEX(0))


def _vector_at(builder: Any, data: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(data, [start]), VECTOR.as_pointer())


@_compiled_as("L", LANES, lambda builder, value: value)
def spread(number: float) -> Lanes:
    return number


@_compiled_as("L", LANES, lambda builder, value: _call(builder, "llvm.floor", value))
def floor(value: Lanes) -> Lanes:
    return math.floor(value)


def _fenced(builder: Any, value: Any) -> Any:
    """LLVM then takes it as it is, and does not merge it with what follows."""
    return _call(builder, "llvm.arithmetic.fence", value)


@_compiled_as("L", LANES, lambda builder, value: _fenced(builder, builder.fdiv(VECTOR([1.0] * WIDTH), value)))
def reciprocal(value: Lanes) -> Lanes:
    """It is found as soon as the value is known. Fast math may put off a plain division."""
    return 1 / value


@_compiled_as("LL", LANES, lambda builder, base, exponent: _call(builder, "llvm.pow", base, exponent))
def power(base: Lanes, exponent: Lanes) -> Lanes:
    """It is slow, since it goes a lane at a time."""
    return math.pow(base, exponent)


@_compiled_as("MLL", LANES, _instruction("select"))
def where(mask: Mask, chosen: Lanes, otherwise: Lanes) -> Lanes:
    return chosen if mask else otherwise


@_compiled_as("M", types.boolean, lambda builder, mask: cgutils.is_not_null(builder, _bits(builder, mask)))
def any_lane(mask: Mask) -> bool:
    return mask


@_compiled_as("L", types.float64, _halving_sum)
def lane_sum(value: Lanes) -> float:
    return value


@_compiled_as("LI", types.float64, _instruction("extract_element"))
def in_lane(value: Lanes, lane: int) -> float:
    return value


def _lane_mask(builder: Any, lane: Any) -> Any:
    number = builder.trunc(builder.shl(lane.type(1), lane), ir.IntType(WIDTH))
    return builder.bitcast(number, _BITS)


def _first_bits(builder: Any, count: Any) -> Any:
    number = builder.sub(builder.shl(count.type(1), count), count.type(1))
    return builder.bitcast(builder.trunc(number, ir.IntType(WIDTH)), _BITS)


@_compiled_as("I", MASK, _first_bits)
def first_lanes(count: int) -> Mask:
    return count > 0


def _bit_of(builder: Any, mask: Any, lane: Any) -> Any:
    return builder.trunc(builder.lshr(builder.zext(_bits(builder, mask), lane.type), lane), ir.IntType(1))


@_compiled_as("MI", types.boolean, _bit_of)
def holds_in(mask: Mask, lane: int) -> bool:
    return mask


@_compiled_as("LIL", LANES, lambda builder, value, lane, new: builder.select(_lane_mask(builder, lane), new, value))
def with_lane(value: Lanes, lane: int, number: float) -> Lanes:
    return number


@_compiled_as("AI", LANES, lambda builder, data, start: builder.load(_vector_at(builder, data, start), align=8))
def load(array: Floats, start: int) -> Lanes:
    """From the flattened array. Nothing checks that it is long enough."""
    return float(array.flat[start])


def store_whole(builder: Any, value: Any, place: Any) -> None:
    """The fence keeps LLVM from storing only the lanes that change, which is slow on AMD's processors."""
    builder.store(_fenced(builder, value), place, 8)


@_compiled_as(
    "AIL", types.none, lambda builder, data, start, value: store_whole(builder, value, _vector_at(builder, data, start))
)
def store(array: Floats, start: int, value: Lanes) -> None:
    array.flat[start] = value
