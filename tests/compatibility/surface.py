"""The public surface as lines of text. `python surface.py` prints today's, to add to promised.txt at a release."""

import dataclasses
import enum
import inspect
import typing

import typer

import striation
from striation import fe, fitting, units
from striation.cli.app import app
from striation.model import Model


def _arguments(name, function):
    """Positional arguments with their places, keywords by name, and which of them may be left out."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, parameter in enumerate(parameters):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"place {place}"
        yield f"{name}({parameter.name}, {where}{'' if parameter.default is parameter.empty else ', optional'})"


def _choices(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return typing.get_args(annotation)
    return [choice for option in typing.get_args(annotation) for choice in _choices(option)]


def _members(name, kind):
    if issubclass(kind, Model):
        for key, field in kind.model_fields.items():
            yield f"{name}.{key}" + ("" if field.is_required() else " optional")
            yield from (f"{name}.{key} = {choice}" for choice in _choices(field.annotation))
    elif dataclasses.is_dataclass(kind):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(kind) if field.name[0] != "_")
    for base in kind.__mro__:
        for member, value in vars(base).items() if base.__module__.startswith("striation") else ():
            if not member.startswith(("_", "model_")):
                yield f"{name}.{member}"
                if inspect.isfunction(value):
                    yield from _arguments(f"{name}.{member}", value)


def _commands(name, command):
    yield name
    for parameter in command.params:
        yield from (f"{name} {flag}" for flag in parameter.opts if flag.startswith("-"))
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", inner)


def surface():
    lines = set(_commands("$ striation", typer.main.get_command(app)))
    for module in (striation, units, fitting, fe):
        for name in module.__all__:
            full, value = f"{module.__name__}.{name}", getattr(module, name)
            lines.add(full)
            if inspect.isclass(value) and not issubclass(value, enum.Enum):
                lines.update(_members(full, value))
            elif inspect.isfunction(value):
                lines.update(_arguments(full, value))
    return lines


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
