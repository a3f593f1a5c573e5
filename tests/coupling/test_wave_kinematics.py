"""The wave that a strip feels, against wave theory and against the field summed from the hull's sources."""

import tracemalloc

import numpy as np
import pytest

from leeside import InputError
from leeside.bem.field import HullField, disturbed_wave
from leeside.bem.vessel.short_waves import ShortWaves
from leeside.coupling.lift import load_lift
from leeside.coupling.linear.flow import Flow, Seaway
from leeside.coupling.operation.prepared import prepare
from leeside.coupling.seaway.basis import memory_of_basis, open_water_basis
from leeside.coupling.seaway.box import WaveBox
from leeside.coupling.seaway.synthesis import WaveMaker
from leeside.hydro_db.interpolation import heading_weights
from leeside.jit import kernel
from leeside.solver.model import State
from leeside.solver.simd.lanes import first_lanes, lane_sum, spread
from leeside.solver.simd.matrices import summed
from leeside.solver.waves.kinematics import flow_at, on_surface, start_waves, surface_at, turn_to, under
from leeside.solver.waves.splines import instant_at
from leeside.waves import Water, incident_wave
from lifts import harmonic, simple_lift
from rigs import RHO, integrate, rig, strip

POINTS = np.array([[-20.4, 30.3, 0.0], [-27.1, 22.2, -2.3], [-12.6, 37.9, -8.2]])
TIMES = np.arange(0, 30, 0.31)


@pytest.fixture(scope="module")
def lift_file(tmp_path_factory, small_vessel):
    return simple_lift(tmp_path_factory.mktemp("kinematics"), small_vessel)


@pytest.fixture(scope="module")
def shielded(lift_file):
    return prepare(load_lift(lift_file, ["sea.shielding=true"]))


@kernel
def wave_at(waves, instant, x, y, z):
    above = on_surface(waves.grid, spread(x), spread(y))
    velocity, acceleration = flow_at(waves, instant, under(waves.grid, above, spread(z)), first_lanes(1))
    return (lane_sum(surface_at(waves, instant, above, first_lanes(1))), *summed(velocity), *summed(acceleration))


def felt(maker, sea, seed=1):
    """(time, point, 7): elevation, velocity and acceleration."""
    waves = start_waves(maker.basis.grid, maker.history(sea, seed))
    values = []
    for time in TIMES:
        instant = instant_at(time + maker.start_up, waves.history.step)
        turn_to(waves, instant)
        values += [wave_at(waves, instant, *point) for point in POINTS]
    return np.reshape(values, (len(TIMES), len(POINTS), 7))


def felt_amplitudes(maker, sea, period, heading):
    """In units of the undisturbed wave's values at the surface."""
    sea, omega = sea.model_copy(update={"hs_m": 2.0, "tp_s": period, "heading_deg": heading}), 2 * np.pi / period
    amplitudes = harmonic(TIMES, felt(maker, sea).reshape(len(TIMES), -1), omega).reshape(-1, 7)
    return amplitudes[:, 0], amplitudes[:, 1:4] / omega, amplitudes[:, 4:] / omega**2


@pytest.mark.parametrize(("period", "heading"), [(5.7, 152), (6.4, 97), (8.3, 181), (12.4, 258), (19, 33)])
def test_shielded_wave_is_that_of_the_sources(shielded, period, heading):
    elevation, velocity, acceleration = felt_amplitudes(shielded.waves, shielded.lift.case.sea, period, heading)
    exact, omega = disturbed_wave(shielded.lift.vessel, POINTS, period, heading), 2 * np.pi / period
    # Half of the 0.02 amplitudes that the field itself is allowed.
    assert elevation == pytest.approx(exact["elevation"].to_numpy(), abs=0.01)
    assert velocity == pytest.approx(exact["velocity"].to_numpy() / omega, abs=0.01)
    assert acceleration == pytest.approx(exact["acceleration"].to_numpy() / omega**2, abs=0.01)


@pytest.mark.parametrize(("omega", "heading", "ripple"), [(1.45, 150, 0), (1.7, 90, 0), (1.9, 255, 0.12)])
def test_short_waves_are_sheltered_and_reflected_alike_in_time_and_in_frequency(shielded, omega, heading, ripple):
    """Against the wall's wave at this very frequency. A wall errs by 2%, and the solver's grid by up to 4%.

    On the weather side, the ratio that raises the wall's wave ripples in plan, and the shapes smooth its slope.
    """
    lift, k, headings = shielded.lift, omega**2 / 9.81, np.radians([heading])
    short = ShortWaves(HullField(lift.vessel), omega)
    added = np.tensordot(
        heading_weights(len(short.headings), headings)[0], short.elevation_and_slopes(POINTS[:, :2])[-1], 1
    )
    surface = incident_wave(POINTS * [1, 1, 0], omega, headings, Water())[0][0] + added[:, 0]
    exact = incident_wave(POINTS, omega, headings, Water())[1][0] / omega
    exact += -1j * np.exp(k * POINTS[:, 2:]) * added[:, [1, 2, 0]] / [k, k, 1]
    assert np.abs(added[:, 0]).min() > 0.4

    elevation, velocity, _ = felt_amplitudes(shielded.waves, lift.case.sea, 2 * np.pi / omega, heading)
    assert elevation == pytest.approx(surface, rel=0.06, abs=0.06)
    assert velocity == pytest.approx(exact, rel=0.06, abs=0.06 + ripple)
    flow = Flow(Seaway(lift, shielded.model.system.vessel), POINTS).velocity(np.array([omega]), headings)
    assert flow[0, 0] / omega == pytest.approx(exact, abs=0.04)  # two walls, each within 2%


@pytest.mark.parametrize("depth", [np.inf, 14.0])
@pytest.mark.parametrize(
    ("period", "tolerance"), [(3.1, 0.06), (6.0, 0.006), (14.0, 0.006)]
)  # (k h)^2/8 and the shapes
def test_open_water_wave_is_airys(shielded, depth, period, tolerance):
    water, omega = Water(depth=depth), 2 * np.pi / period
    basis = open_water_basis(WaveBox(-30, -10, 20, 40, 14), water)
    maker = WaveMaker(shielded.lift.vessel, basis, np.zeros(6), np.zeros(6), 60, 100)
    elevation, velocity, _ = felt_amplitudes(maker, shielded.lift.case.sea, period, 200)
    heading = np.radians([200])
    assert elevation == pytest.approx(incident_wave(POINTS * [1, 1, 0], omega, heading, water)[0][0], abs=tolerance)
    assert velocity == pytest.approx(incident_wave(POINTS, omega, heading, water)[1][0] / omega, abs=tolerance)


def test_a_box_gets_all_the_shapes_that_it_needs_within_the_stated_memory(monkeypatch):
    """As in a box of 100 m, the first trials are too few."""
    box, omega = WaveBox(-22, 22, -22, 22, 30), np.array([0.8, 1.6, 2.15])
    stated = memory_of_basis(box)
    monkeypatch.setattr("leeside.coupling.seaway.basis._trials", lambda box: 120)
    tracemalloc.start()
    basis = open_water_basis(box, Water())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < stated < 1.3e8  # all its samples at once take 250 MB
    assert basis.grid.elevation.shape[-1] > 120
    x, y = np.meshgrid(*[np.linspace(-22, 22, len(basis.grid.elevation))] * 2, indexing="ij")
    exact = np.exp(1j * omega**2 / 9.81 * (0.6 * x + 0.8 * y)[..., None])
    found = basis.grid.elevation @ basis.amounts(omega, np.full(3, np.arctan2(0.8, 0.6)), None, None).T
    assert np.sqrt(np.mean(np.abs(found - exact) ** 2, axis=(0, 1))).max() < 0.01  # twice the shapes' own 0.01 k


def test_a_margin_whose_wave_cannot_fit_is_refused_at_once(lift_file, monkeypatch):
    monkeypatch.setenv("LEESIDE_MEMORY_GB", "0.3")
    with pytest.raises(InputError, match=r"drift_margin_m: .* GB of memory, and there are 0\.3 GB"):
        prepare(load_lift(lift_file, ["simulation.drift_margin_m=40"]))


def test_spread_sea_is_the_sum_of_its_components(lift_file):
    prepared = prepare(load_lift(lift_file, ["sea.kind=jonswap", "sea.tp_s=10"]))
    omega, heading, amplitude = prepared.waves.components(prepared.lift.case.sea, 3)
    x, y, z = POINTS[1]
    k = omega**2 / 9.81
    waves = amplitude * np.exp(1j * (k * (x * np.cos(heading) + y * np.sin(heading)) - np.outer(TIMES, omega)))
    values = felt(prepared.waves, prepared.lift.case.sea, 3)[:, 1]
    for column, factor in ((0, 1), (1, omega * np.cos(heading) * np.exp(k * z)), (6, -(omega**2) * np.exp(k * z))):
        exact = (waves * factor).real.sum(axis=1)
        assert (values[:, column] - exact).std() < 0.015 * exact.std()  # the shortest waves' (k h)^2/8


def test_exponential_decay_scales_the_surface_value(lift_file):
    prepared = prepare(load_lift(lift_file, ["sea.shielding=true", "sea.depth_decay=exponential"]))
    _, velocity, _ = felt_amplitudes(prepared.waves, prepared.lift.case.sea, 8, 120)
    surface = disturbed_wave(prepared.lift.vessel, POINTS, 8, 120)["elevation"].to_numpy()
    assert velocity[:, 2] == pytest.approx(-1j * surface * np.exp((np.pi / 4) ** 2 / 9.81 * POINTS[:, 2]), abs=0.01)


def test_neutrally_buoyant_body_follows_the_water(shielded):
    sea, omega = shielded.lift.case.sea.model_copy(update={"hs_m": 0.2}), 2 * np.pi / 8
    body = strip(volume=1.0, added_mass_along=500.0, added_mass_across=500.0)
    system = rig(mass=RHO, strips=body, tip_z=-1.0, slings=[((0, 0, 0), 1e6, 1.0, 0.0)], hook=1e3)
    position = np.zeros(16)
    position[8], position[9:12], position[15] = -2.0, POINTS[2], 1
    water = shielded.waves.basis.grid, shielded.waves.history(sea, 1)
    run = integrate(system, State(position, np.zeros(15), np.zeros(1)), np.ones(5001), 0.02, water)
    orbit = harmonic(0.02 * np.arange(2001), run.position[3000:, 9:12], omega)
    exact = 0.1j * disturbed_wave(shielded.lift.vessel, POINTS[2:], 8, 150)["velocity"].to_numpy()[0] / omega
    assert orbit == pytest.approx(exact, abs=0.001)  # 0.01 amplitudes, as above


@pytest.mark.parametrize(("speed", "period"), [(0.0, 6.0), (2.0, 6.0), (-2.0, 9.0)])
def test_moving_strip_feels_the_wave_at_its_encounter_frequency(shielded, speed, period):
    """Between sweeps the wave follows knots. The strip is so near the surface that every step samples it."""
    omega, mass, step, depth = 2 * np.pi / period, 1e9, 0.02, 0.3
    k, basis = omega**2 / 9.81, open_water_basis(WaveBox(-45, 45, -4, 4, 4), Water())
    sea = shielded.lift.case.sea.model_copy(update={"hs_m": 0.002, "tp_s": period, "heading_deg": 0})
    water = basis.grid, WaveMaker(shielded.lift.vessel, basis, np.zeros(6), np.zeros(6), 18, 20).history(sea, 1)
    body = strip(added_mass_along=1e6, added_mass_across=1e6)
    system = rig(mass=mass, strips=body, slings=[((0, 0, 0), 1e6, 1.0, 0.0)], gravity=0.0)
    position, velocity = np.zeros(16), np.zeros(15)
    position[8], position[9:12], position[15], velocity[9] = 90, (-18 * speed, 0, -depth), 1, speed
    run = integrate(system, State(position, velocity, np.zeros(1)), np.full(1901, 10.0), step, water, start_up=900)
    motion = harmonic(step * np.arange(1001), run.position[:, [9, 11]], omega - k * speed)
    force = -((omega - k * speed) ** 2) * (mass + 1e6) * motion
    exact = 1e6 * 0.001 * omega**2 * np.exp(-k * depth) * np.array([-1j, -1])
    assert force == pytest.approx(exact, rel=0.006)  # the grid's error, as above. A knot read 0.16 s late gives 17%
