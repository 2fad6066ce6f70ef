"""Bad input gets one message that names its key."""

import math
import re

import pytest
from cases import CASE_FILE, INFINITE_PLATE, SURFACE
from hypothesis import given, settings
from hypothesis import strategies as some

import striation as st

CONSTANT = 'max = "35 kN"\nratio = 0.1'


def loaded(folder, old, new):
    assert old in CASE_FILE
    (folder / "case.toml").write_text(CASE_FILE.replace(old, new, 1), encoding="utf-8")
    return st.load_case(folder / "case.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("thickness", "thicknes", "geometry.thicknes: unknown key; did you mean 'thickness'?"),
        (
            '"surface-crack"',
            '"surface_crak"',
            "geometry.type: 'surface_crak' is not known; did you mean 'surface-crack'?",
        ),
        ('type = "paris"', "", "law.type: this key is required"),
        ("[material]", "[materials]", "materials: unknown key; did you mean 'material'?"),
        ('"11 mm"', "11", "geometry.thickness: needs a unit"),
        ('"11 mm"', '"11"', "geometry.thickness: '11' needs a unit"),
        ('"11 mm"', '"11 MPa"', "geometry.thickness: '11 MPa' is a stress, but a length is needed"),
        ('"11 mm"', '"11 mmm2"', "geometry.thickness: 'mmm2' is not a known unit"),
        ('"11 mm"', '"1,1 mm"', "geometry.thickness: '1,1 mm' has a comma"),
        ('"11 mm"', '"-11 mm"', "geometry.thickness: must be above 0"),
        ('"11 mm"', '"nan mm"', "geometry.thickness: 'nan mm' is not a finite number"),
        ('"415 MPa"', '"415 mPa"', "material.yield_strength: 'mPa' is ambiguous"),
        ('"2.42 mm"', '"12 mm"', "crack.a: must be less than the thickness, 11 mm"),
        ('"2.54 mm"', '"15 mm"', "crack.c: is too large for this part"),
        ('c = "2.54 mm"', "", "crack.c: this key is required"),
        ("m = 3.99", "m = nan", "law.m: must be a finite number"),
        ("m = 3.99", "m = true", "law.m: must be a number"),
        ("m = 3.99", "", "law.m: this key is required"),
        ("m = 3.89", "n = 3.89", "law.c_tip.n: not a constant"),
        ("m = 3.89", "m = -1", "law.c_tip.m: must be above 0"),
        ('rate_unit = "m/cycle"', "", "law.rate_unit: this key is required"),
        ('k_unit = "MPa*m^0.5"', 'k_unit = "MPa"', "law.k_unit: 'MPa' measures a stress"),
        ("ratio = 0.1", 'min = "40 kN"', "load.min: must be below max"),
        ("ratio = 0.1", 'min = "4 MPa"', "load.min: must be a force"),
        ("ratio = 0.1", "ratio = 1.0", "load.ratio: must be below 1"),
        ("ratio = 0.1", "ration = 0.1", "load.ration: unknown key; did you mean 'ratio'?"),
        ("ratio = 0.1", "", "load.ratio: give one of ratio and min"),
        ("ratio = 0.1", "ratio = 0.1\nsequence = [1, 0]", "load.sequence: belongs to a spectrum"),
        ("ratio = 0.1", "ratio = 0.5\nclip = 0.4", "load.clip: leaves no load cycles"),
        (CONSTANT, "sequence = [1, 0]", "load.scale: this key is required"),
        (CONSTANT, 'sequence = []\nscale = "1 MPa"', "load.sequence: has no load cycles"),
        (CONSTANT, 'sequence = [1, nan]\nscale = "1 MPa"', "load.sequence: the value at position 1"),
        (CONSTANT, 'sequence = [1, "0"]\nscale = "1 MPa"', "load.sequence: must be a list of numbers"),
        (CONSTANT, 'blocks = []\nscale = "1 MPa"', "load.blocks: has no load cycles"),
        (CONSTANT, 'blocks = [{max = 1, min = 2}]\nscale = "1 MPa"', "load.blocks[0].min: must not be above max"),
        (CONSTANT, 'file = "absent.txt"\nscale = "1 MPa"', "absent.txt"),
        (
            "[stop]",
            '[[load.overloads]]\nat_a = "1 mm"\nmax = "50 kN"\n[stop]',
            "load.overloads[0].at_a: must be at least",
        ),
        ('"9.43 mm"', '"2 mm"', "stop.a: must be larger than crack.a"),
        ("[stop]", '[solver]\nmethod = "exakt"\n[stop]', "solver.method: 'exakt' is not known; did you mean 'exact'?"),
        ("[stop]", "[interaction]\nexponent = 1.5\n[stop]", "interaction.type: this key is required"),
        ("m = 3.99", "m = 3,99", "line 11"),
    ],
)
def test_in_a_file(tmp_path, old, new, message):
    with pytest.raises(st.InputError, match=re.escape(message)):
        loaded(tmp_path, old, new)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: st.Crack(a=math.nan), "crack.a: must be a finite number"),
        (lambda: st.Walker(C=1e-10, m=3), "law.gamma: give one of"),
        (lambda: SURFACE.replace(interaction=st.Wheeler(exponent=1)), "material.yield_strength: wheeler needs"),
        (lambda: SURFACE.replace(laws=None), "laws: unknown key"),
        (lambda: SURFACE.replace(law=3), "law: must be a table"),
        (lambda: INFINITE_PLATE.replace(stop=st.Stop()), "stop: nothing ends growth"),
        (lambda: INFINITE_PLATE.replace(crack=st.Crack(a=1e-3, c=1e-3)), "crack.c: this centre-crack has one tip"),
        (lambda: INFINITE_PLATE.replace(load=st.ConstantAmplitude(max="1 kN", ratio=0)), "geometry.width: a force"),
        (lambda: INFINITE_PLATE.replace(geometry=st.CentreCrack(width=0.1), crack=st.Crack(a=0.06)), "limit, 49.5 mm"),
        (lambda: st.grow("case.toml"), "load_case"),
        (lambda: st.grow(SURFACE.replace(law=st.Paris(C=1e200, m=300))), "law: "),
    ],
)
def test_in_python(build, message):
    with pytest.raises(st.InputError, match=re.escape(message)):
        build()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('type = "paris"', 'Type = "PARIS"'),
        ("[geometry]", "[Geometry]"),
        ("6.35e-12", "6.35e\u221212"),
        ('"11 mm"', "\u201c1.1\u00a0cm\u201d"),
        ('"80 MPa*m^0.5"', '"80 MPa\u221am"'),
    ],
)
def test_other_spellings_mean_the_same(tmp_path, old, new):
    assert st.grow(loaded(tmp_path, old, new)).cycles == pytest.approx(155_684, abs=1)


def test_a_mended_file_is_still_shown_in_its_own_units(tmp_path):
    case = loaded(tmp_path, '[crack]\na = "2.42 mm"', '[Crack]\na = "0.0952756 inch"')
    assert "0.37126 inch" in repr(st.grow(case))


def test_a_header_unit_and_the_scale(tmp_path):
    def case(unit, scale):
        (tmp_path / "loads.csv").write_text(f"load ({unit})\n35\n3.5\n")
        return loaded(tmp_path, CONSTANT, f'file = "loads.csv"\n{scale}')

    for agreeing in (
        case("kN", ""),
        case("kN", 'scale = "1 kN"'),
        case("N", "scale = 1000"),
        case("V", 'scale = "1 kN"'),
    ):
        assert st.grow(agreeing).cycles == pytest.approx(155_684, abs=1)
    assert any("calibration" in text for text in st.grow(case("mm", 'scale = "1 kN"')).warnings)
    for clash in ('scale = "100 MPa"', 'scale = "1 N"'):
        with pytest.raises(st.InputError, match=r"load\.scale: .* clashes"):
            case("kN", clash)


VALUES = [
    "0",
    "-1",
    "1e999",
    "[]",
    "[[1]]",
    "{}",
    "{a = 1}",
    '""',
    '"1e400 m"',
    "true",
    "2020-01-01",
    '"1 m^99"',
    '"\\u0000"',
]
KEYS = [
    "type",
    "file",
    "material",
    "name",
    "points",
    "pieces",
    "c_tip",
    "overloads",
    "blocks",
    "rows",
    "sheet",
    "title",
]


@settings(max_examples=400)
@given(some.integers(0, CASE_FILE.count("\n") - 1), some.sampled_from(VALUES), some.none() | some.sampled_from(KEYS))
def test_a_damaged_case_raises_only_our_error(tmp_path, place, value, added):
    lines = CASE_FILE.splitlines()
    key = lines[place].partition(" =")[0].strip("[]")
    lines[place] = f"{lines[place]}\n{added} = {value}" if added else f"{key} = {value}"
    (tmp_path / "case.toml").write_text("\n".join(lines))
    try:
        assert st.load_case(tmp_path / "case.toml").crack.a == pytest.approx(2.42e-3)
    except st.InputError as error:
        assert "\n" not in str(error)
