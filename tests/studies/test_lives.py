import json
import math
import re

import numpy as np
import pandas
import pytest
from cases import INFINITE_PLATE, SURFACE, texts_of
from scipy import stats
from study_cases import C_AND_FLAW, LOGNORMAL_C, paris_life

import striation as st
from striation.studies.execution.lives import binomial_quantile
from striation.studies.output import export

LIFE = stats.lognorm(0.3, scale=paris_life())  # life is proportional to 1/C


def limited(cycles):
    return INFINITE_PLATE.replace(stop=st.Stop(a=0.01, cycles=cycles))


@pytest.mark.parametrize(("sampling", "tolerance"), [("latin-hypercube", 1e-3), ("sobol", 1e-3), ("random", 1e-2)])
def test_quantiles_match_the_closed_form_for_lognormal_c(sampling, tolerance):
    result, shares = st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 2**17, sampling=sampling), [0.01, 0.1, 0.5, 0.9]
    assert result.quantile(shares).value == pytest.approx(LIFE.ppf(shares), rel=tolerance)
    assert result.probability_of_failure(LIFE.ppf(0.5)).value == pytest.approx(0.5, rel=tolerance)
    figures = result.summary()["cycles"]
    assert (figures["mean"], figures["std"]) == pytest.approx((LIFE.mean(), LIFE.std()), rel=tolerance)
    assert (figures["min"], figures["max"]) == (result.cycles.min(), result.cycles.max())


def test_confidence_limits_are_the_exact_ones():
    result = st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 300)
    for share in (0.05, 0.5):
        expected = stats.quantile_test(result.cycles, p=share).confidence_interval(0.9)
        assert result.quantile(share, confidence=0.9)[1:] == tuple(expected)
    expected = stats.binomtest(int((result.cycles <= 6e4).sum()), 300).proportion_ci()
    assert result.probability_of_failure(6e4)[1:] == pytest.approx(tuple(expected))
    assert result.probability_of_failure(1) == pytest.approx((0, 0, 1 - 0.025 ** (1 / 300)))
    assert result.quantile(0.001).low == 0 and result.quantile(0.999).high == math.inf
    assert binomial_quantile(0.025, 10**7, 0.01) == stats.binom.ppf(0.025, 10**7, 0.01)


def test_run_outs_are_censored():
    limit = LIFE.ppf(0.7)
    result = st.monte_carlo(limited(limit), LOGNORMAL_C, 1000, sampling="latin-hypercube")
    summary = result.summary()
    assert summary["status"] == {"size": 700, "cycle-limit": 300} and summary["censored"] == 300
    assert summary["lower_bounds"] == ["mean", "max"] and summary["cycles"]["max"] == limit
    assert summary["cycles"]["mean"] == pytest.approx(LIFE.expect(lambda x: x, ub=limit) + 0.3 * limit, rel=1e-3)
    assert summary["cycles_of_failed"]["median"] == pytest.approx(LIFE.ppf(0.35), rel=1e-3)
    assert summary["cycles"]["median"] == result.quantile(0.5).value == pytest.approx(LIFE.median(), rel=1e-3)
    assert result.quantile(0.9) == pytest.approx((math.nan, limit, math.inf), nan_ok=True)
    assert result.probability_of_failure(limit).value == 0.7
    beyond = result.probability_of_failure(2 * limit)
    assert math.isnan(beyond.value) and beyond.low < 0.7 and beyond.high == 1
    assert "300 of 1,000 runs reached the cycle limit" in result.warnings[-1]
    assert re.search(r"mean cycles +at least", repr(result))


def test_a_crack_that_does_not_grow_has_an_endless_life():
    threshold = 100 * math.sqrt(math.pi * 0.75e-3)  # a quarter of the flaws are too small to grow
    case = INFINITE_PLATE.replace(law=st.Paris(C=1e-10, m=3, threshold=threshold))
    result = st.monte_carlo(case, {"crack.a": C_AND_FLAW["crack.a"]}, 400, sampling="latin-hypercube")
    summary = json.loads(json.dumps(result.summary(), allow_nan=False))
    assert summary["status"] == {"size": 300, "no-growth": 100} and np.isinf(result.cycles).sum() == 100
    assert [summary["cycles"][name] for name in ("mean", "std", "max")] == [None] * 3
    assert summary["cycles"]["median"] == pytest.approx(paris_life(), rel=2e-3)
    assert result.probability_of_failure(1e30).value == 0.75 and result.quantile(0.9).value == math.inf
    assert "100 of 400 runs the crack does not grow" in texts_of(result, "no-growth")[0]


def test_the_cautious_limits_count_invalid_runs_as_failed():
    flaw = {"crack.a": {"type": "uniform", "low": "1 mm", "high": "11 mm"}}  # a tenth start beyond the stop
    result = st.monte_carlo(INFINITE_PLATE, flaw, 1000, sampling="latin-hypercube")
    assert result.summary()["invalid"] == 100
    assert result.quantile(0.05).low == 0 < result.quantile(0.05).value
    assert result.probability_of_failure(0).high > 0.1


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".parquet"])
def test_a_table_holds_every_run(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(export, "_PART_ROWS", 7)
    result = st.monte_carlo(SURFACE, LOGNORMAL_C, 10, grid={"stop.a": [5e-4, 5e-3, 9e-3]})
    result.save_table(tmp_path / f"runs{suffix}")
    read = {".xlsx": pandas.read_excel, ".parquet": pandas.read_parquet}.get(suffix)
    read = read or (lambda path: pandas.read_csv(path, sep="," if suffix == ".csv" else "\t"))
    table, frame = read(tmp_path / f"runs{suffix}"), result.to_pandas()
    assert list(table) == ["stop.a (m)", "law.C", "cycles", "status", "a (m)", "c (m)", "notes"]
    assert list(frame) == ["stop.a", "law.C", "cycles", "status", "a", "c", "notes"]
    for found in (table, frame):
        assert found["cycles"].to_numpy() == pytest.approx(result.cycles, rel=1e-14, nan_ok=True)
        assert found["law.C"].to_numpy() == pytest.approx(result.inputs["law.C"], rel=1e-14, abs=0)
        assert list(found["status"]) == ["invalid"] * 10 + ["size"] * 20
        assert "a/thickness is outside" in found["notes"][29]
