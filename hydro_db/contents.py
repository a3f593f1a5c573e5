"""What a dataset holds, as plain arrays. A simulation needs no more, and xarray is slow to import."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray


class Array(NamedTuple):
    """It is read as an `xarray.Variable` is."""

    dims: tuple[Hashable, ...]
    values: NDArray[Any]
    attrs: dict[Any, Any]


@dataclass(frozen=True, eq=False)
class Contents:
    """A variable's name gives its values."""

    variables: Mapping[Any, Array | xr.Variable]
    attrs: dict[Any, Any] = field(default_factory=dict)
    coordinates: frozenset[Hashable] = frozenset()  # besides those that are named after their dimension
    encoding: dict[Any, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, dataset: xr.Dataset | Contents) -> Contents:
        """No array is copied."""
        if isinstance(dataset, Contents):
            return dataset
        return cls(dataset.variables, dataset.attrs, frozenset(dataset.coords), dataset.encoding)

    def dataset(self) -> xr.Dataset:
        """No array is copied but a dimension's labels."""
        plain = {name: (each.dims, each.values, each.attrs) for name, each in self.variables.items()}
        coordinates = {name: each for name, each in plain.items() if name in self.coordinates or each[0] == (name,)}
        made = xr.Dataset({name: plain[name] for name in plain if name not in coordinates}, coordinates, self.attrs)
        made.encoding = self.encoding
        return made

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.variables[name].values

    def get(self, name: str, default: Any = None) -> Any:
        return self.variables[name].values if name in self.variables else default

    def picked(self, **places: Any) -> Self:
        """Each dimension at an index, which drops it, or where a mask holds."""

        def pick(array: Array | xr.Variable) -> Array:
            dims, values = array.dims, array.values
            for dim in places.keys() & dims:
                values = values[(slice(None),) * dims.index(dim) + (places[dim], ...)]
                dims = tuple(each for each in dims if each != dim or np.ndim(places[dim]))
            return Array(dims, values, array.attrs)

        return replace(self, variables={name: pick(array) for name, array in self.variables.items()})

    def with_degrees(self) -> Self:
        """Give each dimension in radians a coordinate in degrees to select by: `heading_deg` for `heading`."""
        angles = {
            f"{name}_deg": Array(
                (name,), np.degrees(axis.values).round(6), {"units": "degree", "long_name": f"{name} in degrees"}
            )
            for name, axis in self.variables.items()
            if axis.dims == (name,) and str(axis.attrs.get("units")) == "rad" and axis.values.dtype.kind == "f"
        }
        missing = {name: angle for name, angle in angles.items() if name not in self}
        return replace(self, variables={**self.variables, **missing}, coordinates=self.coordinates.union(missing))

    def with_complex(self) -> Self:
        """Join the parts `re` and `im` of each variable that has a dimension `complex`."""

        def joined(array: Array | xr.Variable) -> Array | xr.Variable:
            if "complex" not in array.dims:
                return array
            parts = np.moveaxis(array.values, array.dims.index("complex"), 0)
            values = np.empty(parts.shape[1:], np.result_type(parts.dtype, np.complex64))
            values.real, values.imag = parts
            return Array(tuple(dim for dim in array.dims if dim != "complex"), values, array.attrs)

        return replace(
            self, variables={name: joined(each) for name, each in self.variables.items() if name != "complex"}
        )

    def with_parts(self) -> Self:
        """The inverse. The dimension comes first, as Capytaine has it."""
        parts = {
            name: Array(("complex", *array.dims), np.stack([array.values.real, array.values.imag]), array.attrs)
            for name, array in self.variables.items()
            if array.values.dtype.kind == "c"
        }
        labels = {"complex": Array(("complex",), np.array(["re", "im"]), {"units": "1"})} if parts else {}
        return replace(self, variables={**self.variables, **parts, **labels})

    def with_attrs(self, *given: Mapping[str, Any], **more: Any) -> Self:
        return replace(self, attrs=self.attrs | dict(*given, **more))
