"""Claims about stationary points. A slope is made to vanish by solving it for a symbol in which it is linear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from lotproof.audit.findings import Finding
from lotproof.audit.printed import on_sides
from lotproof.symbolic.calculus import derivative, sign_conditions, sorted_symbols, tidy
from lotproof.symbolic.signs import Facts
from lotproof.symbolic.typeset import plain
from lotproof.symbolic.verdicts import Verdict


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

    def explained(self, finding: Finding) -> Finding:
        """The finding on the substituted claim, as one on the claim itself."""
        solved = {symbol.name: plain(value) for symbol, value in self.substitution.items()}
        if finding.witness:
            witness = replace(finding.witness, solved=solved)
            return replace(finding, witness=witness, reason=str(witness))
        steps = [
            f"The slope is zero exactly where {name} = {value}. Substitute that." for name, value in solved.items()
        ]
        return replace(finding, steps=(*steps, *finding.steps)) if finding.verdict is Verdict.PROVED else finding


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
