"""Small files in each format, built from the formats' descriptions."""

import io
import struct

import openpyxl

MTS = (
    "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n\n"
    "Operator Information\t\tTime:\t1.5\ts\nMass\t5349.4\nOperator Information End\n\n"
    "Data Acquisition\t\tTime:\t3\ts\nTime\tAxial Force\t1944\ns\tkN\tmm\n0.5\t1.5\t0\n1\t9\t0\n1.5\t2\t0\n\n"
    "Data Acquisition\t\tTime:\t4\ts\nTime\tAxial Force\t1944\ns\tkN\tmm\n2\t8\t0\n2.5\t3\t0\n\n"
    "Data Acquisition\t\tTime:\t4\ts\nTime\tAxial Force\t1944\ns\tkN\tmm\n1\t9\t0\n0.5\t1.5\t0\n"
)
AFGROW_SUB = "1 2\n1.0 0.1 5\n0.8 -0.2 50\n2 1\n0.6 0.3 500\n"
NASGRO = "Wing root\n5 0.1 1.0 0 0 0 0 0 0\n50 -0.2 0.8 0 0 0 0 0 0\n500 0.3 0.6 0 0 0 0 0 0\n"
WIDE_RATES = "# Units: da/dN (mm), dK (MPa m^0.5)\n    -1  0.5\n1e-6\t3.5\t1.75\n1e-5\t6.5\t3.25\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def rpc3(order="<", item="h", **changes):
    """Two channels of six points, in two groups of four: 1, -2, 3, -4, 5, -6 and ten times that."""
    header = {
        "FORMAT": "BINARY_IEEE_BIG_END" if order == ">" else "BINARY",
        "NUM_HEADER_BLOCKS": 4,
        "NUM_PARAMS": 14,
        "CHANNELS": 2,
        "PTS_PER_GROUP": 4,
        "PTS_PER_FRAME": 2,
        "FRAMES": 3,
        "DESC.CHAN_1": "travel",
        "UNITS.CHAN_1": "mm",
        "SCALE.CHAN_1": 2.0,
        "DESC.CHAN_2": "strut",
        "UNITS.CHAN_2": "kN",
        "SCALE.CHAN_2": 0.5,
        **({"DATA_TYPE": "FLOATING_POINT"} if item == "f" else {}),
        **changes,
    }
    records = b"".join(struct.pack("32s96s", key.encode(), str(value).encode()) for key, value in header.items())
    points = [1, -2, 3, -4, 10, -20, 30, -40, 5, -6, 0, 0, 50, -60, 0, 0]
    return records.ljust(2048, b"\0") + struct.pack(f"{order}16{item}", *points)
