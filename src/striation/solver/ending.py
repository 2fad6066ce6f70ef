"""The end of a life, in the cycle loop. If the block map gave the rest, its error may decide which peak ends it."""

from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import call
from striation.solver.layout import GROWING, SAMPLE
from striation.solver.sample import Sample, is_cancelled, restart, select


@inline
def _run(sample: Sample) -> None:
    sample.state.looped_from = sample.state.cycles
    select(sample)
    call(sample.job.run_cycles, sample.job, sample.tips, sample.state, sample.slot)


@inner
def finish(sample: Sample) -> None:
    """Grows a prepared sample from its state to a stop. Where that state is in doubt, both extremes are tried first."""
    job, _, state, _, parameters = sample
    if not state.doubt_a + state.doubt_c > 0.0:
        _run(sample)
        return
    cycles, a, c, exposed = state.cycles, state.a, state.c, state.exposed_cycles
    through, through_cycles, through_c = state.through, state.through_cycles, state.through_c
    history_room, shortest, longest = job.history_room, state.most_cycles, 0.0
    for shift in (-1.0, 1.0, 0.0):
        state.stop, state.cycles, state.exposed_cycles = GROWING, cycles, exposed
        state.through, state.through_cycles, state.through_c = through, through_cycles, through_c
        state.a = smaller(a * (1.0 + shift * state.doubt_a), parameters[SAMPLE.a_stop])
        state.c = smaller(c * (1.0 + shift * state.doubt_c), parameters[SAMPLE.c_stop])
        job.history_room = history_room * (shift == 0.0)
        _run(sample)
        shortest, longest = smaller(state.cycles, shortest), larger(state.cycles, longest)
    state.map_error = larger(longest - state.cycles, state.cycles - shortest) / state.cycles
    if not (state.map_error <= state.most_error or is_cancelled(job)):
        restart(sample)
        _run(sample)
