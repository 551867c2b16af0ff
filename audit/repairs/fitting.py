"""Recognising a row of values: as a simple number, a known expression, or a product of known expressions."""

from fractions import Fraction

import numpy as np
import sympy as sp

from lotproof.audit.repairs.printed import Vocabulary
from lotproof.audit.repairs.sample import POINTS, agree

_MAX_DENOMINATOR = 1000
# Fewer unknowns than points, by enough that a fit is no accident.
_MAX_FACTORS = POINTS - 8
_MAX_POWER = 6


def simple_constant(values: np.ndarray) -> sp.Rational | None:
    first = float(values[0])
    if (
        not 1e-9 < abs(first) < 1e9
        or not abs(values[1] - first) < 1e-7 * abs(first)
        or not agree(values[:8], values[0]).all()
    ):
        return None
    fraction = Fraction(first).limit_denominator(_MAX_DENOMINATOR)
    return sp.Rational(fraction) if abs(fraction - first) < 1e-8 * abs(first) else None


def matching(vocabulary: Vocabulary, values: np.ndarray) -> Vocabulary:
    close = np.flatnonzero(np.abs(vocabulary.values[:, 0] - values[0]) < 1e-6 * abs(values[0]))
    rows = [row for row in close if agree(vocabulary.values[row, :8], values[:8], 1e-6).all()]
    return Vocabulary([vocabulary.expressions[row] for row in rows], vocabulary.values[rows])


class ProductFit:
    """The logarithm of a product of powers is linear in the logarithms of its factors."""

    def __init__(self, *vocabularies: Vocabulary) -> None:
        self.factors: list[sp.Expr] = []
        rows: list[np.ndarray] = []
        orthogonal = np.full((1, POINTS), POINTS**-0.5)
        for vocabulary in vocabularies:
            for factor, values in zip(vocabulary.expressions, vocabulary.values, strict=True):
                rest = np.log(np.abs(values))
                for _ in range(2):
                    rest = rest - (orthogonal @ rest) @ orthogonal
                if 1e-6 < np.linalg.norm(rest) < np.inf and len(rows) < _MAX_FACTORS:
                    orthogonal = np.vstack([orthogonal, rest / np.linalg.norm(rest)])
                    self.factors.append(factor)
                    rows.append(values)
        self.values = np.reshape(rows, (-1, POINTS))
        self.solver = np.linalg.pinv(np.vstack([np.log(np.abs(self.values)), np.ones(POINTS)]).T)[:-1]

    def products_like(self, values: np.ndarray) -> list[sp.Expr]:
        """A positive number times whole and half powers of the factors, if one has these values."""
        halves = 2 * self.solver @ np.log(np.abs(values))
        rounded = np.rint(halves)
        if not (np.abs(halves - rounded) < 1e-3).all() or (np.abs(rounded) > 2 * _MAX_POWER).any():
            return []
        coefficient = simple_constant(values / np.prod(self.values ** (rounded[:, None] / 2), axis=0))
        if coefficient is None or coefficient < 0:
            return []
        powers = [factor ** sp.Rational(int(half), 2) for factor, half in zip(self.factors, rounded, strict=True)]
        return [sp.Mul(coefficient, *powers)]
