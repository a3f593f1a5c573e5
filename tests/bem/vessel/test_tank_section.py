"""A prism of 20 breadths in beam waves, against NTNU's measurements on a ship's section in a flume."""

import csv

import numpy as np
import pytest

from leeside.bem.mesh.prepare import wetted_surface
from leeside.bem.vessel.build import solve_vessel
from leeside.bem.vessel.loading import Loading
from leeside.waves import Water, wavenumber
from prisms import lofted, rounded_rectangle

BREADTH, FLUME, G = 0.4, Water(1.0, 1000.0), np.array([0, 0, 0.106 - 0.2])
TRUSTED = np.array([0.5, 0.525, 0.55, 0.6, 0.7, 1.0, 1.25])  # omega^2 B/(2 g)


@pytest.fixture(scope="module")
def computed():
    """The rig's spring and rails act at G, and are scaled from the model's 0.586 m."""
    length = 20 * BREADTH
    panels = lofted(np.linspace(-length / 2, length / 2, 61), [rounded_rectangle(BREADTH, 0.2, 0.0512, flat=4)] * 61)
    sway, heave, share = np.array([0, 1, 0, -G[2], 0, 0]), np.eye(6)[2], length / 0.586
    loading = Loading(
        G,
        radii_of_gyration=np.array([0.36 * BREADTH, length / 4, length / 4]),
        stiffness_matrix=60 * share * np.outer(sway, sway),
        damping_matrix=8.7 * share * (np.outer(sway, sway) + np.outer(heave, heave)),
    )
    surface, omega = wetted_surface(panels, 0.0, "prism")[0], np.sqrt(TRUSTED * 2 * 9.81 / BREADTH)
    data = solve_vessel(surface, loading, FLUME, omega=omega, wave_directions=np.array([np.pi / 2]))[0].dataset()
    force, rao = np.abs(data.excitation_force.values[:, 0]) / (9810 * BREADTH * length), data.rao.values[:, 0]
    return {
        "sway_force": force[:, 1],
        "heave_force": force[:, 2],
        "sway_rao": np.abs(rao @ sway),
        "heave_rao": np.abs(rao[:, 2]),
        "roll_over_ka": np.abs(rao[:, 3]) / wavenumber(omega, FLUME),
        "roll_period": float(data.roll_period),
    }


@pytest.fixture(scope="module")
def measured(shared):
    """measured(name) is the mean over the runs at each frequency, or NaN. In one run the camera saw no motion."""
    rows = list(csv.DictReader(shared("data/exp-ntnu-section/first_harmonics.csv").read_text().splitlines()))

    def mean(name):
        runs = [(float(row["xi_B"]), float(row[name])) for row in rows if float(row[name] or 0)]
        return np.array([np.mean([value for at, value in runs if at == each] or np.nan) for each in TRUSTED])

    return mean


@pytest.mark.parametrize("name", ["sway_force", "heave_force"])
def test_the_forces_on_the_fixed_section(measured, computed, name):
    """The flume's own balance of energy is good to 7% in amplitude."""
    assert computed[name] == pytest.approx(measured(name), abs=0.07 * measured(name).max())


@pytest.mark.parametrize("name", ["heave_rao", "roll_over_ka"])
def test_the_free_section_moves_as_measured_in_short_waves_and_more_at_resonance(measured, computed, name):
    """At resonance the flume loses half the energy to viscosity and the rig, which the prism does not."""
    short = TRUSTED >= 1
    assert computed[name][short] == pytest.approx(measured(name)[short], rel=0.07)
    assert (computed[name][1:3] > measured(name)[1:3]).all()
    assert computed["roll_period"] == pytest.approx(1.26, rel=0.03)
