"""A hint to the compiler, which takes every loop for a busy one and gives it the registers."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _mark_cold(typing_context: Any) -> Any:
    """Say that most steps of most lifts do not come here. It changes no result, and costs no instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        nothing = cgutils.get_or_insert_function(builder.module, ir.FunctionType(ir.VoidType(), []), "llvm.sideeffect")
        builder.call(nothing, []).attributes = ir.FunctionAttributes(["cold"])
        return context.get_dummy_value()

    return types.none(), generate


seldom = intrinsic(_mark_cold)
