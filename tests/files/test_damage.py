"""Whatever happens to a file, a reader gives finite numbers or our own error."""

import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
from file_samples import AFGROW_SUB, MTS, NASGRO, WIDE_RATES, rpc3, workbook
from hypothesis import given, settings
from hypothesis import strategies as some

from striation import files
from striation.errors import InputError


def parquet():
    pyarrow.parquet.write_table(pa.table({"max": [5.0, 4], "min": [1, 2]}), stream := io.BytesIO())
    return stream.getvalue()


SAMPLES = {
    "sequence.txt": (files.read_load, "# block\n0 1.5\n-2\n1e3 4 5\n"),
    "signal.csv": (files.read_load, 'Rig 3\n"Time";Load\ns;kN\n0;1,5\n1;-2\n2;7\n'),
    "counted.csv": (files.read_load, "max,min,cycles\n5,1,2\n4,-1,30\n"),
    "a.sub": (files.read_load, AFGROW_SUB),
    "a.sp3": (files.read_load, "Wing\nFlight\nBLOCKED\n1\n"),
    "nasgro.txt": (files.read_load, NASGRO),
    "mts.dat": (files.read_load, MTS),
    "road.rsp": (files.read_load, rpc3()),
    "book.xlsx": (files.read_load, workbook(data=[["max", "min"], [5, 1]])),
    "rows.parquet": (files.read_load, parquet()),
    "wide.dadn": (files.read_rates, WIDE_RATES),
    "long.csv": (files.read_rates, "R,dK (MPa m^0.5),dadN_mm\n0,3,1e-6\n0.5,4,1e-5\n"),
    "profile.csv": (files.read_profile, "x (mm),stress\n0,300\n1,150\n"),
    "columns.csv": (files.read_columns, "name,p,q\nA,1,2\nB,3,4\n"),
    "readings.csv": (files.read_measurements, "specimen,N,a\nA,0,9\nA,5,10\n"),
    "panels.csv": (files.read_measurements, "a_mm,N_1,N_2\n9,0,0\n10,5,\n11,8,9\n"),
    "case.toml": (files.read_text, '[crack]\na = "2 mm"\n'.encode("utf-16")),
}
PIECES = [
    *(bytes([byte]) for byte in b'\n\r\t ,;|."#-e019()=\0\xff'),
    b"nan",
    b"1e308",
    b"sep=",
    b"\xc2\xb2",
    b"",
]
EDITS = some.lists(
    some.tuples(some.integers(0, 9999), some.integers(0, 12), some.sampled_from(PIECES) | some.binary(max_size=3)),
    min_size=1,
    max_size=5,
)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=80, deadline=None, derandomize=True)
@given(edits=EDITS, keep=some.none() | some.integers(0, 9999))
def test_damage_raises_only_our_error(tmp_path_factory, name, edits, keep):
    read, content = SAMPLES[name]
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for place, length, piece in edits:
        place %= len(data) + 1
        data[place : place + (length if isinstance(content, str) else len(piece))] = piece
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(data if keep is None else data[: keep % (len(data) + 1)])
    try:
        result = read(path)
    except InputError as error:
        assert path.stem in str(error)
    else:
        arrays = [each for each in getattr(result, "__dict__", {}).values() if isinstance(each, np.ndarray)]
        assert all(len(array) and np.isfinite(array).all() for array in arrays)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    loads=some.lists(some.floats(-1e6, 1e6).map(lambda load: round(load, 3)), min_size=1, max_size=6),
    delimiter=some.sampled_from(",;\t "),
    mark=some.sampled_from(".,"),
    header=some.booleans(),
)
def test_a_table_is_read_rightly_or_refused(tmp_path_factory, loads, delimiter, mark, header):
    lines = [f"{n}{delimiter}{str(load).replace('.', mark)}" for n, load in enumerate(loads)]
    path = tmp_path_factory.getbasetemp() / "table.csv"
    path.write_text("\n".join([f"time{delimiter}load"] * header + lines))
    if delimiter == mark and not header:
        return  # three whole numbers a line, by any rule
    try:
        signal = files.read_load(path, column=2)
    except InputError:
        return
    assert signal.values.tolist() == loads
