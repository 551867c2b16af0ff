"""A difference of two exponentials or powers: compare the logarithms of the two sides."""

from collections.abc import Iterator

from lotproof.symbolic.prover.moves import Move, split
from lotproof.symbolic.prover.sampling import apparent_sign
from lotproof.symbolic.recheck.goals import Goal
from lotproof.symbolic.recheck.steps import Compare
from lotproof.symbolic.recheck.terms import Term


def take_logarithms(goal: Goal) -> Iterator[Move]:
    groups = goal.term.collect(lambda atom: atom.kind == "exp" and bool(atom.variables))
    if len(groups) != 2 or ">" not in goal.claim.relation:
        return
    has_power = any(inner.kind != "variable" for key in groups for atom, _ in key for inner in atom.argument.atoms)
    cost = int(not has_power)
    signs = [apparent_sign(goal, coefficient) for coefficient in groups.values()]
    for (key, coefficient), sign in zip(groups.items(), signs, strict=True):
        if sign > 0 and -1 in signs:
            yield Move(Compare(Term.product(key) * coefficient, 0), cost)
        elif not sign:
            yield from split(goal, coefficient, 1, (">=", "<"))
