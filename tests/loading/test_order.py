"""The order of the cycles: rare counts, mixed loads, holds, and what is said of a life of few blocks."""

import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, PARIS, SURFACE, WALKER, YIELD_450, codes, grow

import striation as st
from striation.loading import schedule
from striation.units import mm

every_method = pytest.mark.parametrize("method", METHODS)
LOW_THEN_HIGH = [[30, 0, 4e5], [100, 0, 1e5]]
AT_100_MPA = 77_663.4  # cycles from 1 to 10 mm, in closed form
WHEELER = {"law": WALKER, "material": YIELD_450, "interaction": st.Wheeler(exponent=1.5)}


def size_after(cycles, stress, start=1 * mm):
    return (start**-0.5 - 0.5e-10 * (stress * math.pi**0.5) ** 3 * cycles) ** -2


def written_out(order, peaks, counts):
    peaks = np.array(peaks, dtype=float)
    source, cycles, _ = order(schedule.levels_of(peaks, 0 * peaks), np.array(counts, dtype=float))
    return list(zip(peaks[source].tolist(), cycles.round(9).tolist(), strict=True))


def test_rare_rows_come_when_their_counts_add_up():
    assert written_out(schedule.in_order, [1, 2, 3], [10, 0.5, 0.25]) == [(1, 20), (2, 1), (1, 20), (2, 1), (3, 1)]
    assert written_out(schedule.in_order, [1, 2], [10, 0.4]) == [(1, 30), (2, 1), (1, 20), (2, 1)]
    assert written_out(schedule.in_order, [2, 1, 2], [0.5, 7, 0.5]) == [(1, 7), (2, 1)]


def test_counts_without_a_common_period_keep_their_cycles_and_nearly_their_peaks():
    counts = [5, 1 / math.pi, 1 / math.e**3]
    rows = np.array(written_out(schedule.in_order, [1, 2, 3], counts))
    totals = [rows[rows[:, 0] == peak, 1].sum() for peak in (1, 2, 3)]
    assert np.divide(totals, counts) == pytest.approx(totals[0] / 5, rel=1e-9)
    assert (rows[:, 0] == 3).sum() == pytest.approx(totals[2], rel=2e-4)


def test_a_level_too_rare_to_write_out_warns_once_it_matters(monkeypatch):
    monkeypatch.setattr(schedule, "_MOST_ENTRIES", 200)
    load = st.Spectrum(rows=[[90, 0, 10], [160, 0, 1e-6]])
    assert "too-rare" in codes(grow(INFINITE_PLATE, load=load, **WHEELER))
    assert "too-rare" not in codes(grow(INFINITE_PLATE, load=load, **WHEELER, stop=st.Stop(cycles=900)))


@every_method
def test_a_mixed_load_grows_at_its_mean_rate(method):
    result = grow(INFINITE_PLATE, method, load=st.Spectrum(rows=LOW_THEN_HIGH, mixed=True))
    expected = AT_100_MPA / (0.8 * 0.3**3 + 0.2)
    assert (result.cycles, result.blocks) == pytest.approx((expected, expected / 5e5), rel=1e-4)
    assert "few-blocks" not in codes(result)


@every_method
def test_a_mixed_load_is_spread_evenly_under_retardation(method):
    mixed, even = st.Spectrum(rows=[[90, 0, 99e4], [150, 0, 1e4]], mixed=True), [[90, 0, 99], [150, 0, 1]]
    assert grow(SURFACE, method, load=mixed, **WHEELER).cycles == pytest.approx(
        grow(SURFACE, method, load=st.Spectrum(rows=even), **WHEELER).cycles, rel=1e-6
    )


def test_a_large_histogram_is_not_thinned_by_its_rare_levels():
    generator = np.random.default_rng(0)
    peaks = generator.uniform(20, 200, 2000)
    rows = np.column_stack([peaks, 0 * peaks, 1e3 * np.exp(-peaks / 15)])
    weak = WHEELER | {"interaction": st.Wheeler(exponent=1e-9)}
    expected = AT_100_MPA / np.average((peaks / 100) ** 3, weights=rows[:, 2])
    assert grow(INFINITE_PLATE, load=st.Spectrum(rows=rows, mixed=True), **weak).cycles == pytest.approx(
        expected, rel=3e-3
    )


@every_method
@pytest.mark.parametrize("tables", [{}, WHEELER])
def test_the_highest_load_of_a_mixed_block_may_come_at_any_time(method, tables):
    load = st.Spectrum(rows=[[100, 0, 1], [200, 0, 1e-6]], mixed=True)
    material = st.Material(yield_strength=450, toughness=20)
    result = grow(INFINITE_PLATE, method, **tables | {"load": load, "material": material})
    assert (result.stop, result.a) == ("fracture", pytest.approx(0.01 / math.pi, rel=1e-4))


@every_method
@pytest.mark.parametrize(("row", "gate"), [([200, 200, 1], None), ([200, 195, 1], 10)])
def test_a_peak_that_grows_nothing_still_breaks_the_part(method, row, gate):
    case = INFINITE_PLATE.replace(load=st.Spectrum(rows=[[80, 0, 100], row], gate=gate), stop=st.Stop(a=40 * mm))
    tough = case.replace(material=st.Material(toughness=30))
    result, critical = grow(tough, method), 0.15**2 / math.pi
    assert (result.stop, result.a) == ("fracture", pytest.approx(critical, rel=3e-3))
    assert result.cycles == pytest.approx(100 * result.blocks) and result.cycles % 100 == 0
    assert st.residual_strength(tough).critical_a == pytest.approx(critical)
    assert st.sweep(tough, {"load.gate": [1, 50]}).a == pytest.approx(critical, rel=3e-3)
    weak = grow(case, method, geometry=st.CentreCrack(width=0.1), material=st.Material(yield_strength=250))
    assert (weak.stop, weak.a) == ("net-section-yield", pytest.approx(10 * mm, rel=3e-3))


@pytest.mark.parametrize("law", [PARIS, st.RateTable(points=[[0, 1, 1e-10], [0, 100, 1e-4]])])
@pytest.mark.parametrize("blocks", [1, 10, 400])
def test_the_history_follows_the_rows(law, blocks):
    rows = np.divide(LOW_THEN_HIGH, [1, 1, blocks])
    history = grow(INFINITE_PLATE, law=law, load=st.Spectrum(rows=rows)).history
    whole, rest = np.divmod(history.cycles, 5e5 / blocks)
    low = whole * rows[0, 2] + np.minimum(rest, rows[0, 2])
    assert history.a == pytest.approx(size_after(history.cycles - low + 0.3**3 * low, 100), rel=1e-3)


def test_breakthrough_follows_the_rows():
    case = SURFACE.replace(
        geometry=st.SurfaceCrack(thickness=3 * mm, width=100 * mm),
        load=st.Spectrum(rows=[[100, 0, 2e5], [30, 0, 8e5]]),
        stop=st.Stop(c=20 * mm),
    )
    steady = grow(case, load=st.ConstantAmplitude(max=100, ratio=0))
    assert grow(case).breakthrough == pytest.approx(steady.breakthrough, rel=1e-6)


def test_bands_and_inspections_follow_the_rows():
    case = INFINITE_PLATE.replace(load=st.Spectrum(rows=LOW_THEN_HIGH))
    study = st.monte_carlo(case, {"law.C": {"type": "lognormal", "median": 1e-10, "sigma": 1e-6}}, 20)
    bands = study.bands([0.5])
    assert np.interp(3.5e5, bands.cycles[0], bands.sizes) == pytest.approx(size_after(3.5e5, 30), rel=2e-3)
    found = study.inspect([3.5e5], lambda sizes: sizes / (10 * mm)).found
    assert found == pytest.approx(size_after(3.5e5, 30) / (10 * mm), rel=2e-3)


def said_by_each(case):
    result = st.grow(case)
    study, allowed = st.sweep(case, {"law.C": [case.law.C]}), st.allowable(case, "crack", 0.999 * result.cycles)
    return [codes(answer) for answer in (result, study, allowed)]


@pytest.mark.parametrize("material", [st.Material(toughness=30), st.Material(yield_strength=280)])
def test_a_life_that_waits_for_a_late_peak_says_so(material):
    def case(count):
        load = st.Spectrum(rows=[[60, 0, count], [250, 249.9, 1]])
        return INFINITE_PLATE.replace(
            geometry=st.CentreCrack(width=0.1), crack=st.Crack(a=3 * mm), load=load, material=material, stop=st.Stop()
        )

    assert all("late-peak" in found for found in said_by_each(case(2e5)))
    assert not any("late-peak" in found for found in said_by_each(case(100)))


def test_a_life_of_few_blocks_says_so():
    def case(rows):
        return INFINITE_PLATE.replace(load=st.Spectrum(rows=rows))

    assert all("few-blocks" in found for found in said_by_each(case(LOW_THEN_HIGH)))
    assert not any("few-blocks" in found for found in said_by_each(case(np.divide(LOW_THEN_HIGH, [1, 1, 1000]))))
    errs = [{x.code: x.errs for x in st.grow(case(LOW_THEN_HIGH[::way])).warning_details} for way in (1, -1)]
    assert [found["few-blocks"] for found in errs] == ["long", "either way"]
