"""A seed's waves in time: the vessel's force and the water round the payload, all from the same components."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.fft import irfft, next_fast_len

from leeside.cache import Arrays, RecentArrays
from leeside.conventions import Complexes, Floats
from leeside.coupling.case.lift import LiftFile, Sea
from leeside.coupling.seaway.basis import WaveBasis
from leeside.coupling.seaway.carrier import force_and_motion
from leeside.coupling.seaway.components import Components, wave_components
from leeside.coupling.seaway.wind import gust_factors, shear
from leeside.hydro_db.vessel import VesselDatabase
from leeside.solver.model import WaveHistory
from leeside.solver.waves.splines import spline_gain

FRAME_STEP = 0.4  # s. Cubic splines then give the shortest wave's acceleration within 0.6%
_WIND_STEP = 0.2  # s: ten to the shortest gust
_SHORTEST_REPEAT = 660.0  # s, so that a short run's spectrum is resolved as finely as a ten-minute one's
_RAMP_SHARE = 2 / 3  # of the start-up


@dataclass(frozen=True)
class WaveMaker:
    """Time 0 is the end of the start-up, in which the waves grow from nothing."""

    vessel: VesselDatabase
    basis: WaveBasis
    station_stiffness: Floats
    station_damping: Floats
    start_up: float
    duration: float
    _recent: RecentArrays = field(default_factory=RecentArrays, init=False, repr=False, compare=False)

    @property
    def frame_count(self) -> int:
        return math.ceil((self.start_up + self.duration) / FRAME_STEP) + 4

    @property
    def period_frames(self) -> int:
        """The frames after which the sea would repeat. It depends on no step, so neither does a seed's sea."""
        return next_fast_len(max(self.frame_count, round(_SHORTEST_REPEAT / FRAME_STEP) + 10), real=True)

    def components(self, sea: Sea, seed: int) -> Components:
        return wave_components(sea, seed, 2 * np.pi / (self.period_frames * FRAME_STEP), self.vessel.omega[0])

    def history(self, sea: Sea, seed: int) -> WaveHistory:
        waves = self.components(sea, seed)
        omega, heading = waves.omega, waves.heading
        # A seed's directions are as a rule the same at every Hs, so its trials share their transfer functions.
        head, force = self._recent.get(omega.tobytes() + heading.tobytes(), lambda: self._transfers(omega, heading))
        turn = np.exp(1j * omega * (FRAME_STEP + self.start_up))  # to the first frame
        factors = waves.amplitude * turn / spline_gain(omega, FRAME_STEP)
        potentials = factors * self.vessel.water.gravity / (1j * omega)
        elevation, velocity = self._frames(sea, omega, factors, head), self._frames(sea, omega, potentials, head)
        return WaveHistory(FRAME_STEP, elevation, velocity, self._frames(sea, omega, factors, force).astype(float))

    def _transfers(self, omega: Floats, heading: Floats) -> Arrays:
        """The shapes' amounts of pressure head, and the force on the vessel, in unit waves."""
        known = omega <= self.vessel.omega[-1]  # shorter waves do not move the vessel
        rao, force = np.zeros((2, len(omega), 6), complex)
        force[known], rao[known] = force_and_motion(self.vessel, omega[known], heading[known])
        # Station keeping filters out the waves: cancel what its springs and dampers do at their frequencies.
        force += rao @ self.station_stiffness.T - 1j * omega[:, None] * (rao @ self.station_damping.T)
        return [each.astype(np.complex64) for each in (self.basis.amounts(omega, heading, rao, known), force)]

    def _frames(self, sea: Sea, omega: Floats, factors: Complexes, transfer: Complexes) -> Floats:
        """Ramped spline coefficients (frame, column) of the responses whose transfer functions are given."""
        if sea.kind == "regular":
            turns = np.exp(-1j * FRAME_STEP * np.outer(np.arange(self.frame_count), omega))
            frames = (turns * (factors[:, None] * transfer)).real.astype(np.float32)
        else:
            lines = np.rint(omega * self.period_frames * FRAME_STEP / (2 * np.pi)).astype(int)
            full = np.zeros((self.period_frames // 2 + 1, transfer.shape[1]), np.complex64)
            full[lines] = (transfer * (factors[:, None] / 2).astype(np.complex64)).conj()
            frames = irfft(full, self.period_frames, axis=0, norm="forward")[: self.frame_count]
        frames[: len(self._ramp)] *= self._ramp
        return np.ascontiguousarray(frames)

    @cached_property
    def _ramp(self) -> Floats:
        """(frame, 1), while the waves grow."""
        growth = _growth(FRAME_STEP * (np.arange(self.frame_count) - 1), self.start_up)
        return growth[growth < 1, None].astype(np.float32)


def _growth(elapsed: Floats, start_up: float) -> Floats:
    return np.sin(np.pi / 2 * np.clip((elapsed - FRAME_STEP) / (_RAMP_SHARE * start_up), 0, 1)) ** 2


def with_wind(history: WaveHistory, case: LiftFile, sea: Sea, height: float, seed: int) -> WaveHistory:
    """It grows with the waves, and its gusts are those of this height everywhere."""
    wind, simulation = case.wind, case.simulation
    assert wind is not None
    elapsed = _WIND_STEP * np.arange(math.ceil((simulation.start_up_s + simulation.duration_s) / _WIND_STEP) + 2)
    speeds = wind.speed_m_s * _growth(elapsed, simulation.start_up_s)
    if wind.gusts:
        speeds *= gust_factors(wind.speed_m_s, height, seed, _WIND_STEP, len(elapsed))
    heading = math.radians(sea.heading_deg if wind.heading_deg is None else wind.heading_deg)
    velocity = np.outer(speeds, [math.cos(heading), math.sin(heading)])
    return history._replace(wind=velocity, wind_step=_WIND_STEP, wind_shear=shear(wind.speed_m_s))


def incident_elevation(waves: Components, times: Floats) -> Floats:
    """The undisturbed wave at the origin, at even times."""
    size = math.isqrt(len(times)) + 1
    # exp(-i w (a + b)) = exp(-i w a) exp(-i w b): one matrix product in place of an exponential for each pair.
    coarse = waves.amplitude * np.exp(-1j * np.outer(times[::size], waves.omega))
    fine = np.exp(-1j * np.outer(waves.omega, times[:size] - times[0]))
    return (coarse @ fine).real.ravel()[: len(times)]
