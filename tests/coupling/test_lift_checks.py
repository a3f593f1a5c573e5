"""Slips in lift, payload and vessel files are caught by key and cause, before any hull or payload is solved."""

import re
import tomllib

import numpy as np
import pytest
import trimesh

from commands import leeside
from leeside import InputError, LeesideWarning
from leeside.casefile import load_case
from leeside.coupling import lift as lift_module
from leeside.coupling.case.lift import LiftFile
from leeside.coupling.case.payload import PayloadFile
from leeside.coupling.checks.payload import RoughPayload
from leeside.coupling.example import write_example
from leeside.coupling.lift import load_lift
from leeside.planning.study.ranks import fewest_seeds
from studies import as_flags

FORMULAS = ["payload.plates.coefficients=formula", "payload.boxes.coefficients=formula"]
WHOLE_BOX = "payload.boxes=[{centre_m=[0,0,3.4], size_m=[15.5,9.5,6.8]}]"
KC = "payload.plates.kc_table={{length_m=9.5, period_s=8, kc=[1,2], added_mass_t=[1,{}], damping_kN_s_m=[1,{}]}}"


class LongWorkError(Exception):
    pass


@pytest.fixture
def manifold(tmp_path, monkeypatch):
    """The second example, in which building a database raises LongWorkError."""

    def build(*arguments, **options):
        raise LongWorkError

    monkeypatch.setattr(lift_module, "vessel_database", build)
    monkeypatch.setattr(lift_module, "payload_database", build)
    trimesh.creation.box((15.5, 9.5, 6.8)).export(tmp_path / "box.stl")
    return write_example(tmp_path, "manifold")


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ("payload.mass_t=190000", r"payload.toml: mass_t: .* Is it in kg"),
        ("payload.mass_t=19", r"mass_t: .* floats. boxes.1 displaces 15.74 t"),
        (WHOLE_BOX, r"mass_t: .* floats. boxes.1 displaces 1026 t"),
        ("payload.bodies=[{mesh='box.stl'}]", r"floats. bodies.1 displaces 1026 t"),
        ("payload.bodies=[{mesh='box.stl', thin=true, wall_thickness_m=20}]", r"bodies.1.wall_thickness_m: .* mm"),
        ("payload.bodies=[{mesh='absent.stl'}]", r"payload.toml: bodies.1.mesh: "),
        ("payload.centre_of_gravity_m=[0,0,2400]", r"centre_of_gravity_m: lies 2393 m outside"),
        ("payload.radii_of_gyration_m=[3300,4800,5200]", r"radii_of_gyration_m: .* mm"),
        ("payload.plates.size_m=[15500,9500]", r"plates.1.size_m.1: .* mm"),
        ("payload.plates.thickness_m=40", r"plates.1: thickness_m .* mm"),
        ("payload.plates.added_mass_t=487000", r"plates.1.added_mass_t: .* kg"),
        ("payload.plates.linear_drag_kN_s_m=57000", r"plates.1.linear_drag_kN_s_m: .* N s/m"),
        (KC.format(487000, 300), r"plates.1.kc_table.added_mass_t: .* kg"),
        (KC.format(487, 300000), r"plates.1.kc_table.damping_kN_s_m: .* N s/m"),
        ("payload.members.4.diameter_m=450", r"members.4.diameter_m: .* mm"),
        ("payload.members.1.wall_thickness_m=30", r"members.1: wall_thickness_m .* mm"),
        ("payload.boxes.centre_m=[3200,2600,3200]", r"boxes.1.centre_m: .* mm"),
        ("hook.mass_t=8000", r"lift.toml: hook.mass_t: .* kg"),
        ("hook.volume_m3=1000", r"hook.volume_m3: .* litres"),
        ("crane.capacity_kN=3.9e6", r"crane.capacity_kN: .* in N"),
        ("crane.radius_m=16000", r"crane.radius_m: .* mm"),
        ("crane.tip_height_m=40000", r"crane.tip_height_m: .* mm"),
        ("crane.base_m=[-20000,12500,3500]", r"crane.base_m: .* mm"),
        ("crane.flexibility_m_kN=0.13", r"crane.flexibility_m_kN: gives 253 m .* mm/kN"),
        ("wire.axial_stiffness_kN=1e9", r"wire.axial_stiffness_kN: .* in N"),
        ("wire.axial_stiffness_kN=1e3", r"wire.axial_stiffness_kN: .* 194%.* MN"),
        ("wire.damping_kN_s=1e7", r"wire.damping_kN_s: .* N s"),
        ("slings.2.axial_stiffness_kN=2.5e8", r"slings.2.axial_stiffness_kN: .* in N"),
        ("slings.length_m=15000", r"slings.1.length_m: .* mm"),
        ("slings.3.point_m=[6500,4000,6800]", r"slings.3.point_m: lies .* outside"),
        ("slings.length_m=7", r"slings 1 and 4 are too short"),
        (
            "slings.point_m=[0,0,0]",
            r"slings: the payload is unstable in air, and would turn over on slings 1, 2, 3 and 4",
        ),
        (
            "slings.point_m=[0.3,0,0]",
            r"slings: the payload tips over by 173 degrees on slings 1, 2, 3 and 4",
        ),  # atan(0.3/2.4)
        # 3 + 6.8 + 44.35 + 1 - 43.5, and 0.09 of stretch
        ("slings.length_m=45", r"start_submergence_m: the crane's tip is 11.7 m too low"),
        ("tuggers=[{point_m=[6,-4,6], winch_m=[2,0,5], tension_kN=49000}]", r"tuggers.1.tension_kN: .* in N"),
        ("winch.speed_m_s=18", r"winch.speed_m_s: .* m/min"),
        ("crane.radius_m=4", r"crane: the payload's path runs into the hull.* y = -13.5 to 13.5"),
        ("crane.slew_deg=-90", r"crane: the payload's path runs into the hull"),
        ("vessel.loading.mass_t=17e6", r"mass is .* not in tonnes"),
        ("vessel.loading.radii_of_gyration_m=[10000,39200,39200]", r"loading.radii_of_gyration_m .* mm"),
        ("vessel.loading.radii_of_gyration_m=[0.37,0.25,0.25]", r"loading.radii_of_gyration_m .* not shares"),
        ("vessel.loading.centre_of_gravity_m=[3130,0,3.5]", r"loading.centre_of_gravity_m .* outside"),
        ("vessel.water.gravity_m_s2=32.2", r"water.gravity_m_s2: .* ft/s2"),
        ("vessel.water.density_kg_m3=1.025", r"water.density_kg_m3: "),
    ],
)
def test_a_slip_is_refused_before_long_work(manifold, slip, message):
    with pytest.raises(InputError, match=message):
        load_lift(manifold, [slip])


@pytest.mark.parametrize(
    ("slips", "message"),
    [
        (["sea.heading_deg=2.88"], r"sea.heading_deg: .* radians, write 165"),
        (["limits.headings_deg=[2.618,3.14]"], r"limits.headings_deg: .* write 150"),
        (["vessel.waves.headings_deg=[0,1.571]"], r"vessel.toml: waves.headings_deg: .* write 90"),
        (["criteria.max_tilt_deg=0.035"], r"criteria.max_tilt_deg: .* write 2"),
        (["crane.capacity_kN=400"], r"crane.capacity_kN.* Is it in t"),
        (["criteria.max_wire_kN=2.5e6"], r"criteria.max_wire_kN: .* Is it in N"),
        (["criteria.min_sling_kN=59000"], r"criteria.min_sling_kN: .* Is it in N"),
        (["crane.flexibility_m_kN=1.3e-7"], r"crane.flexibility_m_kN: .* m/N"),
        (["payload.plates.perforation_percent=0.25"], r"plates.1.perforation_percent: .* write 25"),
        (["payload.members.1.axial_added_mass_t=500", "payload.mass_t=40"], r"members.1.axial_added_mass_t: .* kg"),
        (["limits.tp_s=[3,8]"], r"hull.panels: .* of a sea of Tp 3 s"),
        (
            ["payload.bodies=[{mesh='box.stl', thin=true}]", "winch={speed_m_s=-0.3, start_submergence_m=20}"],
            r"bodies.1 is a thin wall, and is taken to drain at once",
        ),
    ],
)
def test_a_value_that_may_be_meant_warns_before_long_work(manifold, slips, message):
    with pytest.warns(LeesideWarning, match=message), pytest.raises(LongWorkError):
        load_lift(manifold, slips)


def test_a_hull_too_coarse_for_the_table_is_told_how_many_panels_serve(manifold):
    coarse = "vessel.hull={form='ship', length_m=156, breadth_m=27, draught_m=8.5}", "vessel.hull.panels=300"
    with pytest.warns(LeesideWarning, match="Tp 6 s"), pytest.raises(LongWorkError):
        load_lift(manifold, coarse)
    refusal = leeside("limits", manifold, *as_flags(coarse)).errors
    advised = re.search(r"Set hull.panels to about (\d+)", refusal)[1]
    with pytest.raises(LongWorkError):
        load_lift(manifold, [coarse[0], f"vessel.hull.panels={advised}"], for_limits=True)
    with pytest.raises(InputError, match=r"Tp 4 s\. .* Leave out that Tp"):
        load_lift(manifold, ["limits.tp_s=[4]"], for_limits=True)


def test_three_slings_that_meet_in_pairs_but_not_together(manifold):
    points = [5, 0, 6.8], [-2.5, 4.33, 6.8], [-2.5, -4.33, 6.8]  # 8.66 m apart, and 5 m from their middle
    slings = ", ".join(f"{{point_m={point}, length_m=4.6, axial_stiffness_kN=1e5}}" for point in points)
    with pytest.raises(InputError, match="too short to meet at one hook"):
        load_lift(manifold, [f"slings=[{slings}]"])


@pytest.mark.filterwarnings("error::leeside.LeesideWarning")
@pytest.mark.parametrize("example", ["template", "manifold", "spool", "deployment"])
def test_the_examples_raise_no_doubt(manifold, example):
    path = write_example(manifold.parent / example, example)
    assert tomllib.loads(path.read_text("utf-8"))["simulation"]["seeds"] >= fewest_seeds(0.95)  # a fit would warn
    with pytest.raises(LongWorkError):
        load_lift(path)


def test_a_finished_database_is_checked_before_the_payload_is_solved(manifold, small_vessel):
    with pytest.raises(InputError, match="runs into the hull"):
        load_lift(manifold, [f"vessel={small_vessel.as_posix()!r}", "crane.radius_m=4"])


def test_new_writes_the_manifold(tmp_path):
    assert leeside("new", tmp_path, "--example", "manifold").status == 0
    payload = load_case(load_case(tmp_path / "lift.toml", LiftFile).payload, PayloadFile)
    assert payload.mass_t == 190
    assert np.ptp(RoughPayload(payload, "payload").outline, axis=0) == pytest.approx([15.5, 9.5, 6.8], abs=0.03)
    refused = leeside("new", tmp_path / "other", "--example", "jumper")
    assert refused.status == 2
    assert "template, manifold, spool or deployment" in refused.errors
