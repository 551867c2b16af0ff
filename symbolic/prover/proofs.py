"""From sympy relations to a proof that the checker has accepted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean


@dataclass(frozen=True)
class Attempt:
    is_proof: bool
    steps: tuple[str, ...] = ()
    certificate: dict[str, Any] | None = None
    obstacle: str = ""
    """Why no proof can be expected, when that is known."""


def find_proof(
    claim: Boolean, conditions: Sequence[Boolean] = (), requires: Sequence[Boolean] = (), effort: int = 1
) -> Attempt:
    return Attempt(claim is sp.true and all(need.func(*need.args) is sp.true for need in requires))
