"""A bare number keeps its meaning in a study and in `c_tip`, and warns where the case would read it otherwise."""

import numpy as np
import pytest
from scipy import stats

import striation as st
from striation.core.warning import detail
from striation.studies.design.planning import make_plan
from striation.units import ksi

INCH_UNITS = {"rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}
LISTED = st.Case(
    geometry=st.SurfaceCrack(thickness=0.01, width=0.1),
    crack=st.Crack(a=0.001, c=0.002),
    law=st.Walker(material="2024-T3"),
    load=st.ConstantAmplitude(max=100, ratio=0.1),
    stop=st.Stop(a=0.007),
)


def errs(warnings, code):
    return [found.errs for found in map(detail, warnings) if found.code == code]


def with_file(folder, unit):
    (folder / "load.csv").write_text(f"stress ({unit})\n15\n1\n10\n3\n")
    return LISTED.replace(load=st.Spectrum(file=folder / "load.csv", scale=1.1))


def drawn(path, distribution):
    return {"random": {path: distribution}, "samples": 4}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"sweep": {"load.scale": [1.1]}}, ["long"]),
        ({"sweep": {"load.scale": {"start": 0.9, "stop": 1.2, "count": 3}}}, ["long"]),
        ({"sweep": {"load.scale": ["7 MPa", 1.1]}}, ["long"]),
        ({"rows": {"load.scale": np.array([1.0, 1.1])}}, ["long"]),
        (drawn("load.scale", {"type": "normal", "mean": 1.1, "std": 0.1}), ["long"]),
        (drawn("load.scale", stats.norm(1.1, 0.1)), ["long"]),
        ({"sweep": {"load.scale": [1.1 * ksi]}}, ["either way"]),
        ({"sweep": {"load.scale (ksi)": [1.1]}}, []),
        ({"sweep": {"load.scale": ["1.1 ksi"]}}, []),
        (drawn("load.scale", {"type": "lognormal", "median": "1.1 ksi", "sigma": 0.1}), []),
    ],
)
def test_a_scale_beside_a_files_own_unit(tmp_path, keys, expected):
    assert errs(make_plan(with_file(tmp_path, "ksi"), keys).warnings, "bare-scale") == expected


@pytest.mark.parametrize(("unit", "expected"), [("MPa", []), ("psi", ["short"])])
def test_other_units_in_the_header(tmp_path, unit, expected):
    assert (
        errs(make_plan(with_file(tmp_path, unit), {"sweep": {"load.scale": [1.1]}}).warnings, "bare-scale") == expected
    )


def test_the_remedy_gives_the_single_runs_life(tmp_path):
    case = with_file(tmp_path, "ksi")
    for grid in ({"load.scale (ksi)": [1.1]}, {"load.scale": [1.1 * ksi]}):
        assert st.sweep(case, grid, workers=1).cycles == pytest.approx([st.grow(case).cycles], rel=1e-3)


def test_allowable(tmp_path):
    found = st.allowable(with_file(tmp_path, "ksi"), "load.scale", 1e8, between=[0.2, 2], workers=1)
    assert errs(found.warnings, "bare-scale") == ["long"]
    assert errs(st.allowable(LISTED, "law.C", 1e7, between=[1e-11, 1e-9], workers=1).warnings, "library-units") == [
        "long"
    ]


@pytest.mark.parametrize("path", ["law.C", "law.c_tip.C"])
@pytest.mark.parametrize(("value", "expected"), [(3.1e-11, "long"), (1.7e-9, "either way")])
def test_c_beside_the_librarys(tmp_path, path, value, expected):
    assert errs(st.sweep(LISTED, {path: [value]}, workers=1).warnings, "library-units") == [expected]
    in_a_file = make_plan(LISTED, drawn(path, {"type": "lognormal", "median": value, "sigma": 0.2}), tmp_path)
    assert errs(in_a_file.warnings, "library-units") == [expected]


@pytest.mark.parametrize(
    "law",
    [
        st.Walker(material="2024-T3", C=1.67e-9, **INCH_UNITS),
        st.Walker(material="2024-T3", C=3.1e-11),
        st.Paris(material="AISI-4130"),
    ],
)
def test_units_that_are_stated_or_metric_need_no_warning(law):
    assert errs(st.sweep(LISTED.replace(law=law), {"law.C": [law.C]}, workers=1).warnings, "library-units") == []


def test_c_at_the_c_tip():
    case = LISTED.replace(law=st.Walker(material="2024-T3", c_tip={"C": 3.1e-11}))
    assert errs(st.grow(case).warnings, "library-units") == ["long"]
    assert errs(make_plan(case, {"sweep": {"load.max": [90]}}).warnings, "library-units") == ["long"]
    same_at_both = LISTED.replace(law=st.Walker(material="2024-T3", c_tip={"C": 0.167e-8}))
    assert st.grow(same_at_both).cycles == pytest.approx(st.grow(LISTED).cycles)


def test_the_librarys_c_typed_without_its_units():
    case = LISTED.replace(law=st.Walker(material="2024-T3", C=1.67e-9))
    assert errs(st.grow(case).warnings, "library-units") == ["short"]
