"""Warnings that can be acted on: their codes, their order, and the traps that they guard."""

import json
import math
import re
from pathlib import Path

import pytest
from cases import CASE_FILE, INFINITE_PLATE, SURFACE, WALKER, YIELD_450, codes, grow
from command import striation

import striation as st
from striation.units import mm

TOUGH = INFINITE_PLATE.replace(material=st.Material(toughness=100))


def found(answer, code):
    return next(detail for detail in answer.warning_details if detail.code == code)


def in_a_study(case):
    return st.sweep(case, {"crack.a": [case.crack.a]})


def test_the_manual_has_an_entry_for_each_code_and_no_other():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(st.__file__).parent.rglob("*.py"))
    manual = (Path(__file__).parents[2] / "docs" / "warnings.md").read_text(encoding="utf-8")
    assert set(re.findall(r'\b(?:warn(?:ing)?\(\s*|code=)"([a-z0-9-]+)"', source)) == set(
        re.findall(r"^\| `(.*?)`", manual, re.M)
    )


def test_the_gravest_come_first_with_their_shares():
    case = SURFACE.replace(law=st.Walker(material="2024-T3"), stop=st.Stop(c=20 * mm))
    result = st.grow(case)
    assert all(type(text) is str for text in result.warnings)
    ranks = [["long", "either way", "short", None].index(detail.errs) for detail in result.warning_details]
    assert ranks == sorted(ranks) and ranks[0] == 0 and ranks[-1] == 3
    to_the_limit = grow(case, stop=st.Stop(a=8 * mm)).cycles
    share = (result.breakthrough - to_the_limit) / result.cycles
    assert found(result, "geometry-range").share == pytest.approx(share, abs=0.006)


@pytest.mark.parametrize("tables", [{}, {"material": YIELD_450}, {"stop": st.Stop(cycles=77_663.4)}])
def test_a_missing_toughness_always_warns_with_the_k_reached(tables):
    case = INFINITE_PLATE.replace(**tables)
    for answer in (st.grow(case), in_a_study(case)):
        assert f"reaches {100 * math.sqrt(math.pi * 10 * mm):.3g} MPa" in found(answer, "no-toughness").text
    assert st.grow(TOUGH).warnings == in_a_study(TOUGH).warnings == []


def test_a_short_crack_warns_with_its_share_of_the_life():
    case = TOUGH.replace(crack=st.Crack(a=0.01 * mm))
    share = (0.01**-0.5 - 0.25**-0.5) / (0.01**-0.5 - 10**-0.5)
    assert found(st.grow(case), "short-crack")[1:3] == ("long", pytest.approx(share, abs=0.006))
    assert "short-crack" in codes(in_a_study(case))


def test_clipping_by_a_residual_stress_warns():
    def case(residual, **choice):
        geometry = st.EdgeCrack(width=0.05, residual_stress=st.Profile(points=[[0, residual], [0.05, residual]]))
        law = st.Walker(C=1e-10, m=3, gamma=0.5, **choice)
        return TOUGH.replace(geometry=geometry, law=law, load=st.ConstantAmplitude(max=120, min=20))

    for answer in (st.grow, in_a_study):
        assert "compression-clipped" in codes(answer(case(-60)))
        assert "compression-clipped" not in codes(answer(case(-10))) | codes(answer(case(-60, negative_ratio="clip")))


def test_the_traps_of_wheeler_and_willenborg_warn():
    def said(valley, interaction):
        load = st.Spectrum(rows=[[150, 0, 1], [100, valley, 9]])
        return codes(grow(INFINITE_PLATE, law=WALKER, material=YIELD_450, load=load, interaction=interaction))

    by_range, willenborg = st.Wheeler(exponent=1, zone="range"), st.Willenborg(shutoff_ratio=3)
    assert "wheeler-range" in said(30, by_range) - said(0, by_range) - said(30, st.Wheeler(exponent=1))
    assert "underloads-ignored" in said(-50, willenborg) - said(0, willenborg) - said(-50, st.NoInteraction())


@pytest.mark.parametrize("command", ["run", "study"])
def test_strict_exits_3_only_where_a_life_may_be_too_long(command, tmp_path):
    sound = CASE_FILE + '[study.sweep]\n"load.ratio" = [0.1]\n'
    (tmp_path / "sound.toml").write_text(sound)
    (tmp_path / "doubtful.toml").write_text(sound.replace('toughness = "80 MPa*m^0.5"', ""))
    assert striation(command, tmp_path / "sound.toml", "--strict").returncode == 0
    assert striation(command, tmp_path / "doubtful.toml").returncode == 0
    done = striation(command, tmp_path / "doubtful.toml", "--strict", "--json")
    assert (done.returncode, json.loads(done.stdout)["warning_details"][0]["code"]) == (3, "no-toughness")


def test_a_missing_yield_strength_warns_once_half_the_section_is_gone():
    def said(half_length, **strength):
        plate = st.CentreCrack(width=100 * mm)
        case = TOUGH.replace(geometry=plate, stop=st.Stop(a=half_length), material=st.Material(**strength))
        return ["no-yield-strength" in codes(answer(case)) for answer in (st.grow, in_a_study)]

    assert said(26 * mm) == [True, True]
    assert said(25 * mm) == said(26 * mm, yield_strength=450) == [False, False]
