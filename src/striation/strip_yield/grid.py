"""The range of loads that the strip is solved for, and the grid on which steady opening ratios are tabulated."""

import math

import numpy as np

# The block's highest stress, over the flow stress. Outside these the modelled crack is made shorter or longer.
LEAST_STRESS = 0.01
MOST_STRESS = 0.8  # a valley below -MOST_STRESS counts as that

REFINEMENTS = {"standard": 1, "fine": 2}  # each mesh has steady ratios of its own

# The nodes are evenly spaced in 1 / constraint, from plane strain to plane stress,
CONSTRAINTS = 9
LEAST_INVERSE = 1 / 3
INVERSE_STEP = (1 - LEAST_INVERSE) / (CONSTRAINTS - 1)
# and in the root of the stress.
STRESSES = 12
LEAST_ROOT = math.sqrt(LEAST_STRESS)
ROOT_STEP = (math.sqrt(MOST_STRESS) - LEAST_ROOT) / (STRESSES - 1)

# In tension a valley is measured by R. In compression its own stress matters more, whatever the peak.
# The knots are whole numbers of bins, so that a valley's knot is found without a search.
BINS = 40
_KNOT_BINS = [-32, -26, -18, -10, -4, 0, 4, 8, 12, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40]
VALLEYS = np.array(_KNOT_BINS) / BINS
