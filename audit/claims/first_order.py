"""Optimality conditions."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from lotproof.audit.claim import Claim, as_sequence, as_symbols
from lotproof.audit.comparing import carried_out, is_identity, with_repair
from lotproof.audit.consequences import of_first_order
from lotproof.audit.findings import Finding, Math
from lotproof.audit.printed import as_read, on_sides
from lotproof.audit.setting import Setting
from lotproof.audit.stationary import stationary
from lotproof.symbolic.arguments import as_expression
from lotproof.symbolic.calculus import sorted_symbols
from lotproof.symbolic.decide import decide, within
from lotproof.symbolic.errors import InputError
from lotproof.symbolic.identities import prove_identity
from lotproof.symbolic.intervals import enclose
from lotproof.symbolic.reading import Formula
from lotproof.symbolic.refute import find_counterexample, find_point
from lotproof.symbolic.verdicts import Outcome, Verdict


@dataclass(eq=False, repr=False)
class FirstOrder(Claim):
    """The printed equation holds wherever it is defined and the slope of `of` in `by` is zero.

    `given` lists further decisions in which the slope is taken to be zero too. Both sides are read, so a spelling
    such as `q^*` needs an entry in the notation.
    """

    kind = "first-order"

    printed: str
    of: sp.Expr
    by: sp.Symbol
    _: KW_ONLY
    given: Sequence[sp.Symbol] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        self.of = as_expression(self.of, f"the function of claim {self.id}")
        self._variables = as_symbols([*as_sequence(self.given), self.by], f"what claim {self.id} differentiates by")

    def judge(self, setting: Setting) -> Finding:
        formula = setting.read(as_read(self.printed, self.readings))
        if formula.relations != ("=",):
            raise InputError("a first-order condition is one equation: write it as a = b")
        left, right = (carried_out(side, setting.conditions) for side in formula.sides)
        if _holds_everywhere(left, right, setting):
            return Finding(Verdict.UNDECIDED, "the equation holds everywhere, so it marks no optimum")
        slopes = [carried_out(sp.Derivative(self.of, x, evaluate=False), setting.conditions) for x in self._variables]
        point = stationary(slopes, setting.conditions, keep=self._variables)
        needs = tuple(on_sides(need, point.at) for need in _requirements(formula, setting))
        equation = sp.Eq(point.at(left), point.at(right), evaluate=False)
        outcome = _where_defined(equation, point.conditions + needs, setting)
        finding = point.finding(setting, outcome)
        condition = sp.Eq(slopes[-1], 0, evaluate=False)
        finding = replace(finding, derived=Math.of(condition), units=setting.unit_fault(formula))
        if finding.verdict is Verdict.PROVED:
            return replace(finding, reason="it holds wherever it is defined and the slope is zero, by exact reduction")
        if finding.verdict is not Verdict.REFUTED:
            return finding
        finding = with_repair(setting, finding, formula.side(-1), left, point.substitution)
        return replace(finding, consequence=of_first_order(setting, left - right, self.of, self.by))


def _holds_everywhere(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    equation = sp.Eq(left, right, evaluate=False)
    search = find_counterexample(equation, setting.conditions, near=setting.near, thorough=False)
    return search.counterexample is None and is_identity(left, right, setting.conditions)


def _requirements(formula: Formula, setting: Setting) -> list[Boolean]:
    return [on_sides(need, lambda side: carried_out(side, setting.conditions)) for need in formula.requires]


def _where_defined(equation: sp.Eq, conditions: tuple[Boolean, ...], setting: Setting) -> Outcome:
    """The conditions are long once a slope is solved into them, and a reduction seldom needs those."""
    untouched = tuple(condition for condition in conditions if condition in setting.conditions)
    point = find_point(conditions, sorted_symbols(equation, *conditions), setting.near)
    if point is not None and enclose(equation.lhs - equation.rhs, point).contains(0):
        steps = within(setting.seconds / 6, lambda: prove_identity(equation.lhs, equation.rhs, untouched))
        if steps:
            return Outcome(Verdict.PROVED, "proved by exact reduction", steps)
    return decide(equation, conditions, near=setting.near, seconds=setting.seconds / 2)
