"""Terms in one variable that nearly cancel, as in a loss function, gathered so that they are bounded together."""

import sympy as sp
from flint import fmpq

from lotproof.optimize.certified.algebra import Algebra, Monomial, Sum, plus

GROUP = "group"
"""The function of a bracket in one variable, whose range is taken from its ends wherever it is monotone."""


def grouped(algebra: Algebra, terms: Sum) -> Sum:
    for variable in range(len(algebra.variables)):
        groups: dict[Monomial, Sum] = {}
        rest: Sum = {}
        for monomial, coefficient in terms.items():
            others = algebra.monomial(factor for factor in monomial.factors if factor[0].variables - {variable})
            functions = [atom for atom, _ in monomial.factors if atom.function not in (sp.Symbol, GROUP)]
            if variable not in others.variables and any(atom.variables == {variable} for atom in functions):
                groups.setdefault(others, {})[monomial] = coefficient
            else:
                rest[monomial] = coefficient
        for others, group in groups.items():
            if len({coefficient > 0 for coefficient in group.values()}) == 2:
                bracket = algebra.atom(GROUP, algebra.over(group, others))
                groups[others] = {algebra.monomial([*others.factors, (bracket, 1)]): fmpq(1)}
        terms = plus(rest, *groups.values())
    return terms
