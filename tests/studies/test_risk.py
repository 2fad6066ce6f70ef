import math

import numpy as np
import pytest
from cases import SURFACE
from command import answer
from outside import outside
from outside_risks import ACCEPTED, ring
from reference import fleet
from risk_cases import (
    DETECTION,
    FLAW,
    INSPECTED,
    PEAK,
    RISK_FILE,
    SCATTER,
    codes,
    exponential,
    lognormal,
    near,
    written,
)
from scipy import stats

import striation as st

CASE, ONLY_FLAW = exponential(), {"crack.a": FLAW}
# By quadrature: Lincoln, Freudenthal and cumulative, in flights 6,000, 8,000, 10,000 and 14,000; then inspected.
TABLE = {
    "lincoln": [2.82e-8, 6.95e-7, 1.228e-5, 1.380e-3, 3.75e-5],
    "freudenthal": [2.48e-9, 3.69e-8, 3.77e-7, 1.253e-5, 2.13e-6],
    "cumulative": [1.65e-6, 2.79e-5, 3.29e-4, 1.565e-2, 1.99e-3],
}


def failing(flights, size=0.05, sigma=0.6):
    """The lives to a size are normal: the hazard and the distribution function at these flights."""
    lives = stats.norm(math.log(size / 1e-4) / 2e-4, sigma / 2e-4)
    return lives.pdf(flights) / lives.sf(flights), lives.cdf(flights)


def assert_close(found, single, cumulative, rel=0.05):
    assert found.single_flight.value == near(single, rel=rel)
    assert found.cumulative.value == near(cumulative, rel=rel)


@pytest.mark.parametrize("form", ["freudenthal", "lincoln"])
def test_the_table_by_quadrature(form, tmp_path):
    plain = st.run_risk(written(tmp_path, f'{RISK_FILE}form = "{form}"\nflights = [6000, 8000, 10000, 14000]'))
    assert_close(plain, TABLE[form][:4], TABLE["cumulative"][:4])
    outputs = "--plot", tmp_path / "risk.png", "--report", tmp_path / "risk.html", "--form", form
    printed = answer("risk", written(tmp_path, RISK_FILE + INSPECTED + "flights = [14000, 10000]"), *outputs)
    assert (printed["form"], printed["flights"]) == (form, [14000, 10000])
    assert printed["single_flight"] == near(TABLE[form][:1:-2], rel=0.05)
    assert printed["cumulative"] == near(TABLE["cumulative"][:1:-2], rel=0.05)
    assert printed["found"] == near([0.182], rel=0.05)
    assert printed["single_flight_low"][0] < printed["single_flight"][0] < printed["single_flight_high"][0]
    assert form.capitalize() in (tmp_path / "risk.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("form", ["freudenthal", "lincoln"])
def test_brute_force_where_repairs_are_repaired_again_and_again(form):
    inspections, flights = [40, 70, 100, 130, 160, 190], np.arange(1, 221)
    scatter = {"flaw": fleet.lognormal(3e-4, 0.6), "toughness": stats.norm(35, 3), "rate": fleet.lognormal(0.04, 0.3)}
    service = {"detection": fleet.lognormal(2e-3, 0.6), "repair": fleet.lognormal(6e-4, 0.6)}
    keys = scatter | service | {"peak": stats.gumbel_r(180, 10), "critical": 0.05, "lincoln": form == "lincoln"}
    failures, found = fleet.fly(60_000, 220, inspections, 1, **keys)
    # A flight has many cycles, so that the crack grows as smoothly as the reference's does.
    case = exponential(0.04 / 1000, load={"rows": [[1, 0, 1000]], "scale": 100})
    random = {
        "crack.a": scatter["flaw"],
        "material.toughness": scatter["toughness"],
        "law.C": lognormal(case.law.C, 0.3),
    }
    ours = st.risk(case, random, flights, form=form, peak_load=PEAK, inspections=inspections, **service)
    if form == "freudenthal":
        assert ours.found.value == near(found, rel=0.04)
        assert ours.cumulative.value[[99, 159, 219]] == near(failures.cumsum()[[99, 159, 219]], rel=0.05)
        failures /= 1 - failures.cumsum() + failures
    assert ours.single_flight.value.reshape(2, -1).mean(axis=1) == near(failures.reshape(2, -1).mean(axis=1), rel=0.05)


@pytest.mark.parametrize("sigma", [0.6, 0.02])
def test_without_a_peak_load_from_the_far_tail_to_beyond_the_median(sigma):
    flights = np.round(math.log(500) / 2e-4 + np.array([-5.5, -3, 0, 2]) * sigma / 2e-4)
    found = st.risk(CASE.replace(stop=st.Stop(a=0.05, blocks=100)), {"crack.a": lognormal(1e-4, sigma)}, flights)
    assert_close(found, *failing(flights, sigma=sigma))
    assert "stop-is-failure" in codes(found)


def test_every_flight_of_a_life():
    flights = np.arange(1, 30_001)
    found, (single, cumulative) = st.risk(CASE, ONLY_FLAW, flights), failing(flights)
    assert found.single_flight.value[single > 1e-12] == near(single[single > 1e-12], rel=0.1)
    assert found.cumulative.value[single > 1e-12] == near(cumulative[single > 1e-12], rel=0.05)


def test_one_peak_load_breaks_the_part_at_one_size():
    found = st.risk(exponential(material=st.Material(toughness=35)), ONLY_FLAW, [9000, 16_000], peak_load="180 MPa")
    assert_close(found, *failing([9000, 16_000], (35 / 180) ** 2 / math.pi))


@pytest.mark.parametrize(
    ("peak", "rate"),
    [
        ({"type": "gumbel", "loc": 100, "scale": 10}, math.exp(-10)),
        ({"type": "normal", "mean": 100, "std": 20}, stats.norm.sf(5)),
        ({"type": "table", "values": [50, 100], "exceedances": [1000, 1]}, 1e-3),
    ],
)
def test_an_arrested_crack_still_meets_the_peak_loads(peak, rate):
    law, material = st.Paris(C=1e-10, m=3, threshold=10), st.Material(toughness=200 * math.sqrt(math.pi * 1e-4))
    found = st.risk(exponential(law=law, material=material), {}, [1, 100], peak_load=peak)
    assert_close(found, [rate, rate], -np.expm1(-rate * np.array([1, 100])), 0.01)
    assert {"no-growth", "no-scatter"} <= codes(found)


def test_peaks_that_follow_the_load():
    """The part that is loaded twice as hard is the one that breaks."""
    case = exponential(law=st.Paris(C=1e-20, m=3), material=st.Material(toughness=400 * math.sqrt(math.pi * 1e-4)))
    random, peak = {"load.max": {"type": "choice", "values": [100, 200]}}, {"type": "gumbel", "loc": 100, "scale": 10}
    fixed, following = (st.risk(case, random, 1, peak_load=peak, peak_follows_load=x) for x in (None, True))
    assert fixed.single_flight.value == near([math.exp(-30)], rel=0.03)
    assert following.single_flight.value == near([math.exp(-10) / 2], rel=0.03)
    assert "peak-load-fixed" in codes(fixed) - codes(following)
    harder = [{"set": {"load.max": 200}}]
    fixed, following = (
        st.risk(case, random, 1, peak_load=peak, peak_follows_load=x, locations=harder) for x in (None, True)
    )
    assert following.single_flight.value == near([math.exp(-10)], rel=0.03) and "peak-load-fixed" in codes(fixed)


def test_a_location_keeps_the_scatter_that_it_does_not_replace():
    random, own = SCATTER | {"crack.a": lognormal(1e-6, 0.1)}, [{"random": {"crack.a (mm)": lognormal(0.1, 0.6)}}]
    found = st.risk(CASE, random, 8000, peak_load=PEAK, locations=own)
    assert_close(found, TABLE["freudenthal"][1:2], TABLE["cumulative"][1:2])


def test_flaws_beyond_the_part_fail_in_the_first_flight():
    case = exponential(geometry=st.CentreCrack(width=2e-3), stop=None)
    found = st.risk(case, ONLY_FLAW, 1)
    beyond = stats.norm.sf(math.log(9.9) / 0.6)
    assert beyond <= found.single_flight.high[0] and found.single_flight.value[0] < 1.3 * beyond
    assert "invalid-runs" in codes(found)


def test_the_strength_after_breakthrough():
    """A load that only the through crack cannot carry ends the life at breakthrough."""
    case = SURFACE.replace(stop=None, material=st.Material(toughness=300), law=st.Paris(C=1e-10, m=3))
    grown = st.grow(case)
    k_before, k_after = (
        grown.history.k_c[np.searchsorted(grown.history.cycles, grown.breakthrough) + n] for n in (-1, 1)
    )
    assert k_after > 1.02 * k_before or k_after < 0.98 * k_before
    peak = 300 * case.load.max / (1.1 * max(k_before, k_after))
    life = np.interp(
        1.1 * max(k_before, k_after),
        *np.array([grown.history.k_c, grown.history.cycles])[:, grown.history.cycles > grown.breakthrough],
    )
    found = st.risk(case, {"law.C": lognormal(1e-10, 0.05)}, round(life * math.exp(-0.15)), peak_load=peak)
    assert found.cumulative.value == near([stats.norm.sf(3)], rel=0.05)


def test_a_tabulated_geometry_leaves_no_gap_in_a_cracks_history():
    case = exponential(geometry=st.FactorTable(points=[[0, 1], [1, 1]]), law=st.Paris(C=1e-9, m=3))
    flight = 30_000
    seen = (5e-3**-0.5 + flight * 1e-9 * (100 * math.sqrt(math.pi)) ** 3 / 2) ** -2
    failed = (0.05**-0.5 + flight * 1e-9 * (100 * math.sqrt(math.pi)) ** 3 / 2) ** -2
    found = st.risk(case, ONLY_FLAW, flight, inspections=flight, detection="5 mm", accuracy=0.02)
    assert found.found.value == near(np.diff(stats.norm.cdf(np.log([seen / 1e-4, failed / 1e-4]) / 0.6)), rel=0.04)
    assert "no-repair" in codes(found)


def test_missions_give_the_flights():
    missions = [{"name": "a", "blocks": [{"max": 1, "min": 0, "count": n}], "scale": 100, "flights": 2} for n in (1, 7)]
    missions[1]["name"] = "b"
    case = exponential(5e-5, load={"missions": missions})
    assert_close(st.risk(case, ONLY_FLAW, [18_000, 26_000]), *failing([18_000, 26_000]))


def test_a_rare_severe_flight_is_not_lost_between_the_flights_that_are_asked_about():
    usual = {"name": "usual", "blocks": [{"max": 1, "min": 0}], "scale": 100, "flights": 999}
    case = exponential(
        load={"missions": [usual, usual | {"name": "rare", "scale": 200, "flights": 1}]}, material={"toughness": 35}
    )
    found = st.risk(case, ONLY_FLAW, [12_000, 12_500, 13_000], peak_load={"type": "gumbel", "loc": 50, "scale": 1})
    assert found.single_flight.value[1] == near((found.cumulative.value[2] - found.cumulative.value[0]) / 1000, rel=0.1)


def test_severe_flights_that_are_not_rare_are_averaged_over():
    usual = {"name": "usual", "blocks": [{"max": 1, "min": 0}], "scale": 100, "flights": 9}
    case = exponential(
        load={"missions": [usual, usual | {"name": "severe", "scale": 200, "flights": 1}]}, material={"toughness": 35}
    )
    assert "severe-flights" in codes(st.risk(case, ONLY_FLAW, [1, 2000], samples=1, workers=1))


def test_the_sum_over_locations(tmp_path):
    (tmp_path / "other").mkdir()
    plain = RISK_FILE.partition('"material.toughness"')[0]
    (tmp_path / "other" / "flaws.csv").write_text("a (mm),exceedances\n0.1,4\n1,0.004\n")
    written(tmp_path / "other", plain.partition('"crack.a" =')[0] + '"crack.a" = {type = "table", file = "flaws.csv"}')
    text = """[risk]
flights = [20000]
[[risk.locations]]
count = 30
[[risk.locations]]
name = "thin"
set = {"stop.a" = "20 mm"}
probability = 0.5
[[risk.locations]]
name = "tabulated"
case = "other/case.toml"
"""
    found = st.run_risk(written(tmp_path, plain + text))
    each = [1 - (1 - failing(20_000)[1]) ** 30, failing(20_000, 0.02)[1] / 2, (500 * math.exp(-4)) ** -3]
    assert [x["cumulative"].value[0] for x in found.locations.values()] == near(each, rel=0.05)
    assert found.cumulative.value[0] == near(1 - np.prod(1 - np.array(each)), rel=0.04)


def test_the_faas_calibration_ring_with_its_inspection():
    outside("rotor/zones.csv")
    assert ACCEPTED[True][0] < ring(inspected=True)[0] < ACCEPTED[True][1]


def test_a_tabulated_detection_curve_holds_its_last_value():
    curve = {"type": "table", "values": ["0.001 mm", "0.002 mm"], "probabilities": [0.2, 0.8]}
    found = st.risk(CASE, ONLY_FLAW, 24_000, inspections=[0, 100], detection=curve, ceiling=0.5, repair="perfect")
    assert found.found.value == near([0.4, 0.24], rel=0.03)
    assert found.cumulative.value == near([0.36 * failing(24_000)[1]], rel=0.04)


def test_the_fewest_inspections():
    """With every crack above 5 mm found and mended, none fails for ln(10) / 2e-4 flights after an inspection."""
    found = st.risk(CASE, ONLY_FLAW, 40_000, detection="5 mm", repair="perfect", keep_below=1e-7, samples=1)
    first = np.argmax(failing(np.arange(30_000))[0] > 1e-7)
    assert len(found.inspections) == math.ceil((40_000 - first) / (math.log(10) / 2e-4)) == 2
    assert first - 100 < found.inspections[0] <= first and np.diff(found.inspections).max() < math.log(10) / 2e-4
    assert found.summary()["highest"]["value"] <= 1e-7


def test_inspections_that_find_nothing_keep_no_limit():
    with pytest.raises(st.InputError, match="just after an inspection"):
        st.risk(CASE, ONLY_FLAW, 30_000, detection="1 m", keep_below=1e-7)


def test_a_schedule_from_the_command_line(tmp_path):
    path = written(tmp_path, RISK_FILE + INSPECTED.partition("\n")[2] + "flights = [9500]")
    printed = answer("risk", path, "--keep-below", 3.69e-8 * 1.1)
    assert printed["inspections"][0] == pytest.approx(8000, abs=100) and printed["highest"]["value"] < 3.69e-8 * 1.1


def test_one_answer_for_a_seed_and_a_warning_for_a_large_error():
    random = SCATTER | {"law.C": lognormal(CASE.law.C, 0.2), "load.max": lognormal(100, 0.1)}
    keys = {"inspections": [5000, 7000], "detection": DETECTION, "repair": FLAW, "samples": 1}
    one, two = (st.risk(CASE, random, np.arange(2000, 9000, 200), **keys, workers=n) for n in (1, 2))
    assert one.summary() == two.summary() and "not-converged" in codes(one)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", r"risk\.flights: this key is required"),
        ("flights = [0.5]", r"risk\.flights: needs"),
        ("flights = 9\nform = 'lincon'", "did you mean 'lincoln'"),
        ("flights = 9\ninspection = [3]", "did you mean 'inspections'"),
        ("flights = 9\ninspections = [3]", r"risk\.detection: this key is required"),
        ("flights = 9\ninspections = [3, 2]", "each later than the last"),
        ("flights = 9\nrepair = 0.1", r"risk\.repair.*needs a unit"),
        (f"flights = 9000\nkeep_below = 1e-20\n{INSPECTED}", r"risk\.keep_below: 1e-20 cannot be kept"),
        ("flights = 9\ntip = 'c'", r"risk\.tip: must be 'a'"),
        ("flights = 9\nrepair = {type = 'table', values = ['1 mm', '2 mm'], probabilities = [0, 0.9]}", "a tail would"),
        ("flights = 9\nlocations = [{set = {'stop.a' = '0.01 mm'}}]", r"locations\[0\]\.set: .*stop\.a"),
        ("flights = 9\nlocations = [{set = {'law.m' = 3}, random = {'law.m' = {type = 'norm'}}}]", "both set and"),
        ("flights = 9\nlocations = [{case = 'absent.toml'}]", r"locations\[0\]\.case: .*absent"),
    ],
)
def test_bad_input(keys, message, tmp_path):
    with pytest.raises(st.InputError, match=message):
        st.run_risk(written(tmp_path, RISK_FILE + keys))
