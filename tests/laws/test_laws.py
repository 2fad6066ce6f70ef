import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from reference import laws as twin

import striation as st
from striation.kernels import maths
from striation.kernels.jit import Kernel
from striation.units import inch, ksi_sqrt_in

RATIOS, RATES = [0.0, 0.3, 0.7], [1e-10, 1e-8, 1e-7, 1e-5]
COLUMNS = [[1.5, 5, 9, 30], [1.3, 4, 8, 22], [1.0, 3, 5, 9]]
POINTS = [
    [r, dk, rate] for r, column in zip(RATIOS, COLUMNS, strict=True) for dk, rate in zip(column, RATES, strict=True)
]
PIECES = [(1e-13, 7), (1e-10, 3), (1e-13, 5)]
NASGRO = {"C": 1e-10, "n": 3, "p": 0.5, "q": 1, "threshold": 3, "cth_plus": 2, "cth_minus": 0.1}


@given(
    some.floats(0.5, 50),
    some.floats(-4, 0.9),
    some.floats(1.5, 6),
    some.floats(0.2, 1),
    some.booleans(),
    some.sampled_from([0, 4.01]),
)
def test_each_law_equals_its_twin(k_max, ratio, m, gamma, full, threshold):
    ours = {"negative_ratio": "full" if full else "clip", "threshold": threshold}
    theirs = {"full": full, "threshold": threshold}
    pieces = [{"C": c, "m": slope} for c, slope in PIECES]
    nasgro = NASGRO | {"constraint": 1 + 2 * gamma, "smax_over_flow": 0.3, "toughness": 60}
    pairs = [
        (st.Paris(C=1e-10, m=m, **ours), twin.paris(1e-10, m, **theirs)),
        (st.Walker(C=1e-10, m=m, gamma=gamma, **ours), twin.walker(1e-10, m, gamma, **theirs)),
        (st.Walker(C=1e-10, m=m, ratio_exponent=(1 - gamma) * m, **ours), twin.walker(1e-10, m, gamma, **theirs)),
        (st.Zhan(C=1e-10, m=m, alpha=gamma, **ours), twin.zhan(1e-10, m, gamma, **theirs)),
        (st.Forman(C=1e-8, m=m, toughness=60, **ours), twin.forman(1e-8, m, 60, **theirs)),
        (st.HartmanSchijve(C=1e-9, m=m, toughness=60, **ours), twin.hartman_schijve(1e-9, m, 60, **theirs)),
        (st.MultiSlope(pieces=pieces, gamma=gamma, **ours), twin.multi_slope(PIECES, gamma, **theirs)),
        (st.RateTable(points=POINTS, **ours), twin.table(RATIOS, RATES, COLUMNS, **theirs)),
        (st.Nasgro(**nasgro), twin.nasgro(**nasgro)),
    ]
    for law, rate in pairs:
        expected = rate(k_max, k_max * ratio, 0.002)
        assert law.rate(k_max * (1 - ratio), ratio, a=0.002) == pytest.approx(expected, rel=1e-7, abs=0), law.type


@pytest.mark.parametrize(
    ("kind", "more"),
    [(st.Paris, {}), (st.Forman, {"toughness": "50 ksi*in^0.5"}), (st.HartmanSchijve, {"toughness": "50 ksi*in^0.5"})],
)
def test_constants_in_inch_units(kind, more):
    in_inches = {st.Paris: 1e-9 * 10**3, st.Forman: 1e-9 * 10**3 / 40, st.HartmanSchijve: 1e-9 * (10 / 0.8**0.5) ** 3}
    law = kind(C=1e-9, m=3, rate_unit="inch/cycle", k_unit="ksi*sqrt(in)", **more)
    assert law.rate(10 * ksi_sqrt_in) == pytest.approx(in_inches[kind] * inch, rel=1e-9, abs=0)


def test_a_table_returns_its_points_even_with_other_rates_at_each_ratio():
    points = np.array([[0, 2, 1e-9], [0, 10, 1e-7], [0, 20, 3e-6], [0.5, 3, 5e-9], [0.5, 9, 4e-7]])
    rates = st.RateTable(points=points).rate(points[:, 1], points[:, 0])
    assert rates == pytest.approx(points[:, 2], rel=1e-8, abs=0)


@pytest.mark.parametrize("size", [2, 17, 18, 19, 70])
def test_tables_of_any_size_equal_their_twin(size):
    generator = np.random.default_rng(size)
    ratios, rates = np.linspace(0, 0.9, size), np.geomspace(1e-11, 1e-5, size)
    columns = np.cumsum(generator.uniform(0.2, 1, (size, size)), axis=1) * 30 / size
    law = st.RateTable(points=np.column_stack([np.repeat(ratios, size), columns.ravel(), np.tile(rates, size)]))
    k_max, ratio = generator.uniform(1, 40, 200), generator.uniform(0, 0.95, 200)
    expected = [twin.table(ratios, rates, columns)(k, k * r) for k, r in zip(k_max, ratio, strict=True)]
    assert law.rate(k_max * (1 - ratio), ratio) == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_table_that_falls_is_refused():
    with pytest.raises(st.InputError, match=r"law\.points: at R = 0.1"):
        st.RateTable(points=[[0.1, 5, 1e-7], [0.1, 6, 1e-8]])


def test_library_constants_keep_their_own_units():
    listed = st.Walker(material="2024-T3").rate(10 * ksi_sqrt_in)
    assert listed == pytest.approx(0.167e-8 * 10**3.273 * inch, rel=1e-6, abs=0)
    assert st.Walker(material="2024-T3", C=1e-10).rate(10) == pytest.approx(1e-10 * 10**3.273, rel=1e-6, abs=0)
    with pytest.raises(st.InputError, match=r"law\.k_unit"):
        st.Walker(material="2024-T3", k_unit="MPa*m^0.5")
    with pytest.raises(st.InputError, match=r"law\.material: .*did you mean '2024-T3'"):
        st.Nasgro(material="2024T3")


@Kernel
def _functions(x, y, angle, out):
    out[0], out[1], out[2] = maths.exp(y), maths.log(x), maths.power(x, y / 100)
    out[3], out[4] = maths.cos(angle), maths.sin(angle)


@given(some.floats(1e-30, 1e30), some.floats(-600, 600), some.floats(-1.57, 1.57))
def test_the_vector_maths_equals_libm(x, y, angle):
    out = np.empty(5)
    _functions(x, y, angle, out)
    expected = [math.exp(y), math.log(x), x ** (y / 100), math.cos(angle), math.sin(angle)]
    assert out == pytest.approx(expected, rel=1e-11, abs=0)


def test_arguments_that_carry_a_unit_are_converted():
    units = pytest.importorskip("pint").UnitRegistry()
    delta_k = np.array([5.0, 10.0])
    in_ksi = delta_k * units("ksi * inch**0.5")
    paris = st.Paris(C=1e-10, m=3)
    assert paris.rate(in_ksi) == pytest.approx(1e-10 * (delta_k * ksi_sqrt_in) ** 3, rel=1e-6, abs=0)
    unigrow = st.UniGrow(material="7075-T6")
    assert unigrow.residual_k(in_ksi, 0) == pytest.approx(unigrow.residual_k(delta_k * ksi_sqrt_in, 0))
    with pytest.raises(st.InputError, match=r"^delta_k: "):
        paris.rate(delta_k * units("mm"))
