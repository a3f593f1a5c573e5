"""Which plates and boxes touch, and so make one shape however the user has cut it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from leeside.bem.payload.lattice import Joined, Lattice, Piece
from leeside.bem.payload.shapes import ComputedPart
from leeside.conventions import Booleans, Floats, Integers
from leeside.coupling.case.payload import Box, Part, Plate
from leeside.coupling.parts.shapes import computed_part, mirror_flips

_SLIT = 0.005  # of a part's width: a narrower gap is the rounding of what was typed
_MOST_CHANGE = 0.25  # of a side, when its ends are drawn onto its neighbours'
_OWN_VALUES = ("added_mass_t", "depth_table", "kc_table", "kc_file")
_KEYS_NAMED = 3


class Image(NamedTuple):
    """A typed part or one of its mirror images. Results list them in this order."""

    key: str
    part: Part
    flip: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Unit:
    """What is computed as one: a typed part, or several that are joined. Its key is that of the database's part."""

    key: str
    parts: tuple[Part, ...]  # joined ones are moved to where they stand
    flips: Floats  # (copy, xyz)
    owners: Integers  # (copy, part): the number of each among the payload's images
    pieces: tuple[Piece, ...] = ()  # of joined parts, with the gaps between them closed
    lattice: Lattice | None = None

    @property
    def is_block(self) -> bool:
        """Whether joined parts fill one rectangle or one box."""
        kinds = {(getattr(part, "normal", ""), getattr(part, "perforation_percent", 0)) for part in self.parts}
        return self.lattice is not None and len(kinds) == 1 and max(map(len, self.lattice.lines)) == 2

    @property
    def longest_strip(self) -> float:
        return min(part.longest_strip_m for part in self.parts)

    def as_block(self, part: Part) -> Part:
        """One of its parts, grown to fill the whole block."""
        assert self.lattice is not None
        low, high = self.lattice.bounds
        size = (high - low)[high > low]
        grown: dict[str, object] = {"centre_m": tuple((low + high) / 2), "size_m": tuple(size)}
        grown["longest_strip_m"] = self.longest_strip
        if plates := [each for each in self.parts if isinstance(each, Plate)]:
            grown["thickness_m"] = sum(each.thickness_m * np.prod(each.size_m) for each in plates) / size.prod()
        return part.model_copy(update=grown)

    def computed(self, refinement: float) -> ComputedPart:
        if self.lattice is None or self.is_block:
            part = self.as_block(self.parts[0]) if self.lattice else self.parts[0]
            return replace(computed_part(self.key, part, refinement), flips=self.flips)
        centre = self.lattice.bounds.mean(axis=0).round(9)
        discharge = getattr(self.parts[0], "discharge_coefficient", 0.5)
        return ComputedPart(self.key, Joined(centre, refinement, self.lattice), centre, self.flips, discharge)


def images_of(parts: Mapping[str, Part]) -> list[Image]:
    return [Image(key, part, tuple(flip)) for key, part in parts.items() for flip in mirror_flips(part).tolist()]


def units_of(parts: Mapping[str, Part], may_join: Callable[[Unit], bool] = lambda unit: True) -> list[Unit]:
    """Every image of every part is in one unit."""
    images = images_of(parts)
    units = [unit for unit in _joined_units(images) if may_join(unit)]
    joined = {number for unit in units for number in unit.owners.flat}
    for key, part in parts.items():
        if alone := [number for number, image in enumerate(images) if image.key == key and number not in joined]:
            units.append(Unit(key, (part,), np.array([images[number].flip for number in alone]), np.c_[alone]))
    return sorted(units, key=lambda unit: unit.owners.min())


def joints(parts: Mapping[str, Part]) -> dict[str, list[list[int]]]:
    """What the database must know of the joints, since keys that give no shape can keep parts apart."""
    return {unit.key: unit.owners.tolist() for unit in _joined_units(images_of(parts))}


def left_apart(parts: Mapping[str, Part], units: Sequence[Unit]) -> list[str]:
    """The keys of the plates and boxes that touch one to which they are not joined."""
    images = images_of(parts)
    numbers, blocks = _blocks(images)
    home = {number: copy[0] for unit in units for copy in unit.owners.tolist() for number in copy}
    homes = np.array([home[number] for number in numbers])
    apart = (_touching(blocks) & (homes[:, None] != homes)).any(axis=1)
    return list(dict.fromkeys(images[number].key for number, is_apart in zip(numbers, apart, strict=True) if is_apart))


def _blocks(images: Sequence[Image]) -> tuple[list[int], list[Plate | Box]]:
    """The plates and boxes where they stand, and their numbers."""
    found = {
        number: part.model_copy(update={"centre_m": tuple(np.multiply(part.centre_m, flip)), "mirror": None})
        for number, (_, part, flip) in enumerate(images)
        if isinstance(part, Plate | Box)
    }
    return list(found), list(found.values())


def _ends(blocks: Sequence[Plate | Box]) -> Floats:
    """(block, low or high, xyz)."""
    sides = [np.insert(b.size_m, "xyz".index(b.normal), 0) if isinstance(b, Plate) else b.size_m for b in blocks]
    centres = np.reshape([block.centre_m for block in blocks], (-1, 1, 3))
    return centres + np.array(sides).reshape(-1, 1, 3) * [[-0.5], [0.5]]


def _reach(blocks: Sequence[Plate | Box]) -> Floats:
    """How far each reaches beyond its ends (block, xyz). A plate is typed by its middle plane."""
    widths = np.array([sorted(block.size_m)[-2] for block in blocks])
    thickness = np.array([getattr(block, "thickness_m", 0.0) for block in blocks])
    return (_SLIT * widths[:, None] + thickness[:, None] * (np.ptp(_ends(blocks), axis=1) == 0)) / 2


def _touching(blocks: Sequence[Plate | Box]) -> Booleans:
    """Two boxes touch over an area, and a plate along a line."""
    ends, reach = _ends(blocks), _reach(blocks)
    overlap = np.minimum(ends[:, None, 1], ends[:, 1]) - np.maximum(ends[:, None, 0], ends[:, 0])
    slack, is_box = reach[:, None] + reach, np.array([isinstance(block, Box) for block in blocks], bool)
    return (overlap >= -slack).all(axis=2) & ((overlap > slack).sum(axis=2) > (is_box[:, None] & is_box))


def _model_of(block: Plate | Box, number: int) -> object:
    """Only parts of the same model can be joined. Values that were typed for a part are for that part alone."""
    if any(getattr(block, key, None) is not None for key in _OWN_VALUES):
        return number
    if isinstance(block, Plate) and block.porous_flow:
        return block.coefficients, block.normal, block.perforation_percent, block.discharge_coefficient
    return block.coefficients


def _closed_up(blocks: Sequence[Plate | Box]) -> tuple[Piece, ...] | None:
    """Ends within reach of each other become one. A box's face stays where it is, or else a plate's plane."""
    typed, reach = _ends(blocks), np.repeat(_reach(blocks), 2, axis=0)
    ends, sides = typed.reshape(-1, 3).copy(), np.ptp(typed, axis=1)
    firmness = np.repeat(2 * sides.all(axis=1, keepdims=True) + (sides == 0), 2, axis=0)
    for along, slack, firm in zip(ends.T, reach.T, firmness.T, strict=True):
        count, label = connected_components(np.abs(along[:, None] - along) <= slack[:, None] + slack)
        for near in label == np.arange(count)[:, None]:
            firmest = along[near & (firm == firm[near].max())]
            along[near] = round((firmest.min() + firmest.max()) / 2, 9)
    closed = ends.reshape(-1, 2, 3)
    if (np.abs(np.ptp(closed, axis=1) - sides) > _MOST_CHANGE * sides).any():
        return None
    ratios = [getattr(block, "perforation_percent", 0.0) / 100 for block in blocks]
    return tuple(
        Piece(low, high, getattr(block, "thickness_m", 0.0) * (1 - ratio), ratio)
        for (low, high), block, ratio in zip(closed, blocks, ratios, strict=True)
    )


def _joined_units(images: Sequence[Image]) -> Iterator[Unit]:
    numbers, blocks = _blocks(images)
    models = [_model_of(block, number) for number, block in enumerate(blocks)]
    kinds = np.array([models.index(model) for model in models])
    if not np.triu(meets := _touching(blocks) & (kinds[:, None] == kinds), 1).any():
        return
    count, label = connected_components(meets)
    places = [np.flatnonzero(label == each) for each in range(count)]
    waiting = {frozenset(numbers[at] for at in place): place for place in places if len(place) > 1}
    keys: list[str] = []
    while waiting:
        place = next(iter(waiting.values()))
        own, parts = [images[numbers[at]] for at in place], [blocks[at] for at in place]
        flips, owners = [], []
        for flip, twins in _mirrored(own, images):
            if waiting.pop(frozenset(twins), None) is not None:
                flips.append(flip)
                owners.append(twins)
        pieces = _closed_up(parts)
        if pieces is None or (lattice := Lattice.of(pieces)) is None:
            continue
        keys.append(_key(own))
        key = keys[-1] + f" ({keys.count(keys[-1])})" * (keys.count(keys[-1]) > 1)
        unit = Unit(key, tuple(parts), np.array(flips), np.array(owners), pieces, lattice)
        if unit.is_block or parts[0].coefficients != "formula":  # formulas know no other shape
            yield unit


def _mirrored(own: Sequence[Image], images: Sequence[Image]) -> Iterator[tuple[tuple[float, ...], list[int]]]:
    """Each flip that takes all of these images to others, and the numbers of those."""
    numbers = {(image.key, image.flip): number for number, image in enumerate(images)}
    for flip in ((x, y, 1.0) for y in (1.0, -1.0) for x in (1.0, -1.0)):
        twins = [(image.key, tuple(np.multiply(image.flip, flip))) for image in own]
        if all(twin in numbers for twin in twins):
            yield flip, [numbers[twin] for twin in twins]


def _key(own: Sequence[Image]) -> str:
    keys = list(dict.fromkeys(image.key for image in own))
    more = [f"{len(keys) - _KEYS_NAMED} more"] * (len(keys) > _KEYS_NAMED)
    return "+".join([*keys[:_KEYS_NAMED], *more, *["images"] * (len(keys) < len(own))])
