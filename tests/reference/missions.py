"""Missions written out in full, load by load."""

from fractions import Fraction
from math import floor


def written_out(missions, order, blocks=1):
    """The loads of so many blocks, and the flight to which each belongs. `order` has each flight's mission."""
    loads, flight_of, flown = [], [], [0] * len(missions)
    for flight, place in enumerate(list(order) * blocks):
        mission, before = missions[place], flown[place]
        own = list(mission.get("sequence", ()))
        for high, low, count in mission.get("rows", ()):
            share = Fraction(str(count))
            own += [low, high] * (floor((before + 1) * share) - floor(before * share))
        flown[place] += 1
        loads += [load * mission["scale"] for load in own]
        flight_of += [flight] * len(own)
    return loads, flight_of


def listed(missions):
    return [place for place, mission in enumerate(missions) for _ in range(mission["flights"])]


def turns(loads):
    """The peaks and valleys of a signal that repeats, from its first valley on."""
    distinct = [load for place, load in enumerate(loads) if load != loads[place - 1]]
    after = distinct[1:] + distinct[:1]
    found = [load for k, load in enumerate(distinct) if (load - distinct[k - 1]) * (after[k] - load) < 0]
    return found if found[0] < found[1] else found[1:] + found[:1]
