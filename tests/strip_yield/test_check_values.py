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
from striation.strip_yield.influence import MOST_BARS, fill_influences
from striation.strip_yield.strip import STRIP
from striation.strip_yield.update import update
from striation.units import mm

FLOW_485 = st.Material(yield_strength=450, tensile_strength=520)
TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "steady_openings.py"))
RATIOS = -1, -0.5, 0, 0.2, 0.5, 0.7


@Kernel
def influences(edges, remote, columns):
    fill_influences(3, doubles(edges), doubles(remote), as_singles(doubles(columns)))


def test_influence_functions():
    edges, remote = np.array([0, 0.5, 0.9, 1]), np.zeros(MOST_BARS)
    columns = np.zeros((3, MOST_BARS), dtype=np.float32)
    influences(edges.ctypes.data, remote.ctypes.data, columns.ctypes.data)
    by_quadrature = [[1.411370, 0.484769, 0.040353], [0.618997, 0.752180, 0.057108], [0.216153, 0.260640, 0.147707]]
    for f, g in ((remote[:3], columns[:, :3].T), plain.influences([0.25, 0.7, 0.95], edges)):
        assert f == pytest.approx([1.936492, 1.428286, 0.624500], abs=1e-6)
        assert g == pytest.approx(np.array(by_quadrature), abs=1e-6)


def test_first_loading():
    strip, micrometres = np.zeros(STRIP.end), 1e4 * 500 / 70000  # of a crack of 10 mm with a flow stress of 500 MPa
    strip[STRIP.wake] = strip[STRIP.width] = 1
    kind = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, *[ctypes.c_double] * 4, ctypes.c_int64)
    kind(update.address)(strip.ctypes.data, 0.2, 0.2, 0.2, 2.0, 0)
    assert strip[STRIP.reach] * 1e4 == pytest.approx(124.651, abs=1e-3)
    expected = [2.2098, 2.1417, 2.0538, 1.9019, 1.6862, 1.4128, 1.0933, 0.7571, 0.4163, 0.0898]
    assert strip[STRIP.stretch :][:10] * micrometres == pytest.approx(expected, abs=1e-4)


def steady_ratio(constraint, stress, ratio, method):
    load, model = st.ConstantAmplitude(max=485 * stress, ratio=ratio), st.StripYield(constraint=constraint)
    tables = {"load": load, "interaction": model, "material": FLOW_485, "stop": st.Stop(a=(1 + 20 * stress**2) * mm)}
    history = grow(INFINITE_PLATE, method, **tables).history
    return np.mean((history.kop_a / history.k_a)[-len(history) // 4 :])


@pytest.mark.parametrize("method", ["auto", "cycles"])
@pytest.mark.parametrize(
    ("constraint", "stress", "ratios", "expected"),
    [
        (1, 0.2, RATIOS, (0.488, 0.527, 0.566, 0.584, 0.666, 0.769)),
        (2, 0.2, RATIOS, (0.304, 0.332, 0.361, 0.397, 0.557, 0.729)),
        (3, 0.2, RATIOS, (0.220, 0.242, 0.265, 0.317, 0.531, 0.719)),
        (1.8, 0.2, np.arange(9) / 10, (0.391, 0.401, 0.422, 0.457, 0.508, 0.569, 0.641, 0.732, 0.832)),
        (1, 0.5, [0], [0.494]),
        (2, 0.5, [0], [0.338]),
        (3, 0.5, [0], [0.255]),
    ],
)
def test_steady_opening_ratios(constraint, stress, ratios, expected, method):
    assert [steady_ratio(constraint, stress, ratio, method) for ratio in ratios] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("constraint", "ratio", "prototype", "closed_form"),
    [(1, 0.5, 0.631, 0.638), (2, 0, 0.337, 0.336), (3, -1, 0.208, 0.210)],
)
def test_with_his_own_opening_load_the_strip_gives_newmans_closed_form(constraint, ratio, prototype, closed_form):
    strip = plain.Strip(0.2, 0.2 * ratio, constraint, share=0.02, strides=70)
    assert strip.opening_as_newman() / 0.2 == pytest.approx(prototype, abs=0.01)
    assert strip.opening_as_newman() / 0.2 == pytest.approx(closed_form, abs=0.015)


@pytest.mark.parametrize("row", [5, 52, 107])
def test_the_table_of_steady_ratios_is_that_of_the_kernel(row):
    """If this fails, run tools/steady_openings.py."""
    assert steady.TABLE.reshape(-1, len(grid.VALLEYS))[row] == pytest.approx(TOOL["row"](row), abs=3e-4)


def after_an_overload(constraint, steady, overload, valley=0.1, at_a=10.1 * mm):
    """The delay in cycles and the opening ratios, at a constant Kmax of 10 and R = 0.1, with 5e-10 dKeff^3."""
    sizes, stress = np.geomspace(9 * mm, 40 * mm, 200), 10 / math.sqrt(math.pi * 10 * mm)
    zone = math.pi / 8 * (10 * overload / (485 * constraint)) ** 2
    single = st.Overload(at_a=at_a, max=overload * stress, min=valley * stress)
    case = st.Case(
        geometry=st.FactorTable(points=np.column_stack([sizes, np.sqrt(10 * mm / sizes)])),
        crack=st.Crack(a=10 * mm),
        law=st.Paris(C=5e-10 * ((1 - steady) / 0.9) ** 3, m=3, negative_ratio="clip"),
        load=st.ConstantAmplitude(max=stress, ratio=0.1),
        material=FLOW_485,
        interaction=st.StripYield(constraint=constraint),
        stop=st.Stop(a=at_a + 10 * zone),
    )
    result = grow(case, load=case.load.model_copy(update={"overloads": (single,)}))
    return (result.cycles or math.inf) - grow(case, "cycles").cycles, result.history.kop_a / 10


OVERLOADS = {
    (1, 0.586): [(12_600, 0.77), (750_000, 0.96), (math.inf, None)],
    (1.5, 0.456): [(1_070, 0.60), (14_000, 0.79), (1_100_000, 0.97)],
    (1.8, 0.406): [(420, 0.54), (4_500, 0.71), (43_000, 0.86)],
    (2, 0.376): [(280, 0.50), (2_700, 0.68), (20_000, 0.83)],
    (3, 0.283): [(64, 0.39), (380, 0.51), (1_600, 0.64)],
}


@pytest.mark.parametrize(("constraint", "steady"), OVERLOADS)
def test_one_overload(constraint, steady):
    """A delay moves by up to 1.8 times with how the wake happens to be lumped, so its mean over ten places counts."""
    for overload, (delay, highest) in zip((1.5, 2, 2.5), OVERLOADS[constraint, steady], strict=True):
        runs = [after_an_overload(constraint, steady, overload, at_a=a) for a in np.linspace(10.1, 11, 10) * mm]
        found, opening = np.exp(np.mean([np.log(run[0]) for run in runs])), np.mean([run[1].max() for run in runs])
        if highest is None:
            assert found == delay
            continue
        assert opening == pytest.approx(highest, abs=0.04)
        if highest > 0.95:  # so near to arrest, the prototype gives only the order of magnitude
            assert 0.1 < found / delay < 10
        else:
            assert found == pytest.approx(delay, rel=0.4)


def test_the_opening_load_first_drops_and_an_underload_cuts_the_delay():
    assert after_an_overload(2, 0.376, 2)[1].min() == pytest.approx(0.21, abs=0.04)
    delays = [after_an_overload(2, 0.376, 2, valley)[0] for valley in (0.1, -1, -2)]
    assert delays == pytest.approx([2_700, 1_900, 1_500], rel=0.4)
    assert delays[0] > delays[1] > delays[2]


@pytest.mark.parametrize(
    ("sequence", "constraint", "blocks"),
    [(2, 2, 71.8), (2, 1.8, 73.3), (2, 1.5, 77.3), (4, 2, 37.2), (4, 1.8, 39.0), (4, 1.5, 42.9)],
)
def test_two_spectra(sequence, constraint, blocks):
    outside("measured/barter14.dadn")
    found = predicted_blocks(f"panel, sequence {sequence}", st.StripYield(constraint=constraint))
    assert found == pytest.approx(blocks, rel=0.05)
