import pickle
from dataclasses import replace

import numpy as np
import pytest

from leeside.coupling.lift import load_lift
from leeside.coupling.operation.prepared import prepare
from leeside.coupling.periods import natural_periods
from leeside.coupling.rigging.expand import expand
from leeside.coupling.rigging.in_air import hung_in_air
from leeside.coupling.series import run_seeds, simulate
from leeside.errors import InputError, LeesideWarning, SimulationError
from lifts import example_lift

pytestmark = pytest.mark.filterwarnings("ignore::leeside.errors.LeesideWarning")
STILL = ["sea.hs_m=0", "tuggers=[]"]


@pytest.fixture(scope="module")
def lift_file(tmp_path_factory, small_vessel):
    return example_lift(tmp_path_factory.mktemp("template"), small_vessel)


@pytest.fixture(scope="module")
def prepared(lift_file):
    return prepare(load_lift(lift_file, ["sea.shielding=false"]))


def statics(prepared):
    return ("max_wire_tension", prepared.in_air.tension("wire")[0]), (
        "min_wire_tension",
        prepared.path.tension("wire").min(),
    )


def one_run(lift_file, *overrides):
    return simulate(load_lift(lift_file, overrides), seeds=1).isel(seed=0)


def test_lowering_in_still_water_goes_from_weight_in_air_to_weight_in_water(lift_file):
    run = one_run(lift_file, *STILL, "winch.end_submergence_m=20")
    tension = run["wire_tension"]
    assert tension.sel(time=slice(0, 99)).to_numpy() == pytest.approx(275e3 * 9.81, rel=1e-5)
    assert np.abs(run["vessel_motion"].sel(time=slice(0, 99))).max() < 1e-5  # ballasted upright
    # A step to 0.1 m/s would swing the wire by 76 kN. The ramp's own acceleration takes 4.3 kN.
    assert np.abs(tension.sel(time=slice(99, 128)) - 275e3 * 9.81).max() < 6e3
    assert float(run["submergence"][-1]) == pytest.approx(20, abs=0.02)
    assert float(tension[-1]) == pytest.approx((230e3 + 12e3 * (1 - 1025 / 7850)) * 9.81, rel=0.01)  # the paper's 230 t
    assert float(run["vessel_motion"].sel(dof="Roll")[-1]) > 0.005  # the port side rises


def test_recovery_stops_on_the_way(lift_file):
    winch = "{speed_m_s=-0.2, start_submergence_m=15, end_submergence_m=-2, stops=[{submergence_m=5, duration_s=80}]}"
    run = one_run(lift_file, *STILL, f"winch={winch}", "simulation.duration_s=260")
    depth, stop = run["submergence"], run.sel(time=slice(80, 135))
    assert float(depth[0]) == pytest.approx(15, abs=1e-3)
    assert np.ptp(stop["wire_length"].to_numpy()) < 1e-9
    # The mean of the centre's rise: the vessel still rolls, and the swinging payload dips its corners.
    assert float(stop["payload_motion"].sel(dof="Heave").mean()) == pytest.approx(10, abs=0.02)
    assert float(depth[-1]) == pytest.approx(-2, abs=0.1)


def test_bounce_periods_are_those_worked_by_hand(lift_file):
    lift = load_lift(lift_file, ["tuggers=[]"])
    amidships = lift.case.crane.model_copy(update={"base_m": (0.0, 0.0, 3.5), "radius_m": 0.0})
    rigging = expand(lift.case.model_copy(update={"crane": amidships}), "lift")
    stiff_vessel = replace(lift, rigging=hung_in_air(rigging, lift.payload)[0].rigging)
    modes = natural_periods(stiff_vessel, [-1.0, 30.0])
    for index, moving_mass in enumerate([263e3, 263e3 + 16e3 + 1152e3 + 34e3]):  # floodwater, anchors and frame
        at = modes.isel(submergence=index)
        slings = 4 * (1 - (9.69 / 18.25) ** 2) / (18.1 / 3.08e8 + 1.3e-7)
        flexibility = float(at["wire_length"]) / 1.2e9 + 1.3e-7 + 1 / slings
        bounce = at["energy_share"].sel(motion="payload heave").argmax("mode")
        # The hand value leaves out the vessel's heave (3%) and the hook.
        assert float(at["period"][bounce]) == pytest.approx(2 * np.pi * np.sqrt(moving_mass * flexibility), rel=0.04)
        assert str(at["dominant"][bounce].item()).startswith("payload heave")


def test_extremes_hardly_move_when_the_step_is_halved(lift_file, prepared):
    finer = prepare(load_lift(lift_file, ["sea.shielding=false", "simulation.step_s=0.01"]))
    coarse, fine = (run_seeds(each, range(1, 5), series=False) for each in (prepared, finer))
    for name, static in statics(prepared):
        change = (coarse[name] - static) / (fine[name] - static) - 1
        assert np.abs(change).max() < 0.02  # of the dynamic part


def test_a_seed_is_the_same_on_any_number_of_workers_and_after_pickling(prepared):
    alone = run_seeds(prepared, range(1, 4), series=True, workers=1).dataset()
    together = run_seeds(pickle.loads(pickle.dumps(prepared)), range(2, 5), series=True, workers=3).dataset()
    assert alone.sel(seed=[2, 3]).identical(together.sel(seed=[2, 3]))
    assert alone["max_wire_tension"].to_numpy() == pytest.approx(alone["wire_tension"].max("time"), rel=1e-6)
    assert alone["max_line_tension"].equals(
        run_seeds(prepared, range(1, 4), series=False).dataset()["max_line_tension"]
    )


def test_hull_shelters_the_template_in_short_waves(lift_file):
    steady = ["simulation.mode=steady", "simulation.duration_s=300", "sea.tp_s=7", "sea.heading_deg=150", "sea.hs_m=1"]
    lee, exposed = (one_run(lift_file, *steady, f"sea.shielding={on}") for on in ("true", "false"))
    assert lee["wire_tension"].std() < exposed["wire_tension"].std()
    assert lee["incident_elevation"].equals(exposed["incident_elevation"])


def test_tuggers_hold_the_yaw(lift_file, prepared):
    held = run_seeds(prepared, range(1, 2), series=True).dataset()["payload_motion"].sel(dof="Yaw")
    free = one_run(lift_file, "sea.shielding=false", "tuggers=[]")["payload_motion"].sel(dof="Yaw")
    assert np.abs(held).max() < 0.5 * np.abs(free).max()


def test_a_payload_that_leaves_the_known_water_has_no_result(lift_file):
    with pytest.raises(SimulationError, match=r"seed 1 .* swung .*drift_margin_m"):
        one_run(lift_file, "sea.shielding=false", "simulation.drift_margin_m=0.1", "sea.hs_m=5", "sea.tp_s=14")


def test_a_run_that_stops_short_of_the_water_warns(lift_file):
    with pytest.warns(LeesideWarning, match="never wholly under water"):
        run = one_run(lift_file, *STILL, "simulation.duration_s=150")
    assert "never wholly under water" in run.attrs["warnings"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["crane.radius_m=2"], "crane: the payload's path runs into the hull"),
        (["slings.length_m=9"], "slings 1 and 4 are too short"),
        (["crane.tip_height_m=15"], "start_submergence_m: the crane's tip is .* too low"),
        (["winch.speed_m_s=-0.2"], "winch: the hook reaches the crane's tip"),
        (["winch.end_submergence_m=-8"], "winch: the winch cannot pass"),
        (["payload.mass_t=2630"], "crane: .* would capsize"),
        (["payload.centre_of_gravity_m=[0,0,30]"], "slings: the payload is unstable in air"),
        (["payload.volumes.volume_m3=100", "winch.start_submergence_m=20"], "it floats"),
        (["sea.hs_m=1", "sea.tp_s=3"], r"tp_s: \d+% of the energy at Tp 3 s lies outside"),
        (["payload=absent.toml"], "payload: there is no file"),
        (["vessel.loading.mass_t=1"], "is a finished database"),
    ],
)
def test_a_lift_that_cannot_be_computed_is_refused(lift_file, overrides, message):
    with pytest.raises(InputError, match=message):
        one_run(lift_file, *STILL, *overrides)


@pytest.mark.parametrize("mode", ["transient", "steady"])
def test_extremes_hardly_move_when_every_step_reads_the_wave_and_every_strip(lift_file, monkeypatch, mode):
    lift = load_lift(lift_file, ["sea.shielding=false", f"simulation.mode={mode}", "simulation.duration_s=300"])
    held = prepare(lift)
    coarse = run_seeds(held, range(1, 5), series=False)
    monkeypatch.setattr("leeside.solver.stepping.MOST_HELD_STEPS", 1)
    fine = run_seeds(replace(held), range(1, 5), series=False)
    for name, static in statics(held):
        change = np.abs((coarse[name] - static) / (fine[name] - static) - 1).max()
        assert 0 < change < 0.02  # of the dynamic part, as for the step


def test_a_run_owes_nothing_to_the_runs_before_it(prepared):
    sea = prepared.lift.case.sea
    prepared.run(sea.model_copy(update={"hs_m": 1.1}), 7)  # whose transfer functions are kept
    again, fresh = prepared.run(sea, 7), replace(prepared, waves=replace(prepared.waves)).run(sea, 7)
    for shared, alone in zip(again.trajectory, fresh.trajectory, strict=True):
        np.testing.assert_array_equal(shared, alone)
