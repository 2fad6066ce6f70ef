"""How each file was read, and its warnings, reach the result of a case."""

import zipfile

import pytest

import striation as st
from striation.core.warning import detail

CASE = """
geometry = {type = "edge-crack", width = "20 mm", residual_stress = {file = "profile.csv"}}
crack = {a = "1 mm"}
law = {type = "table", file = "rates.csv"}
load = {file = "load.csv"}
stop = {a = "2 mm"}
study = {rows = "rows.csv"}
"""


@pytest.fixture
def case_file(saved):
    saved("# scaled by 2\nx (mm),stress (MPa)\n0,0\n20,0\n", "profile.csv")
    saved("# scaled by 3\nR,dK (MPa m^0.5),da/dN (m/cycle)\n0,1,1e-10\n0,100,1e-4\n", "rates.csv")
    saved("max (MPa),min (MPa)\n100,0\n", "load.csv")
    saved("id,load.scale (MPa)\n7,1\n8,2\n", "rows.csv")
    return saved(CASE, "case.toml")


def test_warnings_and_accounts_of_every_file(case_file, tmp_path):
    result = st.grow(st.load_case(case_file))
    assert [detail(text).code for text in result.warnings].count("remark-not-applied") == 2
    result.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(read in page for read in ("profile.csv: 2 rows", "rates.csv: 2 rows", "load.csv: 1 rows"))


def test_a_study_leaves_out_the_numbers_of_its_rows(case_file):
    first, second = st.run_study(case_file).cycles
    assert first / second == pytest.approx(2**3, rel=1e-3)


def test_a_stored_result_opens_with_a_unit_that_is_now_refused(case_file, tmp_path):
    result = st.grow(st.load_case(case_file))
    result.save(tmp_path / "new.striation")
    with zipfile.ZipFile(tmp_path / "new.striation") as new, zipfile.ZipFile(tmp_path / "old.striation", "w") as old:
        for name in new.namelist():
            old.writestr(name, new.read(name).replace(b"m/cycle", b"m/turn"))
    opened = st.load_result(tmp_path / "old.striation")
    assert (opened.case.law.rate_unit, opened.cycles) == ("m/turn", result.cycles)
