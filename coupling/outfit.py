"""A vessel's cranes and deck in one loading condition."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from typing import Any, Self

import xarray as xr

from leeside.casefile import checked
from leeside.coupling.case.keel import Keel
from leeside.coupling.case.outfit import OutfitTables, VesselCrane, VesselDeck
from leeside.errors import InputError
from leeside.hydro_db.contents import Contents
from leeside.vectors import Vec


@dataclass(frozen=True)
class Outfit:
    """What a vessel file says beside its hydrodynamics. A database that is built from it keeps a copy."""

    cranes: tuple[VesselCrane, ...] = ()
    deck: VesselDeck | None = None
    keel: Keel = Keel(0.0, 0.0)  # noqa: RUF009

    @classmethod
    def stored_in(cls, dataset: xr.Dataset | Contents) -> Self:
        """Empty for a database whose file had no cranes and no deck."""
        if "outfit" not in dataset.attrs:
            return cls()
        try:
            entries = json.loads(dataset.attrs["outfit"])
            keel = Keel(*(float(value) for value in entries.pop("keel")))
        except (ValueError, TypeError, KeyError, AttributeError):
            raise InputError(f"{dataset.attrs.get('name')}: is damaged: its 'outfit' cannot be read") from None
        tables = checked(entries, OutfitTables, str(dataset.attrs.get("name")))
        return cls(tables.cranes, tables.deck, keel)

    def attributes(self) -> dict[str, Any]:
        tables = OutfitTables(cranes=self.cranes, deck=self.deck).model_dump(exclude_unset=True)
        entries = tables | {"keel": list(asdict(self.keel).values())}
        return {"outfit": json.dumps(entries)} if self.cranes or self.deck else {}

    def base_of(self, crane: VesselCrane) -> Vec:
        """In the vessel's axes, with z from the waterline (m)."""
        return self.keel.afloat(*crane.place_m, crane.above_keel_m)
