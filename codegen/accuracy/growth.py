"""Divides the largest exponential out of a quotient, whose two sides would otherwise overflow together."""

from collections.abc import Callable

import sympy as sp

Test = Callable[[sp.Expr], bool]


def balanced(product: sp.Expr, is_positive: Test) -> sp.Expr:
    """(a + exp(y)) / (b + exp(y)) as (a exp(-y) + 1) / (b exp(-y) + 1), for y > 0."""
    if sum(factor.has(sp.exp) for factor in product.args) < 2:
        return product
    splits = [_split(factor, is_positive) for factor in product.args]
    exponents = [exponent for exponent, _ in splits if exponent != 0]
    from_a_sum = any(exponent != 0 and rest.has(sp.Add) for exponent, rest in splits)
    if not (from_a_sum and any(map(is_positive, exponents)) and any(is_positive(-exponent) for exponent in exponents)):
        return product
    return sp.Mul(sp.exp(sp.factor_terms(sp.Add(*exponents))), *(rest for _, rest in splits))


def _split(expression: sp.Expr, is_positive: Test) -> tuple[sp.Expr, sp.Expr]:
    """(y, rest) with expression = exp(y) rest, where y is the exponent of the term that grows fastest."""
    if isinstance(expression, sp.exp):
        return expression.args[0], sp.S.One
    if not expression.has(sp.exp):
        return sp.S.Zero, expression
    if expression.is_Pow and expression.exp.is_Integer:
        exponent, rest = _split(expression.base, is_positive)
        return exponent * expression.exp, rest**expression.exp
    if expression.is_Mul or expression.is_Add:
        exponents, rests = zip(*(_split(part, is_positive) for part in expression.args), strict=True)
        if expression.is_Mul:
            return sp.Add(*exponents), sp.Mul(*rests)
        for largest in exponents:
            gaps = [sp.factor_terms(largest - exponent) for exponent in exponents]
            if all(gap == 0 or is_positive(gap) for gap in gaps):
                return largest, sp.Add(*(sp.exp(-gap) * rest for gap, rest in zip(gaps, rests, strict=True)))
    return sp.S.Zero, expression
