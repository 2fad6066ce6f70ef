"""What `risk`, `failure_by` and `update` say of a set-up that may mean something other than it seems to."""

import math

import numpy as np
import pytest
from risk_cases import FLAW, PEAK, RISK_FILE, codes, exponential, lognormal, near, written
from scipy import stats

import striation as st
from striation.studies.design.case_tables import read_case_tables
from striation.studies.reliability.risk_inputs import read_risk
from striation.studies.reliability.unsolved import read_questions

CASE, RANDOM = exponential(material={"toughness": 35}), {"crack": FLAW}
# Nothing grows, and the strength is 400 MPa.
STILL = exponential(law=st.Paris(C=1e-20, m=3), material={"toughness": 400 * math.sqrt(math.pi * 1e-4)})
SURFACE = exponential(geometry=st.SurfaceCrack(thickness=0.01, width=0.1), crack={"a": 1e-4, "c": 5e-4}, stop=None)
LIMIT_LOAD = {"limit_load": "200 MPa", "detectable": "2 mm"}


def said(case=CASE, random=RANDOM, **keys):
    """The warnings that need no solving, by their codes."""
    texts = read_risk(case, {"random": random}, {"flights": [8000], **keys}, None).warnings
    found = {}
    for text in texts:
        code = text.rpartition("[")[2].split(",")[0].rstrip("]")
        found[code] = found.get(code, "") + text
    return found


def test_a_complete_setup_has_no_warning():
    assert said(peak_load=PEAK) == said(peak_load="none") == {}
    assert said(peak_load=PEAK, inspections=[4000], detection="2 mm", repair="perfect") == {}


def test_a_missing_peak_load():
    assert "errs long" in said()["no-peak-load"]
    assert "inspection.limit_load, 200 MPa, is not used" in said(CASE.replace(inspection=LIMIT_LOAD))["no-peak-load"]


@pytest.mark.parametrize("peak", [{"type": "gumbel", "loc": 18, "scale": 2.5}, "90 MPa", stats.uniform(50, 40)])
def test_a_peak_load_that_cannot_matter(peak):
    assert "errs long" in said(peak_load=peak)["peak-load-too-low"]


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"detection": "2 mm", "ceiling": 0.9, "repair": "perfect"}, "detection, ceiling, repair: not used"),
        ({"peak_load": "none", "peak_follows_load": True}, "peak_follows_load: not used"),
        ({"inspections": [9000], "detection": "2 mm"}, "inspections from flight 9,000: not used"),
        ({"case": CASE.replace(stop={"cycles": 500})}, "stop.cycles: not used"),
    ],
)
def test_inputs_that_are_not_used(keys, named):
    assert named in said(**keys)["input-not-used"]


def test_scatter_that_reaches_no_solver():
    assert "tensile_strength" in said(random={"material.tensile_strength": lognormal(500, 0.1)})["no-effect"]
    assert "no-effect" not in said(random={"material.toughness": {"type": "normal", "mean": 35, "std": 8}})


def test_the_other_answers_name_what_they_leave_out():
    case = CASE.replace(inspection=LIMIT_LOAD, stop={"cycles": 500})
    assert {"limit-load-not-used", "input-not-used"} <= codes(
        st.failure_by(case, RANDOM, 9000, samples=10_000, workers=1)
    )
    updated = st.update(CASE.replace(inspection=LIMIT_LOAD), RANDOM, now=10, std=1e-4, samples=1024, workers=1)
    assert {"limit-load-not-used", "input-not-used"} <= codes(updated)


def test_peaks_follow_a_location_with_a_case_of_its_own():
    peak, harder = {"type": "gumbel", "loc": 100, "scale": 10}, STILL.replace(load={"max": 200, "ratio": 0})
    keys = {"peak_load": peak, "locations": [{"case": harder}], "workers": 1}
    fixed, following = (st.risk(STILL, {}, 1, peak_follows_load=x, **keys) for x in (None, True))
    assert following.single_flight.value == near([math.exp(-10)], rel=0.01)
    assert "peak-load-fixed" in codes(fixed) - codes(following)


@pytest.mark.parametrize(("own_peak", "expected"), [("", 100), ('[risk]\npeak_load = "250 MPa"', 200)])
def test_a_peak_goes_with_the_load_of_the_file_that_gives_it(own_peak, expected, tmp_path):
    written(tmp_path, RISK_FILE.partition("[risk]")[0].replace("100 MPa", "200 MPa") + own_peak, "lug.toml")
    keys = 'flights = 9\npeak_follows_load = true\nlocations = [{case = "lug.toml"}]'
    file = read_case_tables(written(tmp_path, RISK_FILE + keys))
    (location,) = read_risk(file.case, file.optional("study"), file.required("risk"), file.folder).locations
    assert location.peak.usual == expected


def test_a_locations_flaw_replaces_the_main_one_by_either_path():
    random = {"crack.a": FLAW, "crack.c": FLAW}
    places = [{"random": {"crack": FLAW}}, {"set": {"crack": "1 mm"}}]
    drawn, fixed = read_risk(SURFACE, {"random": random}, {"flights": 9, "locations": places}, None).locations
    assert [x.path for x in drawn.plan.random] == ["crack"]
    assert not fixed.plan.random and fixed.plan.case.crack.c == pytest.approx(5e-3)
    assert "flaw-at-one-tip" in said(SURFACE, {}, locations=[{"set": {"crack.a": "0.2 mm"}}])


def test_many_locations_share_one_warning():
    text = said(locations=[{}, {}, {}, {"peak_load": "none"}])["no-peak-load"]
    assert text.count("not given") == 1 and "2 more of the locations" in text


def test_the_risk_of_the_last_survivors():
    """Lives are normal, and by these flights all but 1e-9 and 1e-15 of the parts have failed."""
    lives = stats.norm(math.log(500) / 2e-4, 0.6 / 2e-4)
    flights = np.round(lives.isf([1e-9, 1e-15]))
    found = st.risk(exponential(), RANDOM, flights, workers=1)
    assert found.single_flight.value == near(lives.pdf(flights) / lives.sf(flights), rel=0.08)
    assert "few-survivors" in codes(found)


def test_the_tip_that_is_left_out():
    keys = {"inspections": [100], "detection": "1 mm", "repair": "perfect"}
    assert "errs long" in said(SURFACE, **keys)["default-tip"]
    assert "default-tip" not in said(SURFACE, tip="c", **keys) | said(SURFACE)
    updated = st.update(SURFACE, RANDOM, nothing_found=[100], detection="1 mm", samples=1024, workers=1)
    assert "default-tip" in codes(updated)


def test_a_table_of_depths_is_applied_to_the_depth(tmp_path):
    """Nothing has grown, and the depths are lognormal. The lengths are five times as large."""
    (tmp_path / "pod.csv").write_text("Crack depth a (mm),POD\n0.2,1\n0.3,1\n")
    keys = {"inspections": [0], "detection": {"type": "table", "file": tmp_path / "pod.csv"}, "repair": "perfect"}
    found = st.risk(SURFACE, RANDOM, 1, workers=1, **keys)
    assert found.found.value == near([stats.norm.sf(math.log(2) / 0.6)], rel=0.04)
    assert "depth-at-c-tip" in said(SURFACE, tip="c", **keys)


def test_a_curve_for_each_inspection():
    """Nothing grows. The second inspection finds the flaws between the two sizes, and the third none."""
    keys = {"detection": ["0.2 mm", "0.1 mm", "0.3 mm"], "ceiling": [1, 0.5, 1], "repair": "perfect"}
    found = st.risk(STILL, RANDOM, 30, inspections=[0, 10, 20], workers=1, **keys)
    large = stats.norm.sf(math.log(2) / 0.6)
    assert found.found.value == pytest.approx([large, (0.5 - large) / 2, 0], rel=0.04, abs=1e-6)
    assert "at inspection 2: choice, values 0.1 mm, times 0.5" in repr(found)


def test_repairs_meet_the_later_curves():
    """Every part is found at first. Its repair of 0.2 mm escapes the second inspection, but not the third."""
    keys = {"detection": ["0.01 mm", "1 mm", "0.15 mm"], "repair": "0.2 mm", "samples": 1}
    found = st.risk(STILL, {}, 30, inspections=[0, 10, 20], workers=1, **keys)
    assert found.found.value == pytest.approx([1, 0, 1], abs=0.02)


def test_added_inspections_take_the_last_curve():
    keys = {"inspections": [10], "repair": "perfect", "keep_below": 1e-7, "samples": 1, "workers": 1}
    found = st.risk(exponential(), RANDOM, 25_000, detection=["1 m", "5 mm"], **keys)
    assert len(found.inspections) == 2 and found.found.value[0] == 0 < found.found.value[1]
    with pytest.raises(st.InputError, match="a last one for those that keep_below adds"):
        st.risk(exponential(), RANDOM, 25_000, detection=["1 m"], **keys)


def test_an_update_keeps_each_curve_with_its_time():
    """The flaw was below 0.3 mm at 5,000 cycles, so below 0.3 / e at first. The other inspection saw nothing small."""
    keys = {"nothing_found": [5000, 0], "detection": ["0.3 mm", "1 m"], "samples": 2048, "workers": 1}
    assert st.update(exponential(), RANDOM, **keys).inputs["crack"].max() == near(3e-4 / math.e, rel=0.01)


@pytest.mark.parametrize(
    "ask",
    [
        lambda n: st.risk(CASE, RANDOM, 9, samples=n),
        lambda n: st.failure_by(CASE, RANDOM, 9, samples=n),
        lambda n: st.update(CASE, RANDOM, now=9, samples=n),
    ],
)
def test_too_many_samples(ask):
    with pytest.raises(st.InputError, match="samples: 1,000,000,000,000 runs are too many"):
        ask(1e12)


TABLES = """\
flights = [9000]
inspections = [5000]
repair = "perfect"
samples = 1
detection = {type = "table", file = "pod.csv"}
[update]
readings = "readings.csv"
std = "0.02 mm"
model_error = 0.1
samples = 1024
"""


def with_tables(folder, remark=""):
    (folder / "pod.csv").write_text(remark + "a (mm),POD\n1,0.05\n2,0.4\n4,0.9\n")
    (folder / "readings.csv").write_text("cycles,a (mm)\n5000,0.5\n")
    (folder / "flaws.csv").write_text("a (mm),exceedances\n0.1,4\n1,0.004\n")
    flaws = RISK_FILE.replace('"lognormal", median = "0.1 mm", sigma = 0.6', '"table", file = "flaws.csv"')
    return written(folder, flaws + TABLES)


def files_in(accounts):
    return {name for name in ("pod.csv", "flaws.csv", "readings.csv") if any(name in line for line in accounts)}


def test_every_answer_says_how_it_read_its_tables(tmp_path):
    path = with_tables(tmp_path)
    assert files_in(st.run_risk(path, workers=1).read) == {"pod.csv", "flaws.csv"}
    updated = st.run_update(path, workers=1)
    assert files_in(updated.read) == {"readings.csv", "flaws.csv"}
    assert np.median(updated.inputs["crack.a"]) == near(5e-4 / math.e, rel=0.02)
    flaws = {"crack": {"type": "table", "file": tmp_path / "flaws.csv"}}
    assert files_in(st.failure_by(CASE, flaws, 9000, samples=10_000, workers=1).read) == {"flaws.csv"}


def test_the_questions_of_a_file_without_solving(tmp_path):
    clean = read_questions(read_case_tables(with_tables(tmp_path)))
    assert len(clean.accounts) == len(files_in(clean.accounts)) == 3 and clean.warnings == []


def test_a_readers_warning_reaches_the_answer(tmp_path):
    path = with_tables(tmp_path, "# sizes: scale factor = 2.5\n")
    (unsolved,) = read_questions(read_case_tables(path)).warnings
    assert "pod.csv" in unsolved and unsolved in st.run_risk(path, workers=1).warnings
