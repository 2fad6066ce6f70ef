"""Loads: turning points, rainflow counting, and the load tables of a case."""
