"""Reports, notebooks, stored results, starter files and the schema."""

import io
import json
import os
import shutil
import subprocess
import tomllib
import zipfile
from html.parser import HTMLParser

import jsonschema
import numpy as np
import pytest
from cases import CASE_FILE, SURFACE

import striation as st
from striation.cli.schema import case_schema
from striation.cli.starter import starter_case
from striation.examples import all_examples
from striation.model import type_name
from striation.registry import GEOMETRIES

TITLE = "<script>document.title='run'</script> $x^$ & <img src=x>"
SCHEMA = json.loads(json.dumps(case_schema(), allow_nan=False))
STARTERS = [type_name(kind) for kind in GEOMETRIES if kind is not st.CustomGeometry]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.toml").write_text(f'title = "{TITLE}"  # </pre><script>\n{CASE_FILE}')
    return st.load_case(tmp_path / "case.toml")


@pytest.mark.parametrize("make", [st.grow, lambda case: st.sweep(case, {"load.ratio": [0.1, 0.5]})])
def test_a_report_is_whole_self_contained_and_keeps_text_as_text(case, tmp_path, make):
    result = make(case)
    result.report(tmp_path / "report.html")
    report, notebook = Page((tmp_path / "report.html").read_text(encoding="utf-8")), Page(result._repr_html_())
    for page in (report, notebook):
        assert "script" not in page.tags and [address[:14] for address in page.addresses] == ["data:image/png"]
        assert result.warnings and all(text in page.text for text in [TITLE, *result.warnings])
    assert all(text in report.text for text in (CASE_FILE, st.__version__, "Newman and Raju", "Paris and Erdogan"))
    assert "svg" in report.tags


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_browser_shows_and_prints_the_report(case, tmp_path):
    st.grow(case).report(tmp_path / "report.html")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync"
    browser = ["chromium", *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    browser += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0) + [(tmp_path / "report.html").as_uri()]
    shown = subprocess.run([*browser, "--dump-dom"], capture_output=True, text=True, check=True, timeout=120).stdout
    assert "<title>&lt;script&gt;" in shown and "155,684" in shown
    subprocess.run(
        [*browser, f"--print-to-pdf={tmp_path / 'report.pdf'}"], capture_output=True, check=True, timeout=120
    )
    assert 1 <= (tmp_path / "report.pdf").read_bytes().count(b"/Type /Page\n") <= 4


def test_a_result_without_growth_can_be_plotted_and_reported(tmp_path):
    st.grow(SURFACE.replace(law=st.Paris(C=1e-10, m=3, threshold=50))).report(tmp_path / "report.html")
    assert "no-growth" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("example", all_examples(), ids=lambda example: example.name)
def test_a_saved_result_needs_no_other_file_and_gives_the_same_life(example, tmp_path):
    (tmp_path / "inputs").mkdir()
    copies = [shutil.copy(path, tmp_path / "inputs") for path in example.files]
    result = st.grow(st.load_case(copies[0]))
    shutil.rmtree(tmp_path / "inputs")
    result.save(tmp_path / "saved")
    again = st.load_result(tmp_path / "saved")
    assert (again.case, again.summary(), repr(again)) == (result.case, result.summary(), repr(result))
    np.testing.assert_equal(again.history.columns(), result.history.columns())
    assert st.grow(again.case).cycles == result.cycles
    jsonschema.validate(tomllib.loads(example.files[0].read_text(encoding="utf-8")), SCHEMA)


def test_a_damaged_or_newer_result_is_refused(tmp_path):
    path = tmp_path / "saved"
    st.grow(SURFACE).save(path)
    whole = path.read_bytes()
    for damaged in (b"", whole[: len(whole) // 2], whole[:300] + bytes(50) + whole[350:]):
        path.write_bytes(damaged)
        with pytest.raises(st.InputError, match="damaged"):
            st.load_result(path)
    with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'"format_version": 1', b'"format_version": 99'))
    with pytest.raises(st.InputError, match="format version 99"):
        st.load_result(path)


@pytest.mark.parametrize("name", STARTERS)
def test_each_starter_file_runs_and_meets_the_schema(name, tmp_path):
    (tmp_path / "case.toml").write_text(starter_case(name))
    result = st.grow(st.load_case(tmp_path / "case.toml"))
    assert result.stop == "size" and not any("range" in text for text in result.warnings)
    jsonschema.validate(tomllib.loads(starter_case(name)), SCHEMA)


@pytest.mark.parametrize(
    ("old", "new"),
    [("thickness", "thicknes"), ('"11 mm"', "11"), ("paris", "parris"), ("m = 3.99", "m = -1"), ("ratio", "r")],
)
def test_the_schema_catches_slips(old, new):
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    jsonschema.validate(tomllib.loads(CASE_FILE), SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(CASE_FILE.replace(old, new, 1)), SCHEMA)


def test_a_report_says_how_a_file_was_read(tmp_path):
    (tmp_path / "y.csv").write_text("Crack length (in),Beta,Source\n0.01,1,FE\n1,1,FE\n")
    load, law = st.ConstantAmplitude(max=100, ratio=0), st.Paris(C=1e-10, m=3)
    case = st.Case(geometry=st.FactorTable(file=tmp_path / "y.csv"), crack=st.Crack(a=1e-3), law=law, load=load)
    st.grow(case).report(tmp_path / "report.html")
    read = (
        "2 rows from line 2; a from column 'Crack length (in)', in in; Y from column 'Beta'; not used: column 'Source'"
    )
    assert read in Page((tmp_path / "report.html").read_text(encoding="utf-8")).text
