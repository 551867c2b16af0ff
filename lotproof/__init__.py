"""Re-derive and verify stochastic lot-sizing papers, and emit fast kernels for their models."""

from importlib import import_module
from typing import Any

# Names are imported on first use, so that a program that wants only `lotproof.kernels` never loads sympy.
_HOMES = {
    "InputError": "symbolic.errors",
    "Model": "symbolic.model",
    "compile_kernel": "codegen.compile",
    "expectation": "symbolic.expectation",
    "load_model": "loading",
    "prove": "audit.prove",
    "solve": "optimize.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lotproof' has no attribute {name!r}")
    return getattr(import_module(f"lotproof.{_HOMES[name]}"), name)
