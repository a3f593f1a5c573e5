"""How the time and the memory of a vessel database grow with the panels, up to 20,000, in processor time.

Each size is a whole build of the example's hull, from panels to file, with its lid, checks and plan views. The periods
are listed, and each gap between them costs one more solve as a check. `--periods 0` takes the default periods.
"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from apart import run_apart
from leeside.bem.geometry.panels import WettedSurface, mirrored, whole_hull
from leeside.bem.mesh.prepare import wetted_surface
from leeside.bem.vessel.build import solve_vessel
from leeside.bem.vessel.loading import Loading
from leeside.bem.vessel.memory import memory_needed, solves_at_once
from leeside.hydro_db.netcdf import write_dataset
from leeside.meshes.ship import ship_hull
from leeside.threads import workers_for
from leeside.waves import Water

MOST_BYTES = 8e9
REQUIRED_RATIO = 1.0  # of those bytes to the peak
LOADING = Loading(np.array([3.13, 0, 3.5]), radii_of_gyration=np.array([10, 39.2, 39.2]), roll_damping_ratio=0.05)


def panels_of(count: int, symmetric: bool) -> WettedSurface:
    half = ship_hull(156.7, 27.0, 8.5, 17e6 / 1025, panels=count)
    surface, _ = wetted_surface(np.concatenate([half, mirrored(half)]), 0.0, "hull")
    if symmetric:
        return surface
    return WettedSurface(whole_hull(surface), np.concatenate([surface.lid, mirrored(surface.lid)]), symmetric=False)


def build(surface: WettedSurface, periods: int) -> tuple[np.ndarray, int, int]:
    """The diagonal added mass at the shortest period, and the numbers of frequencies and headings."""
    omega = np.linspace(2 * np.pi / 3.5, 2 * np.pi / 12, periods) if periods else None
    dataset, _ = solve_vessel(surface, LOADING, Water(), omega=omega)
    with tempfile.TemporaryDirectory() as folder:
        write_dataset(dataset, Path(folder, "vessel.nc"))
    return np.diag(dataset["added_mass"][-1]), len(dataset["solved_omega"]), len(dataset["heading"])


def main(arguments: Sequence[str] | None = None) -> float:
    """Print the growth, and return the memory that is allowed over the largest that was used."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--panels", type=int, nargs="+", default=[2500, 5000, 10000, 20000], help="of the whole hull")
    parser.add_argument("--periods", type=int, default=2, help="how many, from 3.5 s to 12 s")
    parser.add_argument("--no-symmetry", action="store_true", help="solve the whole hull")
    options = parser.parse_args(arguments)

    surfaces = [panels_of(count, not options.no_symmetry) for count in sorted(options.panels)]
    tiny = panels_of(700, not options.no_symmetry), 1
    runs = [run_apart(build, (surface, options.periods), tiny) for surface in surfaces]
    counts = [len(whole_hull(surface)) for surface in surfaces]
    print(f"Growth of a vessel build, {'without' if options.no_symmetry else 'with'} symmetry")
    for count, surface, run in zip(counts, surfaces, runs, strict=True):
        added_mass, frequencies, headings = run.result
        job = surface, frequencies, headings, "fast"
        (held, solving), at_once = memory_needed(*job), workers_for(frequencies, solves_at_once(*job, "hull"))
        difference = np.abs(added_mass / runs[-1].result[0] - 1).max()
        print(
            f"  {count} panels and {len(surface.corners) - count} on the lid, {frequencies} periods: {run} "
            f"(estimated {(held + at_once * solving) / 1e6:.0f} MB for {at_once} at once); "
            f"added mass within {difference:.1%} of the finest"
        )
    if len(runs) > 1:
        power = np.log(runs[-1].seconds / runs[-2].seconds) / np.log(counts[-1] / counts[-2])
        print(f"  Between the last two, time grows as the panels to the power {power:.1f}")
    ratio = MOST_BYTES / max(run.peak_bytes for run in runs)
    print(f"  Ratio of {MOST_BYTES / 1e9:g} GB to the peak: {ratio:.2f} (required: {REQUIRED_RATIO:g})")
    return ratio


if __name__ == "__main__":
    raise SystemExit(bool(main() < REQUIRED_RATIO))
