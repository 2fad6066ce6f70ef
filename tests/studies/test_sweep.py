import numpy as np
import pandas
import pint
import pytest
from cases import BLOCK_A, BLOCK_B, INFINITE_PLATE, ONE_IN_A_HUNDRED, SURFACE, WALKER, YIELD_450, codes, texts_of
from study_cases import assert_same, paris_life

import striation as st
from striation.case_file import case_from_tables
from striation.model import Model, as_table
from striation.units import kN, mm

FORCED = SURFACE.replace(load=st.ConstantAmplitude(max="100 kN", min="10 kN"))
RATES = [[0, 5, 1.25e-8], [0, 15, 3.375e-7]]  # Paris's law with C = 1e-10 and m = 3
CASES = {
    "two tips": FORCED.replace(
        law=st.Walker(C=1e-10, m=3, gamma=0.5, threshold=1, c_tip={"C": 8e-11, "m": 3.1}),
        material=st.Material(yield_strength=450, toughness=12),
    ),
    "blocks, Wheeler and an overload": INFINITE_PLATE.replace(
        load=st.Spectrum(
            blocks=[{"max": 1.5, "min": 0.1}, {"max": 0.9, "min": 0.2, "count": 99}],
            scale=100,
            clip=0.9,
            overloads=[{"at_a": 2 * mm, "max": 200, "min": 5}],
        ),
        interaction=st.Wheeler(exponent=1.5),
        material=YIELD_450,
    ),
    "a sequence": SURFACE.replace(load=st.Spectrum(sequence=BLOCK_B, scale=200, gate=0.45), law=WALKER),
    "pieces": INFINITE_PLATE.replace(law=st.MultiSlope(pieces=[{"C": 1e-12, "m": 5}, {"C": 1e-10, "m": 3}])),
    "unigrow": INFINITE_PLATE.replace(
        law=st.UniGrow(modulus=7e4, cyclic_strength=700, cyclic_exponent=0.1, C=1e-9, m=3),
        load=st.Spectrum(sequence=BLOCK_A, scale=150),
    ),
}


def numbers_in(table, steps=()):
    """The steps to each number that is not 0, with its value."""
    entries = enumerate(table) if isinstance(table, tuple) else dict(table).items()
    for key, value in entries:
        if isinstance(value, float) and value:
            yield (*steps, key), value
        elif isinstance(value, Model | tuple | dict):
            yield from numbers_in(value, (*steps, key))


def scaled(case, steps, factor):
    """The case with one number scaled, made as a case file is and not as a study does it; and that number."""
    table = tables = as_table(case)
    for step in steps[:-1]:
        table = table[step]
    number, _, unit = str(table[steps[-1]]).partition(" ")
    table[steps[-1]] = f"{float(number) * factor} {unit}" if unit else float(number) * factor
    return case_from_tables(tables, "."), table[steps[-1]]


@pytest.mark.parametrize("name", CASES)
def test_every_number_varies_as_it_does_in_single_runs(name):
    for steps, _ in numbers_in(CASES[name]):
        singles, values = zip(*(scaled(CASES[name], steps, factor) for factor in (0.93, 1, 0.98)), strict=True)
        grid = {".".join(map(str, steps)): list(values)}
        result, runs = st.sweep(CASES[name], grid, chunk_size=3), [st.grow(single) for single in singles]
        assert result.cycles == pytest.approx([run.cycles for run in runs], rel=1e-4), steps
        assert list(result.status) == [run.stop for run in runs], steps
        assert_same(result, st.sweep(CASES[name], grid, chunk_size=1))


def test_a_grid_is_labelled_and_matches_the_closed_form():
    result = st.sweep(INFINITE_PLATE, {"load.max": [80, "0.12 GPa"], "crack.a (mm)": [1, 2, 4]})
    grid = result.grid()
    assert grid.dims == ("load.max", "crack.a") and result.runs == 6
    assert grid.coords["crack.a"] == pytest.approx([1e-3, 2e-3, 4e-3])
    assert grid.values == pytest.approx(paris_life(stress=np.c_[[80, 120]], a0=np.r_[1e-3, 2e-3, 4e-3]), rel=1e-5)
    assert result.inputs["load.max"] == pytest.approx([80, 80, 80, 120, 120, 120])
    assert result.summary()["points"][4]["inputs"] == pytest.approx({"load.max": 120, "crack.a": 2e-3})


def test_rows_are_paired_whatever_holds_them(tmp_path):
    rows = {"law.C": [1e-10, 3e-11], "law.m": [3.0, 3.5], "crack.a": [1e-3, 2e-3]}
    (tmp_path / "rows.csv").write_text("name,law.C,law.m,crack.a (mm)\nx,1e-10,3,1\ny,3e-11,3.5,2\n")
    quantities = rows | {"crack.a": pint.Quantity(np.array([1, 2]), "mm")}
    expected = paris_life(C=np.r_[1e-10, 3e-11], m=np.r_[3, 3.5], a0=np.r_[1e-3, 2e-3])
    for given in (rows, pandas.DataFrame(rows), quantities, tmp_path / "rows.csv"):
        assert st.sweep(INFINITE_PLATE, rows=given).cycles == pytest.approx(expected, rel=1e-5)
    crossed = st.sweep(INFINITE_PLATE, {"load.max": [100, 200]}, rows=rows).grid()
    assert crossed.dims == ("load.max", "row")
    assert crossed.values[1] == pytest.approx(expected / 2 ** np.r_[3, 3.5], rel=1e-5)


def test_a_key_that_the_case_leaves_out_can_vary():
    result = st.sweep(INFINITE_PLATE, {"material.toughness": [10, 100]})
    assert list(result.status) == ["fracture", "size"]
    assert result.a == pytest.approx([(10 / 100) ** 2 / np.pi, 0.01], rel=1e-5)


def test_a_parameter_of_a_users_function_can_vary():
    def rate(delta_k, ratio, C=1e-10):
        return C * delta_k**3

    result = st.sweep(INFINITE_PLATE.replace(law=st.CustomLaw(function=rate)), {"law.parameters.C": [2e-10, -1]})
    assert result.cycles[0] == pytest.approx(paris_life(C=2e-10), rel=1e-5)
    assert result.status[1] == "invalid" and "negative or not finite" in result.warnings[-1]


def test_a_threshold_of_zero_does_not_make_chunks_matter():
    case = INFINITE_PLATE.replace(load=ONE_IN_A_HUNDRED, solver=st.Solver(method="cycles"))
    assert_same(*(st.sweep(case, {"law.threshold": [0, 2]}, chunk_size=size) for size in (1, 2)))


def test_invalid_runs_get_their_reason_and_leave_the_rest_alone():
    result = st.sweep(INFINITE_PLATE, {"crack.a": [-1e-3, 1e-3, 0.02], "load.ratio": [0, 1]})
    assert list(result.status) == ["invalid"] * 2 + ["size"] + ["invalid"] * 3
    assert result.cycles[2] == pytest.approx(paris_life(), rel=1e-5) and np.isnan(result.cycles).sum() == 5
    notes = list(result.to_pandas()["notes"])
    assert notes[0] == "invalid: crack.a: must be above 0" and notes[2] == ""
    assert notes[3] == "invalid: load.ratio: must be below 1"
    assert notes[4] == "invalid: stop.a: must be larger than crack.a"
    assert result.summary()["invalid"] == 5 and "5 of 6 runs are invalid" in texts_of(result, "invalid-runs")[0]


def test_runs_that_leave_a_formulas_range_are_counted():
    result = st.sweep(SURFACE, {"stop.a": [5 * mm, 8.5 * mm, 9 * mm]})
    assert texts_of(result, "geometry-range") == [
        "geometry: a/thickness is outside the formula's range, 0 to 0.8 (2 of 3 runs)"
    ]
    through = st.sweep(SURFACE.replace(stop=st.Stop(c=20 * mm)), {"stop.c": [5 * mm, 20 * mm]})
    assert texts_of(through, "geometry-range") == [
        "geometry: a/thickness is outside the formula's range, 0 to 0.8 (1 of 2 runs)"
    ]


def test_runs_that_leave_a_laws_data_are_counted():
    # dK runs from 0.056 to 0.112 times the stress.
    case = INFINITE_PLATE.replace(law=st.RateTable(points=RATES), stop=st.Stop(a=4 * mm))
    result = st.sweep(case, {"load.max": [50, 100, 150, 200]})
    assert texts_of(result, "beyond-rate-data") == [
        "law: dK is above the data, so the rate is extrapolated (2 of 4 runs)",
        "law: dK is below the data, so the rate is extrapolated (1 of 4 runs)",
    ]


def test_a_constant_that_varies_at_one_tip_only_is_pointed_out():
    case = SURFACE.replace(law=st.Paris(C=1e-10, m=3, c_tip={"C": 8e-11}))
    assert "varies at the a tip only" in texts_of(st.sweep(case, {"law.C": [1e-10]}), "varies-at-one-tip")[0]
    assert not texts_of(st.sweep(case, rows={"law.C": [1e-10], "law.c_tip.C": [9e-11]}), "varies-at-one-tip")


def test_compression_in_a_late_run_is_still_pointed_out():
    result = st.sweep(INFINITE_PLATE, {"load.ratio": [0.1] * 100 + [-1]})
    assert "compression-clipped" in codes(result)


@pytest.mark.parametrize(
    ("case", "grid", "message"),
    [
        (SURFACE, {"load.raito": [0.1]}, "load has no key 'raito'; did you mean 'ratio'"),
        (SURFACE, {"geometry.type": [1]}, "is not a number"),
        (SURFACE, {"stop": [1]}, "add one of its keys: a, c"),
        (SURFACE, {"load.overloads[0].max": [1]}, "has 0 entries"),
        (SURFACE, {"load.ratio": []}, "at least one value"),
        (SURFACE, {"load.ratio": 0.1}, "must be a list"),
        (SURFACE, {"load.ratio": [0.1, True]}, "must be a number"),
        (SURFACE, {"load.ratio": [0.1, np.nan]}, "position 1"),
        (SURFACE, {"load.ratio": [[0.1], [0.2, 0.3]]}, "must be a number"),
        (SURFACE, {"load.max": ["35 kN"]}, "is a force, but a stress is needed"),
        (SURFACE, {"crack.a (MPa)": [1]}, "is a stress, but a length is needed"),
        (SURFACE, {"law.C (mm)": [1]}, "takes bare numbers"),
        (SURFACE, {"crack.a": [1e-3], "crack.a (mm)": [1]}, "varies already"),
        (SURFACE, {"load.min": [1.0]}, "give one of ratio and min"),
        (SURFACE, {"load.ratio": [1, 2]}, "every run is invalid: load.ratio: must be below 1"),
        (SURFACE, {}, "nothing varies"),
        (FORCED, {"load.max": [100 * kN]}, r'needs a unit.*"load.max \(kN\)"'),
        (INFINITE_PLATE, {"crack.c": [1e-3]}, "has one tip"),
        ("case.toml", {"crack.a": [1e-3]}, "must be a Case"),
    ],
)
def test_mistakes_are_refused(case, grid, message):
    with pytest.raises(st.InputError, match=message):
        st.sweep(case, grid)


def test_rows_of_unequal_length_are_refused():
    with pytest.raises(st.InputError, match=r'rows."law.m": has 1 values, but law.C has 2'):
        st.sweep(SURFACE, rows={"law.C": [1e-10, 2e-10], "law.m": [3]})


def test_an_absurd_grid_is_refused_with_its_size():
    axis = {"start": 1, "stop": 2, "count": 10**12}
    with pytest.raises(st.InputError, match="1,000,000,000,000 x 1,000 = 1,000,000,000,000,000 runs are too many"):
        st.sweep(SURFACE, {"law.m": axis, "load.max": range(1, 1001)})
