"""Small cases that many tests start from."""

import numpy as np

import striation as st
from striation.core.warning import detail, untagged
from striation.units import mm

METHODS = ("auto", "cycles", "exact")
PARIS = st.Paris(C=1e-10, m=3)
WALKER = st.Walker(C=1e-10, m=3, gamma=0.5)
BLOCK_A = [1, 0.1, 0.6, 0.3, 0.8, 0.2, 0.5, 0, 0.7, 0.4, 0.9, 0.15]
BLOCK_B = [1, -0.4, 0.6, 0.1, 0.8, -0.2, 0.5, 0.2, 0.7, -0.3, -0.1, -0.35]
ONE_IN_A_HUNDRED = st.Spectrum(blocks=[{"max": 150, "min": 0}, {"max": 90, "min": 0, "count": 99}])
YIELD_450 = st.Material(yield_strength=450)

INFINITE_PLATE = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a=1 * mm),
    law=PARIS,
    load=st.ConstantAmplitude(max=100, ratio=0),
    stop=st.Stop(a=10 * mm),
)
SURFACE = INFINITE_PLATE.replace(
    geometry=st.SurfaceCrack(thickness=10 * mm, width=100 * mm),
    crack=st.Crack(a=1 * mm, c=2 * mm),
    stop=st.Stop(a=7 * mm),
)

CASE_FILE = """\
[geometry]
type = "surface-crack"
thickness = "11 mm"
width = "28 mm"
[crack]
a = "2.42 mm"
c = "2.54 mm"
[law]
type = "paris"
C = 6.35e-12
m = 3.99
rate_unit = "m/cycle"
k_unit = "MPa*m^0.5"
[law.c_tip]
C = 5.61e-12
m = 3.89
[material]
yield_strength = "415 MPa"
toughness = "80 MPa*m^0.5"
[load]
max = "35 kN"
ratio = 0.1
[stop]
a = "9.43 mm"
"""


def grow(case, method="auto", **tables):
    return st.grow(case.replace(solver=st.Solver(method=method), **tables))


def codes(answer):
    """The codes of an answer's warnings."""
    return {detail(text).code for text in answer.warnings}


def texts_of(answer, code):
    return [untagged(text) for text in answer.warnings if detail(text).code == code]


def random_signal(seed, cycles, lowest=0.0):
    """Alternating peaks in 0.5 to 1 and valleys from `lowest` to 0.5."""
    generator = np.random.default_rng(seed)
    return np.column_stack([generator.uniform(0.5, 1, cycles), generator.uniform(lowest, 0.5, cycles)]).ravel()
