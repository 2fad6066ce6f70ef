"""Other people's files. The expected values are in the files themselves, or in their descriptions."""

import numpy as np
import pytest
from outside import outside

from striation import files
from striation.core.quantities import parse_unit

SEQUENCES = [f"closure-seq{n}" for n in (1, 2)] + [f"rainflow-seq{n}" for n in range(1, 7)]


@pytest.mark.parametrize("name", SEQUENCES)
def test_sequences(name):
    path = outside(f"sequences/{name}.txt")
    signal = files.read_load(path)
    assert np.array_equal(signal.values, np.loadtxt(path))
    assert signal.notes == ()


def test_helpr():
    rows = files.read_load(outside("rig-files/helpr.csv"))
    assert (rows.min[1], rows.max[1]) == (666, 698)
    assert rows.count.tolist() == [1] * 363


def test_rpc3():
    signal = files.read_load(outside("rig-files/rpc3.rsp"), column="FDO_54xLoc_sh")
    assert (len(signal.values), signal.unit) == (2048, "N")
    assert (signal.values.min(), signal.values.max()) == pytest.approx((-220.723, 241.960), abs=5e-4)
    # The header's own statistics: the mean of channel 5.
    assert files.read_load(outside("rig-files/rpc3.rsp"), column=5).values.mean() == pytest.approx(392.08, 1e-4)


def test_mts793_sections_are_not_joined():
    signal = files.read_load(outside("rig-files/mts793.dat"), column="Ch 1 Kraft")
    assert (len(signal.values), signal.unit) == (496, "kN")
    assert (signal.values[0], signal.values[-1]) == (-1.0122862, -0.093473122)
    assert "2 sections" in signal.notes[0]


def test_wide_rates():
    rates = files.read_rates(outside("measured/barter14.dadn"))
    assert len(rates.rate) == 14 * 9
    assert rates.delta_k[(rates.ratio == 0.3) & (rates.rate == 1e-7)].tolist() == [7.33]
    assert (parse_unit(rates.k_unit).factor, parse_unit(rates.rate_unit).factor) == (1, 1)


def test_long_rates():
    rates = files.read_rates(outside("measured/aa7050_six_ratios.csv"))
    assert (len(rates.rate), rates.ratio[0], rates.delta_k[0], rates.rate[0]) == (72, 0.08, 6.8865, 8.156e-7)
    assert parse_unit(rates.k_unit).factor == pytest.approx(1.0988, 1e-4)
    assert parse_unit(rates.rate_unit).factor == 0.0254


def test_virkler():
    readings = files.read_measurements(outside("measured/virkler.csv"))
    lives = [specimen.cycles[-1] for specimen in readings.specimens]
    assert (len(lives), readings.a_unit) == (68, "mm")
    assert (np.mean(lives), np.std(lives, ddof=1)) == pytest.approx((257_164, 18_447), abs=0.5)


@pytest.mark.parametrize(
    ("name", "column", "rows", "last"),
    [
        ("corner_crack", "f_c_tip", 432, 1.154),
        ("raju_newman_fe", "F", 42, 0.646),
        ("shiratori", "F", 200, 1.135),
    ],
)
def test_geometry_factor_tables(name, column, rows, last):
    values = files.read_columns(outside(f"sif-tables/{name}.csv"))[column]
    assert (len(values), values[-1]) == (rows, last)
