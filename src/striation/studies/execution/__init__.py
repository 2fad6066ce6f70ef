"""Solving the runs in chunks, on threads or a cluster, and the lives that come of it."""
