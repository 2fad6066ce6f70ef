"""Multipliers, qualifiers and second blocks in readings, rates, profiles and tables of factors."""

import pytest

import striation as st
from striation.files import read_measurements, read_profile, read_rates
from striation.files.columns import read_inputs

READINGS = {
    "0,5\n0.01,6": [
        "megacycles,a",
        "Millions of cycles,a",
        "N (10^6),a",
        "Cycles x 10\u207b\u2076,a",
        "Mcycles,a",
        "N (million),a",
        "N/1e6,a",
    ],
    "0,5\n10,6": [
        "kcycles,a",
        "N/kcycles,a / mm",
        "N / 10^3 cycles,a",
        "Cycles (thousands),a",
        "Cycles ('000),a",
        "N_kcycles,a",
        "1000s of cycles,a",
        "N (1000 cycles),a",
        "Cycles (k),a",
    ],
    "0,5\n20000,6": ["Half cycles,a", "Reversals,a", "2N,a"],
    "0,5,0.1\n10000,6,0.12": [
        "N,a,a/W",
        "N,Crack length,Crack length ratio",
        "N,a,Crack growth rate",
        "N,a,Delta a",
        "N,a,2a",
        "N,a,Hours",
        "N,P1 (mm),dK",
    ],
    "1,0,5\n2,10000,6": [",cycles,inches", "X,cycles,inches", "Unnamed: 0,cycles,mm"],
    "0,5,7\n10000,6,7": ["cycles,cracks,sample", "cycles,mm,specimen"],
}


@pytest.mark.parametrize(("header", "body"), [(header, body) for body, each in READINGS.items() for header in each])
def test_readings_of_one_specimen(saved, header, body):
    (specimen,) = read_measurements(saved(f"{header}\n{body}\n")).specimens
    assert (specimen.cycles.tolist(), specimen.a.tolist()) == ([0, 10_000], [5, 6])


@pytest.mark.parametrize(
    ("header", "message"),
    [
        *((f"{span},a (mm),R", f"'{span}' is not in cycles") for span in ("Hours", "Flights", "Blocks", "Days")),
        *((f"N,{size},R", "full length") for size in ("2c (mm)", "Crack length (2a)", "Total crack length", "2*a")),
        ("N,a front,a back", "could each be the crack size"),
        ("N,a (mm),a (in)", "different units"),
        ("Lakh cycles,a,R", "whole cycles"),
        ("log N,a,R", "readings need"),
        ("N,a/W,R", "readings need"),
        ("N,a x 10^3 (m),R", "multiplier"),
    ],
)
def test_refused_readings(saved, header, message):
    with pytest.raises(st.InputError, match=message):
        read_measurements(saved(f"{header}\n0,5,0.1\n10,6,0.1\n"))


def test_a_remark_that_sizes_are_full_lengths_is_warned_of(saved):
    assert "[remark-not-applied" in read_measurements(saved("# crack length is 2a\nN,a\n0,5\n10,6\n")).notes[0]


def test_a_column_that_is_not_named_as_cycles_is_warned_of(saved):
    assert "'Starts' was read as the cycles" in read_measurements(saved("Starts,a\n0,5\n10,6\n")).notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "R,Stress intensity factor range (MPa m^0.5),Fatigue crack growth rate (m/cycle)\n0,3,2e-9\n0,6,2e-8\n",
        "Load ratio R,Delta K applied,dKeff,Crack growth rate da/dN (m/cycle)\n0,3,2,2e-9\n0,6,4,2e-8\n",
        "R,dK,da/dN x 10^-9 (m/cycle)\n0,3,2\n0,6,20\n",
        "R,dK,da/dN (m/cycle) \u00d7 10\u2079\n0,3,2\n0,6,20\n",
        "R,dK,da/dN (1e-9 m/cycle)\n0,3,2\n0,6,20\n",
        "R,dK,da/dN\n-,MPa m^0.5,10^-9 m/cycle\n0,3,2\n0,6,20\n",
        "da/dN (10^-9 m/cycle),R=0\n2,3\n20,6\n",
        "Growth rate up to 10^7 cycles\nda/dN (m/cycle),R=0\n2e-9,3\n2e-8,6\n",
        "R,0\n10^-9 m/cycle,MPa m^0.5\n2,3\n20,6\n",
    ],
)
def test_long_names_and_multipliers_of_rates(saved, content):
    rates = read_rates(saved(content))
    assert (rates.delta_k.tolist(), rates.rate.tolist()) == ([3, 6], pytest.approx([2e-9, 2e-8], abs=0))
    assert (rates.rate_unit, rates.notes) == ("m/cycle", ())


@pytest.mark.parametrize("remark", ["# R = 0.7", "\n# Test 2, R=0.7", "# stress ratio 0.7", "# R: 0,7"])
def test_each_block_of_rates_has_its_own_ratio(saved, remark):
    rates = read_rates(saved(f"# R = 0.1\ndK,da/dN\n3,1e-9\n6,1e-8\n{remark}\n2,1e-9\n4,1e-8\n"))
    assert rates.ratio.tolist() == [0.1, 0.1, 0.7, 0.7]


def test_a_block_of_rates_without_a_ratio_is_warned_of(saved):
    (note,) = read_rates(saved("# R = 0.1\ndK,da/dN\n3,1e-9\n6,1e-8\n# high mean\n2,1e-9\n")).notes
    assert "line 5" in note and "[block-without-ratio" in note


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("R,Delta K effective,da/dN\n0,3,1e-9\n", "needs the columns"),
        ("# R = 0.1, 0.7\ndK,da/dN\n3,1e-9\n", "has no column R"),
        ("R,dK,d(2a)/dN\n0,3,1e-9\n", "needs the columns"),
        ("R,dK,Growth rate da/dt\n0,3,1e-9\n", "needs the columns"),
        ("R,dK,da/dN x 10^-6\n0,3,1\n", "multiplier"),
        ("da/dN,dKeff R=0,dKeff R=0.5\n1e-9,3,2\n1e-8,6,4\n", "applied dK"),
        ("R = 0.1\n1e-9 3\n1e-8 6\n# R = 0.7\n1e-9 2\n", "line 4: a second block"),
        ("# R = 0.1\ndK,da/dN\n3,1e-9\n2,1e-9\n# R = 0.7\n", "line 5: it is not clear"),
    ],
)
def test_refused_rates(saved, content, message):
    with pytest.raises(st.InputError, match=message):
        read_rates(saved(content))


@pytest.mark.parametrize("order", [1, -1])
def test_a_step_in_a_profile(saved, order):
    profile = read_profile(saved("x,stress\n" + "\n".join(["0,-80", "2,-20", "2,10", "9,15"][::order])))
    assert (profile.x.tolist(), profile.stress.tolist()) == ([0, 2, 2, 9], [-80, -20, 10, 15])


@pytest.mark.parametrize("body", ["0,1\n2,5\n9,1\n2,7", "0,1\n2,5\n2,6\n2,7\n9,1", "0,1\n2,5\n9,1\n# peened\n1,7\n5,2"])
def test_two_profiles_are_no_step(saved, body):
    with pytest.raises(st.InputError, match=r"line 5: .*(two stresses|second profile)"):
        read_profile(saved(f"x,stress\n{body}\n"))


@pytest.mark.parametrize(
    "header",
    ["Crack length (mm),Beta", "Crack depth a [mm],Geometry factor Y", "# Units: mm\nHalf crack length,\u03b2"],
)
def test_long_names_in_a_table_of_factors(saved, header):
    table = st.FactorTable(file=saved(f"{header}\n1,1.12\n20,1.5\n"))
    assert (table.points.tolist(), table.length_unit) == ([[1, 1.12], [20, 1.5]], "mm")


@pytest.mark.parametrize("size", ["Crack length 2a (mm)", "Total crack length (mm)", "a/W", "Crack length (2c)"])
def test_other_sizes_in_a_table_of_factors_are_refused(saved, size):
    with pytest.raises(st.InputError, match="needs the columns"):
        st.FactorTable(file=saved(f"{size},Beta\n1,1.12\n20,1.5\n"))


@pytest.mark.parametrize("label", ["id", "Case No.", "serial number", "Unnamed: 0", "blade_id"])
def test_a_number_that_labels_the_rows_of_a_study_is_left_out(saved, label):
    table = read_inputs(saved(f"# Units: load.max (ksi)\n{label},load.max\n7,100\n9,200\n"))
    assert (table.names, table.units, table["load.max"].tolist()) == (("load.max",), ("ksi",), [100, 200])
    assert label in table.notes[0]
