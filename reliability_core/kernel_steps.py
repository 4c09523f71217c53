"""Let a kernel call a plain function, as numba's `register_jitable` does, with much less compiling."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

Step = TypeVar("Step", bound=Callable[..., Any])


class _LinkedOnly(JITCodeLibrary):
    """The code of a step, which only ever runs as part of a kernel.

    numba would optimise each step and make machine code of it, with all that it calls, and again for each caller.
    Here that is done once, for the kernel.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for module, linkage in ((self._shared_module, "linkonce_odr"), (self._final_module, "available_externally")):
            for function in module.functions:
                if not function.is_declaration:
                    function.linkage = linkage


class _StepCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *more: Any) -> None:
        super().__init__(typing, target, _LinkedOnly(target.codegen(), "step"), *more)


def register_step(function: Step, inline: bool, extra: bool = False, otherwise: float | None = None) -> Step:
    """The function itself, which kernels can now call with positional arguments. `compiled.py` explains the options."""
    # Without `_nrt=False`, every array passed in would have its reference count raised and lowered.
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, "pipeline_class": _StepCompiler}
    step: Any = numba.njit(forceinline=inline, error_model="numpy", **options)(function)
    integers = [parameter.annotation is int for parameter in inspect.signature(function).parameters.values()]

    class Typing(AbstractTemplate):
        key = function

        def generic(self, given: Any, _: Any) -> Any:
            # Otherwise it would be compiled again for each width of integer that it is called with.
            kinds = tuple(types.int64 if integer else kind for kind, integer in zip(given, integers, strict=True))
            if extra and self.context.resolve_getattr(kinds[0], "extras") == types.none:
                return numba.typeof(otherwise)(*kinds)
            step.compile(kinds)
            return step.overloads[kinds].signature

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not (code := step.overloads.get(signature.args)):
            return context.get_constant_generic(builder, signature.return_type, otherwise)
        context.add_linking_libs([code.library])
        return context.call_internal(builder, code.fndesc, signature, arguments)

    infer_global(function, types.Function(Typing))
    return function
