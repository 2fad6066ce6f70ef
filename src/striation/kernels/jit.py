"""The compiler's options, in one place. Nothing compiles until it is first used.

Only sums may be reordered. NaN and infinity keep their meaning, and a vector lane gives the same bits
as scalar code, so a study's results do not depend on how its samples are grouped.
"""

import functools
import threading
import types
from collections.abc import Callable
from typing import Any

import numba
from numba.core.ccallback import CFunc
from numba.extending import overload

from striation.errors import InputError
from striation.kernels.cache import attach_cache, module_source
from striation.kernels.linking import LinkingCompiler, without_literals

# Kernels allocate nothing, so they need no reference counting.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_INNER: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_lock = threading.RLock()
_IMPORTED_WITHOUT_JIT = bool(numba.config.DISABLE_JIT)  # then the decorators below leave plain Python for good


def require_compiler() -> None:
    """Kernels are made of pointers and machine instructions, so they cannot run as plain Python."""
    if _IMPORTED_WITHOUT_JIT or numba.config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT: is set, but striation runs only compiled; unset it and start again")


def _for_kernels(function: Callable[..., Any], **options: Any) -> Any:
    module_source(function.__module__)
    return without_literals(numba.njit(pipeline_class=LinkingCompiler, **_INNER, **options)(function))


def inline(function: Callable[..., Any]) -> Any:
    """A function for compiled code only, folded into its callers so that their loops can vectorise."""
    return _for_kernels(function, forceinline=True)


def for_type(kind: Any, special: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """An `inline` function, for which `special` stands in if its last argument is of this type."""

    def choose(usual: Callable[..., Any]) -> Any:
        module_source(usual.__module__)

        register = overload(
            usual, jit_options={**_INNER, "forceinline": True, "pipeline_class": LinkingCompiler}, strict=False
        )
        register(lambda *kinds: special if kinds[-1] == kind else usual)
        return usual

    return choose


def expanded(function: Callable[..., Any]) -> Any:
    """An `inline` function that Numba itself writes into its callers, which lets it return a tuple of records."""
    return _for_kernels(function, inline="always")


def inner(function: Callable[..., Any]) -> Any:
    """A function for compiled code only, too large to fold into each caller."""
    return _for_kernels(function)


def summing(function: Callable[..., Any]) -> Any:
    """An `inner` function whose sums may be reordered, which lets them vectorise."""
    return _for_kernels(function, fastmath={"reassoc", "nsz"})


class Kernel:
    """A compiled function that Python calls. It releases the GIL."""

    def __init__(self, function: Callable[..., Any]) -> None:
        module_source(function.__module__)
        self.function = function
        self.__doc__ = function.__doc__

    @functools.cached_property
    def dispatcher(self) -> Any:
        require_compiler()
        dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(self.function)
        attach_cache(dispatcher, self.function)
        return dispatcher

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)


class Callback:
    """A compiled function that other kernels call by its address, so that they need not know it."""

    def __init__(self, function: Callable[..., Any], signature: Any, *formulas: Callable[..., Any]) -> None:
        module_source(function.__module__)
        self.function = function
        self.signature = signature
        self.formulas = formulas
        self._compiled: Any = None

    @functools.cached_property
    def address(self) -> int:
        with _lock:  # the code lives only as long as the one object that owns it
            if self._compiled is None:
                require_compiler()
                compiled = CFunc(self.function, (self.signature.args, self.signature.return_type), {}, dict(_OPTIONS))
                attach_cache(compiled, self.function, *self.formulas)
                compiled.compile()
                self._compiled = compiled
        return int(self._compiled.address)


def callback(signature: Any) -> Callable[[Callable[..., Any]], Callback]:
    return lambda function: Callback(function, signature)


def specialise(template: Any, formula: Any, signature: Any, **others: Any) -> Callback:
    """A copy of `template` whose global name `formula` is this formula. A closure would miss the cache.

    `others` are bound too. They must follow from the formula, which alone names the code.
    """
    require_compiler()
    origin = formula.py_func
    function = types.FunctionType(template.__code__, {**template.__globals__, "formula": formula, **others})
    function.__qualname__ = f"{template.__name__}_{origin.__module__}_{origin.__name__}".replace(".", "_")
    return Callback(function, signature, origin)
