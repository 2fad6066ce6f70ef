"""What `striation fit` prints is pasted into a case file, and run."""

import json
import os
import sys
from pathlib import Path

import command
import numpy as np
import pytest

from striation.cli import main

TEST = '[geometry]\ntype = "centre-crack"\n[load]\nmax = "100 MPa"\nratio = 0\n'
CASE = TEST + '[crack]\na = "1 mm"\n[stop]\na = "10 mm"\n'
LIFE = 77_663.4  # in closed form, for C = 1e-10 and m = 3
LUCK = np.array([-0.2, -0.1, 0.0, 0.0, 0.1, 0.2])


@pytest.fixture
def striation(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with a test and its readings, and gives what it prints."""
    monkeypatch.chdir(tmp_path)
    Path("test.toml").write_text(TEST)
    a = np.geomspace(1, 10, 100)
    rows = ["Specimen;a [mm];Cycles"]
    for name, (luck, m) in enumerate(zip(LUCK, [3.1, 2.9, 3, 3, 2.9, 3.1], strict=True)):
        cycles = LIFE * np.exp(luck) * (1 - a ** (1 - m / 2)) / (1 - 10 ** (1 - m / 2))
        rows += [f"S{name};{size};{abs(count)}".replace(".", ",") for size, count in zip(a, cycles, strict=True)]
    Path("readings.csv").write_text("\n".join(rows), encoding="utf-16")

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["striation", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        assert (stop.value.code or 0) == status, printed.err
        return printed.err if status else printed.out

    return run


def test_from_readings_to_a_life(striation):
    striation("fit", "rates", "readings.csv", "test.toml", "--out", "rates.xlsx", "--plot", "rates.png")
    Path("case.toml").write_text(CASE + striation("fit", "law", "paris", "rates.xlsx", "--plot", "law.svg"))
    assert json.loads(striation("run", "case.toml", "--json"))["cycles"] == pytest.approx(LIFE, rel=2e-3)
    assert Path("rates.png").stat().st_size and Path("law.svg").stat().st_size


def test_rates_on_the_screen_and_as_json(striation):
    assert "da/dN (m/cycle)" in striation("fit", "rates", "readings.csv", "test.toml")
    rates = json.loads(striation("fit", "rates", "readings.csv", "test.toml", "--method", "polynomial", "--json"))
    assert len(rates["rate"]) == len(rates["specimen"]) == 6 * 94


def test_law_options(striation):
    Path("r.txt").write_text("0 0.75\n1e-9 2 1.9\n1e-4 10 5\n8e-4 20 10\n64e-4 40 20\n")
    units = ["--rate-unit", "mm/cycle", "--k-unit", "MPa*m^0.5", "--min-rate", "1e-4 mm/cycle"]
    fit = json.loads(striation("fit", "law", "walker", "r.txt", *units, "--fix", "m=3", "--json"))
    assert fit["constants"] == pytest.approx({"C": 1e-7, "gamma": 0.5})
    assert (fit["points"], fit["rate_unit"], np.shape(fit["covariance"])) == (6, "mm/cycle", (2, 2))
    assert "give rate_unit" in striation("fit", "law", "walker", "r.txt", status=2)
    assert "needs a unit" in striation("fit", "law", "forman", "r.txt", *units, "--fix", "toughness=90", status=2)
    assert "KEY=VALUE" in striation("fit", "law", "forman", "r.txt", *units, "--fix", "m", status=2)


def test_a_study_takes_the_specimens_as_printed(striation):
    tables = striation("fit", "specimens", "readings.csv", "test.toml", "--plot", "specimens.png")
    Path("case.toml").write_text(CASE + tables)
    cycles = json.loads(striation("study", "case.toml", "--json"))["cycles"]
    assert cycles["median"] == pytest.approx(LIFE, rel=0.01)
    assert cycles["std"] / cycles["mean"] == pytest.approx(LUCK.std(ddof=1), rel=0.05)
    assert len(json.loads(striation("fit", "specimens", "readings.csv", "test.toml", "--json"))["specimens"]) == 6


def test_a_fitted_interaction_gives_the_measured_life(striation):
    blocks = "blocks = [{max = 1.5, min = 0}, {max = 0.9, min = 0, count = 99}]\nscale"
    case = CASE.replace("ratio = 0\n", "").replace("max", blocks) + '[material]\nyield_strength = "450 MPa"\n'
    case += '[law]\ntype = "paris"\nC = 1e-10\nm = 3\nrate_unit = "m/cycle"\nk_unit = "MPa*m^0.5"\n'
    Path("case.toml").write_text(case)
    table = striation("fit", "interaction", "case.toml", "--model", "wheeler", "--cycles", "2e5", "--cycles", "4.5e5")
    Path("case.toml").write_text(case + table)
    assert json.loads(striation("run", "case.toml", "--json"))["cycles"] == pytest.approx(3e5, rel=1e-3)


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (TEST.replace("centre", "center"), "geometry.type: 'center-crack' is not known"),
        (TEST.replace('"100 MPa"', "100"), "load.max: needs a unit"),
        (TEST.partition("[load]")[0], "needs a [load] table"),
    ],
)
def test_a_bad_test_file(striation, test, message):
    Path("test.toml").write_text(test)
    assert message in striation("fit", "rates", "readings.csv", "test.toml", status=2)


def test_an_input_is_never_overwritten(striation):
    assert "already an input" in striation(
        "fit", "rates", "readings.csv", "test.toml", "--out", "readings.csv", status=2
    )


def test_fit_and_count_say_how_they_read_a_file(striation):
    (read,) = json.loads(striation("fit", "rates", "readings.csv", "test.toml", "--json"))["read"]
    assert read.startswith("readings.csv: 600 rows from line 2; a from column 'a [mm]', in mm; cycles from")
    striation("fit", "rates", "readings.csv", "test.toml", "--out", "rates.csv")
    assert "594 rows" in json.loads(striation("fit", "law", "paris", "rates.csv", "--json"))["read"][0]
    Path("load.csv").write_text("t,F (kN)\n0,1\n1,5\n")
    assert "2 rows from line 2; load from column 'F (kN)', in kN; not used: column 't'" in striation(
        "count", "load.csv"
    )


def test_output_in_a_code_page_that_lacks_a_letter(tmp_path):
    (tmp_path / "test.toml").write_text(TEST)
    (tmp_path / "a.csv").write_text("specimen,N,a (mm)\n\u03b2,0,5\n\u03b2,500,6\n", encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = command.striation("fit", "rates", tmp_path / "a.csv", tmp_path / "test.toml", env=environment)
    assert done.stdout.split()[-5::4] == ["\\u03b2", "2e-06"]
    assert "read: " in done.stderr and "2 rows" in done.stderr
