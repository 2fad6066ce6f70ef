"""Three tests of AA7050-T7451 under spectrum loads, and the models that predict them. Nothing is fitted to them."""

import math
from typing import NamedTuple

from outside import DATA

import striation as st
from striation.units import mm


class Measured(NamedTuple):
    geometry: object
    a: float
    sequence: str
    scale: str
    blocks: float


_PANEL = st.CentreCrack(width=96 * mm, width_correction="koiter")
_COMPACT = st.CompactTension(width=48 * mm, thickness=12 * mm)
TESTS = {
    "panel, sequence 2": Measured(_PANEL, 6 * mm, "rainflow-seq2", "75 MPa", 101.4),
    "panel, sequence 4": Measured(_PANEL, 6 * mm, "rainflow-seq4", "75 MPa", 85.0),
    "compact specimen": Measured(_COMPACT, 11.45 * mm, "closure-seq1", "5 kN", (330.5 + 347.1 + 312.7) / 3),
}
MODELS = {
    "no interaction": st.NoInteraction(),
    "Wheeler, exponent 1.5": st.Wheeler(exponent=1.5),
    "Willenborg, shut-off 3": st.Willenborg(shutoff_ratio=3),
    "UniGrow": None,
    "strip yield, constraint 2": st.StripYield(constraint=2),
}


def case_of(test, model):
    """`model` is one of MODELS, or an interaction table."""
    test, interaction, rates = TESTS[test], MODELS.get(model, model), DATA / "measured" / "barter14.dadn"
    return st.Case(
        geometry=test.geometry,
        crack=st.Crack(a=test.a),
        law=st.RateTable(file=rates) if interaction else st.UniGrow(material="7050-T7451", file=rates),
        interaction=interaction,
        load=st.Spectrum(file=DATA / "sequences" / f"{test.sequence}.txt", scale=test.scale),
        material=st.Material(yield_strength=450, tensile_strength=520, toughness=33),
    )


def predicted_blocks(test, model):
    return st.grow(case_of(test, model)).blocks or math.inf
