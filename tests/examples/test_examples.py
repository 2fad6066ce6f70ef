"""The shipped examples, through the command line."""

import json
import tomllib

import numpy as np
import pytest
from typer.testing import CliRunner

import striation as st
from striation.cli.app import app
from striation.examples import all_examples, find_example

EXAMPLES = {example.name: example for example in all_examples()}
# From the papers' equations, worked independently: one life, or a study's least, median and greatest.
LIVES = {
    "surface-crack": [155_684],
    "corner-crack-311": [123_966],
    "corner-crack-241": [267_503],
    "corner-crack-ratios": [26_650, 38_516, 156_214],
    "corner-crack-thicknesses": [39_463, 47_905, 54_572],
    "threaded-bar": [21_813],
    "arcan-30": [43_779],
    "arcan-75": [21_071],
}


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def answer(*arguments):
    return json.loads(command(*arguments, "--json"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_runs_from_the_package_and_alike_after_copying(name, tmp_path):
    shipped = answer("example", name)
    case_file = answer("example", name, "--copy", tmp_path / "new" / "folder")["files"][0]
    assert answer("study" if EXAMPLES[name].is_study else "run", case_file) == shipped
    cycles = shipped["cycles"]
    lives = [cycles[key] for key in ("min", "median", "max")] if EXAMPLES[name].is_study else [cycles]
    assert min(lives) > 1000
    if name in LIVES:
        assert lives == pytest.approx(LIVES[name], rel=1e-3)


def test_the_list_names_them_all():
    assert [entry["name"] for entry in answer("example")["examples"]] == list(EXAMPLES)
    assert all(name in command("example") for name in EXAMPLES)


def test_the_first_example_is_free_of_warnings():
    assert (answer("example", "spectrum")["warnings"], answer("example", "spectrum")["stop"]) == ([], "size")
    assert "synthetic" in command("example", "spectrum")


def test_the_k_example_gives_the_first_row_of_the_papers_table():
    k = answer("sif", EXAMPLES["surface-crack-k"].files[0])
    assert (k["a"], k["c"]) == pytest.approx((6.556, 7.419), rel=2e-4)


def test_the_lug_has_its_papers_reversals_and_clipping_shortens_its_life():
    whole, clipped = (tomllib.loads(EXAMPLES[name].files[0].read_text()) for name in ("lug", "lug-clipped"))
    assert clipped["load"].pop("clip") == 0.8
    assert whole | {"title": ""} == clipped | {"title": ""}
    points = np.loadtxt(EXAMPLES["lug"].files[1])
    assert len(points) == 2154
    assert np.all(np.diff(points)[1:] * np.diff(points)[:-1] < 0)
    assert answer("example", "lug-clipped")["cycles"] < answer("example", "lug")["cycles"]


def test_cold_work_is_all_that_differs_between_the_holes_and_it_lengthens_the_life():
    names = "fastener-hole", "fastener-hole-cold-worked"
    plain, worked = (tomllib.loads(EXAMPLES[name].files[0].read_text()) for name in names)
    del worked["geometry"]["residual_stress"]
    assert plain | {"title": "", "description": ""} == worked | {"title": "", "description": ""}
    assert answer("example", names[0])["hours"] < answer("example", names[1])["hours"]


def test_every_spectrum_says_that_it_is_synthetic():
    assert all(path.read_text().startswith("# Synthetic") for e in EXAMPLES.values() for path in e.files[1:])


@pytest.mark.parametrize("name", ["threaded-bar", "threaded-bar-cracks"])
def test_it_plots(name, tmp_path):
    command("example", name, "--plot", tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_copying_replaces_nothing(tmp_path):
    command("example", "lug", "--copy", tmp_path)
    command("example", "lug-clipped", "--copy", tmp_path)  # shares its spectrum with the first
    (tmp_path / "synthetic-short.txt").write_text("mine")
    with pytest.raises(st.InputError, match=r"synthetic-short\.txt: exists already"):
        command("example", "spectrum", "--copy", tmp_path)
    assert (tmp_path / "synthetic-short.txt").read_text() == "mine"
    assert not (tmp_path / "spectrum.toml").exists()


def test_copying_without_a_name_takes_them_all(tmp_path):
    command("example", "--copy", tmp_path)
    assert {path.stem for path in tmp_path.glob("*.toml")} == set(EXAMPLES)


def test_refusals(tmp_path):
    with pytest.raises(st.InputError, match="did you mean 'spectrum'"):
        find_example("spektrum")
    with pytest.raises(st.InputError, match="--plot"):
        command("example", "--plot", tmp_path / "plot.png")
    (tmp_path / "file").write_text("")
    with pytest.raises(st.InputError, match="cannot copy"):
        command("example", "lug", "--copy", tmp_path / "file")
