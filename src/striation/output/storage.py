"""The container for stored cases and results: a zip of one JSON document and its arrays as .npy files.

Nothing in it is code or a pickle, and it needs no other file.
"""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from striation.case import Case, describe, keep_units, typed_units
from striation.case_file import case_from_tables, parse_tables
from striation.core.quantities import split_quantity
from striation.errors import InputError
from striation.model import as_table
from striation.typed_units import by_dimension

FORMAT_VERSION = 1
_DOCUMENT, _ARRAY = "document.json", "$array"
_MOST_BYTES = 8 * 2**30
_UNIX = 3  # a zip header names the system that wrote it


def _portable(array: NDArray[np.generic]) -> NDArray[np.generic]:
    """Little-endian, and with signed integers at 64 bits, since their default width depends on the platform."""
    return np.ascontiguousarray(array, dtype="<i8" if array.dtype.kind == "i" else array.dtype.newbyteorder("<"))


def _native(array: NDArray[np.generic]) -> NDArray[np.generic]:
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def to_bytes(kind: str, document: Mapping[str, object]) -> bytes:
    """The same document always gives the same bytes, on every platform: a study is known by their digest."""
    members: dict[str, bytes] = {}

    def set_aside(value: object) -> dict[str, str]:
        if not isinstance(value, np.ndarray):
            raise InputError("a case with a Python function cannot be stored; keep the script that builds it")
        name, buffer = f"{len(members)}.npy", io.BytesIO()
        np.save(buffer, _portable(value), allow_pickle=False)
        members[name] = buffer.getvalue()
        return {_ARRAY: name}

    whole = {"format": f"striation-{kind}", "format_version": FORMAT_VERSION, **document}
    members[_DOCUMENT] = json.dumps(whole, default=set_aside, indent=1).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in members.items():
            header = zipfile.ZipInfo(name)
            header.create_system = _UNIX
            archive.writestr(header, data)
    return packed.getvalue()


def from_bytes(kind: str, data: bytes, name: str) -> dict[str, Any]:
    """The document in a container. `name` is what an error calls it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
                raise ValueError

            def fetch(table: dict[str, str]) -> object:
                return _native(np.load(io.BytesIO(archive.read(table[_ARRAY])))) if _ARRAY in table else table

            document: dict[str, Any] = json.loads(archive.read(_DOCUMENT), object_hook=fetch)
        if document["format"] != f"striation-{kind}":
            raise ValueError
        newer = document["format_version"] > FORMAT_VERSION
    except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError, EOFError, RuntimeError):
        raise InputError(f"{name}: not a stored striation {kind}, or a damaged one") from None
    if newer:
        raise InputError(f"{name}: has format version {document['format_version']}; a newer striation opens it")
    return document


def case_document(case: Case) -> dict[str, object]:
    return {"case": as_table(case), "case_text": describe(case).text, "typed_units": typed_units(case)}


def case_of(document: dict[str, Any]) -> Case:
    text = document.get("case_text")
    case = case_from_tables(document["case"], Path(), text, stored=True)
    if "typed_units" in document:
        return keep_units(case, by_dimension(list(document["typed_units"].values())))
    if text is None:
        return case
    # Releases up to 0.2.0 kept no units, and showed a case in those of its crack.
    return keep_units(case, by_dimension([split_quantity(parse_tables(text)["crack"]["a"])[1]]))


def case_to_bytes(case: Case) -> bytes:
    return to_bytes("case", case_document(case))


def case_from_bytes(data: bytes, name: str = "the stored case") -> Case:
    return case_of(from_bytes("case", data, name))


def case_digest(case: Case) -> str:
    """A hash of what the case says, data included, but not of how its file was typed."""
    return hashlib.sha256(to_bytes("case", {"case": as_table(case)})).hexdigest()
