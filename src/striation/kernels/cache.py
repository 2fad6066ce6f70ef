"""Where compiled code is kept.

Numba's own cache goes stale when a callee in another file changes, runs whatever bytes it finds, and has an index
that two writers can leave pointing at each other's code. Here there is no index. An entry is one file, named by a
hash of all that shapes its machine code, and it begins with a digest of that key and of its contents.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_DIGEST_BYTES = 32
_NAME_LENGTH = 24  # Windows allows a whole path only 260 characters
# Those of Numba's settings that change the machine code.
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "USING_SVML", "DEBUGINFO_DEFAULT")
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
    digest = hashlib.sha256(os.fsencode(_SOURCE_ROOT))
    for module in sorted(seen):
        digest.update(module_source(module) or b"")
    return digest.hexdigest()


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


def _compiler_key(codegen: Any) -> str:
    """The compiler and its target: the system, the CPU's model and the instructions that it may use."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name, None) for name in _SETTINGS]
    return f"{versions} {settings} {codegen.magic_tuple()}"


class _Entry:
    """One file of the cache. Its digest covers the key too, so sound code under the wrong name is also refused."""

    def __init__(self, root: Path, key: str) -> None:
        self.key = hashlib.sha256(key.encode()).digest()
        self.path = root / f"{self.key.hex()[:_NAME_LENGTH]}.nbc"

    def _digest(self, contents: bytes) -> bytes:
        return hashlib.sha256(self.key + contents).digest()

    def read(self) -> bytes | None:
        try:
            stored = self.path.read_bytes()
        except OSError:
            return None
        digest, contents = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        return contents if digest == self._digest(contents) else None

    def write(self, contents: bytes) -> None:
        """Whole or not at all. Of two writers the later wins, and either's code is right."""
        draft = self.path.with_name(f"{os.urandom(8).hex()}.part")
        try:
            with contextlib.suppress(OSError):  # a full disk costs time, not the result
                draft.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(self._digest(contents) + contents)
                os.replace(draft, self.path)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


class _Cache(NullCache):
    """What Numba asks for a function's code before it compiles, and hands the code to afterwards."""

    def __init__(self, root: Path, function_key: str) -> None:
        self.root, self.function_key = root, function_key

    def _entry(self, signature: Any, codegen: Any) -> _Entry:
        return _Entry(self.root, f"{self.function_key} {signature} {_compiler_key(codegen)}")

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba's own first imports every operation that it can compile, and SciPy with them: half a second,
        # which finished machine code has no use for.
        contents = self._entry(signature, context.codegen()).read()
        if contents is None:
            _announce()
            return None
        return CompileResult._rebuild(context, *pickle.loads(contents))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            self._entry(signature, compiled.codegen).write(serialize.dumps(compiled._reduce()))


def attach_cache(compiler: Any, *functions: Callable[..., Any]) -> None:
    """Lets a Numba dispatcher or cfunc that is built from these functions keep its code.

    Their source must say all that they do, so none may be a closure or come from outside the package.
    """
    modules = [function.__module__ for function in functions]
    if any(function.__closure__ for function in functions):
        return
    if not all(name.startswith("striation.") and module_source(name) for name in modules):
        return
    root = _root()
    if root is None:
        _announce()
        return
    names = [(function.__module__, function.__qualname__, function.__code__.co_firstlineno) for function in functions]
    compiler._cache = _Cache(root, f"{source_key(*modules)} {names}")
