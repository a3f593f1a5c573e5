"""The choice of engine for the radiation and diffraction problems of a rigid body."""

from leeside.bem.engine import Engine
from leeside.bem.engine.checks import check_in_water
from leeside.bem.engine.fast import FastDriver
from leeside.bem.engine.solution import Driver, FrequencySolution
from leeside.bem.geometry.panels import WettedSurface
from leeside.conventions import Floats
from leeside.errors import InputError
from leeside.waves import Water

__all__ = ["Driver", "FrequencySolution", "make_driver"]


def make_driver(
    surface: WettedSurface, water: Water, engine: Engine = "fast", resistance: Floats | None = None
) -> Driver:
    """A driver that has done the work common to all frequencies. Only "stock" imports Capytaine.

    A lid panel with a `resistance` c in m/s lies on open water, and presses on it with rho c times its upward velocity.
    """
    if engine not in ("fast", "stock"):
        raise InputError(f"the engine must be 'fast' or 'stock' (found {engine!r})")
    if not len(surface.hull):
        raise InputError("the hull has no panels below the waterline")
    check_in_water(surface.corners.reshape(-1, 3), water.depth, "a panel's corner")
    if engine == "stock":
        if resistance is not None and resistance.any():
            raise InputError("the stock engine has no damping lid: set moonpool.damping_ratio = 0 to use it")
        from leeside.bem.engine.stock import StockDriver

        return StockDriver(surface, water)
    return FastDriver(surface, water, resistance)
