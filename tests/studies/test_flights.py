"""Studies of a flight mix: every run has the flights and hours of its own single run."""

import numpy as np
import pytest
from cases import INFINITE_PLATE, YIELD_450, codes

import striation as st
from striation.case import describe
from striation.solver.packing import pack
from striation.studies.design.inputs import find_input, with_values

TRAINING = {"sequence": [0, 1, 0.5, 0.8, 0.4], "scale": 120, "flights": 4, "hours": 1.5}
FERRY = {"blocks": [{"max": 0.7, "min": 0.5, "count": 30}], "scale": 100, "flights": 2, "hours": 6}
LOAD = {"missions": [TRAINING, FERRY], "order": "random"}
CASE = INFINITE_PLATE.replace(load=LOAD, material=YIELD_450, interaction=st.Wheeler(exponent=1))
SCATTER = {"load.scale": {"type": "normal", "mean": 1, "std": 0.05}}


def with_ferry(**keys):
    return {"load": LOAD | {"missions": [TRAINING, FERRY | keys]}}


@pytest.mark.parametrize(
    ("path", "values", "tables"),
    [
        ("load.scale", [0.9, 1.2], lambda x: {"load": LOAD | {"scale": x}}),
        ("load.seed", [1, 2], lambda x: {"load": LOAD | {"seed": x}}),
        ("load.gate", [0, 25], lambda x: {"load": LOAD | {"gate": x}}),
        ("load.clip", [0.8, 1], lambda x: {"load": LOAD | {"clip": x}}),
        ("load.missions[1].scale", [80, 200], lambda x: with_ferry(scale=x)),
        ("load.missions[1].flights", [0, 7], lambda x: with_ferry(flights=x)),
        ("load.missions[1].hours", [1, 9], lambda x: with_ferry(hours=x)),
        (
            "load.missions[1].blocks[0].count",
            [0.25, 90],
            lambda x: with_ferry(blocks=[{"max": 0.7, "min": 0.5, "count": x}]),
        ),
        ("stop.hours", [100, 2000], lambda x: {"stop": {"hours": x}}),
    ],
)
def test_a_sweep_equals_its_single_runs(path, values, tables):
    study = st.sweep(CASE, {path: values}, workers=1)
    singles = [st.grow(CASE.replace(**tables(value))) for value in values]
    for unit in ("cycles", "flights", "hours"):
        assert getattr(study, unit) == pytest.approx([getattr(single, unit) for single in singles], rel=2e-3)
    assert [point["hours"] for point in study.summary()["points"]] == study.grid("hours").values.tolist()


def test_the_overall_scale_leaves_one_block_for_all_runs():
    varied = with_values(CASE, [find_input(CASE, "load.scale", "")], [np.array([0.9, 1.1])])
    packed = pack(describe(varied), 2)
    assert not packed.damage_varies and packed.load is pack(describe(CASE)).load


def test_a_fraction_of_a_flight_is_an_invalid_run():
    study = st.sweep(CASE, {"load.missions[0].flights": [1.5, 2]})
    assert study.status.tolist() == ["invalid", "size"] and np.isnan(study.hours).tolist() == [True, False]


def test_statistics_tables_plots_and_folders(tmp_path):
    study = st.monte_carlo(CASE, SCATTER, 40, out=tmp_path / "study", chunk_size=16, workers=1)
    median, summary = np.median(study.hours), study.summary()
    assert study.hours == pytest.approx(3 * study.flights, rel=1e-3)
    assert study.quantile(0.5, unit="hours").value == pytest.approx(median) == summary["hours"]["median"]
    assert summary["quantiles"][1]["hours_low"] < summary["quantiles"][1]["hours"] == pytest.approx(median)
    assert study.probability_of_failure(median, unit="hours").value == 0.5
    assert "median hours" in repr(study) and study.plot().axes[0].get_xlabel() == "Hours"
    study.save_table(tmp_path / "runs.csv")
    assert (tmp_path / "runs.csv").read_text().startswith("load.scale,cycles,flights,hours,status")
    assert np.array_equal(st.load_study(tmp_path / "study").hours, study.hours)


def test_bands_and_inspections_in_hours():
    study = st.monte_carlo(CASE, SCATTER, 40, workers=1)
    bands = study.bands([0.5], unit="hours")
    assert bands.cycles[0, -1] == pytest.approx(np.median(study.hours), rel=1e-6)
    detection, block_cycles = {"type": "lognormal", "median": "2 mm", "sigma": 0.4}, 4 * 2 + 2 * 30
    in_hours, in_cycles = (
        study.inspect([18 * 3000], detection, unit="hours"),
        study.inspect([block_cycles * 3000], detection),
    )
    assert 0.1 < in_hours.found[0] == pytest.approx(in_cycles.found[0], rel=1e-3)
    assert bands.plot().axes[0].get_xlabel() == in_hours.plot().axes[0].get_xlabel() == "Hours"


def test_a_bare_scale_of_a_mission_whose_file_has_a_unit_warns(tmp_path):
    (tmp_path / "flight.csv").write_text("load (ksi)\n0\n20\n")
    case = CASE.replace(load={"missions": [{"file": tmp_path / "flight.csv"}]})
    assert "bare-scale" in codes(st.sweep(case, {"load.missions[0].scale": [1]})) - codes(
        st.sweep(case, {"load.scale": [1]})
    )


def test_without_missions_there_are_no_hours():
    study = st.sweep(INFINITE_PLATE, {"crack.a": [1e-3]})
    assert study.hours is study.flights is study.summary()["hours"] is None
    with pytest.raises(st.InputError, match="unit: must be 'cycles' under this load"):
        study.quantile(0.5, unit="hours")


def test_an_allowable_load_for_a_life_in_hours():
    free = CASE.replace(interaction=None)
    assert st.allowable(free, "load", 8 * st.grow(free).hours, unit="hours").value == pytest.approx(0.5, rel=1e-3)
