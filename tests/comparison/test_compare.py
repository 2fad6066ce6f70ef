"""`compare` and `striation compare`."""

import json

import pytest
from cases import CASE_FILE, INFINITE_PLATE, ONE_IN_A_HUNDRED, WALKER, YIELD_450, codes, texts_of
from command import answer, striation
from generated import points

import striation as st

STRONG = st.Material(yield_strength=450, tensile_strength=520)
CASE = INFINITE_PLATE.replace(law=WALKER, load=ONE_IN_A_HUNDRED, material=STRONG, stop=st.Stop(a="3 mm"))
TABLES = {
    "none": st.NoInteraction(),
    "wheeler": st.Wheeler(exponent=1.5),
    "willenborg": st.Willenborg(shutoff_ratio=3),
    "strip-yield": st.StripYield(constraint=2),
}


def test_each_life_is_that_of_a_run_under_the_model():
    found = st.compare(CASE)
    lives = {name: st.grow(CASE.replace(interaction=table)).cycles for name, table in TABLES.items()}
    assert {name: result.cycles for name, result in found.results.items()} == lives
    assert found.summary()["models"]["wheeler"]["ratio"] == lives["wheeler"] / lives["none"]
    assert found.assumed["wheeler"] == "exponent = 1.5 (customary), constraint = 1, zone = peak"
    assert found.left_out.keys() == {"unigrow"}
    assert "wheeler, willenborg, strip-yield" in texts_of(found, "customary-constants")[0]


def test_the_cases_own_model_keeps_its_keys_and_an_option_replaces_one():
    case = CASE.replace(interaction=st.Willenborg(shutoff_ratio=2.5, constraint=2))
    found = st.compare(case, exponent=1, constraint=1.5)
    assert found.results["willenborg"].case == case
    assert "the case's own" in found.assumed["willenborg"]
    assert found.results["strip-yield"].case.interaction == st.StripYield(constraint=1.5)
    assert "customary-constants" not in codes(found)
    changed = st.compare(case, shutoff_ratio=4).results["willenborg"].case.interaction
    assert changed == st.Willenborg(shutoff_ratio=4, constraint=2)
    with pytest.raises(st.InputError, match="shutoff_ratio: must be above 1"):
        st.compare(case, shutoff_ratio=0.5)
    with pytest.raises(st.InputError, match="case: must be a Case"):
        st.compare("case.toml")


@pytest.mark.parametrize(
    ("material", "missing"),
    [(None, dict.fromkeys(list(TABLES)[1:], "yield_strength")), (YIELD_450, {"strip-yield": "tensile_strength"})],
)
def test_a_model_is_left_out_with_the_key_that_it_needs(material, missing):
    found = st.compare(CASE.replace(material=material))
    keys = {name: reason.split(":")[0] for name, reason in found.left_out.items()}
    assert keys == {name: f"material.{key}" for name, key in missing.items()} | {"unigrow": "law.type"}
    assert found.results.keys() == TABLES.keys() - missing.keys()


def test_unigrow_runs_with_its_own_law_or_from_a_table():
    own = CASE.replace(law=st.UniGrow(material="7075-T6", C=4e-10, m=3))
    found = st.compare(own)
    assert not found.left_out
    assert found.results["unigrow"].cycles == st.grow(own).cycles > found.results["none"].cycles
    assert not any(found.results[name].case.law.memory for name in TABLES)
    table = CASE.replace(law=st.RateTable(points=points(1), rate_factor=2), load=st.ConstantAmplitude(max=150, ratio=0))
    assert st.compare(table).left_out["unigrow"].startswith("material.name")
    named = table.replace(material=st.Material(name="7075-T651"))
    assert st.compare(named).results["unigrow"].case.law == st.UniGrow(
        material="7075-T651", points=points(1), rate_factor=2
    )
    with_threshold = named.replace(law=st.RateTable(points=points(1), threshold=1))
    assert st.compare(with_threshold).left_out["unigrow"].startswith("law.threshold")


def test_a_warning_names_its_models_unless_all_have_it():
    found = st.compare(CASE.replace(load=st.Spectrum(sequence=[150, -50, 90, 0, 90, 0])))
    assert texts_of(found, "underloads-ignored")[0].endswith("(under wheeler, willenborg)")
    assert len(texts_of(found, "no-toughness")) == 1
    assert "(under" not in texts_of(found, "no-toughness")[0]


def test_a_life_that_has_not_ended_has_no_ratio(tmp_path):
    load = st.ConstantAmplitude(max=60, ratio=0, overloads=[{"at_a": "2 mm", "max": 200}])
    found = st.compare(CASE.replace(load=load, title="<b>$x"))
    arrested = found.summary()["models"]["willenborg"]
    assert (arrested["stop"], arrested["cycles"], arrested["ratio"]) == ("no-growth", None, None)
    found.report(tmp_path / "models.html")
    assert "&lt;b&gt;$x" in (tmp_path / "models.html").read_text()
    limited = st.compare(CASE.replace(stop=st.Stop(cycles=1000)))
    assert {model["ratio"] for model in limited.summary()["models"].values()} == {None}
    assert "cycle-limit, a = 1.0" in repr(limited)


def test_the_command(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text(CASE_FILE.replace("[material]", '[material]\ntensile_strength = "670 MPa"'))
    printed = answer("compare", path, "--constraint", 1.5)
    assert printed == json.loads(json.dumps(st.compare(st.load_case(path), constraint=1.5).summary()))
    assert list(printed["models"]) == list(TABLES)
    assert len({(model["cycles"], model["stop"]) for model in printed["models"].values()}) == 1  # constant amplitude
    done = striation("compare", path, "--plot", tmp_path / "models.png", "--report", tmp_path / "models.html")
    assert [line.split()[0] for line in done.stdout.splitlines() if line[0] != " "] == ["model", *TABLES, "unigrow"]
    assert (tmp_path / "models.png").read_bytes().startswith(b"\x89PNG")
    assert "Left out. law.type" in (tmp_path / "models.html").read_text()
