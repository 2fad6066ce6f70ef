"""Where compiled code is kept.

Numba keys its cache on one file, so a caller goes stale when its callee changes. Here each module's
machine code lives in a folder named by a hash of that module and of everything it imports from the package.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_settings_lock = threading.Lock()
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
    import platformdirs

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


@functools.cache
def _announce() -> None:
    print("striation: compiling the kernels that this case needs; later runs reuse them", file=sys.stderr)


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba's own first imports every operation that it can compile, and SciPy with them: half a second,
        # which finished machine code has no use for.
        try:
            found = self._load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):  # a damaged entry is compiled again
            found = None
        if found is None:
            _announce()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs time, not the result
            try:
                super().save_overload(signature, compiled)
            except (EOFError, pickle.UnpicklingError):
                self.flush()
                super().save_overload(signature, compiled)


def attach_cache(compiler: Any, function: Any, *modules: str) -> None:
    """Lets a Numba dispatcher or cfunc keep its code, unless it comes from outside the package."""
    if not all(name.startswith("striation.") and module_source(name) for name in modules):
        return
    root = _root()
    if root is None:
        _announce()
        return
    with _settings_lock:
        users_choice, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(root / source_key(*modules))
        try:
            compiler._cache = _Cache(function)
        finally:
            numba.config.CACHE_DIR = users_choice
