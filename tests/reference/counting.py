"""Rainflow counting, step by step as ASTM E1049 words it."""

from collections import Counter
from itertools import pairwise


def reversals(signal):
    points = []
    for value in signal:
        if points and value == points[-1]:
            continue
        if len(points) >= 2 and (points[-1] - points[-2]) * (value - points[-1]) > 0:
            points.pop()
        points.append(value)
    return points if len(points) > 1 else []


def count(signal, repeating):
    """{(min, max): cycles}."""
    signal = list(signal)
    if repeating and signal:
        top = signal.index(max(signal))
        signal = signal[top:] + signal[: top + 1]
    counted, kept = Counter(), []
    for point in reversals(signal):
        kept.append(point)
        while len(kept) >= 3 and abs(kept[-1] - kept[-2]) >= abs(kept[-2] - kept[-3]):
            pair = tuple(sorted(kept[-3:-1]))
            if len(kept) == 3 and not repeating:
                counted[pair] += 0.5
                del kept[0]
            else:
                counted[pair] += 1
                del kept[-3:-1]
    for pair in pairwise(kept):
        counted[tuple(sorted(pair))] += 0.5
    return dict(counted)
