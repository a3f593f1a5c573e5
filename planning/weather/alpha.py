"""Alpha, the share of a design Hs that a forecast may reach.

The tables are a public transcription of DNV-OS-H101 (2011), for the North Sea and the Norwegian Sea.
"""

import numpy as np
from numpy.typing import ArrayLike

from leeside.conventions import Floats
from leeside.errors import InputError

ALPHA_SOURCE = "a public transcription of DNV-OS-H101 (2011), for the North Sea and the Norwegian Sea"
DESIGN_HS = 1.0, 2.0, 4.0, 6.0  # m
USUAL_LEVEL, USUAL_HOURS = "one-forecast", 12.0  # if none is given: the most cautious table, and its first row
LEVELS = {
    "one-forecast": "one forecast",
    "two-forecasts": "two independent forecasts",
    "meteorologist": "a meteorologist on site",
    "monitoring": "one forecast and monitoring of the waves",
    "meteorologist-and-monitoring": "a meteorologist on site and monitoring of the waves",
}

# For planned times up to so many hours, alpha at each design Hs.
_ONE = {
    12: (0.65, 0.76, 0.79, 0.80),
    24: (0.63, 0.73, 0.76, 0.78),
    36: (0.62, 0.71, 0.73, 0.76),
    48: (0.60, 0.68, 0.71, 0.74),
    72: (0.55, 0.63, 0.68, 0.72),
}
_TWO = {
    12: (0.68, 0.80, 0.83, 0.84),
    24: (0.66, 0.77, 0.80, 0.82),
    36: (0.65, 0.75, 0.77, 0.80),
    48: (0.63, 0.71, 0.75, 0.78),
    72: (0.58, 0.66, 0.71, 0.76),
}
_ON_SITE = {
    12: (0.72, 0.84, 0.87, 0.88),
    24: (0.69, 0.80, 0.84, 0.86),
    36: (0.68, 0.78, 0.80, 0.84),
    48: (0.66, 0.75, 0.78, 0.81),
    72: (0.61, 0.69, 0.75, 0.79),
}
# Monitoring gains nothing beyond 24 hours.
_MONITORED = _ONE | {4: (0.90, 0.95, 1.0, 1.0), 12: (0.72, 0.84, 0.87, 0.88), 24: (0.66, 0.77, 0.80, 0.82)}
_BOTH = _ON_SITE | {4: (0.90, 0.95, 1.0, 1.0), 12: (0.78, 0.91, 0.95, 0.96), 24: (0.72, 0.84, 0.87, 0.90)}
ALPHA_TABLES = dict(zip(LEVELS, (_ONE, _TWO, _ON_SITE, _MONITORED, _BOTH), strict=True))


def alpha_row(planned_hours: float, level: str) -> tuple[float, ...]:
    """Alpha at each of `DESIGN_HS`, from the first row of the level's table that covers the planned time."""
    if level not in ALPHA_TABLES:
        raise InputError(f"`alpha` {level}: should be a number, or one of {', '.join(LEVELS)}")
    table = ALPHA_TABLES[level]
    if not 0 < planned_hours <= max(table) + 1e-9:
        raise InputError(
            f"`alpha` {level}: the tables cover planned times up to {max(table)} h, and this one is "
            f"{planned_hours:g} h. A longer operation cannot rest on a forecast"
        )
    return table[min(hours for hours in table if planned_hours <= hours + 1e-9)]


def alpha_factor(design_hs_m: ArrayLike, planned_hours: float, level: str = USUAL_LEVEL) -> Floats:
    """Look up the share of a design Hs that a forecast may reach.

    Parameters
    ----------
    design_hs_m : array of float
        The design Hs in m. Alpha is linear in it from 1 to 6 m, and keeps its end values outside that range.
    planned_hours : float
        The time in hours from the issue of the last forecast to the operation's end, without contingency.
    level : str
        "one-forecast", "two-forecasts", "meteorologist", "monitoring" or "meteorologist-and-monitoring".

    Returns
    -------
    numpy.ndarray
        Alpha for each Hs, from 0 to 1.
    """
    return np.asarray(np.interp(np.asarray(design_hs_m, float), DESIGN_HS, alpha_row(planned_hours, level)))
