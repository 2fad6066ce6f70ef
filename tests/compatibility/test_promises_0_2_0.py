"""What 0.2.0 added to the promises. Its files are in v1-0.2.0, and are never changed."""

import json
import re
import shutil
from pathlib import Path

import pytest
from command import answer
from compatibility.surface import surface
from compatibility.test_promises import fields

import striation as st

HERE = Path(__file__).parent / "v1-0.2.0"
CASES = {"run": "hole", "assess": "hole", "compare": "hole", "allowable": "allowable"}
CASES |= dict.fromkeys(("study", "risk", "update", "inspect", "sensitivity"), "fleet")


def stored(name):
    return json.loads((HERE / f"{name}.json").read_text())


def test_names_arguments_keys_and_flags():
    today = surface()
    today |= {line.replace(", optional", "").removesuffix(" optional") for line in today}
    assert set((HERE / "promised.txt").read_text().splitlines()) - today == set()


def test_members_of_the_answers_that_have_no_public_class():
    answers = {
        "assess_sweep": st.assess_sweep(st.load_case(HERE / "hole.toml"), {"inspection.detectable": [0.003]}),
        "failure_by": st.run_study(HERE / "fleet.toml").failure,
        "risk": st.run_risk(HERE / "fleet.toml"),
        "update": st.run_update(HERE / "fleet.toml"),
    }
    for name, members in stored("members").items():
        assert set(members) <= set(dir(answers[name])), name


def test_warning_codes():
    documented = re.findall(r"`([a-z0-9-]+)`", (HERE.parents[2] / "docs" / "warnings.md").read_text(encoding="utf-8"))
    assert set((HERE / "codes.txt").read_text().split()) <= set(documented)


@pytest.mark.parametrize("command", CASES)
def test_json_fields(command):
    assert fields(stored(command)) <= fields(answer(command, HERE / f"{CASES[command]}.toml"))


def test_a_stored_result_with_missions_channels_and_an_opening_load():
    result = st.load_result(HERE / "result.striation")
    assert result.case == st.load_case(HERE / "hole.toml")
    assert result.summary().items() >= stored("run").items()
    assert (result.version, result.history.hours[-1]) == ("0.2.0", pytest.approx(result.hours))
    assert result.history.kop_c.shape == result.history.c.shape


def test_a_stored_study_with_hours_and_a_small_probability(tmp_path):
    summary = st.load_study(shutil.copytree(HERE / "study", tmp_path / "study")).summary()
    for field in ("cycles", "flights", "hours", "probability_of_failure"):
        assert summary[field].items() >= stored("study")[field].items()
