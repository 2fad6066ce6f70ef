import io
import zipfile

import pytest
from file_samples import AFGROW_SUB, MTS, NASGRO, rpc3, workbook

from striation.errors import InputError
from striation.files import read_load

LEVELS = ([1.0, 0.8, 0.6], [0.1, -0.2, 0.3], [5, 50, 500])


def levels(rows):
    return rows.max.tolist(), rows.min.tolist(), rows.count.tolist()


def test_afgrow_sub(saved):
    assert levels(read_load(saved(AFGROW_SUB, "a.SUB"))) == LEVELS
    assert levels(read_load(saved(AFGROW_SUB, "a.txt"), format="afgrow-sub")) == LEVELS
    with pytest.raises(InputError, match="three columns"):
        read_load(saved("1 3\n1.0 0.1 5\n0.8 -0.2 50\n0.6 0.3 500\n", "a.txt"))
    with pytest.raises(InputError, match="line 4: announces 2 levels"):
        read_load(saved(AFGROW_SUB.replace("2 1\n", "2 2\n"), "a.sub"))


def test_afgrow_sp3(saved):
    index = saved("Wing\nFlight\nBLOCKED\n2\n", "wing.sp3")
    saved("1 2\n1.0 0.1 5\n0.8 -0.2 50\n", "wing01.sub")
    with pytest.raises(InputError, match=r"wing02\.sub: no such file"):
        read_load(index)
    saved("1 1\n0.6 0.3 500\n", "WING02.SUB")
    assert levels(read_load(index)) == LEVELS


def test_nasgro_long_block(saved):
    assert levels(read_load(saved(NASGRO))) == LEVELS
    two_quantities = saved(NASGRO.replace("0 0\n", "1 2\n"))
    with pytest.raises(InputError, match="several stress quantities"):
        read_load(two_quantities)
    assert levels(read_load(two_quantities, format="nasgro", column=1)) == LEVELS
    assert read_load(two_quantities, column=4).max.tolist() == [2, 2, 2]


def test_mts_joins_only_sections_whose_time_runs_on(saved):
    signal = read_load(saved(MTS, "specimen.dat"))
    assert (signal.values.tolist(), signal.unit) == ([1.5, 9, 2, 8, 3], "kN")
    assert "2 sections" in signal.notes[0]
    assert read_load(saved(MTS), sheet=2).values.tolist() == [9, 1.5]
    with pytest.raises(InputError, match="line 11: 'x'"):
        read_load(saved(MTS.replace("1\t9\t0\n1.5", "1\tx\t0\n1.5")))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("item", "scale"), [("h", 0.5), ("f", 1)])
def test_rpc3(saved, order, item, scale):
    signal = read_load(saved(rpc3(order, item), "any.name"))
    assert signal.values.tolist() == [scale * value for value in (10, -20, 30, -40, 50, -60)]
    assert signal.unit == "kN"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (rpc3()[:-1], "cut short"),
        (rpc3()[:600], "cut short"),
        (rpc3()[:20], "cut short"),
        (rpc3(FRAMES=10**15), "cut short"),
        (rpc3(CHANNELS=0), "CHANNELS"),
        (rpc3(**{"SCALE.CHAN_2": "nan"}), "SCALE.CHAN_2"),
        (rpc3() + bytes(32), "no DATA_TYPE"),
    ],
    ids=range(7),
)
def test_damaged_rpc3(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_load(saved(content, "road.rsp"))


SHEET = [["Coupon 7"], [], [None, "Time", "Load"], [None, "s", "kN"], [None, 0, 1.5], [], [None, 1, "-2,25"]]


def test_workbook(saved):
    signal = read_load(saved(workbook(notes=[["see the next sheet"]], data=SHEET), "a.xlsx"))
    assert (signal.values.tolist(), signal.unit) == ([1.5, -2.25], "kN")


def test_choosing_a_sheet(saved):
    path = saved(workbook(first=SHEET, second=[[3], [4]]), "a.xlsx")
    assert read_load(path, sheet="Second").values.tolist() == [3, 4]
    assert read_load(path, sheet=2).values.tolist() == [3, 4]
    with pytest.raises(InputError, match="choose one with `sheet`: 'first', 'second'"):
        read_load(path)
    with pytest.raises(InputError, match="did you mean 'first'"):
        read_load(path, sheet="frist")


def edited(book, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


def test_a_formula_gives_its_saved_value_or_an_error(saved):
    book = workbook(data=[["load"], [1], ["=A2*7"], [2]])
    with pytest.raises(InputError, match="row 3: a formula has no saved value"):
        read_load(saved(book, "a.xlsx"))
    assert read_load(saved(edited(book, b"</f>", b"</f><v>7</v>"), "a.xlsx")).values.tolist() == [1, 7, 2]


def test_rows_beyond_a_wrongly_stated_size_are_read(saved):
    book = edited(workbook(data=[["load"], [1], [7], [2]]), b"A1:A4", b"A1:A2")
    assert read_load(saved(book, "a.xlsx")).values.tolist() == [1, 7, 2]


def test_damaged_workbooks(saved):
    with pytest.raises(InputError, match="damaged or cut short"):
        read_load(saved(workbook(data=SHEET)[:-40], "a.xlsx"))
    with pytest.raises(InputError, match="sheet 'data', row 3: 'True' is not a number"):
        read_load(saved(workbook(data=[["load"], [1], [True], [2]]), "a.xlsx"))
