"""Tables that a name in the library can fill in."""

from collections.abc import Mapping
from typing import ClassVar, Self

from pydantic import model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler

from striation.model import Model


class Supplied(Model):
    """A table that remembers which keys its user left to the library. A stored table states them all."""

    _name_key: ClassVar[str]

    @model_validator(mode="wrap")
    @classmethod
    def _note_the_given_keys(cls, keys: object, handler: ModelWrapValidatorHandler[Self]) -> Self:
        table = handler(keys)
        if isinstance(keys, Mapping) and keys.get(cls._name_key) is not None:
            table.model_fields_set.intersection_update(key for key, value in keys.items() if value is not None)
        return table
