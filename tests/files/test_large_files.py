"""The fast readers give what the cell-by-cell reader gives, and leave every fault to it."""

import numpy as np
import pytest

from striation.errors import InputError
from striation.files import read_load
from striation.files.tabular import bulk, delimited

LOADS = np.random.default_rng(1).normal(0, 100, 3000).tolist()
ROWS = [f"{n},{load!r},ok" for n, load in enumerate(LOADS)]
TEXT = "Rig 3\ntime,load,remark\n" + "\n".join(ROWS) + "\n"


@pytest.fixture(autouse=True, params=["pyarrow", "numpy"])
def fast_reader(request, monkeypatch):
    monkeypatch.setattr(delimited, "BULK_BYTES", 0)
    monkeypatch.setattr(delimited, "HEAD_BYTES", 2000)
    if request.param == "numpy":
        monkeypatch.setattr(bulk, "has_pyarrow", lambda: False)


LAYOUTS = {
    "commas": TEXT,
    "crlf and bom": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": TEXT.replace("\n", "\r"),
    "utf-16": TEXT.replace(",", "\t").encode("utf-16"),
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "spaces": TEXT.replace(",", "  "),
    "padded": TEXT.replace(",", ", "),
    "trailing delimiters": TEXT.replace("\n", ",\n"),
    "quoted": TEXT.replace("ok", '"a,b"'),
    "sequence": "\n".join(map(repr, LOADS)),
}


@pytest.mark.parametrize("content", LAYOUTS.values(), ids=LAYOUTS)
def test_regular_files_take_the_fast_way_and_lose_no_digit(saved, monkeypatch, content):
    monkeypatch.setattr(delimited.TextGrid, "rows", None)
    assert read_load(saved(content)).values.tolist() == LOADS


@pytest.mark.parametrize("row", ["# 7,5,skipped", ",,", "", "  "])
def test_comments_and_empty_rows_far_down(saved, row):
    assert read_load(saved(TEXT.replace("\n2500,", f"\n{row}\n2500,"))).values.tolist() == LOADS


@pytest.mark.parametrize(
    "row", ["7,x,ok", "7,,ok", "7,nan,ok", "7,inf,ok", "7,1,5,ok", "7", "7,0x10,ok", "7,1_0,ok", '7,1,"open']
)
def test_a_fault_far_down_is_named_by_its_line(saved, row):
    with pytest.raises(InputError, match="line 2503: "):
        read_load(saved(TEXT.replace("\n2500,", f"\n{row}\n2500,")))


def test_a_change_of_decimal_mark_far_down(saved):
    with pytest.raises(InputError, match="line 2503: "):
        read_load(saved(LAYOUTS["decimal commas"].replace("\n2500;", "\n7;1.250;ok\n2500;")))


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_footer_leaves_a_file_on_the_fast_way(saved, monkeypatch, end):
    monkeypatch.setattr(delimited.TextGrid, "rows", None)
    signal = read_load(saved((TEXT + "3000,nan,ok\n\nSum,5,\nMax,7,\n").replace("\n", end)))
    assert signal.values.tolist() == LOADS
    assert "line 3005" in signal.notes[0] and "last 1 row" in signal.notes[1]


def test_what_the_other_columns_say_far_down(saved):
    with pytest.raises(InputError, match="line 3003: this row has 'Kaikki'"):
        read_load(saved(TEXT + "Kaikki,5,ok\n"))
    with pytest.raises(InputError, match="line 2503: this row has 'Subtotal'"):
        read_load(saved(TEXT.replace("\n2500,", "\nSubtotal,5,ok\n2500,")))
    with pytest.raises(InputError, match="'sensor' deals the rows out"):
        read_load(saved(TEXT.replace("remark", "sensor") + "3000,5,other\n"))
    assert "runs back" in read_load(saved(TEXT.replace("\n2500,", "\n0,"))).notes[0]
