import numpy as np
import pytest
from outside import outside

import striation as st
from striation.errors import InputError
from striation.files import read_measurements
from striation.fitting import fit_specimens

PLATE = {"geometry": st.CentreCrack(), "load": st.ConstantAmplitude(max=100, ratio=0)}
SIZES = np.linspace(0.002, 0.02, 37)


def cycles_to(a, C, m):
    """The Paris law in an infinite plate under a range of 100 MPa, in closed form."""
    return (SIZES[0] ** (1 - m / 2) - a ** (1 - m / 2)) / ((m / 2 - 1) * C * (100 * np.sqrt(np.pi)) ** m)


def batch(count):
    """Specimens with sigma 0.5 in ln C, 0.18 in m, and a correlation of -0.95."""
    rng = np.random.default_rng(1)
    log_c, m = rng.multivariate_normal([np.log(1e-11), 3.2], [[0.25, -0.0855], [-0.0855, 0.0324]], count).T
    return log_c, m, {n: (cycles_to(SIZES, np.exp(log_c[n]), m[n]), SIZES) for n in range(count)}


def test_each_specimens_constants_and_their_joint_distribution():
    log_c, m, readings = batch(30)
    fit = fit_specimens(readings, **PLATE)
    assert fit.constants["m"] == pytest.approx(m, abs=0.01)  # the secant method's own error
    lives = cycles_to(SIZES[-1], fit.constants["C"], fit.constants["m"])
    assert lives == pytest.approx([cycles[-1] for cycles, _ in readings.values()])
    assert fit.random["law.C"] == {
        "type": "lognormal",
        "median": pytest.approx(np.exp(log_c.mean()), rel=0.03, abs=0),
        "sigma": pytest.approx(log_c.std(ddof=1), rel=0.01),
    }
    assert fit.random["law.m"] == {
        "type": "normal",
        "mean": pytest.approx(m.mean(), abs=0.01),
        "std": pytest.approx(m.std(ddof=1), rel=0.01),
    }
    assert fit.correlation == {("law.C", "law.m"): pytest.approx(np.corrcoef(log_c, m)[0, 1], abs=0.002)}
    assert fit.warnings == []


def test_c_alone(tmp_path):
    fit = fit_specimens(batch(5)[2], **PLATE, law="walker", fixed={"m": 3.2, "gamma": 0.5})
    assert (list(fit.random), fit.correlation) == (["law.C"], {})
    assert "uncertain by 35%" in fit.warnings[0]
    assert len(fit.plot(tmp_path / "c.png").axes) == 2


def test_refusals():
    with pytest.raises(InputError, match="at least 4 specimens, not 3"):
        fit_specimens(batch(3)[2], **PLATE)
    with pytest.raises(InputError, match="C must be free"):
        fit_specimens(batch(5)[2], **PLATE, fixed={"C": 1e-11})
    with pytest.raises(InputError, match="specimen 'short': rates: 1 points are too few"):
        fit_specimens(batch(5)[2] | {"short": ([0, 10], [0.01, 0.02])}, **PLATE)


def test_virklers_odd_panels_predict_the_even_ones():
    panels = read_measurements(outside("measured/virkler.csv")).specimens
    test = {"geometry": st.CentreCrack(width="152.4 mm"), "load": st.ConstantAmplitude(max=48.28 / 0.8, ratio=0.2)}
    fit = fit_specimens({panel.name: (panel.cycles, panel.a) for panel in panels[0::2]}, **test, a_unit="mm")
    case = st.Case(**test, law=fit.law, crack=st.Crack(a="9 mm"), stop=st.Stop(a="49.8 mm"))
    predicted = st.monte_carlo(case, random=fit.random, correlation=fit.correlation, samples=100_000, seed=1).cycles
    measured = np.array([panel.cycles[-1] for panel in panels[1::2]])
    assert predicted.mean() == pytest.approx(measured.mean(), rel=0.03)
    assert predicted.std() == pytest.approx(measured.std(ddof=1), rel=0.30)
