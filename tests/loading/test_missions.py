"""Missions against the same flights written out as one signal, and lives in flights and hours against closed forms."""

import math
from collections import Counter

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, YIELD_450, codes, grow, texts_of
from command import answer
from hypothesis import assume, given, settings
from hypothesis import strategies as some
from reference import missions as plain

import striation as st
from striation.loading import flights
from striation.loading.loads import describe
from striation.model import file_accounts

TRAINING = {"name": "training", "sequence": [-0.2, 1, 0.5, 0.8, 0.4], "scale": 120, "flights": 4, "hours": 1.5}
FERRY = {
    "name": "ferry",
    "rows": [[-0.1, -0.3, 1], [0.7, 0.5, 30], [0.9, 0.4, 2]],
    "scale": 100,
    "flights": 2,
    "hours": 6,
}
MIX = st.FlightMix(missions=[TRAINING, FERRY])
CASE = INFINITE_PLATE.replace(load=MIX, material=YIELD_450)
FILE = """\
geometry = {type = "centre-crack", width = "200 mm", thickness = "5 mm"}
crack = {a = "1 mm"}
law = {type = "paris", C = 1e-10, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5"}
stop = {a = "10 mm"}
[[load.missions]]
sequence = [0, 1, 0.5, 0.8]
scale = "120 MPa"
flights = 3
hours = 2
[[load.missions]]
file = "ferry.csv"
hours = 4
"""


def histogram(block):
    found = Counter()
    for peak, valley, count in block.growing_rows().T:
        found[round(peak * block.scale, 9), round(valley * block.scale, 9)] += count
    return +found


def life_in_closed_form(ranges):
    """Blocks of these stress ranges that take INFINITE_PLATE to its stop."""
    return 2 * (1e-3**-0.5 - 1e-2**-0.5) / (1e-10 * math.pi**1.5 * sum(x**3 for x in ranges))


LEVEL = some.integers(-4, 4)
ROW = some.tuples(LEVEL, some.integers(1, 4), some.sampled_from([0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 9]))
LOADS = some.one_of(
    some.fixed_dictionaries({"sequence": some.lists(LEVEL, min_size=1, max_size=6)}),
    some.fixed_dictionaries({"rows": some.lists(ROW.map(lambda x: [x[0], x[0] - x[1], x[2]]), min_size=1, max_size=3)}),
)
MISSION = some.builds(lambda loads, s, n: loads | {"scale": s, "flights": n}, LOADS, *[some.integers(1, 3)] * 2)


@settings(max_examples=300)
@given(some.lists(MISSION, min_size=1, max_size=3), some.booleans(), some.sampled_from([None, 2.5]))
def test_missions_are_their_flights_written_out(missions, mirrored, gate):
    assume(np.ptp(plain.written_out(missions, plain.listed(missions), 4)[0] or [0]) > (gate or 0))
    load = describe(st.FlightMix(missions=missions, gate=gate))
    clock = load.clock(mirrored)
    loads, flight_of = plain.written_out(missions, plain.listed(missions), int(clock.period["blocks"]))
    signal = describe(st.Spectrum(sequence=loads, gate=gate))
    for rows in ("block", "turns"):
        own, expected = (getattr(each, rows)(mirrored).growing_rows() for each in (load, signal))
        assert np.array_equal(*(np.repeat(x[:2], x[2].astype(int), axis=1) for x in (own, expected)))
    cycles = st.rainflow(-np.array(loads) if mirrored else loads)
    flown = np.array(flight_of)[cycles.peak_position[cycles.range >= (gate or 0)]]
    landings = np.arange(clock.period["flights"] + 1)
    assert clock.convert(landings, "flights", "cycles") == pytest.approx(np.searchsorted(flown, landings))


@given(some.lists(LEVEL, min_size=2, max_size=20))
def test_the_turns_of_a_signal_are_in_their_true_order(loads):
    assume(len(set(loads)) > 1)
    found = describe(st.Spectrum(sequence=loads)).turns(False).rows[[1, 0]].T.ravel().tolist()
    expected = plain.turns(loads)
    assert any(found == expected[k:] + expected[:k] for k in range(0, len(expected), 2))


def test_turns_leave_out_what_is_gated_or_clipped_and_need_a_signal():
    load = st.Spectrum(sequence=[0, 6, 5.5, 10, 9, 9.8, 2, 7, 3, 5], gate=0.6, clip=0.9)
    peaks, valleys, counts = describe(load).turns(False).rows
    assert (peaks[counts > 0].tolist(), valleys[counts > 0].tolist()) == ([9, 7, 5], [0, 2, 3])
    assert describe(st.Spectrum(rows=[[1, 0, 1]])).turns(False) is None
    assert describe(st.Spectrum(sequence=[1, 0], mixed=True)).turns(False) is None


def test_the_ground_air_ground_cycle_closes():
    mission = {"blocks": [{"max": -0.3, "min": -0.3, "count": 5}, {"max": 1, "min": 0.6, "count": 1e9}], "scale": 100}
    assert histogram(describe(st.FlightMix(missions=[mission])).block(False)) == {(100, -30): 1, (100, 60): 1e9 - 1}


def test_a_rare_peak_closes_with_the_ground_and_the_block_stays_the_users():
    mission = {"rows": [[1, 0, 1], [2, 0.5, 0.125]], "scale": 100, "flights": 2}
    result = grow(CASE, load=st.FlightMix(missions=[mission]))
    assert result.flights == pytest.approx(8 * life_in_closed_form([100] * 7 + [200, 50]), abs=8)
    assert result.blocks == pytest.approx(result.flights / 2) and result.hours is None


def test_a_row_too_rare_to_write_out_is_warned_of():
    load = st.FlightMix(missions=[{"rows": [[1, 0, 1], [2, 0, 1e-9]]}, {"sequence": [0, 1] * 500}], scale=100)
    assert "too-rare" in codes(grow(CASE, load=load)) - codes(grow(CASE))


def test_orders():
    assert flights.in_order([4, 0, 2], "listed", 0).tolist() == [0, 0, 0, 0, 2, 2]
    assert flights.in_order([4, 0, 2], "spread", 0).tolist() == [0, 2, 0, 0, 2, 0]
    shuffles = [flights.in_order([40, 20], "random", seed).tolist() for seed in (1, 1, 2)]
    assert shuffles[0] == shuffles[1] != shuffles[2] and sorted(shuffles[2]) == [0] * 40 + [1] * 20


def test_several_columns_join_alike():
    first, second = (flights.Flights.of_signal(np.array(x)) for x in ([[0.0, 1], [2, 3]], [[4.0, 5]]))
    assert flights.joined([first, second], np.array([1, 0, 1])).points.tolist() == [[4, 5], [0, 1], [2, 3], [4, 5]]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("interaction", [None, st.Wheeler(exponent=1.5)], ids=["none", "wheeler"])
def test_a_life_is_that_of_the_signal(method, interaction):
    signal = st.Spectrum(sequence=plain.written_out([TRAINING, FERRY], [0, 1, 0, 0, 1, 0])[0])
    spread = st.FlightMix(missions=[TRAINING, FERRY], order="spread")
    result, expected = (grow(CASE, method, load=load, interaction=interaction) for load in (spread, signal))
    assert result.cycles == pytest.approx(expected.cycles, rel=2e-3)
    assert result.flights == pytest.approx(6 * expected.blocks, rel=2e-3)
    assert result.hours == pytest.approx(18 * expected.blocks, rel=2e-3)
    assert (result.history.flights[-1], result.history.hours[-1]) == (result.flights, result.hours)
    assert (expected.flights, expected.hours, expected.history.hours) == (None, None, None)


@pytest.mark.parametrize("method", METHODS)
def test_a_life_shorter_than_a_block_follows_the_order_of_the_flights(method):
    mild = {"rows": [[1, 0, 5]], "scale": 50, "flights": 1000, "hours": 10}
    severe = {"rows": [[1, 0, 50]], "scale": 200, "flights": 1000, "hours": 1}
    alone = life_in_closed_form([200] * 50)
    first = grow(CASE, method, load=st.FlightMix(missions=[severe, mild]))
    assert (first.flights, first.hours) == pytest.approx((alone, alone), rel=1e-3)
    left = alone * (1 - 1000 / life_in_closed_form([50] * 5))
    last = grow(CASE, method, load=st.FlightMix(missions=[mild, severe]))
    assert (last.flights - 1000, last.hours - 10_000) == pytest.approx((left, left), rel=1e-3)
    (text,) = texts_of(last, "few-blocks")
    assert "come late" in text and 'load.order = "spread"' in text


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("stop", [{"flights": 605}, {"hours": 1812, "flights": 700}, {"blocks": 605 / 6}])
def test_stops(method, stop):
    result = grow(CASE, method, stop=stop)
    assert result.stop == "cycle-limit" and (result.flights, result.hours) == pytest.approx((605, 1812), rel=1e-14)
    assert result.cycles == pytest.approx(100 * (4 * 2 + 2 * 32) + 4 * 2 + 32)


def test_flights_without_cycles_take_their_time():
    parked = {"sequence": [0], "flights": 3, "hours": 5}
    load = st.FlightMix(missions=[{"sequence": [0, 100], "hours": 1}, parked])
    assert grow(CASE, load=load).hours == pytest.approx(16 * life_in_closed_form([100]), abs=16)
    assert grow(CASE, load=load, stop={"flights": 7}).hours == 27


def test_scale_gate_clip_and_forces():
    life = grow(CASE).hours
    assert grow(CASE, load=dict(MIX) | {"scale": 0.5}).hours == pytest.approx(8 * life, rel=1e-3)
    load = st.FlightMix(missions=[{"sequence": [0, 1, 0.5, 0.7], "scale": 200, "hours": 3}], gate="41 MPa", clip=0.75)
    assert grow(CASE, load=load).hours == pytest.approx(3 * life_in_closed_form([150]), rel=1e-6)
    forces = st.FlightMix(missions=[x | {"scale": f"{x['scale']} kN"} for x in (TRAINING, FERRY)], gate="1 N")
    plate = st.CentreCrack(width=1, thickness=1e-3)
    assert grow(CASE, load=forces, geometry=plate).hours == pytest.approx(grow(CASE, geometry=plate).hours)
    assert st.residual_strength(CASE.replace(load=forces, geometry=plate), "200 kN").load == pytest.approx(0.2)


def test_a_case_file_its_outputs_and_its_stored_result(tmp_path):
    (tmp_path / "ferry.csv").write_text("load (MPa)\n0\n90\n")
    (tmp_path / "case.toml").write_text(FILE)
    outputs = [x for flag in ("save", "history", "report") for x in (f"--{flag}", tmp_path / f"{flag}.csv")]
    printed = answer("run", tmp_path / "case.toml", *outputs)
    blocks = life_in_closed_form([120, 36] * 3 + [90])
    assert (printed["flights"], printed["hours"]) == pytest.approx((4 * blocks, 10 * blocks), rel=5e-3)
    case, stored = st.load_case(tmp_path / "case.toml"), st.load_result(tmp_path / "save.csv")
    assert "ferry.csv" in file_accounts(case)[0]
    assert (stored.case, stored.hours, stored.history.hours[-1]) == (case, printed["hours"], printed["hours"])
    assert "flights,hours" in (tmp_path / "history.csv").read_text().splitlines()[0]
    assert "7 cycles, 4 flights, 10 hours" in (tmp_path / "report.csv").read_text()
    assert stored.plot().axes[0].get_xlabel() == "Hours"
    assert grow(INFINITE_PLATE).summary().items() >= {"flights": None, "hours": None}.items()


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ({"load": {"missions": []}}, "load.missions: needs at least one"),
        ({"load": {"missions": [TRAINING], "scale": "100 MPa"}}, "load.scale: with missions this is a bare number"),
        ({"load": {"missions": [TRAINING], "sequence": [0, 1]}}, "load.sequence: belongs to a spectrum, but missions"),
        ({"load": {"sequence": [0, 1], "order": "spread"}}, "load.order: has no meaning without missions"),
        ({"load": {"missions": [TRAINING], "order": "sprad"}}, "load.order: 'sprad' is not known"),
        ({"load": {"missions": [TRAINING], "seed": 0.5}}, "load.seed: must be a whole number"),
        ({"load": {"missions": [TRAINING], "gate": "1 kN"}}, "load.gate: must be a stress"),
        ({"load": {"missions": [TRAINING], "gate": 500}}, "load.gate: leaves no load cycles"),
        ({"load": {"missions": [TRAINING | {"flights": 2.5}]}}, "load.missions[0].flights: must be a whole number"),
        ({"load": {"missions": [TRAINING | {"flights": 0}]}}, "load.missions: none of them has a flight"),
        ({"load": {"missions": [TRAINING | {"flights": 1e12}]}}, "load.missions: one block has more than"),
        ({"load": {"missions": [TRAINING | {"sequence": []}]}}, "load.missions[0].sequence: has no loads"),
        ({"load": {"missions": [TRAINING | {"sequence": [1]}]}}, "load.missions: has no load cycles"),
        ({"load": {"missions": [{"rows": [[1, 0, 0]]}]}}, "load.missions: has no load cycles"),
        ({"load": {"missions": [TRAINING | FERRY]}}, "load.missions[0].rows: give exactly one of"),
        ({"load": {"missions": [TRAINING, FERRY | {"hours": None}]}}, "load.missions[1].hours: is required"),
        ({"load": {"missions": [TRAINING, FERRY | {"scale": "1 kN"}]}}, "load.missions[1].scale: must be a stress"),
        ({"load": {"missions": [FERRY | {"hours": None}]}, "stop": {"hours": 5}}, "stop.hours: needs load.missions"),
        ({"load": INFINITE_PLATE.load, "stop": {"flights": 5}}, "stop.flights: needs load.missions"),
    ],
)
def test_bad_input(tables, complaint):
    with pytest.raises(st.InputError) as caught:
        CASE.replace(**tables)
    assert str(caught.value).startswith(complaint)
