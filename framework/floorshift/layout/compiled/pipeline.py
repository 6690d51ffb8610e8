"""Numba's compiler, less the work that kernels have no use for. It takes half the time.

Numba optimises every function and makes machine code of it, and does both again in each caller, and in that
one's callers. Here an inlined function is only translated. A kernel takes in each of those once, and is
optimised as a whole.
"""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from llvmlite import binding as llvm
from numba.core import compiler, config, datamodel
from numba.core.codegen import JITCodeLibrary
from numba.core.types import containers


class Pipeline(compiler.Compiler):  # type: ignore[misc]
    """The `pipeline_class` of kernels and of inlined functions."""

    def compile_extra(self, function: Any) -> Any:
        """Compile into a library of the right kind."""
        kind = _InlinedLibrary if self.state.flags.forceinline else _KernelLibrary
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Numba's earlier passes serve to prune reference counts, of which kernels have none."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=int(config.OPT))
        options.loop_vectorization = bool(config.LOOP_VECTORIZE)
        options.slp_vectorization = bool(config.SLP_VECTORIZE)
        passes = llvm.create_pass_builder(self._codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)


class _InlinedLibrary(_KernelLibrary):
    """It never becomes machine code, and so has no addresses to give or to fill in."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _get_module_for_linking(self) -> Any:
        """The function, and all that it calls."""
        whole = self._final_module.clone()
        for library in dict.fromkeys(self._called()):
            whole.link_in(JITCodeLibrary._get_module_for_linking(library), preserve=True)
        for function in whole.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = "linkonce_odr"  # A kernel may come by it more than once.
        return whole

    def _called(self) -> Iterator[Any]:
        for library in dict.fromkeys(self._linking_libraries):
            yield library
            if isinstance(library, _InlinedLibrary):
                yield from library._called()


class _PassedWhole(datamodel.models.TupleModel):  # type: ignore[misc]
    """A tuple that is one argument. Numba would take its hundreds of numbers apart at every call."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def _model_of(manager: Any, kind: Any) -> Any:
    """Other people's tuples stay as they are, since code that was cached elsewhere may take those."""
    is_ours = kind.instance_class.__module__.startswith("floorshift")
    return (_PassedWhole if is_ours else datamodel.models.TupleModel)(manager, kind)


datamodel.default_manager.register(containers.NamedTuple, _model_of)
