"""`check`: a case or a case file in, and all that was understood of it out."""

import math
import os
from collections.abc import Iterator

from striation.case import Case, describe
from striation.checking.answer import Check
from striation.checking.span import Span, span_of_k
from striation.core.arrays import anywhere
from striation.core.paths import PathLike
from striation.core.warning import gravest_first, warning
from striation.diagnostics import many, shared
from striation.diagnostics.inputs import input_warnings, tiny_load_warnings
from striation.errors import within_memory
from striation.solver.packing import Packed, pack
from striation.studies.design.case_tables import read_case_tables
from striation.studies.design.detection import tip_seen
from striation.studies.design.ledger import reports_tables
from striation.studies.reliability.unsolved import read_questions


def _warnings(packed: Packed, span: Span) -> Iterator[str]:
    yield from input_warnings(packed)
    yield from tiny_load_warnings(packed)
    yield from (
        text for applies, text in many.warnings_at(packed, [shared.Moment.at_start(packed)]) if anywhere(applies)
    )
    if any(math.isinf(toughness) for toughness in packed.setup.toughness):
        yield shared.unchecked_fracture(packed.setup.case, span.last_k_max)
    if (plan := packed.setup.case.inspection) is not None:
        yield from tip_seen(packed.setup.case, plan.tip, prefix="inspection.").warnings
    if span.fails_at_once:
        yield warning("first-cycle", "the part fails under the highest load, at the initial crack size")


@within_memory
@reports_tables
def check(case: Case | PathLike) -> Check:
    """Show all that was understood of a case, without solving it.

    Parameters
    ----------
    case : Case or path-like
        A case, or a case file. Of a file, the tables that `[study]`, `[risk]` and `[update]` name are read too.

    Returns
    -------
    Check
        How each file was read, what each table was taken to mean, the defaults that hold, and the warnings.

    Raises
    ------
    InputError
        If the case is no Case, or its file has a fault.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(width="4 in"),
    ...     crack=st.Crack(a="0.05 in"),
    ...     law=st.Paris(C=1e-10, m=3.0),
    ...     load=st.ConstantAmplitude(max="14 ksi", ratio=0.1),
    ... )
    >>> [found.code for found in st.check(case).warning_details]
    ['no-toughness']
    """
    of_questions: list[str] = []
    if isinstance(case, str | os.PathLike):
        file = read_case_tables(case)
        case = file.case
        of_questions = read_questions(file).warnings  # `reports_tables` adds how their tables were read
    packed = pack(describe(case))
    span = span_of_k(packed)
    return Check(case, gravest_first([*_warnings(packed, span), *of_questions]), span)
