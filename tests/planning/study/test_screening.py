"""Rough runs of the example's lift, against true ones."""

import numpy as np
import pytest

from leeside.coupling.lift import load_lift
from leeside.planning.limits import find_limits
from leeside.planning.study.rig import Rig
from lifts import example_lift

pytestmark = pytest.mark.filterwarnings("ignore::leeside.errors.LeesideWarning")

CELL = "limits={tp_s=[8], headings_deg=[165]}", "sea.shielding=false", "simulation={duration_s=300, seeds=59}"


@pytest.fixture(scope="module")
def lift_file(tmp_path_factory, small_vessel):
    return example_lift(tmp_path_factory.mktemp("screening"), small_vessel)


def test_a_rough_run_uses_nearly_as_much_of_each_margin(lift_file):
    rig = Rig.at_rest(load_lift(lift_file, CELL)).in_waves()
    true, rough = (
        [list(map(lambda b, v: b.usage(v), rig.bounds, rig.realise(2, 8, 165, seed, 1, (), way))) for seed in range(8)]
        for way in (False, True)
    )
    assert 0 < np.abs(np.subtract(rough, true)).max() < 0.2  # the doubt of a criterion that has not been tried


@pytest.mark.parametrize(
    ("criteria", "governing"), [("max_wire_kN=3384", "hook load"), ("max_slamming_kN=150", "slamming load")]
)
def test_the_limit_and_the_loads_are_those_of_true_runs_alone(lift_file, monkeypatch, criteria, governing):
    """To the 2.5% to which a seed's critical Hs is known, and a centimetre. A slam is what rough runs get worst."""
    lift = load_lift(lift_file, [*CELL, f"criteria.{criteria}"])
    screened = find_limits(lift, resume=False).squeeze()
    monkeypatch.setattr(Rig, "may_screen", False)
    plain = find_limits(lift, resume=False).squeeze()
    assert screened["criterion"] == plain["criterion"] == governing
    assert screened["realisations"] != plain["realisations"]
    for name in "hs", "hs_low", "hs_high":
        assert screened[name] == pytest.approx(plain[name].item(), abs=0.01 + 0.025 * plain["hs"].item())
    errors = (screened["load_extreme"] - plain["load_extreme"]) / plain["load_static"]
    assert np.abs(errors).max() < 0.02  # so few seeds leave a sling's extreme uncertain by a tenth of its static load


@pytest.mark.parametrize("change", ["slings.1.damping_kN_s=0", "simulation.step_s=0.04"])
def test_a_rigging_that_rings_and_a_long_step_get_no_rough_runs(lift_file, change):
    assert Rig.at_rest(load_lift(lift_file, CELL)).may_screen
    assert not Rig.at_rest(load_lift(lift_file, [*CELL, change])).may_screen


def test_the_earliest_cut_is_when_the_highest_face_goes_under(lift_file):
    """The winch starts at 100 s and pays out 0.1 m/s, from 3 m above the water. The well bay's top is 10.15 m up."""
    rig = Rig.at_rest(load_lift(lift_file, CELL))
    assert 300 * rig.earliest_cut == pytest.approx(100 + 10 * (3 + 10.15), abs=5)  # its strips are layers, and it tilts
