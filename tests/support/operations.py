"""A compact block on one wire, for the mechanics of each phase."""

from dataclasses import replace

import numpy as np

from leeside.coupling.lift import load_lift
from leeside.coupling.operation.prepared import prepare
from leeside.solver.model import FIXED_VESSEL, WaveHistory, still_water
from lifts import simple_lift

G, RHO = 9.81, 1025.0

BLOCK = """
mass_t = 100
centre_of_gravity_m = [0, 0, 1]
radii_of_gyration_m = [2, 2, 2]
[[volumes]]
centre_m = [0, 0, 1]
volume_m3 = 10
height_m = 2
"""
CRATE = """
mass_t = 100
centre_of_gravity_m = [0, 0, 1]
radii_of_gyration_m = [2, 2, 2]
[[boxes]]
centre_m = [0, 0, 1]
size_m = [4, 4, 2]
coefficients = "formula"
"""
_STRONG = (
    "wire={axial_stiffness_kN=2.33e5, damping_kN_s=500}",
    "slings=[{point_m=[0,0,2], length_m=3, axial_stiffness_kN=2e5, damping_kN_s=500}]",
    "hook={mass_t=2, volume_m3=0}",
)


def block_lift(folder, vessel, *overrides, payload=BLOCK):
    return load_lift(simple_lift(folder, vessel, payload), [*_STRONG, *overrides])


def block_at_rest(folder, vessel, *overrides, payload=BLOCK):
    return prepare(block_lift(folder, vessel, *overrides, payload=payload), waves=False)


def moved(prepared, motion=None, dof=2):
    """A run on a vessel so heavy that it follows `motion(t)`, from the start of the start-up."""
    frame, mass = 0.2, 1e16
    times = frame * (np.arange(round(len(prepared.lengths) * prepared.step / frame) + 6) - 1)
    forces, shapes = np.zeros((len(times), 6)), np.zeros((len(times), 4), np.float32)
    if motion is not None:
        forces[:, dof] = mass * (motion(times + frame) - 2 * motion(times) + motion(times - frame)) / frame**2
    model = prepared.model.with_tables(vessel=FIXED_VESSEL._replace(mass=mass * np.eye(6), fixed=False))
    sea = prepared.lift.case.sea.model_copy(update={"hs_m": 0.0})
    history = WaveHistory(frame, shapes, shapes, forces, *prepared.water(sea, 1)[1][4:])
    return replace(prepared, model=model).run_in((still_water()[0], history), every_step=True)


def swell(amplitude, period, ramp=40.0):
    return lambda t: amplitude * np.sin(np.pi / 2 * np.clip(t / ramp, 0, 1)) ** 2 * np.sin(2 * np.pi * t / period)
