"""Claims about stationary points. A slope is made to vanish by solving it for a symbol in which it is linear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from lotproof.audit.findings import Finding
from lotproof.audit.printed import on_sides
from lotproof.audit.setting import Setting, exact_text
from lotproof.symbolic.calculus import derivative, sign_conditions, sorted_symbols, tidy
from lotproof.symbolic.intervals import certain_digits, enclose
from lotproof.symbolic.signs import Facts
from lotproof.symbolic.typeset import plain
from lotproof.symbolic.verdicts import Outcome


class NoEliminationError(Exception):
    def __str__(self) -> str:
        return "the slope is linear in no real symbol with a coefficient of known sign"


@dataclass(frozen=True)
class Stationary:
    """The slopes vanish at a point of the domain exactly if `substitution` and `conditions` hold there."""

    substitution: dict[sp.Symbol, sp.Expr]
    conditions: tuple[Boolean, ...]

    def at(self, expression: sp.Expr) -> sp.Expr:
        return expression.xreplace(self.substitution)

    def finding(self, setting: Setting, outcome: Outcome) -> Finding:
        """The outcome on the substituted claim, as a finding on the claim itself."""
        if outcome.counterexample is None or not self.substitution:
            steps = [
                f"The slope is zero exactly where {s} = {plain(v)}. Substitute that."
                for s, v in self.substitution.items()
            ]
            return setting.finding(replace(outcome, steps=(*steps, *outcome.steps)) if outcome.steps else outcome)
        # A symbol that cancelled from the claim and its conditions may take any value that its sign allows.
        point = {
            symbol: outcome.counterexample.point.get(symbol.name, setting.near.get(symbol, _any_value(symbol)))
            for symbol in sorted_symbols(*self.substitution.values())
        }
        named = outcome.counterexample.point | {symbol.name: value for symbol, value in point.items()}
        solved = {symbol.name: _exactly(value, point) for symbol, value in self.substitution.items()}
        witness = replace(setting.witness(replace(outcome.counterexample, point=named)), solved=solved)
        return replace(setting.finding(outcome), witness=witness, reason=str(witness))


def _any_value(symbol: sp.Symbol) -> sp.Rational:
    return sp.Integer(-1 if symbol.is_nonpositive else 1)


def _exactly(expression: sp.Expr, point: dict[sp.Symbol, sp.Rational]) -> str:
    value = expression.xreplace(point)
    return (
        exact_text(value) if value.is_Rational else f"{plain(value)} = {certain_digits(enclose(expression, point))}..."
    )


def stationary(
    slopes: Sequence[sp.Expr], conditions: tuple[Boolean, ...], keep: Sequence[sp.Symbol] = ()
) -> Stationary:
    """Eliminate one symbol for each slope, but none of `keep`."""
    substitution: dict[sp.Symbol, sp.Expr] = {}
    for slope in slopes:
        facts = Facts(conditions)
        constrained = sorted_symbols(*conditions)
        solutions = list(_solutions(slope.xreplace(substitution), facts, keep))
        if not solutions:
            raise NoEliminationError
        symbol, value = min(solutions, key=lambda pair: (pair[0] in constrained, sp.count_ops(pair[1])))
        substitution = {old: new.xreplace({symbol: value}) for old, new in substitution.items()} | {symbol: value}
        substitute = Stationary(substitution, ()).at
        changed = [on_sides(condition, substitute) for condition in (*conditions, *sign_conditions(symbol))]
        conditions = tuple(c for c in changed if Facts().holds(c) is not True)
    return Stationary(substitution, conditions)


def _solutions(slope: sp.Expr, facts: Facts, keep: Sequence[sp.Symbol]) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    inside = sorted_symbols(*slope.atoms(sp.Function))
    for symbol in sorted_symbols(slope):
        if symbol.is_integer or symbol in keep or symbol in inside or not slope.is_polynomial(symbol):
            continue
        coefficient = derivative(slope, symbol)
        if not coefficient.has(symbol) and facts.sign(coefficient):
            yield symbol, tidy(-slope.xreplace({symbol: sp.S.Zero}) / coefficient)
