"""What a release promised stays. The files here are added to at a release, and never changed."""

import json
import shutil
from pathlib import Path

import pytest
from command import answer
from compatibility.surface import surface

import striation as st

HERE = Path(__file__).parent
LIFE = 89_541  # of v1/case.toml, as a peer gives it


def fields(value, path=""):
    """Every path into a JSON value."""
    if isinstance(value, dict):
        return {path}.union(*(fields(entry, f"{path}.{key}") for key, entry in value.items()))
    return fields(value[0], path) if isinstance(value, list) and value else {path}


def test_names_arguments_keys_and_flags():
    today = surface()
    # What was required may become optional.
    today |= {line.replace(", optional", "").removesuffix(" optional") for line in today}
    assert set((HERE / "promised.txt").read_text().splitlines()) - today == set()


@pytest.mark.parametrize("command", ["run", "sif", "count", "study"])
def test_json_fields(command):
    printed = answer(command, HERE / "v1" / ("block.txt" if command == "count" else "case.toml"))
    assert fields(json.loads((HERE / "v1" / f"{command}.json").read_text())) <= fields(printed)


def test_a_stored_case_and_result():
    result = st.load_result(HERE / "v1" / "result.striation")
    assert result.case == st.load_case(HERE / "v1" / "case.toml")
    assert result.summary().items() >= json.loads((HERE / "v1" / "run.json").read_text()).items()
    assert (result.version, result.history.cycles[-1]) == ("0.1.0", result.cycles)
    assert st.grow(result.case).cycles == pytest.approx(LIFE, rel=1e-3)


def test_a_stored_study_and_its_seed(tmp_path):
    study = st.load_study(shutil.copytree(HERE / "v1" / "study", tmp_path / "study"))
    assert study.summary()["cycles"] == pytest.approx(json.loads((HERE / "v1" / "study.json").read_text())["cycles"])
    # Life goes as 1 / (C scale^3), so the inputs that the seed gives today are those of the stored lives.
    expected = LIFE * 1e-10 / study.inputs["law.C"] * (150 / study.inputs["load.scale"]) ** 3
    assert study.cycles == pytest.approx(expected, rel=1e-3)
    assert st.run_study(HERE / "v1" / "case.toml").cycles == pytest.approx(study.cycles, rel=1e-4)
