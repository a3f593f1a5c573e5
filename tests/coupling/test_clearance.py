from itertools import product

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from leeside.bem.geometry.clearance import Clearance
from leeside.coupling.hull.clearance import HullDistance, seen_from_vessel, wrapping_points
from leeside.coupling.hull.deck_outline import outside_deck
from leeside.coupling.lift import load_lift
from leeside.coupling.operation.prepared import prepare
from leeside.coupling.seaway.box import WaveBox
from leeside.errors import LeesideWarning
from lifts import simple_lift

BEAM = wrapping_points(np.array(list(product((-6, 6), (-0.2, 0.2), (-0.2, 0.2)))))


@pytest.fixture(scope="module")
def hull(box_panels):
    return HullDistance.around(WaveBox(-15.3, 20, -15.6, 20, 30), 4.0, Clearance(box_panels()))


def positions(centres, yaw=0.0, vessel=0.0):
    result = np.zeros((len(centres), 16))
    result[:, :6], result[:, 9:12] = vessel, centres
    result[:, 12:] = Rotation.from_rotvec(np.outer(yaw * np.ones(len(centres)), [0, 0, 1])).as_quat()
    return result


@pytest.mark.parametrize(
    ("centre", "yaw", "vessel", "expected"),
    [
        ((0, 9, 3), 0, 0, 3.8),  # in air
        ((0, 9, -2), 0, 0, 3.8),
        ((0, 9, 3), np.pi / 2, 0, -2),  # an end swings in over the side
        ((0, 0, -7), 0, 0, 2.8),  # under the keel
        ((0, 0, -25), 0, 0, None),
        ((7, 7, -2), -np.pi / 4, 0, 2 * np.sqrt(2) - 0.2),  # its middle passes the hull's corner
        ((0, 9, 3), 0, (0, 1, 0, 0, 0, 0), 2.8),  # the vessel sways towards it
        ((0, 9, 10), 0, (0, 0, 0, -0.1, 0, 0), 8.8 * np.cos(0.1) - 10.2 * np.sin(0.1) - 5),  # or rolls
    ],
)
def test_distance_from_a_beam_to_a_box(hull, centre, yaw, vessel, expected):
    least = hull.least(BEAM, *seen_from_vessel(positions([centre], yaw, vessel), 9), np.array([0]))[0]
    if expected is None:  # below the grid, a lower bound
        assert 20.8 / np.sqrt(2) <= least <= 20.8
    else:
        assert least == pytest.approx(expected, abs=0.09)  # h^2/(8 r), for the grid and for the points


def test_skipping_points_misses_no_approach(hull, box_panels):
    time = np.linspace(0, 60, 400)
    centres = np.column_stack([np.sin(time), 13 + 2 * np.sin(0.7 * time), 5 - 0.25 * time])
    path = positions(centres, 0.8 * np.sin(0.31 * time))
    points = centres[:, None] + BEAM @ Rotation.from_quat(path[:, 12:]).as_matrix().swapaxes(1, 2)
    poses, starts = seen_from_vessel(path, 9), np.array([0, 90, 90, 250, 399])
    least, each = hull.least(BEAM, *poses, starts), hull.at_each(BEAM, *poses)
    assert least == pytest.approx([each[start:].min() for start in starts], abs=1e-9)
    assert least[0] == pytest.approx(Clearance(box_panels())(points).min(), abs=0.09)


def test_the_deck_spans_the_gap_between_two_hulls_but_not_a_pontoon_under_water(box_panels):
    pontoon = box_panels(width=40, draught=2) - [0, 0, 4]
    twin = np.concatenate([box_panels() - [0, -10, 0], box_panels() - [0, 10, 0], pontoon])
    points = np.array([[0, 0, 1], [8, 0, 1], [8, 19, 1], [0, 14, 1]])
    assert outside_deck(twin, points) == pytest.approx([-5, 3, 5, -1])


def test_a_strike_in_air_is_never_silent(tmp_path, small_vessel):
    settings = ["crane.radius_m=2.3", "simulation.steady_submergence_m=-8", "simulation.drift_margin_m=3"]
    prepared = prepare(load_lift(simple_lift(tmp_path, small_vessel), [*settings, "sea.hs_m=3", "sea.heading_deg=90"]))
    assert prepared.static_clearance > 0
    with pytest.warns(LeesideWarning, match="strikes the hull"):
        prepared.run(prepared.lift.case.sea, 1)
