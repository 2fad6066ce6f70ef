import numpy as np
import pytest

import striation as st
from striation import fitting
from striation.errors import InputError

PLATE = {"geometry": st.CentreCrack(), "load": st.ConstantAmplitude(max=100, ratio=0.2)}
CYCLES = np.array([0, 900, 2000, 2500, 4000, 4400, 5000, 6100, 7000.0])


def test_secant_by_hand():
    rates = fitting.growth_rates(([0, 1000, 1500], [9, 10, 12]), **PLATE, a_unit="mm")
    assert rates.rate == pytest.approx([1e-6, 4e-6])
    assert rates.a == pytest.approx([0.0095, 0.011])
    assert rates.delta_k == pytest.approx(80 * np.sqrt(np.pi * np.array([0.0095, 0.011])))
    assert rates.ratio.tolist() == [0.2, 0.2]


@pytest.mark.parametrize("window", [3, 5, 7, 9])
def test_polynomial_is_that_of_the_standard(window):
    a = 0.01 * np.exp(CYCLES / 9000) + np.random.default_rng(1).normal(0, 2e-5, 9)
    rates = fitting.growth_rates((CYCLES, a), **PLATE, method="polynomial", window=window)
    assert len(rates) == 10 - window
    for first, (size, rate) in enumerate(zip(rates.a, rates.rate, strict=True)):
        run = CYCLES[first : first + window]
        c1, c2 = (run[0] + run[-1]) / 2, (run[-1] - run[0]) / 2
        b2, b1, b0 = np.polyfit((run - c1) / c2, a[first : first + window], 2)
        x = (run[window // 2] - c1) / c2
        assert (size, rate) == pytest.approx((b0 + b1 * x + b2 * x * x, (b1 + 2 * b2 * x) / c2), rel=1e-9, abs=0)


def test_a_force_on_a_compact_specimen():
    """At a/W = 0.5 the tabulated factor is 9.66."""
    rates = fitting.growth_rates(
        ([0, 1000], [0.024, 0.026]),
        geometry=st.CompactTension(width="50 mm", thickness="10 mm"),
        load=st.ConstantAmplitude(max="5 kN", min="1 kN"),
    )
    assert rates.delta_k == pytest.approx([4e-3 / (0.01 * 0.05**0.5) * 9.66], rel=1e-3)
    assert rates.ratio.tolist() == [0.2]


def test_backward_readings_are_left_out_with_a_warning():
    rates = fitting.growth_rates(([0, 10, 20, 30], [0.010, 0.011, 0.0109, 0.012]), **PLATE)
    assert len(rates) == 2
    assert "1 of 3 rates" in rates.warnings[0]


def test_leaving_the_formulas_range_is_a_warning():
    rates = fitting.growth_rates(([0, 10], [0.04, 0.045]), **PLATE | {"geometry": st.CentreCrack(width=0.1)})
    assert "2a/width" in rates.warnings[0]


def test_inches_stay_inches_and_a_saved_table_reads_back(tmp_path):
    (tmp_path / "a.csv").write_text("specimen,N,a (in)\nA,0,0.4\nA,1000,0.5\n=1+1,0,0.4\n=1+1,500,0.5\n")
    rates = fitting.growth_rates(tmp_path / "a.csv", **PLATE)
    rates.save(tmp_path / "rates.csv")
    assert "da/dN (in/cycle)" in (tmp_path / "rates.csv").read_text()
    again = fitting.Rates.read(tmp_path / "rates.csv")
    assert again.rate == pytest.approx([2.54e-6, 5.08e-6])
    assert again.delta_k == pytest.approx(rates.delta_k)
    assert again.specimen == ("A", "'=1+1")


@pytest.mark.parametrize(
    ("readings", "changes", "message"),
    [
        (([0, 1], [9, 10]), {"geometry": st.CentreCrack(width=0.1)}, "readings up to a = 9500 mm"),
        (([0, 1], [0.01, 0.02]), {"geometry": st.SurfaceCrack(thickness=0.1, width=1)}, "one tip"),
        (([0, 1], [0.01, 0.02]), {"load": st.Spectrum(sequence=[0, 1, 0.5, 2])}, "constant amplitude"),
        (([0, 1], [0.01, 0.02]), {"method": "polynomial"}, "the window is 7"),
        (([0, 1], [0.01, 0.02]), {"method": "secnt"}, "did you mean 'secant'"),
        (([0, 1], [0.01, 0.02]), {"window": 4}, "window: must be"),
        (([0, 1], [0.01, 0.02]), {"a_unit": "kN"}, "a_unit: "),
        (([0, 0], [0.01, 0.02]), {}, "the cycles must rise"),
        (([0, 1], [0.02, 0.02]), {}, "does not grow"),
        (([0, 1], [0.02, np.nan]), {}, "position 1"),
        ({}, {}, "no specimens"),
        (5, {}, "readings: must be"),
    ],
)
def test_refusals(readings, changes, message):
    with pytest.raises(InputError, match=message):
        fitting.growth_rates(readings, **PLATE | changes)


def test_a_files_unit_is_never_guessed(tmp_path):
    (tmp_path / "bare.csv").write_text("N,a\n0,9\n1000,10\n")
    (tmp_path / "mm.csv").write_text("N,a (mm)\n0,9\n1000,10\n")
    with pytest.raises(InputError, match="give a_unit"):
        fitting.growth_rates(tmp_path / "bare.csv", **PLATE)
    with pytest.raises(InputError, match=r"is 'in', but .* says 'mm'"):
        fitting.growth_rates(tmp_path / "mm.csv", **PLATE, a_unit="in")


@pytest.mark.parametrize(("readings", "is_biased"), [(41, True), (201, False)])
def test_a_window_too_coarse_for_a_parabola_is_a_warning(readings, is_biased):
    a = np.linspace(0.005, 0.025, readings)
    cycles = (a[0] ** -0.6 - a**-0.6) / 0.6e-3  # so that da/dN = 0.001 a^1.6
    rates = fitting.growth_rates((cycles, a), **PLATE, method="polynomial")
    assert (abs(rates.rate / (1e-3 * rates.a**1.6) - 1).max() > 0.01) == is_biased
    assert any("biased" in text for text in rates.warnings) == is_biased
