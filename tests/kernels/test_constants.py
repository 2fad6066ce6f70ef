"""A kernel's row has room for twelve constants; a thirteenth is refused on every route."""

import math
from typing import Literal

import pytest
from cases import INFINITE_PLATE

import striation as st
from striation.geometry.base import Geometry
from striation.geometry.lanes import one_tip
from striation.kernels.jit import inline


@inline
def twelfth_constant(p, data, a, c, through):
    return one_tip(p[11] * math.sqrt(math.pi * a), 1.0)


class Packs(Geometry):
    type: Literal["packs"] = "packs"
    count: int

    def _formula(self):
        return twelfth_constant

    def _pack(self):
        return [float(k + 1) for k in range(self.count)]

    def _limits(self):
        return math.inf, math.inf


def with_thirteen(base):
    class Thirteen(base):
        def _pack(self, *given):
            return [*super()._pack(*given), *[1.0] * 13][:13]

    return Thirteen


def function_of(leading, parameters):
    names = [f"p{k}" for k in range(parameters)]
    return eval(f"lambda {leading}, {', '.join(f'{name}=1.0' for name in names)}: {' + '.join(names)}")


def test_the_twelfth_constant_arrives_and_a_thirteenth_is_refused():
    assert Packs(count=12).sif(1 / math.pi).a == pytest.approx(12)
    with pytest.raises(st.InputError, match=r"13 constants.*at most 12"):
        Packs(count=13).sif(0.001)


@pytest.mark.parametrize("use", [st.grow, lambda case: st.sweep(case, {"crack.a": [1e-3, 2e-3]})])
@pytest.mark.parametrize(
    "table",
    [
        {"geometry": Packs(count=13)},
        {"law": with_thirteen(st.Paris)(C=1e-10, m=3)},
        {
            "interaction": with_thirteen(st.Wheeler)(exponent=1.5),
            "material": st.Material(yield_strength=400),
            "load": st.Spectrum(sequence=[1, 0, 0.5, 0], scale=100),
        },
    ],
    ids=["geometry", "law", "interaction"],
)
def test_no_life_comes_from_a_subclass_that_packs_too_many(table, use):
    with pytest.raises(st.InputError, match="13 constants"):
        use(INFINITE_PLATE.replace(**table))


def test_a_users_function_has_eleven_parameters_and_no_more():
    assert st.CustomGeometry(function=function_of("a", 11)).sif(1 / math.pi).a == pytest.approx(11)
    assert st.CustomLaw(function=function_of("delta_k, ratio", 11)).rate(5) == pytest.approx(11)
    for kind, leading in ((st.CustomGeometry, "a"), (st.CustomLaw, "delta_k, ratio")):
        with pytest.raises(st.InputError, match="at most 11 parameters"):
            kind(function=function_of(leading, 12))
