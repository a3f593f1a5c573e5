"""The impact's curve, with the water's pile-up, in place of the panel method's added mass until the two meet."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from leeside.bem.geometry.measures import as_panels
from leeside.bem.payload.shapes import ComputedPart
from leeside.conventions import Floats
from leeside.errors import InputError, warn

if TYPE_CHECKING:
    from leeside.bem.impact.curve import AddedMassCurve

# The panel method has the linear pressure, and so a slope on a cone of up to 1.5 times the impact's peak.
_ANOTHER_IMPACT = 2.0


def add_pile_up(entry: dict[str, Any], part: ComputedPart, density: float) -> Floats:
    """Change a part's A33 and its slope, and return by how much (row, 2)."""
    from leeside.bem.impact.curve import added_mass_curve  # slow to import, and few parts need it

    if not part.shape.skin.faces["solid"].all():
        raise InputError(f'{part.key}: coefficients = "wagner" needs a solid, and this is a thin wall')
    wagner = added_mass_curve(as_panels(part.shape.skin.corners), density)
    depths, heave, slope = entry["part_submergence"], entry["part_added_mass"][:, 2, 2], entry["part_slope"]
    if len(wagner.depth) < 2:
        warn(f"{part.key}: its bottom is flat or too steep for Wagner's theory, so the panel method's curve stands")
        return np.zeros((len(depths), 2))
    excess = joined(wagner, depths, heave, slope) - [heave, slope]
    heave += excess[0]
    slope += excess[1]
    return excess.T


def joined(impact: "AddedMassCurve", depths: Floats, heave: Floats, slope: Floats) -> Floats:
    """A33 and its slope (2, row): the impact's curve, which leads into the panel method's `heave` and `slope`.

    Above the panel method's, A33 waits for it. Below, it follows no faster than at the impact's peak, since the still
    surface is only passing a bottom that has had its slam. A jump, or a far steeper rise, is another impact and stands.
    """
    end, peak = impact.depth[-1], impact.slope.max()
    piled = PchipInterpolator(impact.depth, impact.added_mass)(np.clip(depths, impact.depth[0], end))
    piled *= depths >= impact.depth[0]
    growth = np.interp(depths, impact.depth, impact.slope, left=0, right=0)
    rows = np.array([heave, slope])
    for row in range(1, len(depths)):  # the first row is dry
        rise, at_peak = heave[row] - heave[row - 1], peak * (depths[row] - depths[row - 1])
        same_impact = depths[row] <= end and rise < _ANOTHER_IMPACT * at_peak
        reach = rows[0, row - 1] + (at_peak if same_impact else max(rise, at_peak))
        if piled[row] > min(heave[row], reach):
            rows[:, row] = piled[row], growth[row]
        elif reach < heave[row]:
            rows[:, row] = reach, peak if same_impact else max(peak, slope[row])
        elif same_impact:
            rows[1, row] = min(slope[row], peak)
        elif depths[row] > end:
            break  # the panel method's own dips, such as under a flat top, are not to be filled
    return rows


def add_to_whole(values: dict[str, Any], depths: Floats, pile_up: Floats, density: float) -> None:
    """Add a part's excess of A33 and of its slope, given against the whole payload's submergence."""

    def excess(at: Floats) -> list[Floats]:
        return [np.interp(at, depths, each, left=0) for each in pile_up]

    heave, slope = excess(values["curve_submergence"])
    for name, more in (("curve_added_mass", heave), ("curve_sum_of_parts", heave), ("curve_slope", slope)):
        values[name] = values[name] + more
    heave, slope = excess(values["submergence"])
    for name in ("added_mass_at_infinity", "added_mass_sum_of_parts"):
        values[name][:, 2, 2] += heave
    values["slamming_coefficient"] = values["slamming_coefficient"] + 2 * slope / (density * values["projected_area"])
