"""Records whose fields a kernel reads and writes as lanes."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from leeside.solver.simd.lanes import LANES, VECTOR, WIDTH, store_whole

LaneRecord = Any


def lane_dtype(*numbers: str, vectors: tuple[str, ...] = ()) -> np.dtype[Any]:
    """A record with a number, or a three-vector, in each lane of each field."""
    return np.dtype([(name, "f8", (WIDTH,)) for name in numbers] + [(name, "f8", (3, WIDTH)) for name in vectors])


class _View(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"InLanes{record._code}")

    @property
    def key(self) -> Any:
        return self.record

    def is_vector(self, field: str) -> bool:
        return bool(self.record.typeof(field).ndim == 2)


@register_model(_View)
class _ViewModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, VECTOR.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _View

    def generic_resolve(self, view: _View, field: str) -> Any:
        if field not in view.record.fields:
            return None
        return types.UniTuple(LANES, 3) if view.is_vector(field) else LANES


def _places(builder: Any, view: _View, pointer: Any, field: str) -> list[Any]:
    first = view.record.offset(field) // (8 * WIDTH)
    return [builder.gep(pointer, [ir.IntType(64)(first + row)]) for row in range(3 if view.is_vector(field) else 1)]


def _read(context: Any, builder: Any, view: _View, pointer: Any, field: str) -> Any:
    values = [builder.load(place, align=8) for place in _places(builder, view, pointer, field)]
    return context.make_tuple(builder, types.UniTuple(LANES, 3), values) if view.is_vector(field) else values[0]


def _write(context: Any, builder: Any, signature: Any, arguments: Any, field: str) -> None:
    view, (pointer, value) = signature.args[0], arguments
    values = cgutils.unpack_tuple(builder, value) if view.is_vector(field) else [value]
    for place, each in zip(_places(builder, view, pointer, field), values, strict=True):
        store_whole(builder, each, place)


def _view_of(typing_context: Any, record: Any) -> Any:
    """A view of one record of a `lane_dtype`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], VECTOR.as_pointer())

    return _View(record)(record), generate


lower_getattr_generic(_View)(_read)
lower_setattr_generic(_View)(_write)
in_lanes = intrinsic(_view_of)
