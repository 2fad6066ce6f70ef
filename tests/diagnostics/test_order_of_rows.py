"""`few-blocks` under retardation: the rows ahead of the first peak grow the crack freely."""

import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, WALKER, codes
from hypothesis import given
from hypothesis import strategies as some

import striation as st
from striation.case import describe
from striation.diagnostics.order import unretarded_life
from striation.diagnostics.shared import Moment
from striation.solver.packing import pack
from striation.units import mm

RETARDED = INFINITE_PLATE.replace(
    law=WALKER, material=st.Material(yield_strength=450, toughness=60), interaction=st.Wheeler(exponent=2)
)


def said_by_one_run_and_a_study(case):
    study = st.sweep(case, {"law.m": [3.0, 3.001]}, workers=1)
    return ["few-blocks" in codes(answer) for answer in (st.grow(case), study)]


@given(m=some.floats(2.2, 5), growth=some.floats(1.5, 50), low=some.floats(0.3, 0.9))
def test_the_unretarded_life_is_that_of_the_closed_form(m, growth, low):
    load = st.Spectrum(rows=[[100 * low, 0, 1e6], [100, 0, 1]])
    packed = pack(describe(INFINITE_PLATE.replace(law=st.Paris(C=1e-10, m=m), load=load)))
    found = unretarded_life(packed, Moment.at_start(packed), Moment(packed.part, growth * mm, 1.0, False))
    power = 1 - m / 2
    life = (mm**power - (growth * mm) ** power) / (-power * 1e-10 * (100 * low * math.sqrt(math.pi)) ** m)
    assert found == pytest.approx(life, rel=0.002)


def test_it_warns_where_swapping_two_rows_moves_a_life_of_many_blocks():
    rows = np.array([[180, 0, 1], [100, 0, 3000]])
    cases = [RETARDED.replace(load=st.Spectrum(rows=order)) for order in (rows, rows[::-1])]
    peak_first, peak_last = map(st.grow, cases)
    assert peak_last.blocks > 100 and peak_first.cycles > 1.02 * peak_last.cycles
    assert [said_by_one_run_and_a_study(case) for case in cases] == [[True, True]] * 2


def test_it_is_silent_where_the_order_does_not_matter():
    rows = np.array([[180, 0, 1], [100, 0, 300]])
    cases = [RETARDED.replace(load=st.Spectrum(rows=order)) for order in (rows, rows[::-1])]
    assert st.grow(cases[0]).cycles == pytest.approx(st.grow(cases[1]).cycles, rel=0.01)
    assert [said_by_one_run_and_a_study(case) for case in cases] == [[False, False]] * 2
