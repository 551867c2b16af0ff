"""The verdict on one equality or inequality: look for a counterexample, then a proof, then look harder."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from lotproof.symbolic.errors import InputError
from lotproof.symbolic.identities import prove_identity
from lotproof.symbolic.prover.proofs import Attempt, find_proof
from lotproof.symbolic.refute import find_counterexample, find_point
from lotproof.symbolic.timelimit import OutOfTimeError, time_limit
from lotproof.symbolic.verdicts import Outcome, Verdict

Point = Mapping[sp.Symbol, sp.Rational]
Result = TypeVar("Result")


def decide(
    claim: Boolean,
    conditions: Iterable[Boolean] = (),
    *,
    requires: Iterable[Boolean] = (),
    near: Point | None = None,
    seconds: float = 10.0,
) -> Outcome:
    """Judge `claim` at every point that meets `conditions` and its symbols' own assumptions.

    `proved` also means that the claim is defined there, that `requires` holds there, and that such a point exists.
    A counterexample is looked for around `near` first. Contradictory conditions raise `InputError`.
    """
    if isinstance(claim, bool) or claim in (sp.true, sp.false):
        claim = sp.Eq(0 if claim else 1, 0, evaluate=False)
    question = _Question(
        claim, tuple(c for c in conditions if c not in (True, sp.true)), tuple(requires), near, seconds
    )
    if any(condition in (False, sp.false) for condition in question.conditions):
        raise InputError("the conditions contradict each other: one of them is never true; drop or mend it")
    return question.answer()


@dataclass(frozen=True)
class _Question:
    claim: Boolean
    conditions: tuple[Boolean, ...]
    requires: tuple[Boolean, ...]
    near: Point | None
    seconds: float

    def answer(self) -> Outcome:
        quick = self.within(0.15, lambda: self.refute(thorough=False))
        if quick and quick.verdict is Verdict.REFUTED:
            return quick
        is_inhabited = self.within(0.15, self.is_inhabited)
        attempt = self.within(0.5, self.prove)
        if attempt and attempt.is_proof and is_inhabited:
            how = "by exact reduction" if isinstance(self.claim, sp.Eq) else "over the whole domain"
            checked = ", with a certificate that the checker accepts" if attempt.certificate else ""
            return Outcome(Verdict.PROVED, f"proved {how}{checked}", attempt.steps, certificate=attempt.certificate)
        searched = self.within(0.2, lambda: self.refute(thorough=True))
        if searched and searched.verdict is Verdict.REFUTED:
            return searched
        if not is_inhabited:
            return Outcome(Verdict.UNDECIDED, "beyond the engine: no exact point that meets the conditions was found")
        if attempt and attempt.obstacle:
            return Outcome(Verdict.UNDECIDED, self.within(0.2, self.undefined_place) or attempt.obstacle)
        if searched is None:
            return Outcome(Verdict.UNDECIDED, f"out of time: not settled in {self.seconds:g} s")
        no_proof = "no proof found" if attempt else "out of time for a proof"
        return replace(searched, reason=f"{no_proof}; {searched.reason}")

    def within(self, share: float, work: Callable[[], Result]) -> Result | None:
        with suppress(OutOfTimeError), time_limit(share * self.seconds):
            return work()
        return None

    def refute(self, thorough: bool) -> Outcome:
        search = find_counterexample(self.claim, self.conditions + self.requires, near=self.near, thorough=thorough)
        if search.counterexample:
            point = ", ".join(f"{name} = {value}" for name, value in search.counterexample.point.items())
            sides = f"the left side is {search.counterexample.left} and the right {search.counterexample.right}"
            reason = f"at {point} {sides}" if point else sides
            return Outcome(Verdict.REFUTED, reason, counterexample=search.counterexample)
        if not search.points:
            return Outcome(Verdict.UNDECIDED, "beyond the engine: the claim could not be evaluated at any point")
        return Outcome(Verdict.SUPPORTED, f"no counterexample: {search.description}")

    def is_inhabited(self) -> bool:
        near = tuple((self.near or {}).items())
        return _is_inhabited(self.conditions, near)

    def prove(self) -> Attempt:
        if not isinstance(self.claim, sp.Eq):
            return find_proof(self.claim, self.conditions, self.requires)
        steps = prove_identity(self.claim.lhs, self.claim.rhs, self.conditions)
        if steps is None:
            return find_proof(self.claim, self.conditions, self.requires)
        # The reduction holds where both sides are defined, so what is left to show is that they always are.
        defined = find_proof(sp.true, self.conditions, self.requirements())
        if not defined.is_proof:
            return defined
        replayed = self.within(0.02, lambda: find_proof(self.claim, self.conditions, self.requires, work=0))
        return Attempt(True, steps, replayed.certificate if replayed else None)

    def requirements(self) -> tuple[Boolean, ...]:
        needed = [*self.requires, *_defined_if(self.claim)]
        return tuple(dict.fromkeys(need for need in needed if need is not sp.true))

    def undefined_place(self) -> str:
        for need in self.requirements():
            if need.is_Relational:
                found = find_counterexample(need, self.conditions, near=self.near, thorough=True).counterexample
                if found:
                    place = ", ".join(f"{name} = {value}" for name, value in found.point.items())
                    condition = f"{need.lhs} {need.rel_op} {need.rhs}"
                    return f"the claim is undefined at {place or 'every point'}: add the condition {condition}"
        return ""


@lru_cache(maxsize=256)
def _is_inhabited(conditions: tuple[Boolean, ...], near: tuple[tuple[sp.Symbol, sp.Rational], ...]) -> bool:
    symbols = sorted(set().union(*(condition.free_symbols for condition in conditions)), key=str)
    if not conditions or find_point(conditions, symbols, dict(near) or None) is not None:
        return True
    if find_proof(sp.false, conditions).is_proof:
        raise InputError("the conditions contradict each other: no point meets them all; drop or mend one")
    return False


def _defined_if(expression: sp.Basic) -> list[Boolean]:
    """The conditions, inner ones first, under which every root, logarithm and quotient in `expression` exists."""
    if isinstance(expression, sp.Piecewise):
        needs, earlier = [], []
        for value, condition in expression.args:
            needs += [sp.Or(*earlier, need) for need in _defined_if(condition)]
            needs += [sp.Or(*earlier, sp.Not(condition), need) for need in _defined_if(value)]
            earlier.append(condition)
        return needs if earlier[-1] is sp.true else [*needs, sp.Or(*earlier)]
    if isinstance(expression, sp.Integral | sp.Sum | sp.Limit | sp.Subs):
        return [need for need in _defined_if(expression.args[0]) if need.free_symbols <= expression.free_symbols]
    needs = [need for argument in expression.args for need in _defined_if(argument)]
    if isinstance(expression, sp.log | sp.gamma) and not expression.args[0].is_positive:
        needs.append(sp.Gt(expression.args[0], 0, evaluate=False))
    if isinstance(expression, sp.Pow) and not expression.base.is_positive:
        base, exponent = expression.args
        if not exponent.is_integer:
            needs.append((sp.Ge if exponent.is_nonnegative else sp.Gt)(base, 0, evaluate=False))
        elif not exponent.is_nonnegative:
            needs.append(sp.Ne(base, 0, evaluate=False))
    return needs
