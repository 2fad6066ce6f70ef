"""A data file inside gzip, bzip2, xz, or a zip of one file."""

import importlib
import io
import re
import zipfile
from pathlib import Path, PurePosixPath
from typing import IO

from striation.core.paths import PathLike
from striation.errors import InputError, OutOfMemory
from striation.files.tabular.text import MAX_FILE_BYTES, read_bytes, unless_damaged

SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_MODULE_BY_START = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY&SY": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_DAMAGED = "cannot be unpacked: it is damaged or cut short, or needs a password"
_OWN_ZIPS = (".xlsx", ".xlsm", ".npz")
_PIECE_BYTES = 2**24
_KEPT_UNMEASURED = 2**27  # larger content is measured first and unpacked again, so that too much never fills memory


def inner_name(path: PathLike) -> str:
    """A file's name without the extension of its packing."""
    return Path(path).stem if Path(path).suffix.lower() in SUFFIXES else Path(path).name


def read_unpacked(path: PathLike) -> tuple[str, bytes]:
    """The name and content of a file, or of the one file that is packed in it."""
    data = read_bytes(path)
    try:
        with unless_damaged(f"{path}: {_DAMAGED}", MemoryError):
            return _unpacked(path, data)
    except MemoryError:
        pass  # the error is raised below, so that what was unpacked is freed first
    raise OutOfMemory(f"{path}: unpacks to more than the memory at hand can hold")


def refuse_beyond_limit(path: PathLike, unpacked_bytes: int) -> None:
    if unpacked_bytes > MAX_FILE_BYTES:
        raise InputError(f"{path}: unpacks to more than the limit of {MAX_FILE_BYTES // 2**20:,} MiB")


def _unpacked(path: PathLike, data: bytes) -> tuple[str, bytes]:
    for start, module in _MODULE_BY_START.items():
        if re.match(start, data):
            with importlib.import_module(module).open(io.BytesIO(data)) as stream:
                return inner_name(path), _content(path, stream)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and Path(path).suffix.lower() not in _OWN_ZIPS:
        return _only_member(path, data)
    return Path(path).name, data


def _only_member(path: PathLike, data: bytes) -> tuple[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" in archive.namelist():  # a workbook under another name
            return Path(path).name, data
        # macOS adds hidden files of its own to every archive.
        names = [name for name in archive.namelist() if name[-1] != "/" and PurePosixPath(name).name[0] != "."]
        if "content.xml" in names:
            raise InputError(f"{path}: is an OpenDocument file; save it as xlsx or as CSV")
        if len(names) != 1:
            listing = f" ({', '.join(names[:5])})" if names else ""
            raise InputError(f"{path}: is a zip of {len(names)} files{listing}, not of one; unpack it first")
        refuse_beyond_limit(path, archive.getinfo(names[0]).file_size)
        with archive.open(names[0]) as stream:
            return names[0], _content(path, stream)


def _content(path: PathLike, stream: IO[bytes]) -> bytes:
    pieces: list[bytes] = []
    size = 0
    while piece := stream.read(_PIECE_BYTES):
        size += len(piece)
        refuse_beyond_limit(path, size)
        if size <= _KEPT_UNMEASURED:
            pieces.append(piece)
    if size <= _KEPT_UNMEASURED:
        return b"".join(pieces)
    pieces.clear()
    stream.seek(0)
    return stream.read(size)
