"""Where compiled code is kept.

Numba keys its cache on one file, so a caller goes stale when its callee changes. Here each module's
machine code lives in a folder named by a hash of that module and of everything it imports from the package.
"""

import functools
import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numba
import platformdirs

_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^from (striation[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def module_source(module: str) -> bytes | None:
    """A module's text. Kernels ask for it as they are imported, so an edit after that cannot mislabel them."""
    stem = _SOURCE_ROOT.joinpath(*module.split("."))
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        if path.is_file():
            return path.read_bytes()
    return None


@functools.cache
def _imports(module: str) -> list[str]:
    found = []
    for origin, names in _IMPORT.findall(module_source(module) or b""):
        found.append(origin.decode())
        if _SOURCE_ROOT.joinpath(*origin.decode().split(".")).is_dir():
            found += [f"{origin.decode()}.{name}" for name in re.findall(r"\w+", names.decode())]
    return found


def source_key(*modules: str) -> str:
    """A hash of these modules and of all that they import from the package, at any depth."""
    seen: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen.add(module)
            waiting += _imports(module)
    digest = hashlib.sha256(f"{numba.__version__} {sys.version} {_SOURCE_ROOT}".encode())
    for module in sorted(seen):
        digest.update(module_source(module) or b"")
    return digest.hexdigest()[:20]


def _candidate_roots() -> Iterator[Path]:
    for variable in ("STRIATION_CACHE_DIR", "NUMBA_CACHE_DIR"):
        if chosen := os.environ.get(variable):
            yield Path(chosen)
    yield _SOURCE_ROOT / "striation" / "__pycache__" / "kernels"
    yield platformdirs.user_cache_path("striation")


@functools.cache
def _root() -> Path | None:
    for root in _candidate_roots():
        try:
            root.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=root).close()
        except OSError:
            continue
        return root
    return None


def cache_folder(*modules: str) -> Path | None:
    """The folder for code compiled from these modules; None where it cannot or must not be kept."""
    root = _root()
    if root is None or not all(name.startswith("striation.") and module_source(name) for name in modules):
        return None
    return root / source_key(*modules)
