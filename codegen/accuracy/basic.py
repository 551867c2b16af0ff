"""Writes functions through the few that the accuracy pass and the targets know."""

from collections.abc import Callable

import sympy as sp
from sympy.codegen import cfunctions

_DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    cfunctions.exp2: lambda x: 2**x,
    cfunctions.expm1: lambda x: sp.exp(x) - 1,
    cfunctions.hypot: lambda x, y: sp.sqrt(x**2 + y**2),
    cfunctions.log10: lambda x: sp.log(x, 10),
    cfunctions.log1p: lambda x: sp.log(1 + x),
    cfunctions.log2: lambda x: sp.log(x, 2),
    sp.cosh: lambda x: (sp.exp(x) + sp.exp(-x)) / 2,
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.coth: lambda x: (1 + sp.exp(-2 * x)) / (1 - sp.exp(-2 * x)),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.FallingFactorial: lambda x, n: sp.gamma(x + 1) / sp.gamma(x + 1 - n),
    sp.frac: lambda x: x - sp.floor(x),
    sp.harmonic: lambda *arguments: sp.harmonic(*arguments).rewrite(sp.polygamma),
    sp.KroneckerDelta: lambda i, j: sp.Piecewise((1, sp.Eq(i, j)), (0, True)),
    sp.Mod: lambda x, y: x - y * sp.floor(x / y),
    sp.RisingFactorial: lambda x, n: sp.gamma(x + n) / sp.gamma(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.sinh: lambda x: (sp.exp(x) - sp.exp(-x)) / 2,
}


def in_basic_functions(expression: sp.Expr) -> sp.Expr:
    return expression.replace(lambda node: node.func in _DEFINITIONS, lambda node: _DEFINITIONS[node.func](*node.args))
