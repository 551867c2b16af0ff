"""An expression with switches, branch by branch."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from lotproof.symbolic.calculus import as_piecewise
from lotproof.symbolic.signs import Facts


@dataclass(frozen=True)
class Regime:
    """Where `condition` holds, the expression equals `cost`, which has no Piecewise."""

    condition: Boolean
    cost: sp.Expr


def regimes(expression: sp.Expr, facts: Facts) -> tuple[Regime, ...]:
    """Their conditions exclude one another and leave no gap where the facts hold; some may be empty."""
    return tuple(_branches(as_piecewise(expression), facts, facts))


def _branches(expression: sp.Expr, facts: Facts, latest: Facts) -> Iterator[Regime]:
    """Tests that the latest condition settles go first, so that n thresholds on one line do not give 2^n regimes."""
    tests = [test for test in sp.ordered(expression.atoms(Relational)) if not test.has(sp.Piecewise)]
    settled = {test: sp.true if truth else sp.false for test in tests if (truth := latest.holds(test)) is not None}
    if settled:
        yield from _branches(expression.xreplace(settled), facts, latest)
    elif not tests:
        yield Regime(sp.true, expression)
    else:
        test = tests[len(tests) // 2]
        for condition in (test, test.negated):
            decided = expression.xreplace({condition: sp.true, condition.negated: sp.false})
            for inner in _branches(decided, facts, facts.given(condition)):
                yield Regime(sp.And(condition, inner.condition), inner.cost)
