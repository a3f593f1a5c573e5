"""A sea state becomes regular wave components."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from leeside.conventions import GRAVITY, Complexes, Floats
from leeside.coupling.case.sea import Sea
from leeside.coupling.case.spectrum import DirectionalSpectrum
from leeside.coupling.seaway.torsethaugen import Peak, torsethaugen_peaks

ENERGY_TO_WARN, ENERGY_TO_REFUSE = 0.05, 0.25  # shares of a sea outside the frequencies that are computed
# rad/s. A wave of 2.2 rad/s is 13 m long: Morison's equation no longer holds on an anchor, and it dies within 2 m.
HIGHEST_OMEGA = 2.2
LOWEST_OMEGA = 0.1

# m. Torsethaugen's lower seas have a greater share of short waves, but less of them, and are judged as this one.
LEAST_JUDGED_HS = 1.0

_SHORTEST_PEAK = 2.0  # s. A wind sea that peaks earlier is under 3 cm high, and would have no waves in the band
_ANGLES = np.linspace(-np.pi / 2, np.pi / 2, 2049)
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


class Components(NamedTuple):
    """The elevation at the origin is the real part of the sum of amplitude exp(-i omega t)."""

    omega: Floats
    heading: Floats
    amplitude: Complexes


def peak_enhancement(sea: Sea) -> float:
    """JONSWAP's gamma: the user's, or DNV's from r = Tp/sqrt(Hs)."""
    if sea.gamma is not None:
        return sea.gamma
    ratio = sea.tp_s / math.sqrt(max(sea.hs_m, 1e-9))
    return 5.0 if ratio <= 3.6 else math.exp(5.75 - 1.15 * min(ratio, 5.0))


def jonswap_shape(omega: Floats, tp: float, gamma: float, tail: int = 5) -> Floats:
    """The spectrum, to a constant factor. It falls as omega^-tail."""
    ratio = omega * tp / (2 * np.pi)
    width = np.where(ratio < 1, 0.07, 0.09)
    return ratio**-tail * np.exp(-tail / 4 / ratio**4) * gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)


def wave_systems(sea: Sea) -> list[Sea]:
    """The wind sea and the swell, each as a sea of its own."""
    if sea.swell is None:
        return [sea]
    swell = Sea(**sea.swell.model_dump(), shielding=sea.shielding)
    return [sea.model_copy(update={"swell": None}), *([swell] if swell.hs_m > 0 else [])]


def file_density(spectrum: DirectionalSpectrum, omega: Floats, tp: float) -> Floats:
    """(omega, direction), stretched in frequency to the peak period `tp`."""
    own = omega * tp / spectrum.tp
    return np.column_stack([np.interp(own, spectrum.omega, column, 0, 0) for column in spectrum.density.T])


def _shape(system: Sea, omega: Floats) -> Floats:
    if system.spectrum is not None:
        return file_density(system.spectrum.content, omega, system.tp_s).sum(axis=1)
    return jonswap_shape(omega, system.tp_s, peak_enhancement(system))


def _peak_variances(peak: Peak, omega: Floats, widths: Floats | float) -> Floats:
    energy = widths * jonswap_shape(omega, max(peak.tp, _SHORTEST_PEAK), peak.gamma, tail=4)
    return energy * float(peak.hs**2 / (16 * energy.sum()))


def band_variances(system: Sea, omega: Floats, widths: Floats | float = 1.0) -> Floats:
    """The variance in m2 that one wave system has at each omega. Uneven ones need their `widths`.

    Each peak's energy outside the band is shared out over it, which keeps Hs.
    """
    if system.kind == "torsethaugen" and system.hs_m > 0:
        first, second = torsethaugen_peaks(system.hs_m, system.tp_s)
        return _peak_variances(first, omega, widths) + _peak_variances(second, omega, widths)
    energy = widths * _shape(system, omega)
    return energy * float(system.hs_m**2 / (16 * energy.sum()))


def energy_outside(sea: Sea, lowest: float, highest: float) -> float:
    """The share of the sea's energy that lies outside a band of omega."""
    peak = 2 * math.pi / sea.tp_s
    if sea.kind == "regular":
        return 0.0 if lowest <= peak <= highest else 1.0
    if sea.swell is not None and sea.total_hs > 0:
        return sum(
            (each.hs_m / sea.total_hs) ** 2 * energy_outside(each, lowest, highest) for each in wave_systems(sea)
        )
    if sea.kind == "torsethaugen":
        omega = np.geomspace(0.05, 60, 6000)
        peaks = torsethaugen_peaks(max(sea.hs_m, LEAST_JUDGED_HS), sea.tp_s)
        energy = np.sum([_peak_variances(each, omega, omega) for each in peaks], axis=0)
    else:
        omega = peak * np.geomspace(0.1 if sea.spectrum else 0.4, 30, 4000)
        energy = omega * _shape(sea, omega)
    return float(energy[(omega < lowest) | (omega > highest)].sum() / energy.sum())


def breaking_hs(tp: float) -> float:
    """The Hs at which the steepness 2 pi Hs/(g Tp^2) reaches 1/15 up to 8 s, and 1/25 from 15 s."""
    return float(np.interp(tp, [8, 15], [1 / 15, 1 / 25])) * GRAVITY * tp**2 / (2 * math.pi)


@lru_cache(16)
def _spread_shares(spreading: float) -> Floats:
    """The distribution of cos^n at `_ANGLES`: (1 + sin(angle))/2 follows a beta distribution."""
    return betainc((spreading + 1) / 2, (spreading + 1) / 2, (1 + np.sin(_ANGLES)) / 2)


def spread_directions(quantiles: Floats, spreading: float) -> Floats:
    """The inverse distribution of cos^n."""
    return (
        np.zeros_like(quantiles) if math.isinf(spreading) else np.interp(quantiles, _spread_shares(spreading), _ANGLES)
    )


def _file_directions(spectrum: DirectionalSpectrum, density: Floats, quantiles: Floats) -> Floats:
    """The inverse distribution over each frequency's sectors, as headings from the mean heading."""
    sectors = (spectrum.mean_coming_from - spectrum.coming_from + np.pi) % (2 * np.pi) - np.pi  # compasses go clockwise
    order, rows = np.argsort(sectors), np.arange(len(density))
    shares = density[:, order] / density.sum(axis=1, keepdims=True).clip(1e-300)
    passed = shares.cumsum(axis=1)
    chosen = (passed <= quantiles[:, None]).sum(axis=1).clip(max=len(order) - 1)
    left = (passed[rows, chosen] - quantiles) / shares[rows, chosen].clip(1e-12)
    return sectors[order][chosen] + (0.5 - left.clip(0, 1)) * 2 * np.pi / len(order)


def _headings(system: Sea, omega: Floats, quantiles: Floats) -> Floats:
    if system.spectrum is None:
        offsets = spread_directions(quantiles, system.spreading)
    else:
        spectrum = system.spectrum.content
        offsets = _file_directions(spectrum, file_density(spectrum, omega, system.tp_s), quantiles)
    return math.radians(system.heading_deg) + offsets


def wave_components(sea: Sea, seed: int, omega_step: float, lowest: float) -> Components:
    """One direction for each frequency, so that every seed has the same Hs.

    The directions follow a golden-ratio sequence from a random start, so that even a narrow resonance sees the whole
    spread. Where wind sea and swell overlap, it picks between them by their shares of that frequency's energy.
    """
    heading = math.radians(sea.heading_deg)
    if sea.kind == "regular":
        return Components(np.array([2 * math.pi / sea.tp_s]), np.array([heading]), np.array([sea.hs_m / 2 + 0j]))
    draws = np.random.Generator(np.random.PCG64(seed)).random(int(HIGHEST_OMEGA / omega_step) + 1)
    index = np.arange(math.ceil(max(lowest, LOWEST_OMEGA) / omega_step), len(draws))
    omega, quantiles, systems = index * omega_step, (draws[0] + _GOLDEN_RATIO * index) % 1, wave_systems(sea)
    squares = 2 * np.array([band_variances(system, omega) for system in systems])
    total = squares.sum(axis=0)
    headings, before = np.full(len(omega), heading), np.zeros(len(omega))
    for system, share in zip(systems, squares / total.clip(1e-300), strict=True):
        own = (quantiles >= before) & (quantiles < before + share)
        headings[own] = _headings(system, omega[own], (quantiles - before)[own] / share[own])
        before = before + share
    return Components(omega, headings, np.sqrt(total) * np.exp(2j * np.pi * draws[index]))
