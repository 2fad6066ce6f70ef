"""What every other package builds on: array types, units, warnings, progress bars and the look of plots."""
