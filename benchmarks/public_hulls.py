"""Each public hull on its default panels and on 1,000, against the same hull on 6,000.

A mesh passes if it keeps the draught and the breadth within 1%, and either gives the amplitudes of roll and pitch
within 5% of the fine mesh's largest, or fails its own mesh check. The loading is invented: a GM of a tenth of the
breadth or more, and 5% of critical roll damping. The five frequencies are roll's resonance, its flank, and three round
the peak of pitch.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from leeside.bem.engine.driver import make_driver
from leeside.bem.formats.offsets import read_offsets
from leeside.bem.formats.read import read_panels
from leeside.bem.geometry.panels import WettedSurface, whole_hull
from leeside.bem.mesh.fit import Departure
from leeside.bem.mesh.hydrostatics import Hydrostatics
from leeside.bem.mesh.mend import mended_hull
from leeside.bem.vessel.build import solve_vessel
from leeside.bem.vessel.loading import LoadedHull, Loading
from leeside.bem.vessel.solution import Coefficients
from leeside.coupling.hull_mesh import prepare_hull
from leeside.waves import Water

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
FINE, KEPT, MET = 6000, 0.01, 0.05
HEADINGS, WATER = np.radians(np.arange(0, 181, 30.0)), Water()
HULLS = {  # the file, its scale and the draught in m
    "boat": ("hull-capytaine-boat/boat_200.mar", 1, None),
    "barge": ("hull-dave-vessels/barge.obj", 1, 4),
    "cheetah": ("hull-dave-vessels/buoyancy cheetah.obj", 1, 6.75),
    "husky": ("hull-dave-vessels/buoyancy husky.obj", 1, 4),
    "octopus": ("hull-dave-vessels/buoyancy octopus.obj", 1, 22),
    "turtle": ("hull-dave-vessels/buoyancy turtle.obj", 1, 6),
    "ship": ("hull-hydrostar-ship/Ship.hst", 1, None),
    "coque": ("hull-meshmagick-coque/coque.gdf", 0.001, 7),
    "wigley": ("hull-wigley/wigley.stl.gz", 100, None),
    "dtc": ("hull-dtc/DTC-scaled.stl.gz", 59.407, 14.5),
    "px121": ("hull-offsets-psv/PX121.json", 1, 5),
    "gunnerus": ("hull-offsets-psv/gunnerus.json", 1, 2.8),
}


def loading_of(hull: np.ndarray) -> Loading:
    statics, (length, breadth, _) = Hydrostatics.of(hull), np.ptp(hull, axis=(0, 1))
    inertias = np.diag(statics.waterplane)[1:] - statics.waterplane[0, 1:] ** 2 / statics.waterplane_area
    x, y, z = statics.centre_of_buoyancy
    height = min(z + inertias.min() / statics.volume - breadth / 10, breadth / 5)
    radii = np.array([0.35 * breadth, 0.25 * length, 0.25 * length])
    return Loading(np.array([x, y, height]), radii_of_gyration=radii, roll_damping_ratio=0.05)


def solved(surface: WettedSurface, omega: np.ndarray) -> Coefficients:
    driver = make_driver(surface, WATER)
    rows = [driver.solve(frequency, HEADINGS) for frequency in omega]
    names = "added_mass", "radiation_damping", "froude_krylov_force", "diffraction_force"
    added_mass, damping, incident, diffracted = (np.array([getattr(row, name) for row in rows]) for name in names)
    return Coefficients(omega, added_mass, damping, incident, incident + diffracted)


def loaded(surface: WettedSurface, loading: Loading) -> LoadedHull:
    return LoadedHull(Hydrostatics.of(whole_hull(surface)), loading, WATER, "hull")


def frequencies(surface: WettedSurface, loading: Loading) -> np.ndarray:
    of_length = np.sqrt(2 * np.pi * WATER.gravity / np.ptp(surface.hull[..., 0]))
    rough = solved(surface, of_length * np.geomspace(0.4, 1.8, 6))
    roll = loaded(surface, loading).roll_mode(rough.omega, rough.added_mass)[0]
    return np.sort([0.95 * roll, roll, *(of_length * np.array([0.8, 1.05, 1.3]))])


def roll_and_pitch(surface: WettedSurface, loading: Loading, omega: np.ndarray) -> np.ndarray:
    found = solved(surface, omega)
    return np.abs(found.rao(loaded(surface, loading).body(omega, found.added_mass))[..., 3:5])


def mesh_check(surface: WettedSurface, loading: Loading, omega: np.ndarray) -> tuple[str, bool]:
    """A build's own estimate of its error, and whether it fails on that."""
    check = solve_vessel(surface, loading, WATER, omega=omega)[0].dataset().sel(check="mesh")
    return f"{float(check['check_value']):.1%}", not check["check_passed"]


def compare(name: str) -> bool:
    file, scale, draught = HULLS[name]
    prepared = [prepare_hull(DATA / file, scale=scale, draught_m=draught, panels=n) for n in (None, 1000, FINE)]
    corners = scale * (read_offsets if file.endswith(".json") else read_panels)(DATA / file)
    given = mended_hull(corners, prepared[0].waterline_z_m, name).panels
    loading, passed = loading_of(given), True
    omega = frequencies(prepared[1].surface, loading)
    fine = roll_and_pitch(prepared[2].surface, loading, omega)
    for hull in prepared[:2]:
        errors = np.abs(roll_and_pitch(hull.surface, loading, omega) - fine).max(axis=(0, 1)) / fine.max(axis=(0, 1))
        estimate, flagged = mesh_check(hull.surface, loading, omega) if errors.max() >= MET else ("", False)
        breadth, draught = np.array([hull.breadth_m, hull.draught_m]) / np.ptp(given, axis=(0, 1))[1:] - 1
        good = max(abs(breadth), abs(draught)) < KEPT and (errors.max() < MET or flagged)
        passed &= bool(good)
        print(
            f"{name:9} {hull.panels:6} {draught:8.2%} {breadth:8.2%}",
            f"{Departure.between(given, whole_hull(hull.surface)).typical:8.3f} {errors[0]:6.1%} {errors[1]:6.1%}",
            f"{estimate:>6}  {'passes' if good else 'FAILS'}",
            flush=True,
        )
    return passed


def main(arguments: Sequence[str] | None = None) -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hulls", nargs="*", default=list(HULLS), help=f"of {', '.join(HULLS)}")
    names = parser.parse_args(arguments).hulls
    print("hull      panels  draught  breadth moved, m   roll  pitch  check")
    with threadpool_limits(1):
        return sum(map(compare, names)) == len(names)


if __name__ == "__main__":
    raise SystemExit(not main())
