"""Displacement RAOs, and a hull's wave field if there is one, become the dataset of a vessel with prescribed motion."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.interpolate import CubicSpline

from leeside.conventions import DOFS, Complexes, Floats
from leeside.coupling.convert.settings import ImportFile
from leeside.coupling.kept import kept_database
from leeside.coupling.vessel_file import build_vessel
from leeside.errors import InputError, held_warnings
from leeside.hydro_db.exchange.formats import is_hams
from leeside.hydro_db.exchange.raos.checks import check_causal, check_long_waves, sampling_warnings
from leeside.hydro_db.exchange.raos.programs import has_only_raos, read_orcaflex_raos, read_wamit_raos
from leeside.hydro_db.exchange.raos.resonance import LEADERS, find_pole
from leeside.hydro_db.exchange.raos.sheet import read_sheet
from leeside.hydro_db.exchange.raos.table import RaoTable, completed
from leeside.hydro_db.exchange.text import plain_name, sibling
from leeside.hydro_db.interpolation import even_headings
from leeside.hydro_db.prescribed import PrescribedMotion, motion_gaps
from leeside.hydro_db.vessel import VesselDatabase
from leeside.hydro_db.vessel_schema import FIELD, vessel_contents

_SHEETS, _ORCAFLEX, _WAMIT = (".csv", ".tsv", ".xlsx", ".xls"), (".yml", ".yaml"), (".1", ".3", ".4", ".hst")
_LEFT_OUT = (
    "its motion is prescribed by the RAOs, so the load does not act back on it. It does not heel or sink as the water "
    "takes the load, loses no GM to the load on the hook, and is not rocked by the load's swing. Its stability is not "
    "checked, and its roll damping is the one in the RAOs at every Hs. A heavy load can err either way."
)
_OTHER_HULL = 0.25  # of the greatest heave or pitch
_HIGHER_PEAK = 1.05


@np.errstate(all="ignore")
def read_raos(source: Path, settings: ImportFile) -> RaoTable | None:
    """None where the files hold more than RAOs, and the user has not asked for prescribed motion."""
    suffix, keys, hints = plain_name(source).suffix.lower(), settings.raos, settings.hints()
    is_asked = keys.prescribed or bool(keys.model_fields_set - {"prescribed"})
    origin = None if keys.origin_m is None else np.array(keys.origin_m)
    if not source.is_file() and not is_asked:
        return None
    if suffix in _SHEETS or (suffix == ".txt" and is_asked):
        table = read_sheet(source, keys.sheet_conventions(source), settings.water.in_si())
        if hints.depth is None:
            table = replace(table, notes=("the RAOs are taken to be for deep water. Set water.depth_m.",))
    elif keys.sheet_keys:
        raise InputError(f"{source}: raos.{keys.sheet_keys[0]} describes a spreadsheet, and this is not one")
    elif suffix in _WAMIT and not is_hams(source) and (is_asked or (suffix == ".4" and not sibling(source, ".1"))):
        table = read_wamit_raos(source, hints, origin)
    elif suffix in _ORCAFLEX and (is_asked or has_only_raos(source, hints)):
        table = read_orcaflex_raos(source, hints, origin)
    elif is_asked:
        raise InputError(f"{source}: [raos] needs WAMIT's .4, an OrcaFlex .yml, or a spreadsheet as .csv or .xlsx")
    else:
        return None
    if settings.loading:
        table = replace(table, notes=(*table.notes, "[loading] is ignored, since the RAOs hold their own."))
    return table if settings.source.symmetry is None else replace(table, symmetries=settings.source.symmetry)


def _hull_database(path: Path) -> VesselDatabase:
    """Of a vessel file, which is built if it has changed, or a finished one."""
    built = kept_database(path, ()) if path.suffix.lower() == ".toml" else path
    if built != path:
        with held_warnings():  # they are stored
            build_vessel(path, built)
    hull = VesselDatabase.open(built)
    if not hull.has_field or hull.is_prescribed:
        raise InputError(f"{path}: raos.hull needs a vessel file, or a database that was built from a mesh")
    return hull


def prescribed_database(table: RaoTable, settings: ImportFile) -> VesselDatabase:
    """With the wave field of `raos.hull`, if that is given."""
    hull = None if settings.raos.hull is None else _hull_database(settings.raos.hull)
    with np.errstate(all="ignore"):  # what overflows is refused by the checks
        dataset, warnings = _dataset(table, hull)
    inputs = settings.model_dump(exclude={"hull": True, "waves": True, "raos": {"hull"}}, exclude_unset=True)
    inputs |= {} if hull is None else {"mesh": {"name": hull.name, "input_hash": hull.dataset.attrs["input_hash"]}}
    return settings.database(dataset, table, inputs, warnings)


def _dataset(given: RaoTable, hull: VesselDatabase | None) -> tuple[xr.Dataset, list[str]]:
    """The dataset and its warnings, the first of which says what prescribed motion leaves out."""
    table, symmetries = completed(given)
    warnings = [_LEFT_OUT, *table.notes, *check_long_waves(table), *sampling_warnings(table)]
    found = {dof: find_pole(table.omega, table.values[..., dof]) for dof in set(LEADERS)}
    check_causal(table, found[3])
    poles = np.array([found[dof] if found[dof].imag < 0 else 0j for dof in LEADERS])
    # Three nodes to a given step, so that the series follows the cubic.
    headings = even_headings(72 * min(math.ceil(3 * len(table.directions) / 72), 4))
    nodes, values = np.append(table.directions, table.directions[0] + 2 * np.pi), table.values
    spline = CubicSpline(nodes, np.concatenate([values, values[:, :1]], axis=1), axis=1, bc_type="periodic")
    motion = PrescribedMotion(table.omega, spline(headings), poles, table.point, table.water)
    warnings += _peak_warnings(table, motion)
    if hull is not None:
        motion = replace(motion, water=hull.water)
        warnings += _hull_warnings(table, motion, hull)
        motion = _extended(motion, hull)
    omega, water = table.omega if hull is None else hull.omega, motion.water
    dataset = vessel_contents(
        {
            "omega": omega,
            "wave_direction": table.directions,
            "heading": headings if hull is None else hull.dataset["heading"].values,
            "rho": water.density,
            "g": water.gravity,
            "water_depth": water.depth,
            "rao": np.stack([motion.at(omega, np.full(len(omega), each)) for each in table.directions], axis=1),
            **motion.variables(),
        }
    ).dataset()
    if hull is not None:
        kept = *FIELD, "diffraction_sources", "panel_size", "displaced_volume", "moonpool_damping_ratio"
        dataset = dataset.assign({name: hull.dataset.variables[name] for name in kept if name in hull.dataset})
    return dataset.assign_attrs(engine=table.program, mirrored=", ".join(symmetries)), warnings


def _peak_warnings(table: RaoTable, motion: PrescribedMotion) -> list[str]:
    warnings = []
    for dof in (dof for dof in (2, 3, 4) if motion.poles[dof]):
        omega = np.full(len(table.directions), motion.poles[dof].real)
        peak = np.abs(replace(motion, centre=np.zeros(3)).at(omega, table.directions)[:, dof]).max()
        if (gain := peak / table.sizes[dof]) > _HIGHER_PEAK:
            warnings.append(
                f"{DOFS[dof].lower()} resonates at {2 * np.pi / omega[0]:.3g} s, between the periods of the RAOs. Its "
                f"peak is fitted, and is {gain - 1:.0%} above their greatest value. Ask for RAOs at that period."
            )
    return warnings


def _hull_warnings(table: RaoTable, motion: PrescribedMotion, hull: VesselDatabase) -> list[str]:
    warnings = [f"of its mesh: {message}" for message in hull.warnings]
    gaps = motion_gaps(motion.at, hull.rao_at, motion.omega, hull.omega)
    if gaps is None:
        raise table.refusal(f"shares no periods of a sea with {hull.source}")
    if max(gaps[2], gaps[4]) > _OTHER_HULL:
        warnings.append(
            f"the RAOs differ from the mesh's own by {gaps[2]:.0%} in heave and {gaps[4]:.0%} in pitch. Check that "
            "both have the same draught, and that raos.origin_m is in the mesh's axes."
        )
    if not math.isclose(table.water.depth, hull.water.depth, rel_tol=0.1):
        warnings.append(f"the RAOs are for a depth of {table.water.depth:g} m, and are used in {hull.water.depth:g} m.")
    if hull.omega[0] < motion.omega[0] or hull.omega[-1] > motion.omega[-1]:
        longest, shortest = 2 * np.pi / motion.omega[[0, -1]]
        warnings.append(f"the RAOs cover {shortest:.3g} to {longest:.3g} s. In other waves it moves as its mesh does.")
    return warnings


def _extended(motion: PrescribedMotion, hull: VesselDatabase) -> PrescribedMotion:
    """Over all of the hull's frequencies. Half a step is left free at each end, or the spline would ring."""
    first, second, *_, last_but_one, last = motion.omega
    ends = [each for each in hull.omega[[0, -1]] if not first <= each <= last]
    beyond = (hull.omega < 1.5 * first - second / 2) | (hull.omega > 1.5 * last - last_but_one / 2)
    more = np.union1d(hull.omega[beyond], [each for each in ends if not 0.99 * first <= each <= 1.01 * last])
    if not len(more):
        return motion
    headings = even_headings(motion.values.shape[1])
    own = RaoTable("", (), hull.water, more, headings, _all_round(hull, more, headings), np.zeros(3))
    omega, values = np.append(motion.omega, more), np.concatenate([motion.values, own.about(motion.centre).values])
    return replace(motion, omega=np.sort(omega), values=values[np.argsort(omega)])


def _all_round(hull: VesselDatabase, omega: Floats, headings: Floats) -> Complexes:
    return np.stack([hull.rao_at(omega, heading) for heading in headings], axis=1)
