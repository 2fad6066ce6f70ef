"""The size at which a part broke is the critical size, or a warning says that it is not."""

import math
import re

import numpy as np
import pytest

import striation as st
from striation.units import mm

# In an endless plate, the peak of 150 MPa reaches the toughness at this size.
CRITICAL = (40 / 150) ** 2 / math.pi
RARE_PEAK = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a="4 mm"),
    law=st.Paris(C=1e-9, m=3),
    material=st.Material(toughness=40),
    load=st.Spectrum(rows=[[150, 0, 1], [100, 0, 700]]),
)


def remarks(answer):
    return [detail.text for detail in answer.warning_details if detail.code == "final-size"]


@pytest.mark.parametrize("method", ["auto", "cycles", "exact"])
def test_a_crack_that_ran_on_is_given_its_critical_size(method):
    result = st.grow(RARE_PEAK.replace(solver=st.Solver(method=method)))
    assert result.a > 1.1 * CRITICAL
    (text,) = remarks(result)
    assert float(re.search(r"a = ([\d.]+) mm", text)[1]) * mm == pytest.approx(CRITICAL, rel=1e-3)


@pytest.mark.parametrize("method", ["auto", "cycles"])
def test_a_constant_amplitude_ends_at_the_critical_size(method):
    result = st.grow(RARE_PEAK.replace(load=st.ConstantAmplitude(max=150, ratio=0), solver=st.Solver(method=method)))
    assert result.a == pytest.approx(CRITICAL, rel=0.01)
    assert not remarks(result)


def test_a_study_counts_the_runs_whose_final_size_is_well_past_the_critical_one():
    study = st.sweep(RARE_PEAK, {"crack.a": np.linspace(3 * mm, 5 * mm, 30)}, workers=1)
    past = np.count_nonzero(study.a >= 1.05 * CRITICAL)
    assert 0 < past < 30
    assert f"{past} of 30 runs" in remarks(study)[0]
