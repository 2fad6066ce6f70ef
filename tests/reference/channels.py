"""Growth under several histories of stress: K is formed at every point, and counted anew in each block."""

from itertools import pairwise


def with_crossings(history):
    """Points of (tension, bending, bearing), and one more wherever the bearing passes through 0."""
    for now, then in pairwise([*history, history[0]]):
        yield now
        if now[2] * then[2] < 0:
            share = now[2] / (now[2] - then[2])
            yield [x + share * (y - x) for x, y in zip(now, then, strict=True)]


def valley_of_each_peak(signal):
    """Rainflow counting of a block that repeats, by taking out the smallest range until none is left."""
    turns = [i for i in range(len(signal)) if signal[i] != signal[i - 1]]
    turns = [
        i
        for before, i, after in zip(turns[-1:] + turns[:-1], turns, turns[1:] + turns[:1], strict=True)
        if (signal[i] - signal[before]) * (signal[after] - signal[i]) < 0
    ]
    pairs = {}
    while turns:
        place = min(range(len(turns)), key=lambda k: abs(signal[turns[k]] - signal[turns[k - 1]]))
        valley, peak = sorted([turns[place], turns[place - 1]], key=signal.__getitem__)
        pairs[peak], turns = valley, [i for i in turns if i not in (peak, valley)]
    return pairs


def blocks_to(final_a, k_of, tips, history, sizes):
    """Blocks until a reaches `final_a`, and the sizes then. `k_of(sizes, stresses)` gives K at each tip."""
    points, sizes, blocks = list(with_crossings(history)), list(sizes), 0
    while True:
        pairs = [valley_of_each_peak(signal) for signal in zip(*(k_of(sizes, x) for x in points), strict=True)]
        for place, point in enumerate(points):
            before = list(sizes)
            for side, tip in enumerate(tips):
                if place in pairs[side]:
                    k_max, k_min = (k_of(before, x)[side] for x in (point, points[pairs[side][place]]))
                    sizes[side] += tip(k_max, k_min, before[side], None)
            if sizes[0] >= final_a:
                share = (final_a - before[0]) / (sizes[0] - before[0])
                return blocks + place / len(points), [x + share * (y - x) for x, y in zip(before, sizes, strict=True)]
        blocks += 1
