"""Terms in one variable that nearly cancel, as in a loss function, gathered so that they are bounded together."""

import sympy as sp
from flint import fmpq

from lotproof.optimize.certified.algebra import Algebra, Monomial, Sum, plus

GROUP = "group"
"""The function of a bracket in one variable, whose range is taken from its ends wherever it is monotone."""


def grouped(algebra: Algebra, terms: Sum) -> Sum:
    for variable in range(len(algebra.variables)):
        groups: dict[Monomial, Sum] = {}
        for monomial, coefficient in terms.items():
            others = algebra.monomial(factor for factor in monomial.factors if factor[0].variables - {variable})
            groups.setdefault(others, {})[monomial] = coefficient
        for others, group in groups.items():
            own = {atom.function for monomial in group for atom, _ in monomial.factors if atom.variables == {variable}}
            has_both_signs = len({coefficient > 0 for coefficient in group.values()}) == 2
            if variable not in others.variables and own - {sp.Symbol} and has_both_signs:
                bracket = algebra.atom(GROUP, algebra.over(group, others))
                groups[others] = {algebra.monomial([*others.factors, (bracket, 1)]): fmpq(1)}
        terms = plus(*groups.values())
    return terms
