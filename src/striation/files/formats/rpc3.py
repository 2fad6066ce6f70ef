"""RPC III time histories (.rsp, .rpc, .tim, .drv)."""

import math

import numpy as np

from striation.errors import InputError
from striation.files.tabular.headings import Heading, tidy_unit
from striation.files.tabular.table import ArrayTable

RECORD_BYTES, KEY_BYTES, BLOCK_BYTES = 128, 32, 512
BYTE_ORDER = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
ITEM_TYPE = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


def is_rpc3(data: bytes) -> bool:
    return data.startswith(b"FORMAT") and data[RECORD_BYTES:].startswith(b"NUM_HEADER_BLOCKS")


def read_rpc3(label: str, data: bytes) -> ArrayTable:
    """The channels as columns, in their own units."""
    if not is_rpc3(data[:BLOCK_BYTES]):
        raise InputError(f"{label}: is not an RPC III file, or is cut short: its header is missing")
    start = BLOCK_BYTES * _count(label, _records(data[:BLOCK_BYTES]), "NUM_HEADER_BLOCKS")
    if len(data) < start:
        raise InputError(f"{label}: is cut short inside its header")
    header = _records(data[:start])
    _choice(label, header, "FILE_TYPE", {"TIME_HISTORY": ""})
    _choice(label, header, "HALF_FRAMES", {"0": ""})
    item = np.dtype(_choice(label, header, "FORMAT", BYTE_ORDER) + _choice(label, header, "DATA_TYPE", ITEM_TYPE))
    channels, per_group = _count(label, header, "CHANNELS"), _count(label, header, "PTS_PER_GROUP")
    points = _count(label, header, "FRAMES") * _count(label, header, "PTS_PER_FRAME")
    groups = -(-points // per_group)
    if header.get("SAMPLES", "") not in ("", "0"):  # the rest of the last frame is padding
        if (samples := _count(label, header, "SAMPLES")) > points:
            raise InputError(f"{label}: the RPC III header has {samples:,} SAMPLES, but its frames hold {points:,}")
        points = samples
    items = groups * channels * per_group
    if "DATA_TYPE" not in header and len(data) - start == 4 * items:
        raise InputError(f"{label}: has no DATA_TYPE, but twice the data that 16-bit integers would take")
    if len(data) < (needed := start + items * item.itemsize):
        raise InputError(f"{label}: is cut short: its header calls for {needed:,} bytes, not {len(data):,}")
    if channels > len(header):
        raise InputError(f"{label}: the RPC III header does not describe its {channels:,} channels")
    stored = np.frombuffer(data, item, items, start).reshape(groups, channels, per_group)

    def fetch(channel: int) -> np.ndarray:
        values = stored[:, channel].reshape(-1)[:points]
        return values if item.kind == "f" else values * _scale(label, header, channel)

    names = [header.get(f"DESC.CHAN_{n}") or f"channel {n}" for n in range(1, channels + 1)]
    headings = [Heading(name, name, tidy_unit(header.get(f"UNITS.CHAN_{n}", ""))) for n, name in enumerate(names, 1)]
    return ArrayTable(label, channels, headings, fetch=fetch, numeric=[True] * channels)


def _records(header: bytes) -> dict[str, str]:
    def text(start: int, end: int) -> str:
        return header[start:end].partition(b"\0")[0].decode("latin-1").strip()

    starts = range(0, len(header), RECORD_BYTES)
    return {text(at, at + KEY_BYTES): text(at + KEY_BYTES, at + RECORD_BYTES) for at in starts}


def _count(label: str, header: dict[str, str], key: str) -> int:
    value = header.get(key, "")
    if not value.isdecimal() or int(value) == 0:
        raise InputError(f"{label}: the RPC III header needs a whole number above 0 for {key}, not {value!r}")
    return int(value)


def _choice(label: str, header: dict[str, str], key: str, choices: dict[str, str]) -> str:
    """The meaning of a key's value; an absent key has the first."""
    value = header.get(key, next(iter(choices)))
    if value not in choices:
        raise InputError(f"{label}: the RPC III header has {key} {value!r}; only {', '.join(choices)} is read")
    return choices[value]


def _scale(label: str, header: dict[str, str], channel: int) -> float:
    key = f"SCALE.CHAN_{channel + 1}"
    try:
        scale = float(header.get(key, ""))
    except ValueError:
        scale = math.nan
    if not 0 < abs(scale) < 1e300:
        raise InputError(f"{label}: the RPC III header has no usable {key}")
    return scale
