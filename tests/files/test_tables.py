"""Rate tables, profiles, general columns and a-N readings."""

import pytest
from file_samples import WIDE_RATES, workbook

from striation.core.quantities import parse_unit
from striation.errors import InputError
from striation.files import read_columns, read_measurements, read_profile, read_rates

LONG = "-1,3.5,1e-6\n-1,6.5,1e-5\n0.5,1.75,1e-6\n0.5,3.25,1e-5\n"
WIDE = "1e-6,3.5,1.75\n1e-5,6.5,3.25\n"
RATES = {
    "wide": WIDE_RATES,
    "wide, utf-16": WIDE_RATES.replace("\n", "\r\n").encode("utf-16"),
    "wide, decimal commas": "# Units: mm/cycle; MPa\u221am\n;\u22121;0,5\n1e-6;3,5;1,75\n1e-5;6,5;3,25\n",
    "wide, decimal commas and tabs": WIDE_RATES.replace(".", ","),
    "wide, labelled": "Alloy 7, dK (MPa*sqrt(m))\nda/dN (mm/cycle),R = -1,R = 0.5\n" + WIDE,
    "wide, units row": "R,-1,0.5\nmm/cycle,MPa m^1/2,MPa m^1/2\n" + WIDE,
    "wide, spaces": "Alloy 7 (mm/cycle) (MPa m^0.5)\nR = -1  R = 0.5\n" + WIDE.replace(",", " "),
    "long": "R,dK_MPa_sqrt_m,dadN_mm\n" + LONG,
    "long, spaces": "Alloy 7\nR dK (MPa m^0.5) da/dN (mm/cycle)\n" + LONG.replace(",", " "),
    "long, upper case": "R,DK (MPA M^0.5),DA/DN (MM/CYCLE)\n" + LONG,
    "long, units row": "Alloy 7\nStress ratio,\u0394K,da/dN\n-,MPa\u00b7m^0.5,mm/cyc\n" + LONG,
    "long, comment": "# Units: dadn (mm), delta_K (MPa m^0.5)\nR,delta_K,dadn\n" + LONG,
    "workbook": workbook(a=[["da/dN [mm/cycle]", -1, 0.5], [None, "MPa m^0.5"], [1e-6, 3.5, 1.75], [1e-5, 6.5, 3.25]]),
}


@pytest.mark.parametrize("content", RATES.values(), ids=RATES)
def test_rates_however_they_are_saved(saved, content):
    rates = read_rates(saved(content))
    assert rates.ratio.tolist() == [-1, -1, 0.5, 0.5]
    assert rates.delta_k.tolist() == [3.5, 6.5, 1.75, 3.25]
    assert rates.rate.tolist() == [1e-6, 1e-5, 1e-6, 1e-5]
    assert (parse_unit(rates.k_unit), parse_unit(rates.rate_unit)) == ((1, "K"), (1e-3, "length"))


@pytest.mark.parametrize(
    "content",
    ["0.1\n1e-6 3\n1e-5 6\n", "# R = 0.1\ndK,da/dN\n3,1e-6\n6,1e-5\n", "R = 0.1\ndK,da/dN\n3,1e-6\n6,1e-5\n"],
)
def test_rates_at_one_ratio_and_without_units(saved, content):
    rates = read_rates(saved(content))
    assert (rates.ratio.tolist(), rates.delta_k.tolist()) == ([0.1, 0.1], [3, 6])
    assert rates.k_unit is rates.rate_unit is None


def test_a_gap_in_a_wide_table_keeps_its_column(saved):
    rates = read_rates(saved(",0,0.5\n1e-6,,2\n1e-5,6,3\n"))
    assert (rates.ratio.tolist(), rates.delta_k.tolist()) == ([0, 0.5, 0.5], [6, 2, 3])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LONG, "there is no header"),
        ("dK,dadN\n3,1e-6\n", "has no column R"),
        ("R,dK,dadN\n,3,1e-6\n0,4,1e-5\n", "line 2: a number is missing in column 'R'"),
        ("R,dK,dadN\n0,3,1e-6\n0,4,0\n", "line 3: da/dN must be above 0"),
        ("R,dK (MPa),dadN\n0,3,1e-6\n", "the unit of dK"),
        ("0 0.5\n1e-6 3 2\n1e-5 6\n1e-4 9 7\n", "line 3: has 2 cell"),
        ("0 0.5\n1e-6 3 2\n1e-5 x 4\n", "line 3: 'x'"),
        ("0 0.5\n1e-6 x 2\n1e-5 6 4\n", "line 2: 'x'"),
        ("0 0.5\nx 3 2\n1e-5 6 4\n", "line 2"),
        ("0.1\n3 1e-6\n6 1e-5\n", "first column must be da/dN"),
        ("Test 0.5\n1e-6 3\n1e-5 6\n", "needs the columns"),
    ],
)
def test_refused_rates(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_rates(saved(content))


def test_profile_is_sorted_and_ignores_node_numbers(saved):
    path = saved("Node;Distance [mm];S11 [MPa];S22 [MPa]\n7;2,5;80;1\n8;0;300;2\n9;1;150,5;3\n9;1;150,5;3\n")
    profile = read_profile(path, column="S11")
    assert (profile.x.tolist(), profile.stress.tolist()) == ([0, 1, 2.5], [300, 150.5, 80])
    assert (profile.x_unit, profile.stress_unit) == ("mm", "MPa")
    with pytest.raises(InputError, match="choose with `column`"):
        read_profile(path)


def test_profile_without_a_header(saved):
    assert read_profile(saved("0 300\n1 150\n")).stress.tolist() == [300, 150]
    with pytest.raises(InputError, match=r"line 2: .*must rise"):
        read_profile(saved("300 0\n150 1\n"))
    with pytest.raises(InputError, match="line 4: the distance 1 has two stresses"):
        read_profile(saved("x,stress\n0,300\n1,150\n1,140\n"))


def test_columns(saved):
    table = read_columns(saved("name,crack.a (mm),law.m,load.max\n,,,kN\nA,1,3,20\nB,2,3.5,25\n"))
    assert (table.names, table.units) == (("crack.a", "law.m", "load.max"), ("mm", None, "kN"))
    assert table["law.m"].tolist() == [3, 3.5]
    assert "'name'" in table.notes[0]
    with pytest.raises(InputError, match="line 2: 'x'"):
        read_columns(saved("p,q\nx,1\n2,3\n"))
    with pytest.raises(InputError, match="two columns are named 'p'"):
        read_columns(saved("p,p\n2,3\n"))


@pytest.mark.parametrize(
    "content",
    [
        "specimen,cycles,a (mm)\nA,0,9\nA,1000,10\nA,1500,11\nB,0,9\nB,1200,10\n",
        "Crack length;Panel;N\nmm;;kcycles\n9;1;0\n9;2;0\n10;1;1\n10;2;1,2\n11;1;1,5\n",
        "half_length_mm,N_1,N_2\n9,0,0\n10,1000,1200\n11,1500,\n",
        "a [mm],1,2\n9,0,0\n10,1000,1200\n11,1500\n",
        "cycles,P1 (mm),P2 (mm)\n0,9,9\n1000,10,\n1200,,10\n1500,11,\n",
        "cycles,a_1 (mm),a_2 (mm)\n0,9,9\n1000,10,\n1200,,10\n1500,11,\n",
    ],
)
def test_measurements(saved, content):
    readings = read_measurements(saved(content))
    assert readings.a_unit == "mm"
    assert [(each.cycles.tolist(), each.a.tolist()) for each in readings.specimens] == [
        ([0, 1000, 1500], [9, 10, 11]),
        ([0, 1200], [9, 10]),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,9.5\n1000,10.5\n", "no header"),
        ("N,a\n0,9\n1000,10\n0,9\n", "line 4: the cycles .* must rise"),
        ("N,depth,length\n0,1,2\n1000,2,3\n", "could each be the crack size"),
        ("N,2a (mm)\n0,9\n1000,10\n", "full length"),
        ("specimen,N,a\nA,0,9\nA,5,10\nTotal,5,19\n", "line 4: specimen 'Total'"),
    ],
)
def test_refused_measurements(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_measurements(saved(content))
