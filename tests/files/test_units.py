"""One grammar of units for case files, headings and comments."""

import math
import tomllib
from pathlib import Path

import pytest

import striation as st
from striation.case_file import case_from_tables
from striation.core.quantities import parse_unit
from striation.files import read_load, read_measurements, read_profile, read_rates
from striation.files.tabular.headings import parse_heading

KSI, INCH, ROOT_MM = 6.894757293, 0.0254, math.sqrt(1e-3)
SPELLINGS = {
    (1e-3, "length"): "mm per cycle|mm cycle^-1|mm*cycle**-1|mm\u00b7cycle\u207b\u00b9|MM/CYCLE|mm/cyc.|mm/c|mm.cycle-1"
    "|millimetres per cycle|m/kcycle|m/1000 cycles|mm / Cycles|mm cycles^(-1)",
    (1e-9, "length"): "nm/cycle|mm/Mcycle|mm per million cycles|\u00b5m/kcycle",
    (1, "stress"): "N/mm2|N/mm\u00b2|N mm-2|n/mm^2|MN/m2|MPA|Mpa|N*mm**-2",
    (10, "stress"): "daN/mm2|kN/cm2",
    (KSI, "stress"): "KSI|kip per square inch|kip/in2|kips/inch^2",
    (1e-3, "force"): "KN|kn|k N",
    (1, "K"): "MPa.m1/2|MPa m^1/2|MPa\u221am|MPa-m^0.5|MPa m\u00bd|MPasqrt(m)|MPam0.5|MPa(m)^0.5|MN/m^3/2|MN m^-1.5"
    "|MPa m^(1/2)|MPa m^{1/2}|MPa_sqrt_m|MPa m^0,5|MN.m-3/2|MPa root m|MPa m^.5",
    (ROOT_MM, "K"): "N/mm^3/2|N/mm3/2|N/mm^(3/2)|N mm^-1.5|N/mm2*sqrt(mm)|MPa*mm^0.5",
    (1000 * ROOT_MM, "K"): "kN/mm^1.5",
    (KSI * math.sqrt(INCH), "K"): "ksi-in^1/2|KSI SQRT(IN)|ksi\u221ain|kip/in^1.5",
}
CASE = """
geometry = {type = "centre-crack"}
crack = {a = "1 mm"}
law = {type = "paris", C = 1e-7, m = 3, rate_unit = "mm per cycle", k_unit = "MPa.m1/2"}
load = {max = "100 N/mm2", ratio = 0}
stop = {a = "10 MM"}
"""


@pytest.mark.parametrize(
    ("text", "unit"), [(text, unit) for unit, texts in SPELLINGS.items() for text in texts.split("|")]
)
def test_a_case_and_a_heading_read_a_unit_alike(text, unit):
    heading = parse_heading(f"value ({text})")
    expected = (pytest.approx(unit[0]), unit[1])
    assert (parse_unit(text), parse_unit(heading.unit), heading.multiplier) == (expected, expected, 1)


@pytest.mark.parametrize("text", ["mm/turn", "mm/revolution", "mm/rad", "mm*cycle", "mm/cycle/cycle", "MPa*deg"])
def test_an_angle_inside_a_unit_is_refused(text):
    with pytest.raises(ValueError, match="an angle"):
        parse_unit(text)


def test_rare_units_and_counts():
    assert parse_unit("furlong per cycle") == (pytest.approx(201.168, rel=1e-5), "length")
    assert parse_unit("kilogram_force/mm2") == (pytest.approx(9.80665), "stress")
    assert parse_unit("mN") == (pytest.approx(1e-9), "force")
    assert parse_unit("cycle") == (1, "number")


def test_a_life_in_these_spellings(saved):
    assert st.grow(st.load_case(saved(CASE, "case.toml"))).cycles == pytest.approx(77_663, abs=1)


def test_a_stored_case_opens_with_a_unit_that_is_now_refused():
    tables = tomllib.loads(CASE.replace("per cycle", "/ turn"))
    with pytest.raises(st.InputError, match=r"law\.rate_unit: .*angle"):
        case_from_tables(tables, Path())
    case = case_from_tables(tables, Path(), stored=True)
    assert (case.law.rate_unit, st.grow(case).cycles) == ("mm / turn", pytest.approx(77_663, abs=1))


@pytest.mark.parametrize(
    "remark",
    [
        "# Units: x (in), stress (ksi)",
        "# units: in, ksi",
        "# Units: x \uff08in\uff09, stress \uff08ksi\uff09",
        "# Units: inch ksi",
        "# x in inches; stress in ksi",
        "# Depth [in] and residual stress [KSI]",
        "# Units: x = in, stress = ksi\n# Plate width (mm): 20\n# Yield stress (MPa)",
        "All dimensions in inches\nStresses in ksi",
    ],
)
def test_a_profile_takes_its_units_from_remarks(saved, remark):
    profile = read_profile(saved(f"{remark}\nx,stress\n0,-11.5\n0.5,2.5\n"))
    assert (profile.x_unit, profile.stress_unit, profile.notes) == ("in", "ksi", ())


@pytest.mark.parametrize("remark", ["Units: in", "crack length in inches", "a [in]", "Unit = inch", "in inches"])
def test_readings_take_their_unit_from_remarks(saved, remark):
    assert read_measurements(saved(f"# {remark}\nN,a\n0,0.5\n100,0.6\n")).a_unit == "in"


@pytest.mark.parametrize(
    "content",
    [
        "time,Stress (ksi) gauge 3\n0,1\n1,5\n",
        "time,value,unit\n0,1,ksi\n1,5,ksi\n",
        "# stresses in ksi\n1\n5\n",
        "# Units: force (kN), stress (ksi)\ntime,stress\n0,1\n1,5\n",
    ],
)
def test_the_unit_of_a_load_wherever_it_stands(saved, content):
    assert read_load(saved(content)).unit == "ksi"


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (read_load, "# Units: MPa\n1\n5\n# Units: ksi\n2\n7\n"),
        (read_profile, "x (mm),stress (MPa)\n0,1\n1,5\n# stress in ksi\n2,3\n"),
        (read_rates, "R,dK (MPa m^0.5),da/dN (m/cycle)\n0,3,1e-9\n0,6,1e-8\n# Units: mm/cycle\n0.5,3,2e-6\n"),
    ],
)
def test_a_change_of_unit_amid_the_rows_is_refused(saved, read, content):
    with pytest.raises(st.InputError, match="line 4: a comment states"):
        read(saved(content))


@pytest.mark.parametrize(
    ("path", "hint"),
    [
        (r'"C:\Users\me\loads.csv"', "with /, or in single quotes"),
        (r'"data\loads.csv"', "with /, or in single quotes"),
        (r'"data\test.csv"', r"data\test.csv: no such file; between double quotes \t became a tab"),
        (r'"data\new\run.csv"', r"\n became a line break"),
    ],
)
def test_a_windows_path_gets_a_hint(saved, path, hint):
    case = saved(CASE.replace('max = "100 N/mm2", ratio = 0', f"file = {path}"), "case.toml")
    with pytest.raises(st.InputError) as refusal:
        st.load_case(case)
    assert hint in str(refusal.value) and "\n" not in str(refusal.value)
