"""The names that need no declaration. A declared spelling takes precedence over them."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Builtin:
    apply: Callable[..., sp.Expr]
    arguments: int | None = 1
    """How many it takes; None for two or more."""
    domain: Callable[..., list[tuple[type[sp.Rel], sp.Expr]]] = lambda *_: []
    """From the arguments, the comparisons with zero under which the value is defined and real."""


def _positive(*arguments: sp.Expr) -> list[tuple[type[sp.Rel], sp.Expr]]:
    return [(sp.Gt, argument) for argument in arguments]


FUNCTIONS = {
    "exp": Builtin(sp.exp),
    "log": Builtin(sp.log, 1, _positive),
    "log2": Builtin(lambda x: sp.log(x) / sp.log(2), 1, _positive),
    "log10": Builtin(lambda x: sp.log(x) / sp.log(10), 1, _positive),
    "sqrt": Builtin(sp.sqrt, 1, lambda x: [(sp.Ge, x)]),
    "erf": Builtin(sp.erf),
    "erfc": Builtin(sp.erfc),
    "Abs": Builtin(sp.Abs),
    "Max": Builtin(sp.Max, None),
    "Min": Builtin(sp.Min, None),
    "floor": Builtin(sp.floor),
    "ceiling": Builtin(sp.ceiling),
    "factorial": Builtin(sp.factorial, 1, lambda x: _positive(x + 1)),
    "gamma": Builtin(sp.gamma, 1, _positive),
    "sin": Builtin(sp.sin),
    "cos": Builtin(sp.cos),
    "tan": Builtin(sp.tan, 1, lambda x: [(sp.Ne, sp.cos(x))]),
    "atan": Builtin(sp.atan),
    "sinh": Builtin(sp.sinh),
    "cosh": Builtin(sp.cosh),
    "tanh": Builtin(sp.tanh),
}
COMPARISONS = {"=": sp.Eq, "!=": sp.Ne, "<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}
CONNECTIVES = {"And": sp.And, "Or": sp.Or, "Not": sp.Not}
CONSTANTS = {"e": sp.E, "pi": sp.pi, "upe": sp.E, "uppi": sp.pi, "infty": sp.oo, "oo": sp.oo}
KEYWORDS = {"and": "and", "or": "or", "True": "True", "otherwise": "True", "if": "if"}

FUNCTION_OF = {name: name for name in (*FUNCTIONS, *CONNECTIVES, "Piecewise", "Eq", "Ne")} | {
    "ln": "log",
    "abs": "Abs",
    "max": "Max",
    "min": "Min",
    "ceil": "ceiling",
    "Gamma": "gamma",
    "arctan": "atan",
}
