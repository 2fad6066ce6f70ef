"""The strip-yield model against the values of an independent prototype, and against Newman's closed form."""

import ctypes
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from cases import INFINITE_PLATE, grow
from measured import predicted_blocks
from outside import outside
from reference import strip_yield as plain

import striation as st
from striation.kernels.jit import Kernel
from striation.kernels.pointers import as_singles, doubles
from striation.strip_yield import grid, steady
from striation.strip_yield.influence import fill_influences, padded_rows
from striation.strip_yield.layout import STRIP
from striation.strip_yield.update import update
from striation.units import mm

FLOW_485 = st.Material(yield_strength=450, tensile_strength=520)
TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "steady_openings.py"))
RATIOS = -1, -0.5, 0, 0.2, 0.5, 0.7


@Kernel
def influences(edges, remote, columns):
    fill_influences(3, doubles(edges), doubles(remote), as_singles(doubles(columns)))


def test_influence_functions():
    edges, remote = np.array([0, 0.5, 0.9, 1]), np.zeros(padded_rows.py_func(3))
    columns = np.zeros((3, len(remote)), dtype=np.float32)
    influences(edges.ctypes.data, remote.ctypes.data, columns.ctypes.data)
    by_quadrature = [[1.411370, 0.484769, 0.040353], [0.618997, 0.752180, 0.057108], [0.216153, 0.260640, 0.147707]]
    for f, g in ((remote[:3], columns[:, :3].T), plain.influences([0.25, 0.7, 0.95], edges)):
        assert f == pytest.approx([1.936492, 1.428286, 0.624500], abs=1e-6)
        assert g == pytest.approx(np.array(by_quadrature), abs=1e-6)


def test_the_first_loading_gives_dugdales_zone_and_stretch():
    strip = np.zeros(STRIP.end)
    strip[[STRIP.refinement, STRIP.wake]] = 1, 2
    strip[STRIP.width :][:2] = 0.99, 0.01
    kind = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, *[ctypes.c_double] * 5)
    kind(update.address)(strip.ctypes.data, 0.2, 0.2, 0.2, 2.0, 0.0)
    points = int(strip[STRIP.points])
    x = 1 + strip[STRIP.distance :][:points]
    end = 1 / math.cos(math.pi * 0.2 / 4)
    # Goodier and Field's solution, for a yield stress of 2 and a modulus of 1.
    at_x, at_tip = np.sqrt(end**2 - x**2), math.sqrt(end**2 - 1)
    expected = 8 / math.pi * (np.arctanh(at_x / at_tip) - x * np.arctanh(at_x / (x * at_tip)))
    assert strip[STRIP.reach] == pytest.approx(end - 1)
    assert strip[STRIP.stretch :][:points] == pytest.approx(expected, abs=1e-4 * expected[0])


def steady_ratio(constraint, stress, ratio, method):
    load, model = st.ConstantAmplitude(max=485 * stress, ratio=ratio), st.StripYield(constraint=constraint)
    tables = {"load": load, "interaction": model, "material": FLOW_485, "stop": st.Stop(a=(1 + 20 * stress**2) * mm)}
    history = grow(INFINITE_PLATE, method, **tables).history
    return np.mean((history.kop_a / history.k_a)[-len(history) // 4 :])


@pytest.mark.parametrize("method", ["auto", "cycles"])
@pytest.mark.parametrize(
    ("constraint", "at_a_twentieth", "at_a_hundredth"),
    [
        (1, (0.488, 0.527, 0.566, 0.584, 0.666, 0.769), (0.470, 0.509, 0.543, 0.565, 0.651, 0.758)),
        (2, (0.304, 0.332, 0.361, 0.397, 0.557, 0.729), (0.296, 0.325, 0.352, 0.389, 0.549, 0.713)),
        (3, (0.220, 0.242, 0.265, 0.317, 0.531, 0.719), (0.215, 0.238, 0.260, 0.311, 0.519, 0.709)),
    ],
)
def test_steady_opening_ratios(constraint, at_a_twentieth, at_a_hundredth, method):
    """The prototype's are for strides of these shares of the plastic zone, and are extrapolated to a stride of 0."""
    expected = at_a_hundredth - np.subtract(at_a_twentieth, at_a_hundredth) / 4
    assert [steady_ratio(constraint, 0.2, ratio, method) for ratio in RATIOS] == pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize(("constraint", "ratio", "closed_form"), [(1, 0.5, 0.638), (2, 0, 0.336), (3, -1, 0.210)])
def test_with_his_own_opening_load_the_strip_gives_newmans_closed_form(constraint, ratio, closed_form):
    strip = plain.Strip(0.2, 0.2 * ratio, constraint)
    assert strip.opening_as_newman() / 0.2 == pytest.approx(closed_form, abs=0.015)


@pytest.mark.parametrize("node", [5, 52])
def test_the_table_of_steady_ratios_is_that_of_the_kernel(node):
    """If this fails, run tools/steady_openings.py."""
    table = steady.TABLE.reshape(-1, len(TOOL["NODES"]), len(grid.VALLEYS))
    assert table[:, node] == pytest.approx(np.array(TOOL["rows"](*TOOL["NODES"][node])), abs=3e-4)


def after_an_overload(constraint, steady, overload, valley=0.1, zones=3):
    """The delay in cycles and the opening ratios, at a constant Kmax of 10 and R = 0.1, with 5e-10 dKeff^3."""
    sizes, stress = np.geomspace(9 * mm, 40 * mm, 200), 10 / math.sqrt(math.pi * 10 * mm)
    zone = math.pi / 8 * (10 * overload / (485 * constraint)) ** 2
    single = st.Overload(at_a=10.001 * mm, max=overload * stress, min=valley * stress)
    case = st.Case(
        geometry=st.FactorTable(points=np.column_stack([sizes, np.sqrt(10 * mm / sizes)])),
        crack=st.Crack(a=10 * mm),
        law=st.Paris(C=5e-10 * ((1 - steady) / 0.9) ** 3, m=3, negative_ratio="clip"),
        load=st.ConstantAmplitude(max=stress, ratio=0.1),
        material=FLOW_485,
        interaction=st.StripYield(constraint=constraint),
        stop=st.Stop(a=10.001 * mm + zones * zone),
    )
    result = grow(case, load=case.load.model_copy(update={"overloads": (single,)}))
    return (result.cycles or math.inf) - grow(case, "cycles").cycles, result.history.kop_a / 10


def test_a_mild_overload_delays_as_on_the_prototypes_finest_mesh():
    """The prototype's mesh smears a heavier overload's zone."""
    assert after_an_overload(2, 0.370, 1.5)[0] == pytest.approx(430, rel=0.15)


@pytest.mark.parametrize(("constraint", "overload"), [(1.2, 1.7), (1.5, 2), (2, 2), (2, 2.5), (2.5, 2.8)])
def test_the_highest_opening_load_after_an_overload_is_that_of_its_crushed_reversed_zone(constraint, overload):
    """The overload's reversed zone is r = pi/8 (range / ((1 + constraint) flow))^2. When the tip has crossed it, the
    flow stress acts on that length of wake, with a K of flow sqrt(8 r / pi), or range / (1 + constraint). That is a
    bound, since it takes every bar of that wake to be at its limit."""
    highest = after_an_overload(constraint, 0.37, overload, zones=0.6)[1].max()  # so short a history is dense
    bound = 0.1 + (overload - 0.1) / (1 + constraint)
    assert 0.97 * bound < highest < bound


def test_the_opening_load_first_drops_and_an_underload_cuts_the_delay():
    assert after_an_overload(2, 0.376, 2)[1].min() == pytest.approx(0.1, abs=1e-3)  # the blunted crack stays open
    delays = [after_an_overload(2, 0.376, 2, valley)[0] for valley in (0.1, -1, -2)]
    assert 0.8 * delays[0] > delays[1] > delays[2] > 0


@pytest.mark.parametrize(("sequence", "blocks", "refined"), [(2, 73.3, 1.03), (4, 39.0, 1.07)])
def test_two_spectra(sequence, blocks, refined):
    """The prototype's life, times what its finest mesh added."""
    outside("measured/barter14.dadn")
    found = predicted_blocks(f"panel, sequence {sequence}", st.StripYield(constraint=1.8))
    assert found == pytest.approx(blocks * refined, rel=0.05)
