"""Sums written with dots."""

from collections.abc import Sequence
from itertools import pairwise

from lotproof.symbolic.reading.errors import FormulaError
from lotproof.symbolic.reading.tree import Node, spanning

DOTS = "…"
MISPLACED_DOTS = r"dots are read only in a sum of evenly spaced numbers, as in 1 + 2 + \dots + n: write this with \sum"


def with_dots(terms: Sequence[Node], text: str) -> Node:
    """The sum of `terms`, or the progression that they spell."""
    bare = [term.children[0] if term.kind == "signed" and term.label == "+" else term for term in terms]
    if all(term.label != DOTS for term in bare):
        return spanning("sum", list(terms))
    leading = [
        int(term.label) for term in bare[:-2] if term.kind == "number" and term.label.isdigit() and len(term.label) < 10
    ]
    steps = {after - before for before, after in pairwise(leading)}
    if bare[-2].label != DOTS or len(leading) != len(bare) - 2 or len(steps) != 1 or min(steps) < 1:
        raise FormulaError(MISPLACED_DOTS, text, next(term.start for term in bare if term.label == DOTS))
    return spanning("progression", [*bare[:-2], bare[-1]])
