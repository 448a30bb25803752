"""Optimising a kernel and all that it calls together, once.

numba optimises every function with all that it calls, and makes machine code of it. So one that
lies five calls deep is compiled five times, and only the last copy ever runs.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Leave out the declarations: setting up passes for each takes longer than running them."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _InnerLibrary(_Library):
    """Holds one function in LLVM's intermediate form, with no machine code to point into."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _get_module_for_linking(self) -> Any:
        """Return it with all that it reaches. Only a caller with machine code asks for this."""
        # The linker takes only what is already called for, so callers come first.
        own, *callees = map(
            JITCodeLibrary._get_module_for_linking, [*_callees_first(self, {})][::-1]
        )
        module = own.clone()
        for callee in callees:
            module.link_in(callee, preserve=True)
        return module


def _callees_first(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    if library not in found:
        for callee in library._linking_libraries if isinstance(library, _InnerLibrary) else ():
            _callees_first(callee, found)
        found[library] = None
    return found


class KernelCompiler(Compiler):
    """numba's own pipeline, into a library of ours."""

    library_class = _Library

    def compile_extra(self, func: Any) -> Any:
        library = self.library_class(self.state.targetctx.codegen(), func.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(func)


class InnerCompiler(KernelCompiler):
    """For a function that only kernels call."""

    library_class = _InnerLibrary
