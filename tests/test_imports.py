"""Rules about imports that the import linter cannot state."""

import ast
from pathlib import Path

import striation

ROOT = Path(striation.__file__).parent
TREES = {path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes()) for path in sorted(ROOT.rglob("*.py"))}


def own_imports(tree):
    """The imports from the package that can run: those for the type checker cannot."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.ImportFrom):
            if node.level or node.module.partition(".")[0] == "striation":
                yield node
        elif isinstance(node, ast.Import):
            if any(alias.name.partition(".")[0] == "striation" for alias in node.names):
                yield node
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            yield from own_imports(node)


def has_kernels(name, tree):
    imported = (ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom))
    return name.startswith("kernels/") or any("striation.kernels" in line or "numba" in line for line in imported)


def test_modules_with_kernels_import_only_in_the_form_that_the_cache_follows():
    """An import in any other form would leave stale machine code in use after the imported module is edited."""
    with_kernels = {name: tree for name, tree in TREES.items() if has_kernels(name, tree)}
    assert {"solver/cycle_loop.py", "laws/paris.py", "geometry/centre.py"} <= with_kernels.keys()
    unseen = [
        f"{name}:{node.lineno}"
        for name, tree in with_kernels.items()
        for node in own_imports(tree)
        if isinstance(node, ast.Import) or node.level or node.col_offset
    ]
    assert not unseen


def test_no_module_imports_an_underscored_name():
    private = [
        f"{name}: {alias.name}"
        for name, tree in TREES.items()
        for node in own_imports(tree)
        for alias in node.names
        if alias.name.startswith("_") and not alias.name.endswith("__")
    ]
    assert not private
