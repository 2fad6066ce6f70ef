"""Every answer that rests on many mapped lives notices a map that is wrong, and gives the right answer all the same."""

from dataclasses import replace

import numpy as np
import pytest

import striation as st
from striation.laws.batch import LAW
from striation.solver import layout as at
from striation.solver.workspace import Workspace
from striation.studies.execution import chunks
from striation.units import mm

# About 400,000 cycles. The crack grows little, so that the cycle loop is quick.
CASE = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a=2 * mm),
    law=st.Forman(C=1e-10, m=3, toughness=120),
    load=st.Spectrum(rows=[[1, 0, 1], [0.8, 0, 3]], scale=100),
    material=st.Material(yield_strength=450, toughness=9),
    stop=st.Stop(a=2.1 * mm),
)
LOOPED = CASE.replace(solver=st.Solver(method="cycles"))
SCALE = {"load.scale": {"type": "normal", "mean": 100, "std": 0.3}}
LIMIT = st.InspectionPlan(limit_load=100, detectable=2.02 * mm)


def spoil_the_map(monkeypatch, where=lambda packed: True):
    """Makes mapped lives about 5% too long, by slowing the law in those runs."""

    class Spoilt(Workspace):
        def __init__(self, packed, *arguments):
            if packed.method == at.MAP:
                coefficient = at.SAMPLE.laws + LAW.coefficient
                slowed = packed.base[coefficient] / np.where(where(packed), 1.05, np.ones(packed.samples))
                columns = np.append(packed.columns, coefficient)
                packed = replace(packed, columns=columns, values=np.vstack([packed.values, slowed]))
            super().__init__(packed, *arguments)

    monkeypatch.setattr(chunks, "Workspace", Spoilt)


def codes(answer):
    return [detail.code for detail in answer.warning_details]


def life():
    return st.grow(LOOPED).cycles


def assessed(case):
    return st.assess_sweep(case.replace(inspection=LIMIT), {"crack.a": [1.9 * mm, 2 * mm]})


# How to ask, and the figures of the answer.
ANSWERS = {
    "monte_carlo": (lambda case: st.monte_carlo(case, SCALE, 50), lambda found: found.cycles),
    "sweep": (lambda case: st.sweep(case, {"load.scale": [99, 100]}), lambda found: found.cycles),
    "cycle limit": (
        lambda case: st.monte_carlo(case.replace(stop=st.Stop(cycles=life() / 2)), SCALE, 50),
        lambda found: found.a,
    ),
    "failure_by": (lambda case: st.failure_by(case, SCALE, 0.97 * life(), samples=10_000), lambda found: found.value),
    "allowable": (lambda case: st.allowable(case, "load", 1.01 * life(), between=[80, 110]), lambda found: found.value),
    "risk": (
        lambda case: st.risk(case, SCALE, [round(0.245 * life())], samples=2048),
        lambda found: found.single_flight.value,
    ),
    "update": (
        lambda case: st.update(case, SCALE, [{"at": life() / 2, "a": 2.05 * mm}], std=0.01 * mm, samples=1024),
        lambda found: found.quantile(0.5).value,
    ),
    "sensitivity": (
        lambda case: st.monte_carlo(case, SCALE, 20).sensitivity(64),
        lambda found: found.summary()["total"]["load.scale"]["value"],
    ),
    "assess_sweep": (assessed, lambda found: found.figures["life"]),
}


@pytest.mark.parametrize("kind", ANSWERS)
def test_every_kind_of_answer_notices_lives_that_are_too_long(kind, monkeypatch):
    ask, figures = ANSWERS[kind]
    right = ask(LOOPED)
    spoil_the_map(monkeypatch)
    found = ask(CASE)
    assert "map-check" in codes(found)
    assert found.method == "cycles"
    assert figures(found) == pytest.approx(figures(right), rel=1e-9, abs=0)


def test_a_sound_map_is_kept():
    study = st.monte_carlo(CASE, SCALE, 50)
    assert study.method.startswith("block map") and "map-check" not in codes(study)
    assert study.summary()["map_check"]["worst"] < 2e-3


@pytest.mark.parametrize("sign", [-1, 1])
def test_an_error_in_one_far_tail_is_found(sign, monkeypatch):
    spoil_the_map(monkeypatch, lambda packed: sign * (packed.scale - 100) > 0.3 * 2.7)
    study = st.monte_carlo(CASE, SCALE, 2000)
    assert 0 < np.count_nonzero(sign * (study.inputs["load.scale"] - 100) > 0.3 * 2.7) < 20
    assert "map-check" in codes(study)


def test_a_finer_map_is_tried_first_and_gives_the_same_lives_for_any_workers_and_chunks(monkeypatch):
    spoil_the_map(monkeypatch, lambda packed: not packed.has_finer_map)
    whole = st.monte_carlo(CASE, SCALE, 600, workers=1, chunk_size=600)
    parts = st.monte_carlo(CASE, SCALE, 600, workers=2, chunk_size=37)
    assert whole.method.startswith("block map") and "map-check" not in codes(whole)
    assert np.array_equal(whole.cycles, parts.cycles)
    assert whole.cycles == pytest.approx(st.monte_carlo(LOOPED, SCALE, 600).cycles, rel=2e-3)
