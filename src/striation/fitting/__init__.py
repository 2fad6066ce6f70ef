"""From test data to the tables of a case file: rates, a law's constants, their scatter, and retardation."""

from striation.fitting.interaction import InteractionFit, fit_interaction
from striation.fitting.law import LawFit, fit_law
from striation.fitting.rates import Rates
from striation.fitting.reduction import growth_rates
from striation.fitting.specimens import SpecimenFit, fit_specimens

__all__ = [
    "InteractionFit",
    "LawFit",
    "Rates",
    "SpecimenFit",
    "fit_interaction",
    "fit_law",
    "fit_specimens",
    "growth_rates",
]
