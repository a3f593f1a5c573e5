"""What the databases of a vessel and of a payload share."""

from __future__ import annotations

import xarray as xr

from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import stored_warnings
from leeside.summary import Summarised


class DatasetOnDemand:
    """A field that takes a dataset or its contents, and always gives the same dataset."""

    def __set__(self, database: Database, given: xr.Dataset | Contents) -> None:
        vars(database)["_held"] = given

    def __get__(self, database: Database | None, kind: type | None = None) -> xr.Dataset:
        if database is None:
            raise AttributeError  # so the field has no default
        held: xr.Dataset | Contents = vars(database)["_held"]
        if isinstance(held, Contents):
            held = vars(database)["_held"] = held.dataset()
        return held


class Database(Summarised):
    """A dataclass that derives from it has the field `dataset`, as a `DatasetOnDemand`."""

    @property
    def contents(self) -> Contents:
        """The dataset's arrays, with any change that has been made to it."""
        return Contents.of(vars(self)["_held"])

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the build warned of."""
        return stored_warnings(self.contents)
