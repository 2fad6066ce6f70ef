"""What the solvers take on trust from a law, and that the generated cases leave no law or model out."""

import numpy as np
import pytest
from generated import KINDS, LAWS, MASTER_CURVES, interaction

from striation import registry
from striation.laws.growth_law import describe

EVERY_LAW = LAWS | MASTER_CURVES


def test_the_generated_cases_have_every_law():
    assert {type(make(1, "clip")) for make in EVERY_LAW.values()} == set(registry.LAWS)
    assert {law for _, law in KINDS} == set(EVERY_LAW)


def test_the_generated_cases_have_every_model():
    generator = np.random.default_rng(0)
    assert {type(interaction(model, generator)) for model, _ in KINDS} == set(registry.INTERACTIONS)


def scales_as_it_says(law):
    """Whether doubling the load multiplies the rate by 2^m, at any K and R."""
    delta_k, ratio = np.meshgrid(np.geomspace(0.3, 20, 12), [-1, 0, 0.4, 0.8])
    expected = 2 ** describe(law).exponent * law.rate(delta_k, ratio, a=0.002)
    return np.allclose(law.rate(2 * delta_k, ratio, a=0.002), expected, rtol=1e-6, atol=0)


def laws_with_an_exponent():
    laws = {
        f"{name}, {negative}": make(1, negative) for name, make in EVERY_LAW.items() for negative in ("clip", "full")
    }
    return [pytest.param(law, id=name) for name, law in laws.items() if describe(law).exponent]


@pytest.mark.parametrize("law", laws_with_an_exponent())
def test_a_law_that_gives_an_exponent_is_that_power_of_the_load(law):
    """The solvers then weigh a spectrum once, and never look at the rate again. `PowerLaw` hands the claim down."""
    assert scales_as_it_says(law)


def test_a_knee_would_be_noticed():
    assert not scales_as_it_says(LAWS["zhan"](1, "clip").model_copy(update={"threshold": 2.0}))
