"""A lift file is mounted on its vessel: it takes the crane that it names, with its wire and winches, and the deck."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, model_validator

from leeside.casefile import CasePath, Table, apply_override, checked, read_toml
from leeside.changes import key_of
from leeside.coupling.case.outfit import VesselCrane, named, names_of
from leeside.coupling.case.phases import OperationFile
from leeside.coupling.case.rigging import CraneMake, Name
from leeside.coupling.outfit import Outfit
from leeside.coupling.rigging.graph import in_words
from leeside.coupling.vessel_case import load_vessel
from leeside.errors import InputError
from leeside.files import StrPath
from leeside.hydro_db.vessel import VesselDatabase

Entries = dict[str, Any]

_MAKE = "base_m", *CraneMake.model_fields  # what a lift says of a crane of its own


class VesselChoice(Table):
    file: CasePath
    """A vessel file, or a finished database."""
    condition: Name | None = None
    """The name of a loading condition. The default is the vessel's first."""
    crane: Name | None = None
    """The name of one of the vessel's cranes. The default is its first, unless the lift gives crane.base_m."""


class _Head(Table):
    model_config = ConfigDict(extra="ignore")
    vessel: VesselChoice

    @model_validator(mode="before")
    @classmethod
    def _from_a_path(cls, entries: Entries) -> Entries:
        return entries | {"vessel": {"file": entries["vessel"]}} if isinstance(entries.get("vessel"), str) else entries


@dataclass(frozen=True)
class MountedLift:
    """`database` is the vessel's if it is a finished one, and `crane` the name of the vessel's crane if one is used."""

    case: OperationFile
    vessel_overrides: list[str]
    database: VesselDatabase | None
    crane: str | None
    doubts: list[str]


def _choice(entries: Entries, overrides: Sequence[str], path: StrPath) -> VesselChoice:
    """`vessel=...` comes first, so that `vessel.condition=...` may follow or precede it."""
    for override in sorted(overrides, key=lambda override: key_of(override) != "vessel"):
        if key_of(override) != "vessel" and isinstance(entries.get("vessel"), str):
            entries["vessel"] = {"file": entries["vessel"]}
        apply_override(entries, override)
    if not isinstance(entries.get("vessel"), str | dict):
        checked(entries, OperationFile, path)
    choice = checked(entries, _Head, path, folder=Path(path).parent).vessel
    entries["vessel"] = entries["vessel"]["file"] if isinstance(entries["vessel"], dict) else entries["vessel"]
    return choice


def mounted_lift(path: StrPath, overrides: Sequence[str]) -> MountedLift:
    """Overrides lie over the vessel's crane as they do over the file. Those for the vessel's file start `vessel.`."""
    entries, choosing = read_toml(path), {"vessel", *(f"vessel.{key}" for key in VesselChoice.model_fields)}
    choice = _choice(entries, [each for each in overrides if key_of(each) in choosing], path)
    others = [each for each in overrides if key_of(each) not in choosing]
    for_vessel = [each.removeprefix("vessel.") for each in others if each.startswith("vessel.")]
    if not choice.file.is_file():
        raise InputError(f"{path}: vessel: there is no file {choice.file}")
    database = None if choice.file.suffix.lower() == ".toml" else _finished(choice, for_vessel, path)
    if database is None and choice.condition:
        for_vessel.insert(0, f"condition={json.dumps(choice.condition, ensure_ascii=False)}")
    mount = _Mount(path, choice, database, for_vessel)
    mount.main_crane(entries)
    for override in (each for each in others if not each.startswith("vessel.")):
        apply_override(entries, override)
    mount.gear(entries)
    case = checked(entries, OperationFile, path, folder=Path(path).parent)
    return MountedLift(case, for_vessel, database, mount.crane.name if mount.crane else None, mount.doubts)


def _finished(choice: VesselChoice, overrides: Sequence[str], path: StrPath) -> VesselDatabase:
    if overrides:
        raise InputError(f"`overrides` vessel.{overrides[0]}: {choice.file} is a finished database, not a vessel file")
    database = VesselDatabase.open(choice.file)
    built = database.contents.attrs.get("condition")
    if choice.condition and choice.condition.casefold() != str(built or "").casefold():
        holds = f"the condition '{built}'" if built else "no named condition"
        raise InputError(f"{path}: vessel.condition: {choice.file} is a finished database of {holds}")
    return database


def _typed(table: Table | None, *keys: str) -> Entries:
    """As a TOML file would give it, so that an override can reach into it."""
    if table is None:
        return {}
    return json.loads(table.model_dump_json(exclude_unset=True, exclude_none=True, include={*keys} or None))


def _tables(entries: Entries, key: str) -> list[Entries]:
    listed = entries.get(key)
    return [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []


def _file_and_phases(entries: Entries) -> list[tuple[str, Entries]]:
    """Each with the start of its keys."""
    return [("", entries), *((f"phases.{n}.", phase) for n, phase in enumerate(_tables(entries, "phases"), 1))]


def _lay_under(entries: Entries, key: str, defaults: Entries) -> None:
    if defaults and isinstance(entries.setdefault(key, {}), dict):
        entries[key] = defaults | entries[key]


def _has_own_crane(entries: Entries) -> bool:
    return not isinstance(crane := entries.get("crane", {}), dict) or "base_m" in crane


def _deck_height(entries: Entries) -> float | None:
    """Above the water, if the entries say."""
    match entries:
        case {"deck": {"height_m": int(z) | float(z)}} | {"crane": {"base_m": [_, _, int(z) | float(z)]}}:
            return z
    return None


def _deck_boxes(entries: Entries) -> list[Entries]:
    decks = (own.get("deck") for _, own in _file_and_phases(entries))
    return [box for deck in decks if isinstance(deck, dict) for box in _tables(deck, "boxes")]


class _Mount:
    """Changes a lift file's entries in place. What is malformed is left for the file's own checks."""

    def __init__(self, path: StrPath, choice: VesselChoice, database: VesselDatabase | None, keys: list[str]) -> None:
        self.path, self.choice, self._database, self._overrides = path, choice, database, keys
        self.crane: VesselCrane | None = None
        self.doubts: list[str] = []
        self._outfit: Outfit | None = None
        self._is_set_aside = False

    @property
    def outfit(self) -> Outfit:
        if self._outfit is None and self._database is not None:
            self._outfit = Outfit.stored_in(self._database.contents)
        self._outfit = self._outfit or load_vessel(self.choice.file, self._overrides).outfit()
        return self._outfit

    def main_crane(self, entries: Entries) -> None:
        own_deck, own_boxes = _deck_height(entries), _deck_boxes(entries)
        if self.choice.crane is not None:
            self.crane = self._named(self.choice.crane, "vessel.crane")
            self._set_aside(entries, self.crane)
        elif not _has_own_crane(entries):
            self.crane = next(iter(self.outfit.cranes), None)
        elif self.choice.condition:
            self.doubts.append(
                f"{self.path}: crane.base_m is from the waterline, and does not follow the condition's draught. "
                "Name one of the vessel's cranes, or check its z."
            )
        if self.crane is not None:
            self._fit(entries, self.crane)
            self._deck(entries, self.crane)
            if self._is_set_aside:
                self._carry(own_boxes, own_deck, _deck_height(entries))
            self._compensators(entries, self.crane)
            self._is_set_aside = False  # what overrides then say of a compensator stands

    def gear(self, entries: Entries) -> None:
        """Further hoists, tuggers' winches and compensators, of the file and of each phase."""
        if self.crane is None and not _has_own_crane(entries):
            raise InputError(
                f"{self.path}: crane.base_m: is missing, and {self.choice.file} has no [[cranes]] to take it from"
            )
        for within, own in _file_and_phases(entries):
            for number, hoist in enumerate(_tables(own, "hoists"), 1):
                self._hoist(hoist, f"{within}hoists.{number}")
            for number, tugger in enumerate(_tables(own, "tuggers"), 1):
                self._winch(tugger, f"{within}tuggers.{number}")
        if self.crane is not None:
            self._compensators(entries, self.crane)

    def _hoist(self, hoist: Entries, key: str) -> None:
        """One without a base is the vessel's crane of its name."""
        if not _has_own_crane(hoist) and "name" in hoist and self.outfit.cranes:
            crane = self._named(hoist["name"], f"{key}.name")
            if crane is self.crane:
                raise InputError(f"{self.path}: {key}.name: the crane '{crane.name}' is the first hoist already")
            self._fit(hoist, crane)

    def _named(self, name: object, key: str) -> VesselCrane:
        if (crane := named(self.outfit.cranes, name)) is None:
            known = names_of(self.outfit.cranes)
            raise InputError(f"{self.path}: {key}: {self.choice.file} has no crane '{name}'. Its cranes are: {known}")
        return crane

    def _set_aside(self, entries: Entries, crane: VesselCrane) -> None:
        """A lift that describes a crane of its own keeps only where the boom points."""
        if not isinstance(own := entries.get("crane"), dict) or "base_m" not in own:
            return
        self._is_set_aside = True
        entries["crane"] = {key: value for key, value in own.items() if key not in _MAKE}
        if crane.tip_height_m is not None:
            entries["crane"].pop("tip_height_m", None)
        if self.outfit.deck is not None and isinstance(entries.get("deck"), dict):
            entries["deck"].pop("height_m", None)
        gone = ["crane", *(key for key in ("wire", "hook") if getattr(crane, key) and entries.pop(key, None))]
        if crane.compensator and any(own.get("compensator") for _, own in _file_and_phases(entries)):
            gone.append(f"{crane.compensator.kind} compensator")
        self.doubts.append(
            f"{self.path}: the vessel's crane '{crane.name}' takes the place of this file's own "
            f"{in_words(gone)}. The radius, the slew and the criteria stay."
        )

    def _carry(self, boxes: list[Entries], old_deck: float | None, new_deck: float | None) -> None:
        """The lift's own boxes have their z from the waterline, and would be left under a higher deck."""
        if not boxes or old_deck is None or new_deck is None or abs(new_deck - old_deck) < 0.005:
            return
        for box in boxes:
            match box.get("base_m"):
                case [x, y, int(z) | float(z)]:
                    box["base_m"] = [x, y, z + new_deck - old_deck]
        self.doubts.append(
            f"{self.path}: deck.boxes: follow the deck from {old_deck:.2f} to {new_deck:.2f} m above the water. "
            "They keep their x and y, so check that these suit this vessel."
        )

    def _fit(self, entries: Entries, crane: VesselCrane) -> None:
        make = _typed(crane, *CraneMake.model_fields, "tip_height_m") | {"base_m": list(self.outfit.base_of(crane))}
        own = entries.get("crane", {})
        if isinstance(rated := own.get("capacity_kN"), int | float) and rated > (crane.capacity_kN or rated):
            self.doubts.append(
                f"{self.path}: crane.capacity_kN: {rated:g} kN is more than the {crane.capacity_kN:g} kN of the "
                f"vessel's crane '{crane.name}', and is used in its place."
            )
        for key, defaults in (("crane", make), ("wire", _typed(crane.wire)), ("hook", _typed(crane.hook))):
            _lay_under(entries, key, defaults)

    def _deck(self, entries: Entries, crane: VesselCrane) -> None:
        """A trimmed deck is taken as level, at its height beside the crane."""
        if (deck := self.outfit.deck) is None:
            return
        keel = self.outfit.keel
        height = keel.afloat(*crane.place_m, deck.above_keel_m)[2]
        if height <= 0:
            raise InputError(f"{self.choice.file}: deck.above_keel_m: puts the deck {-height:.2f} m under water")
        _lay_under(entries, "deck", _typed(deck, "stiffness_kN_m", "damping_ratio", "friction") | {"height_m": height})
        boxes = [
            _typed(box, "name", "size_m")
            | {"base_m": list(keel.afloat(*box.place_m, box.above_keel_m or deck.above_keel_m))}
            for box in deck.boxes
        ]
        if isinstance(entries["deck"], dict) and isinstance(entries["deck"].setdefault("boxes", []), list):
            entries["deck"]["boxes"] += boxes

    def _compensators(self, entries: Entries, crane: VesselCrane) -> None:
        for within, own in _file_and_phases(entries):
            self._compensator(own, crane, within, changes_another=bool(within) and "compensator" in entries)

    def _compensator(self, entries: Entries, crane: VesselCrane, within: str, changes_another: bool) -> None:
        """It is off unless the lift asks for it. A lift may bring a passive one, but not one that is in the winch."""
        asked = entries.get("compensator")
        if asked is False and not within:
            del entries["compensator"]
        if asked is not True and (not isinstance(asked, dict) or (changes_another and "kind" not in asked)):
            return
        own, fitted = {} if asked is True else asked, _typed(crane.compensator)
        kind = str(own.get("kind", fitted.get("kind"))).strip().lower()
        if kind == fitted.get("kind"):
            entries["compensator"] = fitted if self._is_set_aside and "kind" in own else fitted | own
        elif kind != "passive" and fitted.get("kind", "passive") == "passive":
            raise InputError(
                f"{self.path}: {within}compensator: the crane '{crane.name}' of {self.choice.file} has none"
                f"{' in its winch' * bool(own.get('kind'))}. Leave it out, or add it to that crane"
            )

    def _winch(self, tugger: Entries, key: str) -> None:
        if "winch" not in tugger:
            return
        winches, name = self.crane.tugger_winches if self.crane else (), tugger.pop("winch")
        if (winch := named(winches, name)) is None:
            raise InputError(
                f"{self.path}: {key}.winch: the crane has no tugger winch '{name}'. It has: {names_of(winches)}"
            )
        pull = tugger.get("tension_kN")
        if isinstance(pull, int | float) and pull > (winch.max_tension_kN or pull):
            raise InputError(
                f"{self.path}: {key}.tension_kN: the winch '{winch.name}' pulls at most {winch.max_tension_kN:g} kN"
            )
        tugger.update(_typed(winch, "winch_m", "on_crane") | tugger)
