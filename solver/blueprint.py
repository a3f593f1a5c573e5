"""What every run starts from, laid out so that a run's own copy is one move of memory."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from leeside.solver.simd.lanes import ALIGNMENT, aligned_empty

Value = TypeVar("Value")


def _with_arrays(value: Any, change: Callable[[NDArray[Any]], Any]) -> Any:
    if isinstance(value, np.ndarray):
        return change(value)
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return type(value)(*[_with_arrays(field, change) for field in value])
    return value


class Blueprint(Generic[Value]):
    """Of named tuples with arrays in them."""

    def __init__(self, value: Value) -> None:
        arrays: list[NDArray[Any]] = []
        _with_arrays(value, arrays.append)
        padded = [array.tobytes() + bytes(-array.nbytes % ALIGNMENT) for array in arrays]
        self._value, self._content = value, b"".join(padded)
        self._starts = list(accumulate(map(len, padded), initial=0))

    def copy(self) -> Value:
        """Each of its arrays starts on a cache line."""
        block, starts = aligned_empty(len(self._content), np.uint8), iter(self._starts)
        block[:] = np.frombuffer(self._content, np.uint8)
        return cast(
            Value, _with_arrays(self._value, lambda like: np.ndarray(like.shape, like.dtype, block, next(starts)))
        )
