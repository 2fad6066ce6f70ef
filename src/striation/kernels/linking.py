"""Spares the compiler most of its work on functions that only compiled code calls.

Numba optimises every function together with all that it calls, and makes machine code of it, so a function ten calls
deep is compiled ten times. Here such a function is only kept to be linked into a kernel, which is then optimised once.
"""

from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NoEngine:
    """The code generator, to a library that has nothing in its engine."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, *_arguments: Any) -> None:
        pass


class _ForLinking(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        return _NoEngine(self._codegen)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        self._ensure_finalized()
        return 0


class LinkingCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ForLinking(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def without_literals(dispatcher: Any) -> Any:
    """Numba would compile the function again for each constant that it is given."""
    resolve = getattr(dispatcher, "get_call_template", None)  # a plain function while the compiler is off
    if resolve is not None:
        dispatcher.get_call_template = lambda arguments, keywords: resolve(
            tuple(map(types.unliteral, arguments)), keywords
        )
    return dispatcher
