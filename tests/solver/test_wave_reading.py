"""The solver sums the wave a block at a time, at the nodes that it needs. SciPy, with all of it at once, must agree."""

import numpy as np
import pytest
from scipy.interpolate import BSpline, RegularGridInterpolator

from leeside.jit import kernel
from leeside.solver.bodies.rigid import Pose
from leeside.solver.model import RADIATOR, RADIATOR_ROW, WaveGrid, WaveHistory
from leeside.solver.radiation.radiators import read_wave_at, start_radiators
from leeside.solver.simd.lanes import WIDTH, load, store
from leeside.solver.waves.kinematics import flow_at, on_surface, start_waves, surface_at, turn_to, under
from leeside.solver.waves.splines import instant_at
from rigs import rig

AXES, STEP, FRAMES, SHAPES = (
    (np.arange(6) * 1.5 - 3, np.arange(5) * 2.0, np.array([0, -0.6, -1.5, -4, -9])),
    0.4,
    200,
    12,
)
ROUNDING = 1e-4  # of single precision, in sums of about 10


@pytest.fixture(scope="module")
def sea():
    def noise(*shape):
        return random.normal(size=shape).astype(np.float32)

    random = np.random.default_rng(1)
    grid = WaveGrid(-3.0, 0.0, 1.5, 2.0, AXES[2], noise(6, 5, SHAPES), noise(6, 5, 5, 3, SHAPES))
    return grid, WaveHistory(STEP, noise(FRAMES, SHAPES), noise(FRAMES, SHAPES), np.zeros((FRAMES, 6)))


def by_scipy(sea, time, points):
    """(7, point): elevation, velocity and acceleration."""
    (grid, history), knots = sea, STEP * (np.arange(FRAMES + 4) - 3)
    flow, shapes = BSpline(knots, history.velocity, 3), RegularGridInterpolator(AXES, grid.velocity)(points)
    surface = RegularGridInterpolator(AXES[:2], grid.elevation)(points[:, :2])
    return np.column_stack(
        [surface @ BSpline(knots, history.elevation, 3)(time), shapes @ flow(time), shapes @ flow(time, 1)]
    ).T


@kernel
def read(waves, instant, points, wanted, found):
    above, mask = on_surface(waves.grid, load(points, 0), load(points, WIDTH)), load(wanted, 0) > 0
    velocity, acceleration = flow_at(waves, instant, under(waves.grid, above, load(points, 2 * WIDTH)), mask)
    for row, value in enumerate((surface_at(waves, instant, above, mask), *velocity, *acceleration)):
        store(found, row * WIDTH, value)


@pytest.mark.parametrize("longest_pause", [0.3, 3, 15])  # s. A block has 6.4
@pytest.mark.parametrize("deepest", [0.5, 9])
def test_points_that_come_and_go_feel_the_whole_sum(sea, longest_pause, deepest):
    random, waves, time, found = np.random.default_rng(2), start_waves(*sea), 0.0, np.empty((7, WIDTH))
    waves.elevation.values[:] = waves.velocity.values[:] = np.nan  # so that a frame that was never summed shows
    while time < STEP * (FRAMES - 5):
        turn_to(waves, instant_at(time, STEP))
        for then in time + STEP, time:
            middle = random.uniform([-2, 1, -deepest], [3.5, 7, 0])
            points = np.clip(middle + random.uniform(-1, 1, (WIDTH, 3)), [-3, 0, -9], [4.5, 8, 0])
            wanted = random.integers(2, size=WIDTH).astype(float)
            read(waves, instant_at(then, STEP), points.T.copy(), wanted, found)
            assert found == pytest.approx(wanted * by_scipy(sea, then, points), abs=ROUNDING)
        time += random.uniform(0, longest_pause)


def test_a_history_of_other_shapes_is_refused(sea):
    with pytest.raises(ValueError, match="each with its history"):
        start_waves(sea[0], sea[1]._replace(velocity=sea[1].velocity[:, :8]))


def test_each_part_that_makes_waves_feels_the_mean_at_its_own_points(sea):
    """Parts of one, two and four points, which fill more than a pack, on the second of two bodies. One is aloft."""
    parts, rows = np.zeros(5, RADIATOR), np.zeros(2, RADIATOR_ROW)
    parts["bottom"], parts["rise"] = [(0, 3, -4), (1, 4, -2), (0, 4, 5), (2, 5, -6), (-1, 2, -1)], (0, 0, 1)
    parts["spread"][1:, 0, 0], parts["spread"][2:, 1, 1] = 0.7, 1.1
    parts["height"], parts["omega"], parts["row_stop"], rows["depth"] = 2.0, 1.0, 2, (0, 20)
    system = rig(slings=[((0, 0, 0), 1e6, 1.0, 0.0)])
    bodies = tuple(system.bodies[0]._replace(radiators=own, radiator_rows=rows) for own in (parts[3:], parts))
    radiators, instant = start_radiators(system._replace(bodies=bodies), 0.02), instant_at(7.3, STEP)
    calm = sea[0], sea[1]._replace(elevation=0 * sea[1].elevation)  # so that no level is stretched
    turn_to(waves := start_waves(*calm), instant)
    read_wave_at(radiators, 1, waves, Pose(instant, (0.0, 0.0, 0.0), tuple(map(tuple, np.eye(3)))), np.inf)

    assert radiators.parts["is_awake"].tolist() == [0, 0, 1, 1, 0, 1, 1]
    for number, height in (0, 2), (1, 1), (3, 2), (4, 0.5):
        part, found = parts[number], radiators.parts[2 + number]
        points = part["bottom"] + [0, 0, height] + [[-1, -1], [-1, 1], [1, -1], [1, 1]] @ part["spread"]
        mean = by_scipy(calm, 7.3, points).mean(axis=1)
        assert [*found["flow"], *found["acceleration"]] == pytest.approx(mean[1:], abs=ROUNDING)
