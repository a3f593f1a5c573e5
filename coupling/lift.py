"""A lift file, read together with its payload and its vessel's database."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import xarray as xr

from leeside.bem.geometry.panels import whole_hull
from leeside.bem.sources import Sources
from leeside.casefile import load_case, read_toml
from leeside.changes import Changes, key_of
from leeside.coupling.case.conditions import condition_names
from leeside.coupling.case.lift import LiftFile
from leeside.coupling.case.payload import PayloadFile
from leeside.coupling.case.phase_cases import PhaseCase, gaps, held_at, phase_cases
from leeside.coupling.case.phases import OVERLAID, OperationFile
from leeside.coupling.checks.payload import RoughPayload
from leeside.coupling.checks.rigging import RoughRigging
from leeside.coupling.checks.vessel import check_before_solving, check_path_clear
from leeside.coupling.hull.crane_base import off_the_hull
from leeside.coupling.kept import kept_database, kept_payload
from leeside.coupling.mounting import MountedLift, mounted_lift
from leeside.coupling.origin import Origin
from leeside.coupling.parts.models import needs_database
from leeside.coupling.parts.payload import BodyModel, payload_model
from leeside.coupling.payload_database import check_built_for, payload_database, payload_file_in, tilted_curves
from leeside.coupling.rigging.graph import Rigging, in_words
from leeside.coupling.vessel_case import load_vessel
from leeside.coupling.vessel_file import vessel_database
from leeside.dict_cases import Case
from leeside.errors import InputError, held_warnings, warn
from leeside.files import StrPath, check_output, read_bytes
from leeside.hydro_db.particulars import Particulars
from leeside.hydro_db.payload import PayloadDatabase
from leeside.hydro_db.vessel import VesselDatabase
from leeside.progress import Progress, silent
from leeside.summary import Summarised


@dataclass(frozen=True, repr=False)
class Lift(Summarised):
    """Everything that a lift's calculations need. Make one with `load_lift`.

    With `phases`, each is a lift of its own, and the other fields are those of the splash zone, or else the first.
    """

    path: Path
    case: LiftFile
    payload_file: PayloadFile
    payload: BodyModel
    rigging: Rigging
    vessel: VesselDatabase
    vessel_path: Path  # of the database
    payload_database: PayloadDatabase | None = None  # none where every part follows formulas
    payload_path: Path | None = None
    warnings: tuple[str, ...] = ()  # of both databases and the payload's model, for every result to carry
    phases: tuple[Lift, ...] = ()  # in the order in which they are run. None in a file without [[phases]]
    phase_name: str = ""  # of one of those
    hold_depths: tuple[float, ...] = ()  # that a lowering phase lists
    crane_name: str | None = None  # among the vessel's cranes. None for a crane that the lift file describes
    origin: Origin | None = None
    data_files: tuple[Path, ...] = ()  # its databases, its tables against KC and its spectrum

    def _facts(self) -> dict[str, str]:
        case, sea = self.case, self.case.sea
        counts = {"sling": len(case.slings), "spreader": len(case.spreaders), "tugger": len(case.tuggers)}
        gear = {"wire": len(self.rigging.hoists), **counts}
        names = ", ".join(each.phase_name for each in self.phases)
        return {
            "Lift": case.name,
            "Vessel": self.vessel_in_words,
            "Payload": f"{self.payload_file.name}, {self.payload_file.mass_t:g} t",
            "Rigging": in_words([f"{count} {kind}{'s' * (count > 1)}" for kind, count in gear.items() if count]),
            "Sea": f"Hs {sea.hs_m:g} m, Tp {sea.tp_s:g} s, heading {sea.heading_deg:g} degrees",
            "Phases" if names else "Phase": names or self.phase_name or case.simulation.phase,
        }

    def with_changes(self, changes: Changes, *, progress: Progress = silent) -> Lift:
        """Make a new lift with these changes on top of this one's. This lift stays as it is.

        Parameters
        ----------
        changes : dict or list of str
            As the `overrides` of `load_lift`.
        progress : callable
            Called as the work goes on, with the task's name, the steps done and the steps in all.

        Returns
        -------
        Lift
            The changed lift. Edits to the case files since this one was loaded have no part in it.
        """
        changed = load_origin(self._changed_origin(changes), False, progress)
        return changed.phase(self.phase_name) if self.phase_name else changed

    def _changed_origin(self, changes: Changes) -> Origin:
        if self.origin is None:
            raise InputError(f"{self.path}: only a lift from load_lift, or one of its phases, can be changed")
        return self.origin.changed(changes)

    @property
    def vessel_in_words(self) -> str:
        """The vessel, its condition and crane, its draught, KG and GM."""
        return Particulars.of(self.vessel.contents).in_words(self.crane_name)

    def vessel_variables(self) -> xr.Dataset:
        """The same, for a result to keep."""
        return Particulars.of(self.vessel.contents).variables(self.crane_name)

    def phase(self, phase: str | int | None = None) -> Lift:
        """Take one phase of an operation as a lift of its own.

        Parameters
        ----------
        phase : str or int, optional
            Its name, or its number from 1. A lift without phases needs none.

        Returns
        -------
        Lift
            That phase. A lift without phases is its own.
        """
        phase = None if phase is None else str(phase)
        if not self.phases:
            if phase is not None and phase.strip().casefold() not in (self.phase_name.casefold() or "1", "1"):
                raise InputError(f"`phase` {phase}: {self.path} has no [[phases]]")
            return self
        known = {str(number): each for number, each in enumerate(self.phases, 1)}
        known |= {each.phase_name.casefold(): each for each in self.phases}
        if phase is None or phase.strip().casefold() not in known:
            names = in_words([f"'{each.phase_name}'" for each in self.phases])
            cause = "choose one with `phase`" if phase is None else f"`phase` {phase} is not one of them"
            raise InputError(f"{self.path}: has the phases {names}: {cause}")
        return known[phase.strip().casefold()]

    def only(self, phase: str) -> Lift:
        """Cut the operation down to one of its phases, with a warning that says so.

        Parameters
        ----------
        phase : str
            Its name, or its number from 1.

        Returns
        -------
        Lift
            An operation of that phase alone, for `find_limits`.
        """
        own = self.phase(phase)
        if len(self.phases) < 2:
            return self
        warn(caveat := f"This is the phase '{own.phase_name}' alone. Another phase may allow less.")
        origin = self.origin and replace(self.origin, only_phase=own.phase_name)
        return replace(own, warnings=(*own.warnings, caveat), phases=(own,), phase_name="", origin=origin)

    @property
    def main_phase(self) -> Lift:
        """The splash zone, or else the first phase."""
        return next((each for each in self.phases if each.case is self.case), self)

    def held_at(self, submergence: float) -> Lift:
        """The same phase as a steady hold."""
        return replace(self, case=held_at(self.case, submergence), origin=None)

    def inputs(self) -> dict[str, Any]:
        """What decides the results, without the folders of its files."""
        phases = [
            {"name": each.phase_name, "depths_m": each.hold_depths, "lift": each.inputs()["lift"]}
            for each in self.phases
        ]
        return {
            "lift": self.case.model_dump(by_alias=True, exclude={"vessel", "payload", "phases", "recovery"}),
            **({"phases": phases} if phases else {}),
            "payload": _by_content(self.payload_file.model_dump()),
            "vessel": {"name": self.vessel.name, "input_hash": self.vessel.contents.attrs["input_hash"]},
        }

    def check_output(self, output: StrPath | None) -> None:
        """Refuse a path that would replace a file that the lift reads."""
        if output is not None:
            check_output(output, [Path(output).suffix.lower()], self.data_files)

    def refusal(self, place: str, cause: str) -> InputError:
        return InputError(f"{_source(self.path, self.phase_name)}: {place}: {cause}")


def _source(path: StrPath, phase_name: str) -> str:
    return f"{path}: phase '{phase_name}'" if phase_name else str(path)


def by_phase(caveats: Mapping[str, Iterable[str]]) -> list[str]:
    """Each caveat once, after the names of the phases that gave it, unless all did."""
    where: dict[str, list[str]] = {}
    for name, own in caveats.items():
        for caveat in dict.fromkeys(own):
            where.setdefault(caveat, []).append(f"'{name}'")
    return [text if len(names) == len(caveats) else f"In {in_words(names)}: {text}" for text, names in where.items()]


def _by_content(entry: Any) -> Any:
    """Entries with each file's name and digest in place of its path."""
    if isinstance(entry, Path):
        return f"{entry.name} (sha256 {hashlib.sha256(read_bytes(entry)).hexdigest()})"
    if isinstance(entry, dict):
        return {key: _by_content(value) for key, value in entry.items()}
    return [_by_content(value) for value in entry] if isinstance(entry, list | tuple) else entry


def load_lift(
    path: Case | Lift, overrides: Changes = (), *, for_limits: bool = False, progress: Progress = silent
) -> Lift:
    """Read a lift, and build the databases of its vessel and its payload if their inputs have changed.

    Parameters
    ----------
    path : path, dict or Lift
        A lift file, or a dict of its keys. In a dict, `vessel` and `payload` are paths, dicts or datasets, and paths
        start from the working folder.
    overrides : dict or list of str
        Changes, as `{"sea.hs_m": 2}` or `["sea.hs_m=2"]`, in the units that the keys name. A key that starts with
        `vessel.` or `payload.` goes to that file, and the value None leaves a key out.
    for_limits : bool
        Whether to check, before any build, that the hull's panels serve every Tp of `[limits]`.
    progress : callable
        Called as the work goes on, with the task's name, the steps done and the steps in all.

    Returns
    -------
    Lift
        What the other functions take. `case` holds its keys, `vessel` its vessel's database, and `phases` its phases.
    """
    if isinstance(path, Lift):
        return path.with_changes(overrides, progress=progress) if overrides else path
    return load_origin(Origin.of(path, overrides), for_limits, progress)


def origin_of(lift: Case | Lift, changes: Changes) -> Origin:
    """The file and the overrides from which the lift can be loaded with these changes."""
    if not isinstance(lift, Lift):
        return Origin.of(lift, changes)
    if lift.phase_name:
        raise lift.refusal("phases", "this needs the whole lift, or one that Lift.only has cut down to a phase")
    return lift._changed_origin(changes)


def load_origin(origin: Origin, for_limits: bool, progress: Progress) -> Lift:
    path, overrides = origin.path, origin.overrides
    for_payload = [override.removeprefix("payload.") for override in overrides if override.startswith("payload.")]
    mounted = mounted_lift(path, [override for override in overrides if not override.startswith("payload.")])
    case = mounted.case
    if not case.payload.is_file():
        raise InputError(f"{path}: payload: there is no file {case.payload}")
    origin = origin.as_read(case.vessel, case.payload)
    finished = PayloadDatabase.open(case.payload) if case.payload.suffix.lower() == ".nc" else None
    if finished is not None:
        case = case.model_copy(update={"payload": payload_file_in(finished)})
    payload_file = load_case(case.payload, PayloadFile, for_payload)
    phases = phase_cases(case, path, _water_depth(mounted)) if case.phases else [PhaseCase("", case)]
    rough_payload = RoughPayload(payload_file, case.payload)
    roughs = [RoughRigging(each.case, rough_payload, _source(path, each.name)) for each in phases]
    doubts = [*mounted.doubts, *_doubts(path, case, phases, roughs)]
    for doubt in doubts:
        warn(doubt)
    main = next((n for n, each in enumerate(phases) if each.case.simulation.phase == "splash zone"), 0)
    database, vessel = _vessel_database(mounted, roughs[main], for_limits, progress)
    misplaced = _hull_doubts(vessel, roughs, roughs[main])
    for doubt in misplaced:
        warn(doubt)
    curves, kept = None, kept_payload(case.payload, payload_file) if needs_database(payload_file) else None
    if kept is not None and finished is not None:
        check_built_for(curves := finished, case.payload, payload_file, vessel.water)
        for caveat in finished.warnings:
            warn(caveat)
    elif kept is not None:
        curves = payload_database(case.payload, kept, for_payload, vessel.water, progress)
    curves_path = Path(curves.source) if curves else None
    read = [database, curves_path, *(part.kc_file for _, part in payload_file.keyed_parts())]
    read += [Path(finished.source) if finished else None, case.sea.spectrum.file if case.sea.spectrum else None]
    data_files = tuple(filter(None, read))

    @cache
    def hung_as_in(index: int) -> tuple[BodyModel, list[str]]:
        with held_warnings() as caveats:
            up, tilted = roughs[index].up, None
            if kept is not None:
                tilted = tilted_curves(case.payload, payload_file, up, kept, vessel.water, progress)
            return payload_model(payload_file, vessel.water.density, curves, case.payload, tilted), caveats

    lifts, of_payloads, known = [], {}, (*misplaced, *vessel.warnings, *(curves.warnings if curves else ()))
    for index, ((name, keys, depths), rough) in enumerate(zip(phases, roughs, strict=True)):
        kind = keys.simulation.phase  # only a splash zone is worth curves for a tilt of its own
        payload, caveats = hung_as_in(index if kind == "splash zone" else main)
        idle = () if kind == "splash zone" else payload.surface_warnings
        of_payloads[name] = [caveat for caveat in caveats if caveat not in idle]
        models = payload_file, payload, rough.rigging, vessel, database, curves, curves_path
        own = (*mounted.doubts, *rough.doubts, *known, *of_payloads[name])
        lifts.append(Lift(Path(path), keys, *models, own, (), name, depths, mounted.crane, origin, data_files))
    for caveat in by_phase(of_payloads):
        warn(caveat)
    warnings = (*doubts, *known, *by_phase(of_payloads))
    whole = replace(lifts[main], warnings=warnings, phases=tuple(lifts) if case.phases else (), phase_name="")
    return whole.only(origin.only_phase) if origin.only_phase else whole


def _vessel_database(
    mounted: MountedLift, rough: RoughRigging, for_limits: bool, progress: Progress
) -> tuple[Path, VesselDatabase]:
    """A finished one, or that of a vessel file, which is built if it has changed."""
    source, overrides = mounted.case.vessel, mounted.vessel_overrides
    if mounted.database is not None:
        for caveat in mounted.database.warnings:
            warn(caveat)
        return source, mounted.database
    path = kept_vessel(source, overrides)
    check_before_solving(rough, overrides, path, for_limits)
    solved = vessel_database(source, path, overrides, "fast", progress)
    was_read = "source" in solved.contents.encoding  # a new one is read back, so that it is as a later command has it
    return path, solved if was_read else VesselDatabase.open(path)


def _hull_doubts(vessel: VesselDatabase, roughs: list[RoughRigging], main: RoughRigging) -> list[str]:
    """Of cranes that stand off the hull. A payload that floats, or that runs into the hull, is refused."""
    hull = whole_hull(Sources.of(vessel).surface) if vessel.has_field else None
    for rough in roughs:
        rough.check_sinks(vessel.water.density)
        if hull is not None:
            check_path_clear(rough, hull)
    bases = [] if hull is None else off_the_hull(hull, [hoist.crane.base_m for hoist in main.rigging.hoists])
    return [doubt for doubt in bases if not any(doubt in stored for stored in vessel.warnings)]


def _water_depth(mounted: MountedLift) -> float:
    if mounted.database is not None:
        return mounted.database.water.depth
    return load_vessel(mounted.case.vessel, mounted.vessel_overrides).water.in_si().depth


def _doubts(path: StrPath, file: OperationFile, phases: list[PhaseCase], roughs: list[RoughRigging]) -> list[str]:
    if not file.phases:
        return roughs[0].doubts
    doubts = by_phase(
        {
            name: [doubt.replace(_source(path, name), str(path)) for doubt in rough.doubts]
            for (name, *_), rough in zip(phases, roughs, strict=True)
        }
    )
    keys = list(read_toml(path))
    doubts += [
        f"{path}: [{key}] stands below a [[phases]], but is the whole file's. A phase's own is [phases.{key}]"
        for key in (keys[keys.index("phases") :] if "phases" in keys else ())
        if key in OVERLAID
    ]
    return [*doubts, *gaps(phases)]


def kept_vessel(vessel_file: Path, overrides: Sequence[str]) -> Path:
    """Where a vessel's database is kept. A condition has one, however it is chosen."""
    entries, chosen = read_toml(vessel_file), load_vessel(vessel_file, overrides).condition
    changes = [override for override in overrides if key_of(override) != "condition"]
    is_first = chosen is None or [chosen] == condition_names(entries, vessel_file)[:1]
    return kept_database(vessel_file, changes if is_first else [f"condition={chosen}", *changes])
