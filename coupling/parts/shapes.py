"""The parts of a payload file as the panel method takes them: shapes to solve, and strips for the rest."""

import hashlib
import math
import warnings
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from leeside.bem.formats.read import read_panels
from leeside.bem.geometry.surface import Surface
from leeside.bem.payload.recognise import payload_surface
from leeside.bem.payload.remeshed import Remeshed
from leeside.bem.payload.shapes import Block, Can, ComputedPart, LevelCylinder, Shape
from leeside.bem.payload.strips import STRIP, Strips
from leeside.conventions import Floats
from leeside.coupling.case.payload import Anchor, Body, Box, Member, Part, Plate, Volume
from leeside.coupling.parts.strips import UP
from leeside.errors import LeesideWarning
from leeside.files import read_bytes

_STRIPS = 12  # along a member
_PLACE = {"mirror", "mouth_m", "centre_m", "position_m", "start_m", "end_m"}
_FORM = {"diameter_m", "height_m", "size_m", "normal", "thickness_m", "wall_thickness_m", "interior", "units", "thin"}
_OPENINGS = {"perforation_percent", "discharge_coefficient"}
_FORMULA = {"added_mass_coefficient", "axial_added_mass_t", "volume_m3"}
_FORMULA |= {"horizontal_added_mass_t", "vertical_added_mass_t"}


def has_shape(part: Part) -> bool:
    """Whether the panel method solves it. An anchor, plate or box is solved even if the lift takes its formula."""
    return not isinstance(part, Volume) and not (isinstance(part, Member) and part.coefficients == "formula")


def geometry(part: Part) -> dict[str, Any]:
    """All of a part that decides the database."""
    entries = part.model_dump(include=_PLACE | _FORM | _OPENINGS | (set() if has_shape(part) else _FORMULA))
    if isinstance(part, Body):
        entries |= {"mesh": hashlib.sha256(read_bytes(part.mesh)).hexdigest(), "coefficients": part.coefficients}
    return entries


def mirror_flips(part: Part) -> Floats:
    signs = [(1, -1) if axis in (part.mirror or "") else (1,) for axis in "xy"]
    return np.array([(x, y, 1.0) for y in signs[1] for x in signs[0]])


def body_corners(body: Body) -> Floats:
    """Its mesh's panels in metres, about the mesh's own origin."""
    return read_panels(body.mesh, body.units)


def body_surface(body: Body) -> Surface:
    """Its skin in the payload's axes, without the warnings that the database's build gives."""
    with warnings.catch_warnings(action="ignore", category=LeesideWarning):
        skin = payload_surface(body_corners(body), body.thin, body.wall_thickness_m, str(body.mesh))
    return skin.moved(np.array(body.position_m))


def computed_part(key: str, part: Part, refinement: float) -> ComputedPart:
    shape: Shape
    if isinstance(part, Anchor):
        reference = np.array(part.mouth_m)
        sizes = part.diameter_m, part.height_m, part.wall_thickness_m
        shape = Can(reference + part.height_m / 2 * UP, refinement, *sizes, open_ratio=part.perforation_percent / 100)
    elif isinstance(part, Plate):
        reference, open_ratio = np.array(part.centre_m), part.perforation_percent / 100
        sides = np.insert(part.size_m, "xyz".index(part.normal), 0.0)
        shape = Block(reference, refinement, sides, part.thickness_m * (1 - open_ratio), open_ratio)
    elif isinstance(part, Box):
        reference = np.array(part.centre_m)
        shape = Block(reference, refinement, np.array(part.size_m))
    elif isinstance(part, Member):
        reference = np.mean([part.start_m, part.end_m], axis=0)
        shape = _member_shape(key, part, reference, refinement)
    else:
        assert isinstance(part, Body)
        reference, corners = np.array(part.position_m), body_corners(part)
        skin = payload_surface(corners, part.thin, part.wall_thickness_m, str(part.mesh))
        shape = Remeshed(skin.moved(reference), refinement, str(part.mesh))
    discharge, with_pile_up = getattr(part, "discharge_coefficient", 0.5), getattr(part, "coefficients", "") == "wagner"
    return ComputedPart(key, shape, reference, mirror_flips(part), discharge, with_pile_up)


def _member_shape(key: str, member: Member, centre: Floats, refinement: float) -> Shape:
    x, y, z = np.subtract(member.end_m, member.start_m)
    length, wall = math.hypot(x, y, z), None
    if member.interior == "open" and member.wall_thickness_m:
        wall = member.wall_thickness_m * (1 - member.wall_thickness_m / member.diameter_m)  # keeps the steel's volume
    if x == y == 0:
        return Can(centre, refinement, member.diameter_m, length, wall, roof=wall is None)
    if z == 0:
        return LevelCylinder(centre, refinement, member.diameter_m, length, math.atan2(y, x), wall)
    turn = Rotation.from_euler("yz", [-math.asin(z / length), math.atan2(y, x)]).as_matrix()
    level = LevelCylinder(np.zeros(3), 1.0, member.diameter_m, length, 0.0, wall)
    return Remeshed(level.skin.transformed(turn).moved(centre), refinement, key)


def strips_of(parts: list[Part], density: float) -> Strips:
    """The members and volumes that follow formulas, with their mirror images."""
    pieces = [np.zeros(0, STRIP)]
    for part in parts:
        if isinstance(part, Volume):
            masses = 1e3 * part.vertical_added_mass_t / density, 1e3 * part.horizontal_added_mass_t / density
            own = np.array([(part.centre_m, UP, part.height_m, 0.0, part.volume_m3, *masses)], STRIP)
        else:
            assert isinstance(part, Member)
            own = _member_strips(part, density)
        pieces += [Strips(own).transformed(np.diag(flip)).pieces for flip in mirror_flips(part)]
    return Strips(np.concatenate(pieces))


def _member_strips(member: Member, density: float) -> np.ndarray:
    step = np.subtract(member.end_m, member.start_m) / _STRIPS
    length, diameter = float(np.linalg.norm(step)), member.diameter_m
    bore = diameter - 2 * (member.wall_thickness_m or 0.0) if member.interior == "open" else 0.0
    outer, enclosed = np.pi / 4 * length * np.square([diameter, bore])
    masses = 1e3 * member.axial_added_mass_t / density / _STRIPS, member.added_mass_coefficient * outer + enclosed
    centres = member.start_m + np.outer(np.arange(_STRIPS) + 0.5, step)
    return np.array([(centre, step / length, length, diameter, outer - enclosed, *masses) for centre in centres], STRIP)
