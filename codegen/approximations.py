"""How the functions of `accuracy/functions.py` are evaluated: as arithmetic that both targets print and can vectorise.

Only the highest order at each argument is approximated. The lower ones follow by recurrences with no subtraction.
"""

from dataclasses import dataclass
from functools import cache
from math import exp, factorial

import mpmath
import sympy as sp

from lotproof.codegen.accuracy.functions import Decay, LogRemainder, ScaledTail, Tail, reflected

_NEGLIGIBLE = 2.0**-55
_TOLERATED_LOSS = 16
"""A closed form is used only where it cancels by less than this factor."""
_TAIL_CENTRE = 3


class Series(sp.Function):
    """Series(x, c0, c1, ...) = c0 + c1 x + ..., evaluated as written."""


class Log1p(sp.Function):
    pass


@dataclass(frozen=True)
class Helper:
    """A function that the generated code defines for itself."""

    name: str
    summary: str
    arguments: tuple[sp.Symbol, ...]
    value: sp.Expr


@dataclass(frozen=True)
class Call:
    helper: Helper
    arguments: tuple[sp.Expr, ...]


class TailRatio(sp.Function):
    """TailRatio(n, z) = Tail(n, z) / Tail(n - 1, z), for z >= 0."""


def lowered(function: sp.Function, highest: int) -> sp.Expr | Call:
    """One step from a function towards plain arithmetic, given the highest order needed at its argument."""
    order, x = int(function.args[0]), function.args[1]
    higher = function.func(order + 1, x)
    if isinstance(function, Decay):
        if order == highest:
            return Call(_decay(order), (x, sp.exp(-x)))
        return (sp.exp(-x) + x * higher) / (order + 1)
    if isinstance(function, LogRemainder):
        # Here the recurrence would subtract.
        return Call(_log_remainder(order), (x,))
    if isinstance(function, Tail):
        right = sp.exp(-(x**2)) * ScaledTail(order, abs(x))
        return sp.Piecewise((right, x >= 0), (reflected(order, x, right), True))
    if isinstance(function, ScaledTail):
        return TailRatio(order, x) * (ScaledTail(order - 1, x) if order else 2 / sp.sqrt(sp.pi))
    return Call(_tail_ratio(order), (x,)) if order == highest else 1 / (2 * x + 2 * (order + 1) * higher)


@cache
def _decay(order: int) -> Helper:
    y, decayed = sp.symbols("y decayed", positive=True)
    head = [sp.Rational(1, factorial(power)) for power in range(order + 1)]
    switch = 1 / 16
    while (1 - exp(-switch) * sum(switch**power * term for power, term in enumerate(head))) * _TOLERATED_LOSS < 1:
        switch += 1 / 16
    terms = [sp.Rational(1, order + 1)]
    while terms[-1] * switch ** (len(terms) - 1) > _NEGLIGIBLE * terms[0]:
        terms.append(terms[-1] / (order + 1 + len(terms)))
    closed = factorial(order) * (1 - decayed * Series(y, *head)) / y ** (order + 1)
    return Helper(
        f"decay{order}",
        f"The integral of t^{order} exp(-y t) over [0, 1], for y >= 0, given decayed = exp(-y).",
        (y, decayed),
        sp.Piecewise((decayed * Series(y, *terms[:-1]), y < switch), (closed, True)),
    )


@cache
def _log_remainder(order: int) -> Helper:
    x = sp.Symbol("x", real=True)
    switch = min((_TOLERATED_LOSS / (order + 1)) ** (-1 / order), 0.625) if order else 2.0**-20
    count = int(mpmath.log(_NEGLIGIBLE, switch)) + 1
    terms = [sp.Rational((-1) ** power, order + 1 + power) for power in range(count)]
    head = x * Series(x, *(sp.Rational((-1) ** power, power + 1) for power in range(order))) if order else 0
    closed = (-1) ** order * (Log1p(x) - head) / x ** (order + 1)
    return Helper(
        f"log_remainder{order}",
        f"The integral of t^{order} / (1 + x t) over [0, 1], for x > -1.",
        (x,),
        sp.Piecewise((Series(x, *terms), abs(x) < round(switch, 7)), (closed, True)),
    )


@cache
def _tail_ratio(order: int) -> Helper:
    """(z + c) TailRatio(n, z) is smooth on all of [0, oo] in t = (z - c)/(z + c), so one Chebyshev fit serves."""

    @cache
    def smooth(t: mpmath.mpf) -> mpmath.mpf:
        if t == 1:
            return mpmath.mpf(0.5)
        z = _TAIL_CENTRE * (1 + t) / (1 - t)
        lower, scaled = 2 / mpmath.sqrt(mpmath.pi), mpmath.erfc(z) * mpmath.exp(z * z)
        for n in range(1, order + 1):
            lower, scaled = scaled, (lower - 2 * z * scaled) / (2 * n)
        return scaled / lower * (z + _TAIL_CENTRE)

    with mpmath.workdps(40 + 10 * order):
        coefficients = mpmath.chebyfit(smooth, [-1, 1], 28 + order if order else 24)
    z = sp.Symbol("z", nonnegative=True)
    fit = Series(1 - 2 * _TAIL_CENTRE / (z + _TAIL_CENTRE), *map(float, reversed(coefficients)))
    return Helper(
        f"tail_ratio{order}",
        f"The ratio of erfc's repeated integrals of orders {order} and {order - 1}, for z >= 0.",
        (z,),
        fit / (z + _TAIL_CENTRE),
    )
