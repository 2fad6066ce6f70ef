"""The range of loads that the strip is solved for, and the grid on which steady opening ratios are tabulated."""

import math

import numpy as np

# The block's highest stress, over the flow stress. Outside these the modelled crack is made shorter or longer.
# A valley below -MOST_STRESS counts as that.
LEAST_STRESS, MOST_STRESS = 0.01, 0.8

CONSTRAINTS, STRESSES = 9, 12  # nodes, evenly spaced in 1 / constraint and in the root of the stress
LEAST_INVERSE, INVERSE_STEP = 1 / 3, (1 - 1 / 3) / (CONSTRAINTS - 1)
LEAST_ROOT, ROOT_STEP = math.sqrt(LEAST_STRESS), (math.sqrt(MOST_STRESS) - math.sqrt(LEAST_STRESS)) / (STRESSES - 1)
# In tension a valley is measured by R. In compression its own stress matters more, whatever the peak.
BINS = 40  # in one unit of either; every knot lies on a bin's edge
VALLEYS = np.array([-32, -26, -18, -10, -4, 0, 4, 8, 12, 16, 20, 22, 24, 26, 27, 28, 29, 30, 31, 32, 34, 36, 40]) / BINS
