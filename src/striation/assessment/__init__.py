"""Damage tolerance assessment: the critical size at limit load, and the inspection times that follow."""
