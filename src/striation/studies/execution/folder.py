"""A study on disk, written as it runs so that it can be resumed.

study.json names the study, plan.zip holds its case and inputs, and chunks/ has a file for each finished chunk.
failure.zip has the answer to `failure_by`, if that was asked. Every file appears whole or not at all.
"""

import hashlib
import json
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from striation._version import __version__
from striation.core.paths import PathLike, as_path
from striation.errors import InputError
from striation.files import write_atomically
from striation.output import storage
from striation.studies.design.distributions import PYTHON_OBJECT, Distribution
from striation.studies.design.inputs import find_input
from striation.studies.design.plan import Axis, Plan
from striation.studies.execution.outcomes import ARRAYS, Outcomes

FORMAT, FORMAT_VERSION = "striation-study-folder", 1
_MANIFEST, _PLAN, _CHUNKS, _FAILURE = "study.json", "plan.zip", "chunks", "failure.zip"


def _inputs_document(plan: Plan) -> dict[str, object]:
    return {
        "axes": [
            {"name": axis.name, "paths": [varied.path for varied in axis.inputs], "values": axis.values}
            for axis in plan.axes
        ],
        "random": {varied.path: distribution.record() for varied, distribution in plan.random.items()},
        "correlation": [[*pair, value] for pair, value in sorted(plan.correlation.items())],
        "samples": plan.samples,
        "sampling": plan.sampling,
        "seed": plan.seed,
    }


def _plan_of(document: dict[str, Any], name: str) -> Plan:
    case, random = storage.case_of(document), {}
    for path, keys in document["random"].items():
        if keys["type"] == PYTHON_OBJECT:
            raise InputError(f"{name}: {path} came from a Python object; run that script again to read the results")
        random[find_input(case, path, name)] = Distribution(keys.pop("type"), keys)
    axes = [
        Axis(axis["name"], tuple(find_input(case, path, name) for path in axis["paths"]), axis["values"])
        for axis in document["axes"]
    ]
    correlation = {(first, second): value for first, second, value in document["correlation"]}
    plan = Plan(case, tuple(axes), random, correlation, document["samples"], document["sampling"], document["seed"])
    return replace(plan, warnings=tuple(document["warnings"]))


def _manifest(plan: Plan) -> dict[str, object]:
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "case": storage.case_digest(plan.case),
        "seed": plan.seed,
        "samples": plan.samples,
        "sampling": plan.sampling,
        "runs": plan.runs,
        "inputs": hashlib.sha256(storage.to_bytes("study", _inputs_document(plan))).hexdigest(),
        "varied": [varied.path for varied in plan.inputs],
    }


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


class Folder:
    def __init__(self, path: PathLike) -> None:
        """A study's folder that exists."""
        self.path = _as_path(path)
        if not (self.path / _MANIFEST).is_file():
            raise InputError(f"{self.path}: is not a study's folder: it has no {_MANIFEST}")
        try:
            self.manifest = json.loads(_read(self.path / _MANIFEST))
            known, version = self.manifest["format"] == FORMAT, self.manifest["format_version"]
            self._identity = [self.manifest[key] for key in ("case", "inputs", "package_version")]
        except (ValueError, KeyError, TypeError):
            known = False
        if not known:
            raise InputError(f"{self.path / _MANIFEST}: is damaged, or was not written by striation")
        if version != FORMAT_VERSION:
            raise InputError(f"{self.path}: has format version {version}; this striation reads {FORMAT_VERSION}")

    @classmethod
    def claim(cls, path: PathLike, plan: Plan, warnings: list[str]) -> "Folder":
        """The folder of this study: a new one, an empty one, or one that this same study began."""
        path, wanted = _as_path(path), _manifest(plan)
        try:
            if path.exists() and not path.is_dir():
                raise InputError(f"{path}: is a file, but a study is kept in a folder; choose another name")
            path.mkdir(parents=True, exist_ok=True)
            if not (path / _MANIFEST).exists():
                if any(not entry.name.startswith(".") for entry in path.iterdir()):
                    raise InputError(f"{path}: holds other files; a study needs a new or empty folder")
                write_atomically(path / _MANIFEST, json.dumps(wanted, indent=1) + "\n")
            folder = cls(path)
            folder._refuse_unless(wanted)
            (path / _CHUNKS).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None
        if not (path / _PLAN).exists():
            document = storage.case_document(plan.case) | _inputs_document(plan) | {"warnings": warnings}
            write_atomically(path / _PLAN, storage.to_bytes("study", document))
        return folder

    def _refuse_unless(self, wanted: dict[str, object]) -> None:
        # The version first: another one may write the same case down with other keys, and so another digest.
        if (found := self.manifest["package_version"]) != __version__:
            raise InputError(
                f"{self.path}: was written by striation {found}, whose lives may differ from those of {__version__}; "
                "choose another folder, or read a finished one with load_study"
            )
        for key in ("case", "seed", "samples", "sampling", "inputs"):
            if (found := self.manifest.get(key)) != wanted[key]:
                how = f"its {key} is {found}, not {wanted[key]}"
                how = {"case": "its case differs", "inputs": "its varied inputs differ"}.get(key, how)
                raise InputError(f"{self.path}: holds a different study: {how}; choose another folder")

    def plan(self) -> Plan:
        name = str(self.path / _PLAN)
        return _plan_of(storage.from_bytes("study", _read(self.path / _PLAN), name), name)

    def write(self, chunk: Outcomes) -> None:
        document = {"study": self._identity, "start": chunk.start, "notes": chunk.notes, "highest": chunk.highest}
        document |= {"warnings": sorted(chunk.warnings), **{name: getattr(chunk, name) for name in ARRAYS}}
        document |= {"flown": chunk.flown} if chunk.flown else {}
        document["methods"] = sorted(chunk.methods)
        name = f"{chunk.start:010d}-{chunk.stop:010d}.zip"
        write_atomically(self.path / _CHUNKS / name, storage.to_bytes("chunk", document))

    def write_failure(self, document: Mapping[str, object]) -> None:
        write_atomically(self.path / _FAILURE, storage.to_bytes("failure", {"study": self._identity, **document}))

    def failure(self) -> dict[str, Any] | None:
        if not (path := self.path / _FAILURE).exists():
            return None
        document = storage.from_bytes("failure", _read(path), str(path))
        if document["study"] != self._identity:
            raise InputError(f"{path}: belongs to a different study; move it out of this folder")
        return document

    def _chunks(self) -> Iterator[Outcomes]:
        for path in sorted((self.path / _CHUNKS).glob("[0-9]*.zip")):
            data = _read(path)
            try:
                document = storage.from_bytes("chunk", data, str(path))
            except InputError:
                print(f"striation: {path} is damaged, so its runs do not count as done", file=sys.stderr)
                continue
            if document["study"] != self._identity:
                raise InputError(f"{path}: belongs to a different study; move it out of this folder")
            cycles, a, c, status, note = (document[name] for name in ARRAYS)
            notes = [tuple(texts) for texts in document["notes"]]
            yield Outcomes(
                document["start"],
                cycles,
                a,
                c,
                status,
                note,
                notes,
                warnings=set(document["warnings"]),
                highest=document.get("highest", {}),
                flown=document.get("flown", {}),
                methods=set(document.get("methods", ())),
            )

    def read_into(self, outcomes: Outcomes) -> list[tuple[int, int]]:
        """Fills in the finished runs, and returns the spans that are still to do."""
        gaps, reached = [], 0
        for chunk in self._chunks():
            outcomes.insert(chunk)
            if chunk.start > reached:
                gaps.append((reached, chunk.start))
            reached = max(reached, chunk.stop)
        return gaps + [(reached, outcomes.stop)] * (reached < outcomes.stop)


def _as_path(path: PathLike) -> Path:
    return as_path(path, "out", "the path of a folder").expanduser()
