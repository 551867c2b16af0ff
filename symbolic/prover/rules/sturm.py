"""A polynomial in one variable: count its roots."""

from collections.abc import Iterator

from lotproof.symbolic.prover.moves import Move
from lotproof.symbolic.recheck.goals import Goal
from lotproof.symbolic.recheck.ranges import NoRoots


def count_roots(goal: Goal) -> Iterator[Move]:
    if [atom.kind for atom in goal.term.atoms] == ["variable"]:
        yield Move(NoRoots())
