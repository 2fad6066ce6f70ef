"""Layouts are packed by name, and a write past the end of an array does not go unseen."""

from typing import NamedTuple

import pytest
from cases import INFINITE_PLATE, WALKER, YIELD_450, grow, random_signal

import striation as st
from striation.kernels.layouts import Arena, by_name, dtype_of, filled, offsets
from striation.solver import tip_space


class Parts(NamedTuple):
    first: int = 1
    pair: int = 2
    last: int = 1
    end: int = 0


def test_parts_go_to_their_offsets_whatever_their_order():
    assert (offsets(Parts), offsets(Parts, 8).last) == ((0, 1, 3, 4), 24)
    assert by_name(Parts, last=4, pair=[2, 3], first=1) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("parts", "named"),
    [({"pair": [2, 3]}, "last"), ({"pair": [2, 3], "last": 4, "lost": 5}, "lost"), ({"pair": [2], "last": 4}, "pair")],
)
def test_a_wrong_name_or_length_is_refused(parts, named):
    with pytest.raises(TypeError, match=named):
        by_name(Parts, first=1, **parts)


def test_a_record_is_filled_by_name():
    class Record:
        count: int
        size: float

    assert filled(dtype_of(Record), {"size": 0.5, "count": 2}).tolist() == [(2, 0.5)]
    with pytest.raises(TypeError, match="size"):
        filled(dtype_of(Record), {"count": 2})


def test_arrays_are_aligned_and_apart():
    arena = Arena({"one": 7, "two": 8, "none": 0})
    arena.array("one")[:], arena.array("two")[:] = 1, 2
    arena.check()
    assert (arena.array("one").sum(), arena.address("one") % 64, arena.address("two") % 64) == (7, 0, 0)


def test_a_kernel_that_overruns_a_table_is_caught(monkeypatch):
    sizes = tip_space.table_sizes
    monkeypatch.setattr(tip_space, "table_sizes", lambda levels: sizes(levels) | {"squares_before": levels})
    load = st.Spectrum(sequence=random_signal(0, 300), scale=100)
    with pytest.raises(RuntimeError, match="squares_before"):
        grow(INFINITE_PLATE, law=WALKER, load=load, material=YIELD_450, interaction=st.Wheeler(exponent=1))
