"""A user's own geometry and law, as Python functions."""

import math
import pickle

import numpy as np
import pytest
from cases import BLOCK_B, INFINITE_PLATE, METHODS, ONE_IN_A_HUNDRED, SURFACE, YIELD_450, grow

import striation as st
from striation.model import as_table
from striation.units import inch, ksi_sqrt_in, mm


def secant(a, width):
    return 1 / math.sqrt(math.cos(math.pi * a / width))


def walker(delta_k, ratio, C, m, gamma=0.5):
    return C * (delta_k / (1 - ratio) ** (1 - gamma)) ** m


def gives_up(delta_k, ratio):
    if delta_k > 10:
        raise ValueError("beyond my data")
    return 1e-10 * delta_k**3


def own_walker(**keys):
    return st.CustomLaw(**{"function": walker, "parameters": {"m": 3, "C": 1e-10}} | keys)


def own_plate(**keys):
    return st.CustomGeometry(function=secant, parameters={"width": 0.1}, **keys)


@pytest.mark.parametrize("method", METHODS)
def test_both_together_give_the_peers_life(method):
    load = st.ConstantAmplitude(max="100 kN", min="30 kN")
    geometry = own_plate(a_limit=20 * mm, area="1000 mm^2")
    result = grow(
        INFINITE_PLATE, method, geometry=geometry, law=own_walker(), load=load, crack=st.Crack(a=2 * mm), stop=st.Stop()
    )
    assert (result.stop, result.cycles) == ("geometry-limit", pytest.approx(89_774, rel=1e-3))


@pytest.mark.parametrize("method", METHODS)
def test_a_law_under_a_spectrum_and_retardation(method):
    retarded = {"law": own_walker(), "load": ONE_IN_A_HUNDRED, "material": YIELD_450}
    wheeler = grow(SURFACE, method, **retarded, interaction=st.Wheeler(exponent=1.5))
    willenborg = grow(INFINITE_PLATE, method, **retarded, interaction=st.Willenborg(shutoff_ratio=3))
    assert (wheeler.cycles, willenborg.cycles) == pytest.approx((716_912, 311_573), rel=1e-3)


# The peer's 26,792 counts the cycle of range 0.2 that stays below zero; a custom law never sees such a cycle.
CLOSED_SHARE = 0.2**3 / sum(span**3 for span in (1.4, 1.15, 0.9, 0.5, 0.3, 0.2))


@pytest.mark.parametrize(("choice", "cycles"), [("clip", 68_797), ("full", 26_792 / (1 - CLOSED_SHARE))])
def test_a_law_follows_the_choice_about_compression(choice, cycles):
    law = own_walker(parameters={"C": 1e-10, "m": 3, "gamma": 1}, negative_ratio=choice)
    result = grow(INFINITE_PLATE, law=law, load=st.Spectrum(sequence=BLOCK_B, scale=150))
    assert result.cycles == pytest.approx(cycles, rel=1e-3)


def test_a_law_in_its_own_units_and_with_the_crack_size():
    law = st.CustomLaw(function=lambda delta_k, ratio, a: a * delta_k**2, rate_unit="in/cycle", k_unit="ksi*in^0.5")
    assert law.rate(3 * ksi_sqrt_in, a=0.002) == pytest.approx(0.002 * 9 * inch)


@pytest.mark.parametrize("method", METHODS)
def test_two_tips(method):
    geometry = st.CustomGeometry(function=lambda a, c: (1, 0.5))
    result = grow(INFINITE_PLATE, method, geometry=geometry, crack=st.Crack(a=1 * mm, c=2 * mm))
    assert (result.cycles, result.c) == pytest.approx((77_663.4, (2 + 9 / 8) * mm), rel=1e-4)


def test_a_changed_outside_value_is_not_hidden_by_an_earlier_compilation():
    values = np.array([1.0])
    geometry = st.CustomGeometry(function=lambda a: values[0])
    before = geometry.sif(0.01).a
    values[0] = 2
    assert geometry.sif(0.01).a == 2 * before


def test_they_survive_cloudpickle_and_their_own_table():
    cloudpickle = pytest.importorskip("cloudpickle")
    case = INFINITE_PLATE.replace(geometry=st.CustomGeometry(function=lambda a: 1.0), law=own_walker())
    assert as_table(case)["law"]["function"] is walker
    for copy in (pickle.loads(cloudpickle.dumps(case)), st.Case(**as_table(case))):
        assert st.grow(copy).cycles == pytest.approx(77_663.4, rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("interaction", [st.NoInteraction(), st.Wheeler(exponent=1), st.Willenborg(shutoff_ratio=3)])
def test_a_function_that_raises_gives_no_life(interaction, method):
    tables = {"load": ONE_IN_A_HUNDRED, "material": YIELD_450, "interaction": interaction}
    with pytest.raises(st.InputError, match="not finite"):
        grow(INFINITE_PLATE, method, law=st.CustomLaw(function=gives_up), **tables)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"function": "secant"}, "function: must be a Python function"),
        ({"function": lambda a: secant(a, 1)}, "function: cannot be compiled .*secant"),
        ({"function": lambda a, c: 1.0}, "must return two numbers"),
        ({"function": lambda x: 1.0}, r"must begin with \(a\) or \(a, c\)"),
        ({"function": lambda a, c=2.0: c}, "'c' comes from the solver"),
        ({"function": lambda a, *more: 1.0}, "plain arguments"),
        ({"function": secant}, r"parameters\.width: this key is required"),
        ({"function": secant, "parameters": {"widht": 1}}, "did you mean 'width'"),
        ({"function": secant, "parameters": {"width": "1 mm"}}, r"parameters\.width: must be a number"),
        ({"function": secant, "parameters": {"width": 1}, "c_limit": 1}, "c_limit: the function takes no c"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(st.InputError, match=message):
        st.CustomGeometry(**keys)
