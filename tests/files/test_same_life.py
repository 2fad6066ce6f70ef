"""A case file, its spectrum and its rate table, saved in people's ways, give the life of the clean files."""

import re

import pytest

import striation as st
from striation.errors import InputError

CASE = """# Pr\u00fcfung
[geometry]
type = "centre-crack"
[crack]
a = "1 mm"
[law]
type = "table"
file = "rates.csv"
[load]
file = "load.csv"
[stop]
a = "10 mm"
"""
LOAD = "time (s),stress (MPa)\n0.5,-12.5\n1.5,100\n"
# The Paris law with C = 1e-10 m/cycle and m = 3.
RATES = "R,dK (MPa m^0.5),da/dN (mm/cycle)\n0,2.5,1.5625e-6\n0,50,1.25e-2\n"


def units_row(table):
    header, _, body = table.partition("\n")
    units = ",".join(name.partition(" (")[2].rstrip(")") for name in header.split(","))
    return re.sub(r" \(.*?\)", "", header) + f"\n{units}\n{body}"


TABLES = {
    "clean": lambda table: table,
    "decimal commas": lambda table: table.replace(",", ";").replace(".", ","),
    "title": lambda table: "Pr\u00fcfstand 3\n\n" + table,
    "units row": units_row,
    "empty rows": lambda table: table.replace("\n", "\n\n,\n"),
    "upper case": str.upper,
    "unicode minus": lambda table: table.replace("-", "\u2212"),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("way", TABLES)
def test_the_same_life(saved, way, encoding):
    def as_saved(text):
        text = text.replace("\u2212", "\u2013") if encoding == "cp1252" else text  # Word's minus sign
        return text.replace("\n", "\r\n").encode(encoding)

    saved(as_saved(TABLES[way](LOAD)), "load.csv")
    saved(as_saved(TABLES[way](RATES)), "rates.csv")
    life = st.grow(st.load_case(saved(as_saved(CASE), "case.toml"))).cycles
    assert life == pytest.approx(77_663.4, rel=1e-4)  # in closed form


def test_a_headers_unit_that_clashes_with_scale(saved):
    saved(LOAD, "load.csv")
    saved(RATES, "rates.csv")
    with pytest.raises(InputError, match=r"load\.scale: .*clashes"):
        st.load_case(saved(CASE.replace("[load]", '[load]\nscale = "1 ksi"'), "case.toml"))
