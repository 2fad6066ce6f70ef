"""What the tests of small probabilities share: a crack that grows as a0 exp(rate n), with its scatter."""

import math

import pytest

import striation as st


def near(expected, rel):
    """Without pytest's absolute tolerance, which any small probability would be within."""
    return pytest.approx(expected, rel=rel, abs=0)


def lognormal(median, sigma):
    return {"type": "lognormal", "median": median, "sigma": sigma}


def exponential(rate=2e-4, **tables):
    case = st.Case(
        geometry=st.CentreCrack(),
        crack=st.Crack(a=1e-4),
        law=st.Paris(C=rate / (math.pi * 100**2), m=2),
        load=st.ConstantAmplitude(max=100, ratio=0),
        stop=st.Stop(a=0.05),
    )
    return case.replace(**tables)


FLAW, DETECTION = lognormal("0.1 mm", 0.6), lognormal("1.5 mm", 0.5)
SCATTER = {"crack.a": FLAW, "material.toughness": {"type": "normal", "mean": 35, "std": 3}}
PEAK = {"type": "gumbel", "loc": "180 MPa", "scale": "10 MPa"}

RISK_FILE = """\
geometry = {type = "centre-crack"}
crack = {a = "0.1 mm"}
law = {type = "paris", C = 6.3661977e-9, m = 2, rate_unit = "m/cycle", k_unit = "MPa*m^0.5"}
load = {max = "100 MPa", ratio = 0}
stop = {a = "50 mm"}
[study.random]
"crack.a" = {type = "lognormal", median = "0.1 mm", sigma = 0.6}
"material.toughness" = {type = "normal", mean = "35 MPa*m^0.5", std = "3 MPa*m^0.5"}
[risk]
peak_load = {type = "gumbel", loc = "180 MPa", scale = "10 MPa"}
"""
INSPECTED = """\
inspections = [10000]
detection = {type = "lognormal", median = "1.5 mm", sigma = 0.5}
repair = {type = "lognormal", median = "0.1 mm", sigma = 0.6}
"""


def codes(answer):
    return {found.code for found in answer.warning_details}


def written(folder, text, name="case.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name
