"""Every number that we chose for the strip-yield model, with its meaning. None is fitted to a test.

Those of the mesh are for the standard one. The fine mesh has a `refinement` of 2, which halves each width.
After a change to the stride, the mesh or the precrack, run tools/steady_openings.py.
"""

# The stride: the growth from one advance of the tip to the next, and so the width of a new bar of the wake.
STRIDES_IN_REVERSED_ZONE = 8  # with 4, lives under repeated overloads are up to 5% short
MOST_STRIDES_IN_REACH = 400  # the reversed zone vanishes at arrest, and the stride must not
MOST_STRIDE_RISE = 1.2  # from one stride to the next, so that a lone high cycle does not coarsen the mesh

# The bars ahead of the tip. The first is one stride wide. They widen until they are as wide as the far bars.
WIDENING = 0.5  # the share by which a bar is wider than the one before
FAR_BAR_STRIDES = 4  # the width of the far bars, in strides, within the two bounds below
WIDEST_FAR_BAR = 1 / 8  # of the plastic zone; enough for its smooth stretch
NARROWEST_FAR_BAR = 1 / 64  # this places the end of an overload's reversed zone, where the opening load is highest
REVERSED_SHARE = 0.5  # of the plastic zone; no reversed zone ends much beyond it, so the bars there may be wider

# The wake. Two bars are lumped if the share by which their lengths differ, times their width over their distance from
# the tip, is below this. At 0.01, the life under a repeated overload of 2.5 is 4% shorter.
LUMPING_ERROR = 0.003

# Contact. A bar may pass its limits by this share of the flow stress, which is about the rounding of float32.
STRESS_TOLERANCE = 1e-4

# The opening load is that which lifts the faces at this share of the newest bar's width behind the tip. Any share gives
# one limit as the bars shrink. This one comes nearest to it on a coarse mesh; at 0.5, a steady ratio is 0.007 too high.
LIFTING_POINT = 0.9

# Updates. One is due when a load passes the recent peak or valley by this share of their range. A lesser load waits
# for the end of the stride.
NEW_LOAD_MARGIN = 0.1
LEAST_MARGIN_RANGE = 0.1  # of the peak; at a higher R, every ripple would be a new load
SAME_PEAK = 1.001  # peaks within this factor are one, so that rounding does not decide which valley came before it
LEAST_PEAK = 0.05  # of the block's highest; the strip needs a peak above 0, and so low a one yields next to nothing
MOST_PEAK = 0.9  # of the tensile limit, at which the plastic zone of a single overload would be endless

# Constant amplitude. Once the wake is steady, updates are skipped for as long as the loads stay the same.
STEADY_ZONES = 20.0  # plastic zones of growth, after which the opening ratio is within 0.001 of its steady value
SAME_LOADS = 0.002  # a change of the loads, as shares of the highest, or of the constraint that is too small to count
OLDER_ZONE = 1.02  # a reach of more than this times the plastic zone is that of an earlier, higher peak

# The first wake.
PRECRACK_STRIDES = 48  # six reversed zones, which bring the opening ratio within 0.001 of its steady value
FIRST_RANGE = 0.6  # of the peak: about the effective range at R = 0, which sets the precrack's first stride
LONGEST_SPAN = 0.1  # of the crack's size: only loads that come within this growth count as the first
SPAN_STEPS = 20  # in which the stretch is averaged over a span
UNCRUSHED_STRETCH = 1.3  # lower cycles crush less of a peak's stretch than its own constant amplitude would
FIRST_PEAK_ROUNDS = 3  # the first wake and the growth under it depend on each other, and are found by iteration
FIRST_PEAK_TOLERANCE = 0.01  # of the block's highest peak
FADING_ZONES = 3.0  # plastic zones of growth in which the block map takes the first wake to be forgotten

# Rates.
OPEN_RATIO = 0.7  # above this R, too little closure is left to tell one ratio from another
# The newest bar of the wake always touches, which adds closure where the real contact is shorter than that bar.
# Between these two R, the converged steady ratios therefore go over from the fine mesh's to Newman's closed form.
RESOLVED_RATIO = 0.5
UNRESOLVED_RATIO = 0.7
HIGHEST_CLOSING_RATIO = 0.8  # above it the stride is too long for the reversed zone, and closure is taken as none
MESH_ERROR_FADING = 2.0  # the mesh's error in a steady ratio fades as the opening rises by this many times that error
