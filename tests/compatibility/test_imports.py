"""The imports that docs/compatibility.md promises beyond promised.txt. Add to these lists; never take from them."""

import importlib
import inspect

import pytest

# What the manual of 0.1.0 imports, or tells its reader to import.
FROM_THE_FIRST_MANUAL = {
    "striation": ["fe", "files", "fitting"],
    "striation.fields": ["Length"],
    "striation.geometry.base": ["Geometry", "Range"],
    "striation.geometry.lanes": ["one_tip"],
    "striation.kernels.jit": ["inline"],
    "striation.kernels.maths": ["cos", "exp", "log", "pick", "power", "sin"],
    "striation.units": ["deg", "mm"],
}
FILE_FUNCTIONS = {
    "read_columns": ["path", "sheet"],
    "read_load": ["path", "format", "column", "sheet"],
    "read_measurements": ["path", "sheet"],
    "read_profile": ["path", "column", "sheet"],
    "read_rates": ["path", "sheet"],
    "read_text": ["path"],
    "write_atomically": ["path", "data"],
    "write_table": ["path", "columns"],
}
FILE_CLASSES = {
    "Columns": ["names", "units", "arrays"],
    "CountedRows": ["max", "min", "count", "unit", "notes", "account"],
    "Measurements": ["specimens", "a_unit"],
    "ProfileData": ["x", "stress", "x_unit", "stress_unit"],
    "RateData": ["ratio", "delta_k", "rate", "k_unit", "rate_unit"],
    "Signal": ["values", "unit", "notes", "account"],
    "Specimen": ["name", "cycles", "a"],
}


@pytest.mark.parametrize("module", FROM_THE_FIRST_MANUAL)
def test_what_the_first_manual_imports(module):
    exec(f"from {module} import {', '.join(FROM_THE_FIRST_MANUAL[module])}", {})


def test_the_names_in_files():
    files = importlib.import_module("striation.files")
    assert {*FILE_FUNCTIONS, *FILE_CLASSES, "LOAD_FORMATS"} <= set(files.__all__)
    for name, arguments in FILE_FUNCTIONS.items():
        today = list(inspect.signature(getattr(files, name)).parameters)
        assert today[0] == arguments[0] and set(arguments) <= set(today), name
    for name, members in FILE_CLASSES.items():
        kind = getattr(files, name)
        assert set(members) <= {*dir(kind), *inspect.signature(kind).parameters}, name
