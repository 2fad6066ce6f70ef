"""Tables of growth rate against dK, at one or more load ratios."""

import numpy as np

from striation.core.warning import warning
from striation.errors import InputError
from striation.files.rate_data import (
    RateData,
    is_delta_k,
    is_ratio,
    listed,
    ratios_in,
    refuse_later_units,
    units_of_rates,
)
from striation.files.source import as_table, open_source
from striation.files.tabular.foreign_rows import refuse_labelled_rows
from striation.files.tabular.grid import Floats, Grid
from striation.files.tabular.qualifiers import is_rate
from striation.files.tabular.remarks import all_notes, doubt_unknown_units
from striation.files.tabular.table import GridTable, Table
from striation.files.tabular.text import PathLike
from striation.files.wide_rates import ratio_row, wide_form


def read_rates(path: PathLike, *, sheet: str | int | None = None) -> RateData:
    """Read columns R, dK and da/dN; or a row of R values above rows `da/dN dK(R1) dK(R2) ...`."""
    source = open_source(path, sheet)
    if isinstance(source, Grid) and (position := ratio_row(source)) is not None:
        return wide_form(source, position)
    return _long_form(as_table(source))


def _long_form(table: Table) -> RateData:
    ratio_at = table.only(table.where(is_ratio), "R")
    k_at = table.only(table.where(is_delta_k), "dK")
    rate_at = table.only(table.where(is_rate), "da/dN")
    if k_at is None or rate_at is None:
        found = f"these are {table.listing()}" if table.headings else "there is no header"
        raise InputError(
            f"{table.label}: a rate table needs the columns R, dK and da/dN, but {found}; "
            "or a row of R values above rows of da/dN and one dK for each R"
        )
    delta_k, rate = table.numbers([k_at, rate_at])
    named = table.where(lambda heading: heading.key == "specimen")
    refuse_labelled_rows(table, [k_at, rate_at])
    ratio = _remarked_ratios(table, delta_k) if ratio_at is None else table.numbers([ratio_at])[0]
    table.require(ratio < 1, lambda row: f"R must be below 1, not {ratio[row]:g}")
    table.require(delta_k > 0, lambda row: f"dK must be above 0, not {delta_k[row]:g}")
    table.require(rate > 0, lambda row: f"da/dN must be above 0, not {rate[row]:g}")
    units = units_of_rates(table.label, table.remarks, table.unit(k_at), table.unit(rate_at))
    refuse_later_units(table.label, table.later_remarks(), units)
    if None in units:
        doubt_unknown_units(table.label, table.remarks, table.notes)
    specimen = tuple(table.texts(named[0])) if named else None
    meanings = {k_at: "dK", rate_at: "da/dN"} | dict.fromkeys(named[:1], "specimen")
    meanings |= {} if ratio_at is None else {ratio_at: "R"}
    account = table.account(len(rate), meanings, {k_at: units[0], rate_at: units[1]})
    account += f"; R = {listed(ratio)} from the remarks" * (ratio_at is None)
    return RateData(ratio, delta_k, rate, *units, all_notes(table), specimen, account)


def _remarked_ratios(table: Table, delta_k: Floats) -> Floats:
    """Each row's R, from the last remark above it that states one."""
    first = set().union(*map(ratios_in, table.remarks))
    if len(first) != 1:
        raise InputError(f"{table.label}: has no column R; add one, or a comment such as '# R = 0.1'")
    ratios = np.full(len(delta_k), first.pop())
    if not isinstance(table, GridTable) or not (later := table.later_remarks()):
        return ratios
    lines = [line for line, _ in table.grid.rows(table.first_line)]
    for line, text in later:
        stated, row = ratios_in(text), int(np.searchsorted(lines, line))
        if len(stated) > 1 or (row == len(lines) and stated - {ratios[-1]}):
            raise table.grid.error(line, "it is not clear which rows this R is for; add a column R")
        if stated:
            ratios[row:] = stated.pop()
        elif 0 < row < len(lines) and delta_k[row] < delta_k[row - 1] and ratios[row] == ratios[row - 1]:
            doubt = f"{table.grid.place(line)}: a second block with no R starts here, and was read as {ratios[row]:g}"
            table.notes.append(warning("block-without-ratio", doubt, "either way"))
    return ratios
