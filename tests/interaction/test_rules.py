"""What physics demands of any reading of any model. A plain twin cannot show these, since it shares our reading.

Each rule runs on every model and kind of law, with one and two tips, under every method.
"""

import itertools
import math
import zlib

import numpy as np
import pytest
from cases import METHODS, random_signal
from generated import KINDS, TOLERANCE, make_case, material, random_rows, without_interaction

import striation as st
from striation.units import inch, ksi, mm


class Trial:
    """One kind of case, and the random numbers to make one from."""

    def __init__(self, model, law, tips, method, seed):
        self.model, self.kind, self.tips = model, (model, law, tips, method), tips
        self.random = np.random.default_rng([seed, tips, METHODS.index(method)])
        self.tolerance = TOLERANCE[model]

    def case(self, load, **keys):
        return make_case(
            *self.kind, self.random, st.Spectrum(rows=load) if isinstance(load, np.ndarray) else load, **keys
        )

    def no_longer(self, life, than):
        assert life <= than * (1 + self.tolerance), self.kind

    def same(self, life, other):
        assert life == pytest.approx(other, rel=self.tolerance), self.kind


def life(case, rows=None, **tables):
    result = st.grow(case.replace(**tables | ({} if rows is None else {"load": st.Spectrum(rows=rows)})))
    return math.inf if result.cycles is None else result.cycles


# Rules that a model breaks under `exact` too, so that no solver is to blame.
KNOWN_BREACHES = {
    "test_lowering_a_valley_never_lengthens_life unigrow data": "with two tips, the life is 4.7% longer",
    "test_how_a_block_is_written_does_not_matter unigrow pieces": "with two tips, a doubled block is 2.5% shorter",
}


def with_seed(check, model, law):
    """Each rule tries each kind of case with a seed of its own."""
    name = f"{check.__name__} {model} {law}"
    marks = [pytest.mark.xfail(reason=KNOWN_BREACHES[name], strict=True)] if name in KNOWN_BREACHES else []
    return pytest.param(model, law, zlib.crc32(name.encode()), marks=marks)


def rule(check, kinds=KINDS):
    seeded = [with_seed(check, model, law) for model, law in kinds]

    @pytest.mark.parametrize(("model", "law", "seed"), seeded)
    def test(model, law, seed):
        tip_counts = [1 + seed % 2] if model == "strip-yield" else [1, 2]  # its lives cost far more
        for tips, method in itertools.product(tip_counts, METHODS):
            check(Trial(model, law, tips, method, seed))

    test.check = check
    return test


def rule_of_retardation(check):
    """Closure is no retardation that can be turned off: after a deeper valley, its wake lets a crack grow faster."""
    return rule(check, [kind for kind in KINDS if kind[0] != "strip-yield"])


@rule
def test_lowering_a_valley_never_lengthens_life(trial):
    rows = random_rows(trial.random)
    case, lowered = trial.case(rows), rows.copy()
    lowered[trial.random.integers(len(rows)), 1] -= trial.random.uniform(1, 140)
    trial.no_longer(life(case, lowered), life(case))


@rule_of_retardation
def test_cycles_of_one_peak_do_not_retard_each_other(trial):
    rows = random_rows(trial.random, lowest=0)
    rows[:, 1] *= 140 / rows[:, 0]
    rows[:, 0] = 140
    case = trial.case(rows)
    trial.no_longer(life(case), life(without_interaction(case)))


@rule_of_retardation
def test_a_model_without_strength_does_nothing(trial):
    case = trial.case(np.vstack([random_rows(trial.random, lowest=-1), [-10, -90, 3]]))
    weak = {
        "none": {},
        "wheeler": {"interaction": st.Wheeler(exponent=1e-9)},
        "willenborg": {"interaction": st.Willenborg(shutoff_ratio=1e9)},
        "unigrow": {"law": case.law.model_copy(update={"memory_share": 1e-9})},
    }[trial.model]
    assert life(case, **weak) == pytest.approx(life(without_interaction(case)), rel=1e-3)


@rule
def test_a_count_of_one_nth_comes_once_in_n_blocks(trial):
    rows, n = random_rows(trial.random), int(trial.random.integers(2, 60))
    place, peak = trial.random.integers(len(rows) + 1), [230, 10]
    written_out = np.vstack([*[rows] * (n - 1), np.insert(rows, place, [*peak, 1], axis=0)])
    case = trial.case(written_out).replace(material=material(toughness=trial.random.uniform(22, 40)))
    trial.same(life(case, np.insert(rows, place, [*peak, 1 / n], axis=0)), life(case))


@rule
def test_delay_grows_with_the_overload_and_an_underload_does_not_add_to_it(trial):
    valley = trial.random.uniform(-20, 60)

    def overloaded(*overloads):
        extra = [{"at_a": 2.5 * mm, "max": 120 * ratio, "min": low} for ratio, low in overloads]
        return st.ConstantAmplitude(max=120, min=valley, overloads=extra)

    case, ratios = trial.case(overloaded(), life=1e5), [1, *np.sort(trial.random.uniform(1.1, 2, 2))]
    lives = [life(case, load=overloaded((ratio, valley))) for ratio in ratios]
    for shorter, longer in itertools.pairwise(lives):
        trial.no_longer(shorter, longer)
    underload = 1, valley - trial.random.uniform(1, 200)
    trial.no_longer(life(case, load=overloaded((ratios[-1], valley), underload)), lives[-1])


@rule
def test_a_problem_and_its_mirror_have_one_answer(trial):
    signal = 200 * np.r_[1.4, random_signal(trial.random.integers(10**6), 15, lowest=-0.5)[1:]]
    case = trial.case(st.Spectrum(sequence=signal))
    case = case.replace(material=material(trial.random.uniform(280, 600), toughness=45))

    a_stop, c_stop = (2.3 * mm, 3.3 * mm) if trial.model == "strip-yield" else (9 * mm, 15 * mm)

    def bent(sign):
        geometry = case.geometry.model_copy(update={"tension": 0.0, "bending": sign})
        stop = st.Stop(a=a_stop) if trial.tips == 1 else st.Stop(c=c_stop)
        return st.grow(case.replace(geometry=geometry, load=st.Spectrum(sequence=sign * signal), stop=stop))

    one, other = bent(1.0), bent(-1.0)
    assert (one.stop, one.warnings) == (other.stop, other.warnings)
    assert (one.cycles, one.a, one.c) == (other.cycles, other.a, other.c)


@rule
def test_constant_amplitude_gives_back_the_law(trial):
    ratio = trial.random.uniform(-1, 0.7)
    case = trial.case(np.array([[150, 150 * ratio, 3]] * 2))
    history = st.grow(case).history
    # UniGrow's `rate` takes Y as 1, so it is given the size that has the same K.
    sizes = (history.k_a / 150) ** 2 / math.pi if isinstance(case.law, st.UniGrow) else history.a
    rates = case.law.rate(history.k_a * (1 - ratio), ratio, a=sizes)
    closeness = 0.05 if trial.model == "strip-yield" else 1e-3  # its curve is derived from the law
    assert history.cycles[-1] == pytest.approx(np.trapezoid(1 / rates, history.a), rel=closeness), trial.kind


@rule
def test_how_a_block_is_written_does_not_matter(trial):
    rows = random_rows(trial.random)
    rows[rows[:, 0].argmax(), 2] = trial.random.choice([1, 0.25, 0.1])
    case, shares = trial.case(rows), trial.random.choice([0.2, 0.5], len(rows))
    split = np.repeat(rows, 2, axis=0)
    split[:, 2] *= np.column_stack([shares, 1 - shares]).ravel()
    in_ksi = st.Spectrum(rows=rows / [ksi, ksi, 1], scale="1 ksi")
    crack = st.Crack(**{tip: f"{size / inch} in" for tip, size in case.crack if size})
    for other in (life(case, np.vstack([rows, rows])), life(case, split), life(case, load=in_ksi, crack=crack)):
        trial.same(other, life(case))


@rule_of_retardation
def test_retardation_never_shortens_life(trial):
    case = trial.case(random_rows(trial.random))
    trial.no_longer(life(without_interaction(case)), life(case))


@rule
def test_an_added_cycle_under_its_neighbours_peak_never_adds_blocks(trial):
    rows = random_rows(trial.random)
    place = trial.random.integers(len(rows))
    peak = rows[place, 0] * trial.random.uniform(0.3, 1)
    added = np.insert(rows, place + 1, [peak, peak - trial.random.uniform(0, 150), 1], axis=0)
    case = trial.case(rows)
    trial.no_longer(life(case, added) / added[:, 2].sum() - 1, life(case) / rows[:, 2].sum())


@rule
def test_a_hold_is_the_limit_of_a_narrow_cycle(trial):
    rows = random_rows(trial.random)
    case = trial.case(rows).replace(material=material(toughness=trial.random.uniform(25, 40)))
    held, narrow = (st.grow(case.replace(load=st.Spectrum(rows=[*rows, [240, low, 1]]))) for low in (240, 239.99))
    assert held.stop == narrow.stop
    assert held.blocks == pytest.approx(narrow.blocks, rel=trial.tolerance, abs=1)


@rule
def test_a_mixed_load_has_no_order_and_no_block(trial):
    rows = random_rows(trial.random) * [1, 1, 1000]
    case = trial.case(st.Spectrum(rows=rows, mixed=True))
    other = st.Spectrum(rows=trial.random.permutation(np.vstack([rows, rows])) * [1, 1, 0.37], mixed=True)
    trial.same(life(case, load=other), life(case))


@rule
def test_a_study_gives_the_lives_of_single_runs(trial):
    blocks = [dict(zip(("max", "min", "count"), row, strict=True)) for row in random_rows(trial.random)]
    case, counts = trial.case(st.Spectrum(blocks=blocks, mixed=bool(trial.random.integers(2)))), [0.05, 0.5, 4]
    study = st.sweep(case, {"load.blocks[0].count": counts}, workers=1)
    for count, found in zip(counts, study.cycles, strict=True):
        load = st.Spectrum(blocks=[blocks[0] | {"count": count}, *blocks[1:]], mixed=case.load.mixed)
        trial.same(found, life(case, load=load))
