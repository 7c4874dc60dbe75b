"""Compiles a kernel and the functions that it calls as one unit.

Numba optimises and assembles every function together with all that it calls, so a deep kernel is
compiled many times over: minutes, for the simulator. Here a called function stays as raw LLVM code
until its kernel is complete. This leans on numba's internals, which is why its version is pinned.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba import extending, types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global


class _Fragment(JITCodeLibrary):
    """One called function."""

    attribute: str | None  # LLVM's, on whether to inline it

    def _optimize_functions(self, module: Any) -> None:
        """Leave that to the kernel."""

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        return self._final_module


class _Whole(JITCodeLibrary):
    """A kernel, with every fragment that it reaches."""

    def add_linking_library(self, library: Any) -> None:
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            if isinstance(library, _Fragment):
                for called in library._linking_libraries:
                    self.add_linking_library(called)

    def _optimize_final_module(self) -> None:
        module = self._final_module
        for library in self._linking_libraries:
            if isinstance(library, _Fragment):
                for function in library.get_defined_functions():
                    linked = module.get_function(function.name)
                    linked.linkage = "internal"
                    if library.attribute:
                        linked.add_function_attribute(library.attribute)
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = False  # most loops here go round once or twice
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(module, builder)


class KernelCompiler(compiler.Compiler):
    """The `pipeline_class` of a function that calls fragments."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def register_fragment(function: Callable[..., Any], attribute: str | None) -> None:
    """Let kernels, and other fragments, call `function` with positional arguments."""

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.no_rewrites, flags.nrt, flags.error_model = True, False, "numpy"
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _Fragment(target.codegen(), function.__qualname__)
        library.attribute = attribute
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)

    class _Typing(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return None if keywords else compiled(tuple(map(types.unliteral, arguments))).signature

    infer_global(function, types.Function(_Typing))

    @extending.lower_builtin(function, types.VarArg(types.Any))
    def _call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, arguments)
