"""Runs in threads share one blueprint, so no copy may touch another."""

import pickle
from typing import NamedTuple

import numpy as np

from leeside.solver.blueprint import Blueprint


class Pair(NamedTuple):
    first: object
    second: object


RECORDS = np.array([(1, 2.5), (3, 4.5), (5, 6.5)], [("index", "u4"), ("value", "f8")])
TURNED = np.arange(15.0).reshape(3, 5).T[::2]


def test_a_copy_has_the_values_in_aligned_arrays_of_its_own():
    blueprint = Blueprint(Pair(Pair(RECORDS, np.zeros((0, 3))), Pair(TURNED, 7)))
    earlier = blueprint.copy()
    earlier.first.first["value"] = earlier.second.first[:] = -1
    for source in blueprint, pickle.loads(pickle.dumps(blueprint)):
        (records, empty), (turned, number) = source.copy()
        assert (records.tolist(), turned.tolist()) == (RECORDS.tolist(), TURNED.tolist())
        assert (empty.shape, number) == ((0, 3), 7)
        assert records.ctypes.data % 64 == turned.ctypes.data % 64 == 0
        assert turned.flags.c_contiguous


def test_no_array_need_hold_anything():
    assert Blueprint(Pair(np.zeros(0), None)).copy().first.shape == (0,)
