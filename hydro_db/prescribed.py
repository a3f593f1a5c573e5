"""A vessel's motion as displacement RAOs give it, at any frequency and heading."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from leeside.conventions import Complexes, Floats
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.interpolation import Curve, even_headings, frequency_curve, heading_weights
from leeside.hydro_db.motions import SEAS, relative_gaps
from leeside.waves import Water, wavenumber

Motion = Callable[[Floats, Floats], Complexes]


def resonance_factors(omega: Floats, poles: Complexes) -> Complexes:
    """(omega, 6). A motion times omega - pole has lost its resonance. A pole of 0 stands for none."""
    return np.where(poles == 0, 1, omega[:, None] - poles)


@dataclass(frozen=True, eq=False)
class PrescribedMotion:
    """The motion (omega, heading, 6) of `centre` against the wave there, at even headings round the circle."""

    omega: Floats
    values: Complexes
    poles: Complexes  # (6,), rad/s: of the resonances that are sharper than the frequencies resolve
    centre: Floats  # on the waterline, amid the hull, where the phases turn slowest
    water: Water

    @classmethod
    def of(cls, contents: Contents, water: Water) -> Self:
        omega, values, poles, centre = (contents[f"prescribed_{n}"] for n in ("omega", "rao", "pole", "centre"))
        return cls(omega, values, poles, centre, water)

    def variables(self) -> dict[str, Any]:
        """Those of a database."""
        values = {"omega": self.omega, "rao": self.values, "pole": self.poles, "centre": self.centre}
        return {f"prescribed_{name}": value for name, value in values.items()}

    def at(self, omega: Floats, heading: Floats) -> Complexes:
        """The motion (n, 6) of the origin against the wave there, for n pairs of frequency and heading."""
        all_round = np.ascontiguousarray(self._smooth(omega), dtype=complex)
        motion = (heading_weights(all_round.shape[1], heading)[:, None] @ all_round.view(float))[:, 0].view(complex)
        motion = motion / resonance_factors(omega, self.poles)
        motion[:, :3] -= np.cross(motion[:, 3:], self.centre)
        along = self.centre[0] * np.cos(heading) + self.centre[1] * np.sin(heading)
        return np.asarray(motion * np.exp(1j * wavenumber(omega, self.water) * along)[:, None])

    @cached_property
    def _smooth(self) -> Curve:
        return frequency_curve(self.omega, self.values * resonance_factors(self.omega, self.poles)[:, None])


def motion_gaps(first: Motion, second: Motion, *omegas: Floats) -> Floats | None:
    """For each dof, the largest complex difference over the largest motion, at all headings.

    It is for the periods from 5 to 25 s that each of the ascending `omegas` spans, and None if there are none.
    """
    low, high = max(SEAS[0], *(each[0] for each in omegas)), min(SEAS[1], *(each[-1] for each in omegas))
    if low > high:
        return None
    omega, heading = (each.ravel() for each in np.meshgrid(np.geomspace(low, high, 160), even_headings(24)))
    return relative_gaps(first(omega, heading), second(omega, heading))
