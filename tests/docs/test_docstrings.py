"""The docstrings of the public interface are complete, and their examples run."""

import dataclasses
import doctest
import inspect
import re
import sys
import typing

import pytest

import striation
from striation import fe, files, fitting
from striation.model import Model


def is_ours(value):
    return getattr(value, "__module__", "").startswith("striation")


def methods(kind):
    for base in filter(is_ours, kind.__mro__):
        for name, member in list(vars(base).items()):  # pydantic adds members as it builds a class
            function = getattr(member, "__func__", member)
            if inspect.isfunction(function) and not name.startswith(("_", "model_")):
                yield function


def returned_classes(function):
    returned = inspect.signature(function).return_annotation
    return [kind for kind in (returned, *typing.get_args(returned)) if inspect.isclass(kind) and is_ours(kind)]


def public():
    """What the four modules export, the methods of their classes, and the classes that any of those return."""
    waiting = [getattr(module, name) for module in (striation, fitting, fe, files) for name in module.__all__]
    found = set()
    while waiting:
        value = waiting.pop()
        if (inspect.isclass(value) or inspect.isfunction(value)) and value not in found:
            found.add(value)
            waiting += methods(value) if inspect.isclass(value) else returned_classes(value)
    return sorted(found, key=label)


def label(value):
    return f"{value.__module__.removeprefix('striation.')}.{value.__qualname__}"


def section(value, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", inspect.getdoc(value) or "", re.M | re.S)
    return found[1] if found else ""


def described(value, title):
    """The names in a section that have a text below them."""
    entries = re.findall(r"^(\S[^:\n]*?)(?: :.*)?\n +\S", section(value, title), re.M)
    return {name.strip(" *\\") for entry in entries for name in entry.split(",")}


def field_names(kind):
    if dataclasses.is_dataclass(kind):
        return {field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")}
    return set(getattr(kind, "_fields", ()))


PUBLIC = public()


@pytest.mark.parametrize("function", list(filter(inspect.isfunction, PUBLIC)), ids=label)
def test_a_public_function_describes_its_parameters_and_what_it_returns(function):
    signature = inspect.signature(function)
    assert inspect.getdoc(function)
    assert described(function, "Parameters") == signature.parameters.keys() - {"self", "cls"}
    assert signature.return_annotation in (None, "None") or section(function, "Returns").strip()


@pytest.mark.parametrize("kind", [x for x in PUBLIC if inspect.isclass(x) and not issubclass(x, Model)], ids=label)
def test_a_public_result_describes_its_attributes(kind):
    assert field_names(kind) <= described(kind, "Attributes")


@pytest.mark.parametrize("value", [value for value in PUBLIC if ">>>" in (value.__doc__ or "")], ids=label)
def test_an_example_gives_what_it_shows(value, tmp_path, monkeypatch):
    if value.__module__.startswith("striation.fe"):
        pytest.importorskip("skfem")
    monkeypatch.chdir(tmp_path)
    source = sys.modules[value.__module__].__file__
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(value), {}, label(value), source, None)
    assert not doctest.DocTestRunner(verbose=False).run(example).failed
