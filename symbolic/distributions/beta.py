import sympy as sp

from lotproof.symbolic.distributions.base import MomentDistribution, about
from lotproof.symbolic.errors import NoClosedFormError
from lotproof.symbolic.integration.splitting import Piece
from lotproof.symbolic.signs import Facts


class Beta(MomentDistribution):
    upper = sp.S.One

    def __init__(self, alpha: sp.Expr, beta: sp.Expr) -> None:
        self.alpha, self.beta = alpha, beta
        self.requirements = (alpha > 0, beta > 0)

    def density(self, x: sp.Expr) -> sp.Expr:
        return x ** (self.alpha - 1) * (1 - x) ** (self.beta - 1) / self._beta_function(0, 0)

    def moment(self, order: int) -> sp.Expr:
        return sp.Mul(*((self.alpha + n) / (self.alpha + self.beta + n) for n in range(order)))

    def tail(self, order: int, cut: sp.Expr) -> sp.Expr:
        # Counted from the upper end, so that a small tail is not the difference of two numbers near one.
        return about(cut, order, lambda n: self.moment(n) * _probability(self.beta, self.alpha + n, 1 - cut))

    def head(self, order: int, cut: sp.Expr) -> sp.Expr:
        return about(cut, order, lambda n: self.moment(n) * _probability(self.alpha + n, self.beta, cut))

    def expect_smooth(self, piece: Piece, x: sp.Symbol, facts: Facts) -> sp.Expr:
        """A polynomial over powers of x and 1 - x, such as 1/(1 - x), is a sum of beta integrals."""
        numerator, denominator = sp.together(piece.value).as_numer_denom()
        powers = sp.factor(denominator).as_powers_dict()
        of_x, of_rest = powers.get(x, 0), powers.get(x - 1, 0)
        polynomial = sp.cancel(numerator * x**of_x * (1 - x) ** of_rest / denominator)
        if not polynomial.is_polynomial(x):
            return super().expect_smooth(piece, x, facts)
        total = sp.S.Zero
        for (power,), coefficient in sp.Poly(polynomial, x).terms():
            alpha, beta = self.alpha + power - of_x, self.beta - of_rest
            if coefficient != 0 and not (facts.holds(alpha > 0) and facts.holds(beta > 0)):
                raise NoClosedFormError(f"it may diverge unless {sp.And(alpha > 0, beta > 0)}")
            weight = sp.gammasimp(self._beta_function(power - of_x, -of_rest) / self._beta_function(0, 0))
            mass = _probability(alpha, beta, piece.upper) - _probability(alpha, beta, piece.lower)
            total += coefficient * weight * mass
        return total

    def _beta_function(self, alpha_shift: sp.Expr, beta_shift: sp.Expr) -> sp.Expr:
        alpha, beta = self.alpha + alpha_shift, self.beta + beta_shift
        return sp.gamma(alpha) * sp.gamma(beta) / sp.gamma(alpha + beta)


def _probability(alpha: sp.Expr, beta: sp.Expr, up_to: sp.Expr) -> sp.Expr:
    if up_to in (0, 1):
        return up_to
    if alpha.is_Integer and beta.is_Integer and alpha + beta <= 20:
        trials = alpha + beta - 1
        return sp.Add(
            *(sp.binomial(trials, n) * up_to**n * (1 - up_to) ** (trials - n) for n in range(alpha, trials + 1))
        )
    return sp.betainc_regularized(alpha, beta, 0, up_to)
