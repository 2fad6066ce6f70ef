"""The keys that a custom geometry and a custom law share: a Python function, and its named parameters."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, ClassVar

from pydantic import PlainValidator, WithJsonSchema

from striation.errors import nearest
from striation.fields import Number, blaming
from striation.kernels.pointers import CONSTANTS
from striation.model import Model, Problem

_MOST_PARAMETERS = CONSTANTS - 1  # a law packs its unit of K too


def _plain_function(value: object) -> Callable[..., object]:
    function = getattr(value, "py_func", value)
    if not inspect.isfunction(function):
        raise ValueError('must be a Python function, which a case file cannot hold; there, use type = "table"')
    kinds = {argument.kind for argument in inspect.signature(function, follow_wrapped=False).parameters.values()}
    if kinds - {inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.POSITIONAL_ONLY}:
        raise ValueError("must have plain arguments only, without * or **")
    return function


def _named_numbers(values: object) -> dict[str, float]:
    if not isinstance(values, Mapping):
        raise ValueError("must be a dict of names and numbers")
    parsed = {}
    for name, value in values.items():
        with blaming(str(name)):
            parsed[str(name)] = Number().parse(value, needs_unit=False)
    return parsed


class UserFunction(Model):
    """A `function` whose first arguments come from the solver, and whose others are named in `parameters`."""

    _leading: ClassVar[tuple[tuple[str, ...], ...]]  # the first arguments that it may have, the longest choice first

    function: Annotated[Callable[..., object], PlainValidator(_plain_function), WithJsonSchema({"not": {}})]
    """The Python function, which Numba compiles. Its first arguments come from the solver, and any others are its
    parameters."""
    parameters: Annotated[dict[str, Any], PlainValidator(_named_numbers), WithJsonSchema({"type": "object"})] = {}  # noqa: RUF012
    """The value of each further argument of the function, by name. A study can vary them."""

    def _formula(self) -> object:
        raise NotImplementedError

    def _arguments(self) -> tuple[str, ...]:
        return self.function.__code__.co_varnames[: self.function.__code__.co_argcount]

    def _from_solver(self) -> tuple[str, ...]:
        return next((names for names in self._leading if self._arguments()[: len(names)] == names), ())

    def _parameter_values(self) -> dict[str, Any]:
        """Each further argument's value, in the function's order: from `parameters`, its default, or else None."""
        defaults = dict(zip(reversed(self._arguments()), reversed(self.function.__defaults__ or ()), strict=False))
        own = self._arguments()[len(self._from_solver()) :]
        return {name: self.parameters.get(name, defaults.get(name)) for name in own}

    def _function_problems(self) -> Iterable[Problem]:
        choices = " or ".join(f"({', '.join(names)})" for names in reversed(self._leading))
        yield Problem(not self._from_solver(), "function", f"its arguments must begin with {choices}")
        values = self._parameter_values()
        if self._from_solver() and len(self.function.__defaults__ or ()) > len(values):
            name = self._from_solver()[-1]
            yield Problem(True, "function", f"'{name}' comes from the solver; give a constant another name")
        yield Problem(len(values) > _MOST_PARAMETERS, "function", f"may have at most {_MOST_PARAMETERS} parameters")
        for name in self.parameters.keys() - values.keys():
            hint = nearest(name, values) if values else "it has none"
            yield Problem(True, f"parameters.{name}", f"is not a parameter of the function; {hint}")
        for name in sorted(values.keys() - self.parameters.keys()):
            yield Problem(not isinstance(values[name], int | float), f"parameters.{name}", "this key is required")
        try:
            self._formula()
        except ValueError as error:
            yield Problem(True, "function", str(error))
