"""Fatigue crack growth."""
