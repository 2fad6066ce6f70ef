"""`striation list`."""

import json

import pytest
from typer.testing import CliRunner

import striation as st
from striation.cli.app import app
from striation.materials.library import MATERIALS
from striation.registry import GEOMETRIES, INTERACTIONS, LAWS


def listed(*arguments):
    return CliRunner().invoke(app, ["list", *arguments], catch_exceptions=False).stdout


def keys_of(name, group):
    return {key["name"]: key for key in json.loads(listed(name, "--json"))[group][0]["keys"]}


@pytest.mark.parametrize(
    ("group", "models"), [("geometries", GEOMETRIES), ("laws", LAWS), ("interactions", INTERACTIONS)]
)
def test_every_type_is_listed_with_all_its_keys_and_its_public_class(group, models):
    entries = json.loads(listed(group, "--json"))[group]
    for entry, model in zip(entries, models, strict=True):
        assert getattr(st, entry["class"]) is model
        assert {key["name"] for key in entry["keys"]} == model.model_fields.keys() - {"type"}
        assert all(key["takes"] != "a value" for key in entry["keys"])
        assert entry["summary"]
        assert entry["source"] or entry["name"] == "none"
        assert entry["class"] in listed(entry["name"])


def test_keys_come_with_units_ranges_and_defaults():
    keys = keys_of("arcan", "geometries")
    assert (keys["angle"]["range"], keys["angle"]["required"]) == ("at least 0 deg and at most 90 deg", True)
    assert (keys["width"]["takes"], keys["width"]["unit"]) == ("a length", "m")
    assert (keys["equivalent"]["default"], keys["thickness"]["required"]) == ("quadratic", False)
    assert keys_of("walker", "laws")["gamma"]["unless"] == "ratio_exponent"
    assert [keys_of("nasgro", "laws")[key]["unless"] for key in ("threshold", "toughness")] == ["dk1", "k1c"]


def test_a_nasgro_material_shows_both_forms_of_its_threshold():
    keys = json.loads(listed("2024-T3", "--json"))["materials"][0]["constants"]["nasgro"]["keys"]
    assert (keys["dk1"], keys["threshold"]) == ("1.22 ksi*in^0.5", "2.914 ksi*in^0.5")


def test_a_name_that_two_groups_share_shows_both():
    assert list(json.loads(listed("table", "--json"))) == ["geometries", "laws"]


@pytest.mark.parametrize("name", MATERIALS)
def test_a_material_comes_with_its_source_and_the_caution(name):
    assert name in listed()
    assert "not design data" in listed(name)
    assert "source" in listed(name.lower())


def test_an_unknown_name():
    with pytest.raises(st.InputError, match="did you mean 'geometries'"):
        listed("geometry")
