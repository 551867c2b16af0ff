"""The seven verdicts, and the evidence that comes with one."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import sympy as sp


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    REPRODUCED = "reproduced"
    SUPPORTED = "supported"
    UNDECIDED = "undecided"
    UNREADABLE = "unreadable"
    ASSUMED = "assumed"


@dataclass(frozen=True)
class Counterexample:
    """An exact point of the domain at which interval arithmetic confirmed that a relation fails."""

    point: dict[str, sp.Rational]
    left: str
    """The left side's value at the point, in decimal digits that are all certain."""
    right: str
    gap: str = ""
    """Left minus right, if they differ only beyond the digits given."""


@dataclass(frozen=True)
class Outcome:
    """A verdict on one relation."""

    verdict: Verdict
    reason: str
    """One line: how it was settled, what was searched, or why it is open."""
    steps: tuple[str, ...] = ()
    counterexample: Counterexample | None = None
    certificate: dict[str, Any] | None = None
