"""What a case's load came to once it was read, counted and edited, for people."""

from collections.abc import Iterator

import numpy as np

from striation.case import Case, describe
from striation.loading.loads import Loading
from striation.output.display import count, load_unit, shown_units


def _counting(load: Loading) -> str:
    if load.is_mixed:
        return "a histogram with no order, whose levels are spread evenly through the life"
    if load.is_signal:
        return "a signal, counted by rainflow"
    return "counted cycles, applied in the order given"


def load_facts(case: Case) -> Iterator[tuple[str, str]]:
    setup = describe(case)
    load, stress = setup.load, shown_units(case).stress
    block = load.block(False)
    peaks, valleys, counts = block.rows
    extremes = np.array([valleys[counts > 0].min(), peaks[counts > 0].max()]) * block.scale
    if load.stresses and load.stresses.blend:
        yield "load", "channels that are out of proportion; K is formed from them at each point"
    elif load.is_force:
        yield "load", f"{load_unit(case).span(*extremes)}, a stress of {stress.span(*extremes * setup.stress_per_load)}"
    else:
        yield "load", stress.span(*extremes)
    if load.stresses:
        for kind, (low, high) in load.stresses.extremes.items():
            yield kind, stress.span(low * block.scale, high * block.scale)
    if len(counts) > 1 or load.flight_units:
        period = load.clock(False).period
        lengths = [f"{count(float(period[unit] / period['blocks']))} {unit}" for unit in ("cycles", *load.flight_units)]
        yield "block", f"{', '.join(lengths)}, repeated; {_counting(load)}"
    for place, mission in enumerate(getattr(case.load, "missions", ())):
        lasting = "" if mission.hours is None else f", {mission.hours:g} h each"
        yield f"mission {mission.name or place + 1}", f"{mission.flights:,.0f} in a block{lasting}"
