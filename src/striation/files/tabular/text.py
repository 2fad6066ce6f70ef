"""From a path to bytes, and from bytes to text, whatever the encoding and the line ends."""

import codecs
import contextlib
import os
import re
import stat
import warnings
from collections.abc import Iterator
from pathlib import Path

from striation.core.paths import PathLike
from striation.errors import InputError

MAX_FILE_BYTES = 2 * 2**30
MAX_TEXT_BYTES = 64 * 2**20

# Control characters that no text file holds. A null alone is also what a crash leaves in one.
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SEARCHED_BYTES = 2**16
_BINARY = (
    "is a binary file of a kind that striation does not read; "
    "export the numbers from the program that wrote it, as CSV or plain text with a header"
)

_ESCAPES = {
    "\t": (r"\t", "a tab"),
    "\n": (r"\n", "a line break"),
    "\r": (r"\r", "a carriage return"),
    "\b": (r"\b", "a backspace"),
    "\f": (r"\f", "a form feed"),
}

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: PathLike) -> str:
    """The text of a file of up to 64 MiB in UTF-8, UTF-16, UTF-32 or cp1252, with "\\n" line ends.

    Parameters
    ----------
    path : path-like
        The file.

    Returns
    -------
    str
        The text, without a byte-order mark.

    Raises
    ------
    InputError
        If the file cannot be read, is too large or is not text.
    """
    return decode(narrow_bytes(path, read_bytes(path, MAX_TEXT_BYTES)))


def read_bytes(path: PathLike, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a regular file of at most `limit` bytes."""
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: is not a regular file")
        if status.st_size > limit:
            size = f"{status.st_size / 2**20:,.0f} MiB"
            raise InputError(f"{path}: is too large: {size}, and the limit is {limit // 2**20:,} MiB")
        return Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError(_backslash_problem(str(path)) or f"{path}: no such file") from None
    except (OSError, ValueError) as error:  # ValueError: a null character in the path
        problem = f"{path}: cannot be read: {getattr(error, 'strerror', error)}"
        raise InputError(_backslash_problem(str(path)) or problem) from None


@contextlib.contextmanager
def unless_damaged(problem: str, *spared: type[Exception]) -> Iterator[None]:
    """Around a library's reader: each has errors of its own, and all but the `spared` become this `problem`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about styles and extensions, which we do not use
            yield
    except Exception as error:
        if isinstance(error, (InputError, *spared)):
            raise
        raise InputError(problem) from error


def _backslash_problem(path: str) -> str | None:
    """Why a path that was typed for Windows leads nowhere."""
    for character, (escape, name) in _ESCAPES.items():
        if character in path:
            typed = path.translate({ord(each): escape for each, (escape, _) in _ESCAPES.items()})
            advice = "write the path with /, or in single quotes"
            return f"{typed}: no such file; between double quotes {escape} became {name}, so {advice}"
    if "\\" in path and os.sep != "\\":
        return f"{path}: no such file; a backslash parts folders only on Windows, so write the path with /"
    return None


def narrow_bytes(path: PathLike, data: bytes) -> bytes:
    """Text as bytes in which ASCII is ASCII, with no byte-order mark: what the fast CSV readers take."""
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            if not data.startswith(tuple(_WIDE_MARKS)) and _CONTROL.search(data[:_SEARCHED_BYTES]):
                raise InputError(f"{path}: {_BINARY}") from None
            raise InputError(f"{path}: is damaged or cut short: it is not valid {encoding.upper()}") from None
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    first_null = data.find(b"\0")
    start = max(first_null - _SEARCHED_BYTES, 0)
    controls = len(_CONTROL.findall(data[start : start + 2 * _SEARCHED_BYTES]))
    if controls > (0 if first_null >= 0 else len(data[: 2 * _SEARCHED_BYTES]) / 20):
        raise InputError(f"{path}: {_BINARY}")
    if first_null >= 0:
        line = data.count(b"\n", 0, first_null) + 1
        raise InputError(
            f"{path}, line {line}: holds a null byte, so the file is damaged, or is binary; export it as CSV"
        )
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS programs


def decode(data: bytes) -> str:
    """Narrow bytes as text: UTF-8 where they are valid as that, and otherwise cp1252."""
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Our files are mostly ASCII, so without a mark every other byte of UTF-16 is zero.
    even, odd = data[0:4096:2], data[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None
