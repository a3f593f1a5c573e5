"""Diffraction sources as a few modes at each frequency. Neighbouring headings are so alike that a third remain."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from leeside.conventions import Complexes
from leeside.hydro_db.contents import Contents

_DROPPED = 3e-4  # the largest singular value that is left out, over the norm of a typical heading's sources


class HeadingModes(NamedTuple):
    """The sources (heading, panel) at one frequency are weights.T @ shapes."""

    weights: Complexes  # (mode, heading)
    shapes: Complexes  # (mode, panel)

    @classmethod
    def of(cls, sources: Complexes) -> Self:
        double = sources.astype(complex)
        values, vectors = np.linalg.eigh(double @ double.conj().T)
        weights = vectors[:, values >= _DROPPED**2 * values.mean()].T.astype(np.complex64, order="C")
        return cls(weights, weights.conj() @ sources.astype(np.complex64))

    def sources(self) -> Complexes:
        return self.weights.T @ self.shapes


def mode_variables(modes: Sequence[HeadingModes]) -> dict[str, np.ndarray]:
    """The variables of a database, from the modes at each of its frequencies."""
    counts = np.array([len(each.weights) for each in modes], dtype=np.int32)
    return {
        "diffraction_weights": np.concatenate([each.weights for each in modes]),
        "diffraction_modes": np.concatenate([each.shapes for each in modes]),
        "first_mode": counts.cumsum(dtype=np.int32) - counts,
        "mode_count": counts,
    }


def stored_modes(contents: Contents) -> list[HeadingModes]:
    """The modes at each frequency of a database, as views of its arrays."""
    if "diffraction_sources" in contents:
        each_alone = np.eye(len(contents["heading"]), dtype=np.complex64)
        return [HeadingModes(each_alone, sources) for sources in contents["diffraction_sources"]]
    weights, shapes = contents["diffraction_weights"], contents["diffraction_modes"]
    spans = zip(contents["first_mode"], contents["mode_count"], strict=True)
    return [HeadingModes(weights[first : first + count], shapes[first : first + count]) for first, count in spans]
