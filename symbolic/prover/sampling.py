"""Fixed sample points of a goal's domain. They steer the search and prune false subgoals; they prove nothing."""

import random
from functools import cache, lru_cache

from flint import arb, fmpq

from lotproof.symbolic.recheck.enclosure import enclose
from lotproof.symbolic.recheck.goals import FALSE, Condition, Goal
from lotproof.symbolic.recheck.ranges import bounds
from lotproof.symbolic.recheck.signs import Signs
from lotproof.symbolic.recheck.terms import Atom, Term

Point = dict[Atom, arb]

_POINTS, _TRIES = 32, 400
_SPREADS = (0.4, 1.5, 3.0, 6.0)
_GRID = [fmpq(2) ** k for k in (-30, -14, -9, -6, -4, 5, 6, 7, 9, 12, 20)] + [
    fmpq(k, 8) for k in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32, 40, 48, 64, 96, 128)
]


def points(goal: Goal) -> list[Point]:
    """In increasing order if the goal has one variable."""
    return _points(goal.facts, tuple(goal.variables))


def values(goal: Goal, term: Term) -> list[arb]:
    """A term in the goal's variables, at each of its points."""
    return _values(goal.facts, tuple(goal.variables), term)


def seen_signs(goal: Goal, term: Term) -> Signs:
    return frozenset(1 if v > 0 else -1 if v < 0 else 0 for v in values(goal, term) if v > 0 or v < 0 or v.is_zero())


def apparent_sign(goal: Goal, term: Term) -> int:
    """1 or -1 if the term was seen with that sign and never with the other; otherwise 0."""
    return sum(seen_signs(goal, term))


def is_plausible(goal: Goal) -> bool:
    wanted = goal.claim.signs
    for point in points(goal):
        value = enclose(goal.term, point)
        if (value < 0 and -1 not in wanted) or (value > 0 and 1 not in wanted) or (value.is_zero() and 0 not in wanted):
            return False
    return True


@lru_cache(maxsize=2_000)
def _values(facts: tuple[Condition, ...], variables: tuple[Atom, ...], term: Term) -> list[arb]:
    return [enclose(term, point) for point in _points(facts, variables)]


@lru_cache(maxsize=300)
def _points(facts: tuple[Condition, ...], variables: tuple[Atom, ...]) -> list[Point]:
    if FALSE in facts or any(fact.relation == "=" for fact in facts):
        return []
    ranges = {variable: bounds(Goal(facts, FALSE), variable) for variable in variables}
    if len(variables) == 1:
        ((x, (low, high)),) = ranges.items()
        sides = (1, -1) if low is None and high is None else (1,)
        places = {_place(size * side, low, high) for size in [*_GRID, fmpq(0)] for side in sides}
        candidates = ({x: place} for place in sorted(places | ({high} if high is not None else set())))
    else:
        candidates = (
            {x: _place(_size(x.name, index), *ranges[x]) for x in variables} for index in range(_TRIES if ranges else 1)
        )
    found = []
    for candidate in candidates:
        point = {x: arb(value) for x, value in candidate.items()}
        if all(value > 0 for x, value in candidate.items() if x.relation == ">") and all(
            _meets(f, point) for f in facts
        ):
            found.append(point)
            if len(found) == _POINTS and len(variables) > 1:
                break
    return found


def _meets(fact: Condition, point: Point) -> bool:
    value = enclose(fact.term, point)
    return value > 0 or (value < 0 if fact.relation == "!=" else fact.relation == ">=" and value.is_zero())


def _place(size: fmpq, low: fmpq | None, high: fmpq | None) -> fmpq:
    if low is not None and high is not None:
        return low + (high - low) * abs(size) / (1 + abs(size))
    return low + abs(size) if low is not None else high - abs(size) if high is not None else size


@cache
def _size(name: str, index: int) -> fmpq:
    if index < 2:
        return fmpq(1 - index)
    draw = random.Random(f"{name} {index}")
    exponent = draw.gauss(0, _SPREADS[index % len(_SPREADS)])
    return fmpq(round(64 * 2 ** (exponent % 1)), 64) * fmpq(2) ** int(exponent // 1) * draw.choice((1, -1))
