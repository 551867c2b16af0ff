import sympy as sp
from sympy.logic.boolalg import Boolean

from lotproof.symbolic.distributions.base import MomentDistribution, about
from lotproof.symbolic.errors import NoClosedFormError
from lotproof.symbolic.integration.splitting import Piece
from lotproof.symbolic.signs import Facts


class Poisson(MomentDistribution):
    """Cuts are whole numbers, one or more."""

    rank = 5

    def __init__(self, mean: sp.Expr) -> None:
        self.mean = mean
        self.requirements = (mean > 0,)

    def variable(self, name: str, facts: Facts) -> sp.Dummy:
        return sp.Dummy(name, integer=True, nonnegative=True)

    def support(self, x: sp.Symbol) -> tuple[Boolean, ...]:
        return ()

    def density(self, x: sp.Expr) -> sp.Expr:
        return self.mean**x * sp.exp(-self.mean) / sp.factorial(x)

    def moment(self, order: int) -> sp.Expr:
        return sp.bell(order, self.mean)

    def tail(self, order: int, cut: sp.Expr) -> sp.Expr:
        return about(cut, order, lambda n: self._part(sp.lowergamma, n, cut))

    def head(self, order: int, cut: sp.Expr) -> sp.Expr:
        return about(cut, order, lambda n: self._part(sp.uppergamma, n, cut))

    def expect_smooth(self, piece: Piece, x: sp.Symbol, facts: Facts) -> sp.Expr:
        raise NoClosedFormError("only polynomials, piece by piece, are summed over a Poisson variable")

    def _part(self, incomplete: type[sp.Function], order: int, cut: sp.Expr) -> sp.Expr:
        """E[X^order] from the cut up (lowergamma) or below it (uppergamma), by E[X g(X)] = mean E[g(X + 1)]."""

        def probability(first: sp.Expr) -> sp.Expr:
            return incomplete(first, self.mean) / sp.gamma(first)

        # The mass at the cut is written by these same functions, which a kernel evaluates without overflow.
        at_cut = probability(cut) - probability(cut + 1)
        parts = [probability(cut)]
        for n in range(1, order + 1):
            parts.append(self.mean * sp.Add(*(sp.binomial(n - 1, j) * parts[j] for j in range(n))) + cut**n * at_cut)
        return parts[order]
