import math

import pytest
from command import answer, striation
from scipy import stats
from study_cases import paris_life, paris_size, study_file

SCATTER = '[study.random]\n"law.C" = {type = "lognormal", median = 1e-10, sigma = 0.3}\n'


def test_sensitivity(tmp_path):
    """ln(life) is -ln C - 3 ln(load), so the variances are 0.09 and 0.36."""
    path = study_file(tmp_path, SCATTER + '"load.max" = {type = "lognormal", median = "100 MPa", sigma = 0.2}')
    printed = answer("sensitivity", path, "--samples", 1024, "--report", tmp_path / "page.html")
    assert {key: x["value"] for key, x in printed["total"].items()} == pytest.approx(
        {"law.C": 0.2, "load.max": 0.8}, abs=0.02
    )
    assert "share of load.max" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_inspect(tmp_path):
    """The cracks that are found are those that grow at least as fast as the median, and have not yet failed."""
    table = f'[risk]\ndetection = "{paris_size(30_000)} m"\ninspections = [30000]\nflights = [70000]\nrepair = "1 mm"'
    printed = answer("inspect", study_file(tmp_path, SCATTER + table), "--report", tmp_path / "page.html")
    before, by_the_end = stats.norm.cdf([math.log(n / paris_life()) / 0.3 for n in (30_000, 70_000)])
    assert printed["found"] == pytest.approx([0.5 - before], abs=0.015)
    assert printed["not_inspected"]["value"] == pytest.approx([by_the_end], abs=0.015)
    assert printed["inspected"]["low"][0] < before < printed["inspected"]["high"][0]
    assert "keys-not-used" in {x["code"] for x in printed["warning_details"]}


def test_allowable(tmp_path):
    path, plain = study_file(tmp_path, "[allowable]\npath = 'load'\nlife = 1e6"), 100 * (paris_life() / 1e6) ** (1 / 3)
    assert answer("allowable", path)["value"] == pytest.approx(plain, rel=1e-4)
    done = striation("allowable", path, "--between", 10, 100)
    assert done.returncode == 2 and "allowable.between: needs a unit" in done.stderr
    options = (
        "load",
        "--life",
        1e6,
        "--probability",
        0.1,
        "--between",
        "10 MPa",
        "100 MPa",
        "--report",
        tmp_path / "a.html",
    )
    cautious = answer("allowable", study_file(tmp_path, "[study]\nsamples = 4000\n" + SCATTER), *options)
    assert cautious["value"] == pytest.approx(plain * math.exp(-0.1 * stats.norm.ppf(0.9)), rel=0.01)
