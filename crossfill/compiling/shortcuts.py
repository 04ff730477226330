"""Leaves out the steps of Numba's compiler that kernels gain nothing from."""

from typing import Any

import numba
from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class Kernel(CPUDispatcher):
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Numba would compile it again for each constant that it is called with."""
        return super().get_call_template(tuple(map(_plain, arguments)), keywords)


class InnerKernel(Kernel):
    def __call__(self, *arguments: object) -> None:
        raise TypeError(f"Only a kernel can call {self.__name__}.")


def _plain(kind: Any) -> Any:
    if isinstance(kind, numba.types.Tuple):
        return numba.types.Tuple(tuple(map(_plain, kind)))
    return numba.types.unliteral(kind)


class _OnePass(JITCodeLibrary):
    """Optimised once, and not for long loops: kernels' loops are short, and full of branches."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        options = binding.create_pipeline_tuning_options(speed_level=2)
        options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _Unassembled(_OnePass):
    """Numba copies a callee into each caller and compiles it there, so its own code is not made."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _OnePass(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class InnerKernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        target = self.state.targetctx
        self.state.library = _Unassembled(target.codegen(), function.__qualname__)
        usual = target.get_executable
        target.get_executable = lambda library, *rest: (
            {}.copy if isinstance(library, _Unassembled) else usual(library, *rest)
        )
        return super().compile_extra(function)
