"""The base of every input object: frozen, validated, and written down as a case file's table."""

import functools
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, cast

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from striation.core.arrays import PerSample, Truth
from striation.errors import InputError, nearest, within_memory
from striation.fields import KeyProblem, Number, ReadFile, with_extremes
from striation.keys import docstring_of, keys_of, number_in, prose_of, signature_of

_IN_MEMORY = "_read_in_memory"  # where a table keeps the ReadFile of a DataFrame, beside its keys


class Problem(NamedTuple):
    """A rule between keys. `bad` is a truth value, or an array of them where a study varies an input."""

    bad: Truth
    key: str
    text: str
    length: PerSample | None = None  # the limit that `text` ends on, in m


def dotted(steps: Iterable[str | int]) -> str:
    """A path such as "load.blocks[2].max"."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")


def input_error(error: ValidationError, prefix: str = "") -> InputError:
    """Pydantic's first complaint, as one message that starts with the key's path."""
    first = error.errors(include_url=False)[0]
    cause = first.get("ctx", {}).get("error")
    parts = [prefix, *first["loc"], cause.key if isinstance(cause, KeyProblem) else ""]
    path = dotted(part for part in parts if part != "")
    if cause is not None:
        text = str(cause)
    elif first["type"] == "missing":
        text = "this key is required"
    elif first["type"] == "literal_error":
        choices = first["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        text = f"{first['input']!r} is not known; {nearest(str(first['input']), choices)}"
    elif first["type"] in ("model_type", "dict_type"):
        text = "must be a table of keys"
    elif first["type"] in ("tuple_type", "list_type"):
        text = "must be a list"
    else:
        text = first["msg"][0].lower() + first["msg"][1:]
    return InputError(f"{path}: {text}" if path else text)


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _TableClass(ModelMetaclass):
    # An __init__ of our own would also run for nested tables, and lose their path and context.
    @within_memory
    def __call__(cls, *arguments: object, **keys: object) -> object:
        try:
            return super().__call__(*arguments, **keys)
        except ValidationError as error:
            raise input_error(error, getattr(cls, "_table", "")) from None

    @property
    def __doc__(cls) -> str:
        return docstring_of(cast("type[Model]", cls))

    @__doc__.setter
    def __doc__(cls, text: str) -> None:
        vars(type)["__doc__"].__set__(cls, text)  # as cloudpickle does to a user's subclass

    @property
    def __signature__(cls) -> inspect.Signature:
        return signature_of(cast("type[Model]", cls))

    @__signature__.setter
    def __signature__(cls, _signature: object) -> None:
        """Pydantic sets one at the first use, which is full of validators."""

    def __dir__(cls) -> list[str]:
        """What `help` lists: our own public members, without pydantic's."""
        return [name for name in set(super().__dir__()) - set(dir(BaseModel)) if not name.startswith("_")]


def _describe_in_schema(schema: dict[str, Any], table: type[BaseModel]) -> None:
    schema["description"] = prose_of(table)
    for key in keys_of(table):
        schema["properties"][key.name]["description"] = key.description
        if key.unless and key.name in schema.get("required", ()):
            schema["required"].remove(key.name)


def _same(left: object, right: object) -> bool:
    if isinstance(left, dict) and isinstance(right, dict):
        return left.keys() == right.keys() and all(_same(left[key], right[key]) for key in left)
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return bool(np.array_equal(np.asarray(left), np.asarray(right)))
    if isinstance(left, list) and isinstance(right, list):
        return len(left) == len(right) and all(map(_same, left, right))
    return bool(left == right)


class Model(BaseModel, metaclass=_TableClass):
    """One table of a case.

    In a study a copy holds arrays in place of its numbers, so `_problems` and every `_pack` are written
    in NumPy operations that broadcast.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        arbitrary_types_allowed=True,
        json_schema_extra=_describe_in_schema,
    )

    _table: ClassVar[str] = ""
    _file_keys: ClassVar[tuple[str, ...]] = ()  # say where data came from; the data is in other keys
    _structural: ClassVar[tuple[str, ...]] = ()  # numbers that shape a data table, so cannot be arrays
    _alternatives: ClassVar[Mapping[str, tuple[str, ...]]] = {}  # for a key, those that it takes the place of

    @model_validator(mode="wrap")
    @classmethod
    def _before(cls, keys: object, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if not isinstance(keys, Mapping):
            return validate(keys)
        for key in keys:
            if key not in cls.model_fields:
                raise KeyProblem(str(key), f"unknown key; {nearest(str(key), cls.model_fields)}")
        complete = cls._complete({key: value for key, value in keys.items() if value is not None}, info)
        origin = complete.get("file")
        if not (isinstance(origin, ReadFile) and origin.in_memory):
            return validate(complete)
        table = validate(complete | {"file": None})
        vars(table)[_IN_MEMORY] = origin
        return table

    @field_validator("file", mode="wrap", check_fields=False)
    @classmethod
    def _keep_account(cls, file: object, validate: ValidatorFunctionWrapHandler) -> object:
        return file if isinstance(file, ReadFile) else validate(file)  # pydantic would leave a plain str

    @model_validator(mode="after")
    def _after(self) -> Self:
        for problem in self._problems():
            if problem.bad:
                limit = "" if problem.length is None else f" {problem.length * 1e3:.6g} mm"
                raise KeyProblem(problem.key, problem.text + limit)
        return self

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """The keys as given, with what a file or a library name stands for filled in."""
        return keys

    def _problems(self) -> Iterable[Problem]:
        return ()

    def _parameter_values(self) -> dict[str, Any]:
        """The named parameters of a user's function, in a table that has one."""
        return {}

    def _written(self, key: str, value: Any) -> Any:
        """A key's value as a case file would give it."""
        if number := numeric_keys(self).get(key):
            return number.written(value)
        if isinstance(value, Model):
            return as_table(value)
        if isinstance(value, tuple):
            return [self._written("", entry) for entry in value]
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and type(other) is type(self) and _same(as_table(self), as_table(other))

    def __hash__(self) -> int:
        return hash((type(self), *(getattr(self, key) for key in numeric_keys(self))))

    def __repr_args__(self) -> Iterable[tuple[str | None, object]]:
        return [(key, value) for key, value in self if value is not None and key != "type"]


def one_of(base: type, choose: Callable[[Mapping[str, object]], type[Model]]) -> PlainValidator:
    """Validates a table as the class that `choose` picks for its keys, and lets a built object through."""

    def validate(value: object, info: ValidationInfo) -> object:
        if isinstance(value, base):
            return value
        if not isinstance(value, Mapping):
            raise ValueError(f"must be a table of keys, or a {base.__name__.lower()} object")
        return choose(value).model_validate(value, context=info.context)

    return PlainValidator(validate)


def by_type(classes: Sequence[type[Model]], default: str = "") -> Callable[[Mapping[str, object]], type[Model]]:
    """Picks a class by a table's `type` key."""

    def choose(keys: Mapping[str, object]) -> type[Model]:
        known = {type_name(option): option for option in classes}
        name = keys.get("type", default if not keys else "")
        if name == "":
            raise KeyProblem("type", "this key is required; choose from " + ", ".join(known))
        if not isinstance(name, str) or name not in known:
            raise KeyProblem("type", f"{name!r} is not known; {nearest(str(name), known)}")
        return known[name]

    return choose


def type_name(table: Model | type[Model]) -> str:
    """The `type` by which a case file names this table."""
    return str(_class_of(table).model_fields["type"].default)


def _class_of(table: Model | type[Model]) -> type[Model]:
    return table if isinstance(table, type) else type(table)


def table_name(table: Model) -> str:
    """The heading of this table in a case file, such as "law"."""
    return table._table


def numeric_keys(table: Model | type[Model]) -> dict[str, Number]:
    """The numeric keys, each with its dimension and bounds."""
    return _numeric_keys(_class_of(table))


@functools.cache
def _numeric_keys(table: type[Model]) -> dict[str, Number]:
    return {key: number for key, field in table.model_fields.items() if (number := number_in(field))}


def structural_keys(table: Model | type[Model]) -> tuple[str, ...]:
    """The keys that shape a data table, so cannot hold arrays."""
    return table._structural


def displaced_keys(table: Model | type[Model], keys: Iterable[str]) -> set[str]:
    """The keys that these take the place of, as `threshold` does of `dk1`."""
    return {other for key in keys for other in table._alternatives.get(key, ())}


def problems_of(table: Model) -> Iterable[Problem]:
    """The rules between this table's own keys."""
    return table._problems()


def parameters_of(table: Model) -> dict[str, Any]:
    """The value of each parameter of the table's function, if it has one."""
    return table._parameter_values()


def own_keys(table: Model) -> dict[str, Any]:
    """The keys that have a value, without those that only say where data came from."""
    return {key: value for key, value in table if value is not None and key not in table._file_keys}


def as_table(table: Model) -> dict[str, Any]:
    """The keys of a case file that gives this object again without any other file. Data stays arrays."""
    keys = own_keys(table).items()
    return {key: table._written(key, value) for key, value in keys if not isinstance(value, tuple) or value}


def origin_of(table: Model) -> str | None:
    """The file, the DataFrame or the array with a unit that this very table was read from."""
    keys = vars(table)  # pydantic's own look-ups are slow, and every run comes here
    return keys.get("file") or keys.get(_IN_MEMORY)


def _origins(table: Model, mix_scale: PerSample = 1.0) -> Iterator[tuple[str, Model, PerSample]]:
    """Each source of data in this table and those within it, with its table and any factor from a mix of missions."""
    keys = vars(table)
    if origin := origin_of(table):
        yield origin, table, mix_scale
    for value in keys.values():
        if Model in type(value).__mro__:
            yield from _origins(value)
    for mission in keys.get("missions", ()):
        yield from _origins(mission, keys["scale"])


def files_of(table: Model) -> list[str]:
    """The data files that this table, and those within it, were read from."""
    return [origin for origin, _, _ in _origins(table) if not getattr(origin, "in_memory", False)]


def file_accounts(table: Model) -> list[str]:
    """How each file, DataFrame or array with a unit was read, with its lowest and highest values as they are used.

    The folder that holds them all is left out, so that a case gives the same answer wherever it is copied to.
    """
    accounts = []
    files = files_of(table)
    for origin, owner, mix_scale in _origins(table):
        account = str(origin)
        if isinstance(origin, ReadFile):
            texts = [each.text(mix_scale * getattr(owner, each.factor_key, 1.0)) for each in origin.extremes]
            account = with_extremes(origin.account, texts)
        accounts.append(account.replace(origin, _short_path(origin, files)))
    return accounts


def _short_path(file: str, files: list[str]) -> str:
    """The file's path from the deepest folder that holds all the files."""
    for folder in Path(file).parents:
        if all(Path(other).is_relative_to(folder) for other in files):
            return str(Path(file).relative_to(folder))
    return file


def file_warnings(table: Model) -> list[str]:
    """The warnings from reading the data of this table, and of those within it."""
    return [note for origin, _, _ in _origins(table) if isinstance(origin, ReadFile) for note in origin.notes]


def provenance(table: Model | type[Model]) -> dict[str, str]:
    """Those of "equation", "validity" and "source" that a geometry, a law or a model states."""
    return {name: text for name in ("equation", "validity", "source") if (text := getattr(table, f"_{name}", ""))}
