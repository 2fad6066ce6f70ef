"""The keys by which a table of a case gets its data: `file`, or an array key that holds a DataFrame or a Series."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import ValidationInfo

from striation.core.quantities import Dimension
from striation.core.warning import warning
from striation.fields import KeyProblem, ReadFile, blaming, require_same_unit, resolve
from striation.files.formats.frames import is_labelled
from striation.files.source import read_in_memory

_Read = TypeVar("_Read")


def has_table(keys: Mapping[str, Any], array_key: str, options: Sequence[str]) -> bool:
    """Whether there is a table to read. If not, the `options` for reading one are refused."""
    if "file" in keys or is_labelled(keys.get(array_key)):
        return True
    for key in options:
        if key in keys:
            raise KeyProblem(key, "has no meaning without file")
    return False


def read_table(
    keys: Mapping[str, Any],
    info: ValidationInfo,
    array_key: str,
    in_order: Sequence[str],
    read: Callable[[Any, Any], _Read],
) -> tuple[_Read, ReadFile]:
    """What `read` makes of the table and the key `columns`, and the value for the key `file`.

    `in_order` are the roles of the columns of a plain array under `array_key`.
    """
    if "file" in keys:
        path = resolve(keys["file"], info)
        return read(path, keys.get("columns")), ReadFile(path)
    origin = ReadFile(array_key)
    origin.in_memory = True
    return read_in_memory(keys[array_key], array_key, read, keys.get("columns"), in_order), origin


def settle_unit(keys: dict[str, Any], key: str, stated: str | None, dimension: Dimension, origin: ReadFile) -> None:
    """Give `key` the unit that the table states. A file must agree with a key that is already given.

    A label need not, since arithmetic on a DataFrame leaves its labels as they were.
    """
    if stated is None:
        return
    given = str(keys.setdefault(key, stated))
    try:
        with blaming(key):
            require_same_unit(given, stated, dimension, origin.name)
    except KeyProblem as problem:
        if not origin.in_memory:
            raise
        if "columns" not in keys:
            text = f"{key}: {problem}; {key} was used, and naming the columns with `columns` confirms that"
            origin.notes += (warning("guessed-reading", text, "either way"),)
