"""The shape of the flaw from which the repeat interval is counted, and the tip that the inspection sees."""

import pytest
from cases import INFINITE_PLATE, SURFACE, codes, texts_of

import striation as st
from striation.units import mm

PLAN = {"limit_load": 150, "detectable": 3 * mm, "tip": "c"}
PLATE = SURFACE.replace(material={"toughness": 45, "yield_strength": 900}, inspection=PLAN, stop=None)
LIMIT_AT_ANY_TIME = st.Spectrum(rows=[[100, 0, 1], [150, 150, 1]], mixed=True)


def planned(case, **keys):
    return case.replace(inspection=PLAN | keys)


def hole(residual):
    profile = st.Profile(points=[[0, -1], [1, -0.6], [2.3, -0.1], [3.3, 0.2], [30, 0]], x_unit="mm", scale=residual)
    geometry = st.HoleCornerCrack(
        thickness=6 * mm, width=100 * mm, hole_radius=3 * mm, residual_stress=profile if residual else None
    )
    return PLATE.replace(
        geometry=geometry,
        crack={"a": 1 * mm, "c": 1 * mm},
        law=st.Walker(C=1e-10, m=3, gamma=0.5, negative_ratio="clip"),
    )


@pytest.mark.parametrize(("tip", "a", "c"), [("c", 5 * mm, 3 * mm), ("a", 3 * mm, 8 * mm)])
def test_the_interval_is_half_the_life_of_the_flaw_that_is_given(tip, a, c):
    found = st.assess(planned(PLATE, tip=tip, unseen_size=max(a, c)))
    broken = st.grow(PLATE.replace(crack={"a": a, "c": c}, load=LIMIT_AT_ANY_TIME))
    assert found.interval == pytest.approx(broken.cycles / 2, rel=1e-3)
    assert (found.detectable_a, found.detectable_c) == (a, c)
    assert found.threshold == st.assess(PLATE).threshold
    assert "detectable-shape" not in codes(found)


def test_a_flaw_as_deep_as_the_thickness_is_a_through_crack():
    through = PLATE.replace(
        geometry=st.CentreCrack(width=100 * mm), crack={"a": 3 * mm}, load=LIMIT_AT_ANY_TIME, inspection=None
    )
    found = st.assess(planned(PLATE, unseen_size=20 * mm))
    assert found.interval == pytest.approx(st.grow(through).cycles / 2, rel=2e-3)


def test_a_flaw_that_is_milder_than_the_grown_one_warns():
    assert "gives a shorter interval" in texts_of(st.assess(planned(PLATE, unseen_size=1 * mm)), "detectable-shape")[0]


def test_after_cold_work_a_deeper_flaw_of_the_same_length_is_tried():
    worked = st.assess(hole(250))
    deeper = st.assess(hole(250).replace(crack={"a": min(2 * worked.detectable_a, 5.99999 * mm), "c": 3 * mm}))
    (text,) = texts_of(worked, "detectable-shape")
    quoted = float(text.partition("interval of only ")[2].split()[0].replace(",", ""))
    assert quoted == pytest.approx(deeper.life / 2, rel=2e-3) and quoted < worked.interval / 1.1
    assert "detectable-shape" not in codes(st.assess(hole(0)))


def test_a_tip_that_is_left_out_is_said():
    (found,) = [x for x in st.assess(planned(PLATE, tip=None)).warning_details if x.code == "default-tip"]
    assert found.errs == "long"  # this crack is longer than it is deep
    assert "default-tip" not in codes(st.assess(PLATE))


@pytest.mark.parametrize(
    ("case", "keys", "message"),
    [
        (INFINITE_PLATE.replace(material=PLATE.material), {"tip": "a", "unseen_size": 1 * mm}, "has one tip"),
        (PLATE, {"tip": "a", "unseen_size": 60 * mm}, "does not fit"),
        (PLATE, {"unseen_size": 10 * mm, "limit_load": 500}, "the detectable flaw is already critical"),
    ],
)
def test_refusals(case, keys, message):
    with pytest.raises(st.InputError, match=message):
        st.assess(planned(case, **keys))
