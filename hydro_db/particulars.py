"""Which vessel a result is for: its name, its condition, its draught and its GM."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Self

import xarray as xr

from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import Variable, labelled

VESSEL_VARIABLES: dict[str, Variable] = {
    "vessel_name": Variable((), "1", "The vessel, with its condition and its crane"),
    "vessel_draught": Variable((), "m", "Its greatest draught; NaN if its database does not say"),
    "vessel_gm": Variable((), "m", "Its transverse GM without the hook load; NaN if its database does not say"),
}


@dataclass(frozen=True)
class Particulars:
    """Lengths in m, and None where the database does not say. GM is without the hook load."""

    name: str
    condition: str | None
    draught_m: float | None  # of the deepest point
    kg_m: float | None
    gm_m: float | None

    @classmethod
    def of(cls, database: xr.Dataset | Contents) -> Self:
        contents = Contents.of(database)
        attributes = contents.attrs
        draught = float(attributes["draught_m"]) if "draught_m" in attributes else None
        if "panel_corners" in contents:
            draught = -float(contents["panel_corners"][..., 2].min())
        kg = attributes.get("kg_m")
        if kg is None and draught is not None and "centre_of_gravity" in contents:
            kg = draught + contents["centre_of_gravity"][2]
        gm = float(contents["metacentric_height"]) if "metacentric_height" in contents else None
        name = str(attributes.get("name", "Vessel"))
        return cls(name, attributes.get("condition"), draught, None if kg is None else float(kg), gm)

    def title(self, crane: str | None = None) -> str:
        return ", ".join(filter(None, [self.name, self.condition, crane and f"crane '{crane}'"]))

    def in_words(self, crane: str | None = None) -> str:
        """As in "Crane barge, light, crane 'main': draught 4.00 m, KG 11.00 m, GM 18.20 m"."""
        lengths = {"draught": self.draught_m, "KG": self.kg_m, "GM": self.gm_m}
        stated = [
            f"{label} not known" if value is None else f"{label} {value:.2f} m"
            for label, value in lengths.items()
            if value is not None or label != "KG"
        ]
        return f"{self.title(crane)}: {', '.join(stated)}"

    def variables(self, crane: str | None = None) -> xr.Dataset:
        """What a result keeps of them."""
        lengths = (math.nan if length is None else round(length, 2) for length in (self.draught_m, self.gm_m))
        return labelled(dict(zip(VESSEL_VARIABLES, (self.title(crane), *lengths), strict=True)), VESSEL_VARIABLES)


def vessel_words(result: xr.Dataset) -> str:
    """The vessel of a result with `VESSEL_VARIABLES`. One of release 0.1.0 names none."""
    if any(name not in result or result[name].size != 1 for name in VESSEL_VARIABLES):
        return ""
    return stated_vessel(*(result[name].item() for name in VESSEL_VARIABLES))


def stated_vessel(name: str, draught: float, gm: float) -> str:
    """In words. A length is NaN if it is not known."""
    known_draught, known_gm = (None if math.isnan(length) else length for length in (draught, gm))
    return Particulars(name, None, known_draught, None, known_gm).in_words()
