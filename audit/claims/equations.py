"""Printed formulas that should equal a derived one."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise

import sympy as sp

from lotproof.audit.claim import Claim, as_sequence, as_symbols
from lotproof.audit.comparing import carried_out, compare, is_identity
from lotproof.audit.consequences import cost_with, of_cost, of_curvature, of_first_order
from lotproof.audit.findings import Consequence, Finding
from lotproof.audit.printed import as_read, without_label
from lotproof.audit.setting import Setting
from lotproof.symbolic.arguments import as_expression
from lotproof.symbolic.calculus import derivative
from lotproof.symbolic.errors import InputError
from lotproof.symbolic.reading import Formula
from lotproof.symbolic.verdicts import Verdict


@dataclass(eq=False, repr=False)
class Definition(Claim):
    """A definition or premise. Its right side is read and its units are checked."""

    kind = "definition"

    printed: str

    def judge(self, setting: Setting) -> Finding:
        formula = setting.read(without_label(as_read(self.printed, self.readings)))
        return Finding(Verdict.ASSUMED, "a definition or premise", units=setting.unit_fault(formula))


@dataclass(eq=False, repr=False)
class Equation(Claim):
    """Args:
    follows: ids of the earlier formulas from which the paper derives this one.
    derive: how this one follows, as a function of those formulas. If that gives the printed formula from the
        printed ones, an error is reported as inherited.
    """

    printed: str
    _: KW_ONLY
    follows: Sequence[str] = ()
    derive: Callable[..., sp.Expr] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.follows = as_sequence(self.follows)

    @abstractmethod
    def true_value(self, setting: Setting) -> sp.Expr: ...

    def formula(self, setting: Setting) -> Formula:
        """The sides that should each equal the true value."""
        formula = setting.read(without_label(as_read(self.printed, self.readings)))
        if set(formula.relations) - {"=", "~"}:
            raise InputError("the formula has an inequality in it: state that part as an Inequality")
        return formula

    def sides(self, formula: Formula) -> list[int]:
        return list(range(len(formula.sides)))

    def consequence(self, setting: Setting, printed: sp.Expr, truth: sp.Expr) -> Consequence | None:
        return None

    def from_earlier(self, setting: Setting, printed: list[sp.Expr], true: list[sp.Expr]) -> sp.Expr:
        """What this formula would be if the earlier ones were as printed."""
        if self.derive:
            return as_expression(self.derive(*printed), "what derive returns")
        return self.true_value(setting).subs(list(zip(true, printed, strict=True)))

    def judge(self, setting: Setting) -> Finding:
        formula, truth = self.formula(setting), self.true_value(setting)
        earlier = [setting.paper.claim(label) for label in self.follows]
        findings = []
        for index in self.sides(formula):
            side = formula.side(index) if formula.relations else formula
            findings.append(compare(setting, side, truth))
            if findings[-1].verdict is Verdict.REFUTED:
                printed = carried_out(side.sides[0], setting.conditions)
                return replace(
                    findings[-1],
                    units=setting.unit_fault(formula),
                    inherits=self._inherited(setting, printed, earlier),
                    consequence=self._passing_slip(setting, formula, index, truth)
                    or self.consequence(setting, printed, truth),
                )
        weakest = next((finding for finding in findings if finding.verdict is not Verdict.PROVED), findings[-1])
        return replace(weakest, units=setting.unit_fault(formula))

    def _passing_slip(self, setting: Setting, formula: Formula, index: int, truth: sp.Expr) -> Consequence | None:
        last = self.sides(formula)[-1]
        if index == last or compare(setting, formula.side(last), truth).verdict is not Verdict.PROVED:
            return None
        return Consequence("the slip is only in a step: the chain's last form is proved", extra=0.0, harmless=True)

    def _inherited(self, setting: Setting, value: sp.Expr, earlier: list[Claim]) -> tuple[str, ...]:
        printed, true, wrong = [], [], []
        for claim in earlier:
            if not isinstance(claim, Equation):
                raise InputError(f"it follows {claim.id}, which is no formula with a true value: name one that is")
            own = setting.of(claim)
            formula = claim.formula(own)
            printed.append(carried_out(formula.sides[claim.sides(formula)[-1]], own.conditions))
            true.append(claim.true_value(own))
            if not is_identity(printed[-1], true[-1], own.conditions):
                wrong.append(claim.id)
        if not wrong:
            return ()
        implied = carried_out(self.from_earlier(setting, printed, true), setting.conditions)
        return tuple(wrong) if is_identity(value, implied, setting.conditions) else ()


@dataclass(eq=False, repr=False)
class Identity(Equation):
    """Each side after the first equals `truth`; the first is only a label. Without `truth`, all sides are equal.

    `cost` gives the cost per unit time as a function of this formula, for the policy that a wrong one leads to. It is
    not needed where `truth` is the model's cost, a party's share, or a cycle's expected cost or length.
    """

    kind = "identity"

    truth: sp.Expr | None = None
    _: KW_ONLY
    cost: Callable[[sp.Expr], sp.Expr] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.truth is not None:
            self.truth = as_expression(self.truth, f"the truth of claim {self.id}")

    def formula(self, setting: Setting) -> Formula:
        if self.truth is not None:
            return super().formula(setting)
        formula = setting.read(as_read(self.printed, self.readings))
        if set(formula.relations) != {"="}:
            raise InputError("the formula is not of the form a = b: give the true value as the third argument")
        return formula

    def sides(self, formula: Formula) -> list[int]:
        return super().sides(formula)[self.truth is None :]

    def true_value(self, setting: Setting) -> sp.Expr:
        return carried_out(self.formula(setting).sides[0] if self.truth is None else self.truth, setting.conditions)

    def consequence(self, setting: Setting, printed: sp.Expr, truth: sp.Expr) -> Consequence | None:
        if setting.model is None:
            return None
        if self.cost:
            return of_cost(setting, as_expression(self.cost(printed), "what cost returns"))
        cost = cost_with(setting.model, truth if self.truth is None else self.truth, printed)
        return None if cost is None else of_cost(setting, cost)


@dataclass(eq=False, repr=False)
class Derivative(Equation):
    """The formula is the derivative of `of` by each symbol of `by` in turn. A final "= 0" is left aside."""

    kind = "derivative"

    of: sp.Expr
    by: sp.Symbol | Sequence[sp.Symbol]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.of = as_expression(self.of, f"the function of claim {self.id}")
        self.by = as_symbols(self.by, f"what claim {self.id} differentiates by")

    def sides(self, formula: Formula) -> list[int]:
        sides = super().sides(formula)
        return sides[:-1] if formula.relations and formula.source(formula.trees[-1]).strip() == "0" else sides

    def true_value(self, setting: Setting) -> sp.Expr:
        return carried_out(sp.Derivative(self.of, *self.by, evaluate=False), setting.conditions)

    def from_earlier(self, setting: Setting, printed: list[sp.Expr], true: list[sp.Expr]) -> sp.Expr:
        if self.derive or len(printed) > 1:
            return super().from_earlier(setting, printed, true)
        earlier = setting.paper.claim(self.follows[0])
        return derivative(printed[0], *self.by[len(earlier.by) if isinstance(earlier, Derivative) else 0 :])

    def consequence(self, setting: Setting, printed: sp.Expr, truth: sp.Expr) -> Consequence | None:
        if len(self.by) == 1:
            return of_first_order(setting, printed, self.of, self.by[0])
        return of_curvature(setting, printed, truth) if all(a == b for a, b in pairwise(self.by)) else None
