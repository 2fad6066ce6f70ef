"""`compare`: one case in, a life under each model out."""

from collections.abc import Iterator, Mapping

from striation.case import Case, describe
from striation.comparison.models import variants
from striation.comparison.result import Comparison
from striation.core.warning import detail, gravest_first, warning, with_remark
from striation.errors import InputError, within_memory
from striation.growth import grow
from striation.result import Result


@within_memory
def compare(
    case: Case,
    *,
    exponent: float | None = None,
    shutoff_ratio: float | None = None,
    constraint: float | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Grow a case's crack without interaction, and under every interaction model that can run.

    Parameters
    ----------
    case : Case
        The case. Its own model keeps its keys, and the others get customary ones.
    exponent : float, optional
        Wheeler's exponent, in place of the case's or of 1.5.
    shutoff_ratio : float, optional
        Willenborg's shut-off ratio, in place of the case's or of 3.
    constraint : float, optional
        The strip-yield model's constraint, in place of the case's or of 2.
    progress : bool, optional
        Whether to show a progress bar. By default a long run shows one on a terminal.

    Returns
    -------
    Comparison
        Each model's result and what it assumed, and why any model was left out.

    Raises
    ------
    InputError
        If a constant is out of its range, or the case cannot run without interaction.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(), crack=st.Crack(a=0.002), stop=st.Stop(a=0.01), law=st.Paris(C=1e-10, m=3),
    ...     load=st.Spectrum(rows=[[1.5, 0, 1], [1, 0, 99]], scale=100), material=st.Material(yield_strength=450),
    ... )
    >>> comparison = st.compare(case)
    >>> list(comparison.results), comparison.left_out["strip-yield"]
    (['none', 'wheeler', 'willenborg'], 'material.tensile_strength: strip-yield needs this key')
    """
    given = {"exponent": exponent, "shutoff_ratio": shutoff_ratio, "constraint": constraint}
    results: dict[str, Result] = {}
    assumed, left_out, customary = {}, {}, []
    for name, make in variants(describe(case).case, given).items():
        try:
            variant = make()
            results[name], assumed[name] = grow(variant.case, progress=progress), variant.assumed
        except InputError as error:
            if not results:  # without interaction, so the fault is the case's
                raise
            left_out[name] = str(error)
        else:
            customary += [name] * variant.is_customary
    warnings = list(_shared_warnings(results))
    if customary:
        text = f"interaction: the constants of {', '.join(customary)} are customary ones, calibrated to no test"
        warnings.append(warning("customary-constants", text, "either way"))
    return Comparison(case, results, assumed, left_out, gravest_first(warnings))


def _shared_warnings(results: Mapping[str, Result]) -> Iterator[str]:
    """Each kind of warning as the first model to raise it words it, with the models that do, unless all do."""
    codes = {name: {found.code for found in result.warning_details} for name, result in results.items()}
    for name, result in results.items():
        for text in result.warnings:
            raising = [each for each in results if detail(text).code in codes[each]]
            if raising[0] == name:
                yield text if len(raising) == len(results) else with_remark(text, f"under {', '.join(raising)}")
