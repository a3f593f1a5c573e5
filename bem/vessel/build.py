"""A wetted surface and its loading become the dataset of a vessel database."""

from dataclasses import asdict

import numpy as np

from leeside.bem.engine import Engine
from leeside.bem.engine.driver import make_driver
from leeside.bem.geometry.panels import WettedSurface, whole_hull
from leeside.bem.mesh.hydrostatics import Hydrostatics
from leeside.bem.vessel.checks import check_hull, check_resolution, clearance_warnings
from leeside.bem.vessel.database import loaded_contents
from leeside.bem.vessel.loading import LoadedHull, Loading
from leeside.bem.vessel.memory import solves_at_once
from leeside.bem.vessel.moonpool import USUAL_DAMPING_RATIO, moonpool_warnings, moonpools, with_damping_lids
from leeside.bem.vessel.plan_view import plan_views
from leeside.bem.vessel.sampling import circle_headings, default_frequencies, panel_size
from leeside.bem.vessel.solution import HullSolution
from leeside.bem.vessel.store import SolutionStore, solution_hash
from leeside.bem.vessel.sweep import Sweep
from leeside.conventions import Floats
from leeside.errors import InputError
from leeside.hydro_db.contents import Contents
from leeside.progress import Progress, silent
from leeside.waves import Water


def solve_vessel(
    surface: WettedSurface,
    loading: Loading,
    water: Water,
    *,
    omega: Floats | None = None,
    wave_directions: Floats | None = None,
    moonpool_damping: float | None = None,
    engine: Engine = "fast",
    source: str = "vessel",
    store: SolutionStore | None = None,
    progress: Progress = silent,
) -> tuple[Contents, list[str]]:
    """The database's contents and its warnings. Given frequencies are stored as they are; the default ones are refined.

    With a `store`, a solution or part of one that is found there is not solved again.
    """
    check_hull(surface, water, source)
    hull, listed = whole_hull(surface), omega is not None
    loaded = LoadedHull(Hydrostatics.of(hull), loading, water, source)
    omega = default_frequencies(hull, water, stock=engine == "stock") if omega is None else np.unique(omega)
    warnings = loaded.warnings + check_resolution(hull, omega, water, source, listed=listed)

    pools = moonpools(hull, water)
    ratio = (USUAL_DAMPING_RATIO if moonpool_damping is None else moonpool_damping) if pools else 0.0
    if ratio and engine == "stock":
        raise InputError(f"{source}: moonpool.damping_ratio: the stock engine has no damping lid. Set it to 0.")
    surface, resistance = with_damping_lids(surface, pools, ratio, water)
    warnings += clearance_warnings(hull, water) + moonpool_warnings(pools, moonpool_damping)

    settings = {"symmetric": surface.symmetric, "listed": listed, "engine": engine, **asdict(water)}
    digest = solution_hash([surface.hull, surface.lid, resistance, omega], settings)
    if store and (finished := store.finished(digest)):
        solution = HullSolution.stored_in(finished)
    else:
        headings = circle_headings(hull, omega[-1], water)
        workers = solves_at_once(surface, len(omega), len(headings), engine, source)
        progress("Preparing the engine", 0, 1)
        driver = make_driver(surface, water, engine, resistance)
        at_infinity = driver.added_mass_at_infinity()
        progress("Preparing the engine", 1, 1)
        sweep = Sweep(driver, surface, water, headings, workers, store.checkpoints(digest) if store else None)
        errors = sweep.run(omega, loaded, progress, refine=not listed)
        coefficients, sources = sweep.coefficients(), sweep.sources()
        del sweep, driver  # their matrices and check solves
        solution = HullSolution(coefficients, at_infinity, sources, errors, plan_views(sources))

    facts = {"panel_size": panel_size(hull)} | ({"moonpool_damping_ratio": ratio} if pools else {})
    contents, caveats = loaded_contents(solution, loaded, wave_directions, facts, refine=not listed)
    return contents.with_attrs(engine=engine, solution_hash=digest), warnings + caveats
