from collections.abc import Mapping

import sympy as sp
from sympy.logic.boolalg import Boolean

from lotproof.symbolic.distributions.base import Distribution
from lotproof.symbolic.errors import NoClosedFormError
from lotproof.symbolic.signs import Facts


class Finite(Distribution):
    rank = 0

    def __init__(self, probabilities: Mapping[sp.Expr, sp.Expr]) -> None:
        self.probabilities = probabilities
        total = sp.expand(sp.Add(*probabilities.values()))
        # Probabilities typed as floats, such as 1/3, sum to one only nearly.
        if total.is_number and abs(total - 1) < 1e-12:
            self.probabilities = {value: chance / total for value, chance in probabilities.items()}
            total = sp.S.One
        self.requirements = (*(chance >= 0 for chance in probabilities.values()), sp.Eq(total, 1))

    def variable(self, name: str, facts: Facts) -> sp.Dummy:
        return sp.Dummy(name, real=True)

    def support(self, x: sp.Symbol) -> tuple[Boolean, ...]:
        return ()

    def expect(self, expression: sp.Expr, x: sp.Symbol, facts: Facts) -> sp.Expr:
        outcomes = [
            chance * expression.xreplace({x: value}) for value, chance in self.probabilities.items() if chance != 0
        ]
        if any(outcome.has(sp.zoo, sp.nan) for outcome in outcomes):
            raise NoClosedFormError("it is undefined at one of the outcomes")
        return sp.Add(*outcomes)
