"""Each key is described once, and that text reaches help, signatures, `striation list` and the schema."""

import doctest
import importlib
import inspect
import json
import pickle
import pydoc
import subprocess
import sys

import cloudpickle
import pytest
from typer.testing import CliRunner

import striation as st
from striation.cli.app import app
from striation.cli.schema import case_schema
from striation.keys import keys_of
from striation.laws.multi_slope import Piece
from striation.model import Model

PUBLIC = [getattr(st, name) for name in st.__all__]
TABLES = [each for each in PUBLIC if isinstance(each, type) and issubclass(each, Model)] + [Piece]
WITH_EXAMPLES = ["keys", "case", "case_file", "laws.base", "unigrow.law", "loading.rainflow"]
WITH_EXAMPLES += [f"fitting.{name}" for name in ("rates", "reduction", "law", "specimens", "interaction")]
EXPONENT = "The exponent m in the retardation factor"


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.__name__)
def test_every_key_of_a_public_table_is_described(table):
    keys = keys_of(table)
    assert {key.name for key in keys} == table.model_fields.keys() - {"type"}
    assert [key.name for key in keys if not key.description.endswith(".") or key.takes == "a value"] == []


def test_help_is_short_and_explains_the_keys():
    text = pydoc.render_doc(st.Wheeler, renderer=pydoc.plaintext)
    assert "Wheeler(*, exponent, constraint=1.0, zone='peak')" in text
    assert "exponent : a pure number, at least 0 and at most 20; required" in text and EXPONENT in text
    assert len(text.splitlines()) < 40 and "model_dump" not in text
    assert "rate(self" in pydoc.render_doc(st.Paris, renderer=pydoc.plaintext)


def test_the_signature_is_the_same_before_and_after_first_use_which_reads_no_source():
    script = (
        "import inspect, striation as st, striation.keys as keys;"
        "st.Paris(C=1e-10, m=3); assert keys._docstrings.cache_info().currsize == 0;"
        "print(inspect.signature(st.Crack)); st.Crack(a=1); print(inspect.signature(st.Crack))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == ["(*, a, c=None)"] * 2


def test_a_key_that_another_can_stand_in_for_is_not_required_by_the_signature():
    inspect.signature(st.Walker).bind(material="2024-T3")
    inspect.signature(st.RateTable).bind(file="rates.csv")


def test_a_table_without_source_keeps_what_it_inherits_and_can_be_sent_to_a_cluster():
    namespace = {"st": st, "__name__": "typed_at_a_prompt"}
    exec('class Mine(st.Crack):\n    "My own."\n    b: int = 1\n    "Lost."', namespace)
    mine = pickle.loads(cloudpickle.dumps(namespace["Mine"]))
    assert {key.name: bool(key.description) for key in keys_of(mine)} == {"a": True, "c": True, "b": False}
    assert mine.__doc__.startswith("My own.\n\nParameters") and mine.__doc__.count("Parameters") == 1


def test_the_listing_and_the_schema_have_the_same_text():
    assert EXPONENT in CliRunner().invoke(app, ["list", "wheeler"]).stdout
    (entry,) = json.loads(CliRunner().invoke(app, ["list", "wheeler", "--json"]).stdout)["interactions"]
    assert entry["keys"][0]["description"].startswith(EXPONENT) and "Parameters" not in entry["details"]
    tables = case_schema()["properties"]
    assert EXPONENT in json.dumps(tables["interaction"]) and "Parameters" not in json.dumps(tables)
    block = tables["load"]["oneOf"][1]["properties"]["blocks"]["items"]
    for table, schema in ((st.Stop, tables["stop"]), (st.Block, block)):
        assert all(schema["properties"][key.name]["description"] == key.description for key in keys_of(table))


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_docstrings(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(importlib.import_module(f"striation.{module}"))
    assert attempted and not failed
