"""A case file as the study commands read it: the case, and the tables that ask questions about it."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from striation.case import Case
from striation.case_file import case_from_tables, read_tables
from striation.core.paths import PathLike
from striation.errors import InputError
from striation.model import files_of


def _files_named(table: object, folder: Path) -> Iterator[Path]:
    for key, value in table.items() if isinstance(table, dict) else enumerate(table) if isinstance(table, list) else ():
        if key in ("file", "rows", "case", "readings") and isinstance(value, str):
            yield folder / Path(value).expanduser()
        yield from _files_named(value, folder)


def located(given: object, folder: Path | None) -> object:
    """A table of keys whose file, if it names one, no longer depends on the folder; or a list of such tables."""
    if isinstance(given, list):
        return [located(entry, folder) for entry in given]
    if folder and isinstance(given, Mapping) and isinstance(given.get("file"), str):
        return {**given, "file": (folder / Path(given["file"]).expanduser()).absolute()}
    return given


class CaseTables(NamedTuple):
    path: Path
    case: Case
    tables: dict[str, Any]

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def files(self) -> list[Path]:
        """Those that are read, which no output may replace."""
        return [self.path, *map(Path, files_of(self.case)), *_files_named(self.tables, self.folder)]

    def optional(self, name: str) -> dict[str, Any]:
        if not isinstance(table := self.tables.get(name, {}), dict):
            raise InputError(f"{name}: must be a table of keys")
        return table

    def required(self, name: str, advice: str = "") -> dict[str, Any]:
        if name not in self.tables:
            raise InputError(f"{name}: {self.path} has no [{name}] table{advice}")
        return self.optional(name)


def read_case_tables(path: PathLike) -> CaseTables:
    tables, text = read_tables(path)
    return CaseTables(Path(path), case_from_tables(tables, Path(path).parent, text), tables)
