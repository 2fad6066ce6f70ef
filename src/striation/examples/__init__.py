"""The shipped case files. An example is one TOML file here, with a title and a description."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from striation.errors import InputError, nearest


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str
    is_study: bool
    files: tuple[Path, ...]  # the case file, then the data that it reads


def _read(path: Path) -> Example:
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    data = [path.with_name(keys["file"]) for keys in tables.values() if isinstance(keys, dict) and "file" in keys]
    description = " ".join(tables["description"].split())
    return Example(path.stem, tables["title"], description, "study" in tables, (path, *data))


def all_examples() -> list[Example]:
    return [_read(path) for path in sorted(Path(__file__).parent.glob("*.toml"), key=lambda path: path.stem)]


def find_example(name: str) -> Example:
    known = {example.name: example for example in all_examples()}
    if name not in known:
        raise InputError(f"there is no example '{name}'; {nearest(name, known)}")
    return known[name]


def copy_examples(examples: list[Example], folder: Path) -> list[Path]:
    """Puts the examples' files in a folder, or none of them if one would replace a file that differs."""
    contents = {folder / path.name: path.read_bytes() for example in examples for path in example.files}
    try:
        for target, content in contents.items():
            if (target.exists() or target.is_symlink()) and not (target.is_file() and target.read_bytes() == content):
                raise InputError(f"{target}: exists already, and differs from the example's; choose another folder")
        folder.mkdir(parents=True, exist_ok=True)
        for target, content in contents.items():
            if not target.exists():
                with target.open("xb") as file:
                    file.write(content)
    except OSError as error:
        raise InputError(f"{folder}: cannot copy the files to this folder: {error.strerror}") from None
    return list(contents)
