"""The cheapest policy seen so far. Its cost comes from the model as stated, in exact arithmetic and Arb."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import inf, isfinite, nextafter
from typing import Any

import sympy as sp
from flint import arb, fmpq

from lotproof.optimize.certified.extended import Box, from_ball
from lotproof.optimize.certified.taylor import Point
from lotproof.symbolic.balls import as_fraction
from lotproof.symbolic.intervals import point_function
from lotproof.symbolic.model import Model

_BITS = 192


class Incumbent:
    def __init__(self, model: Model, fixed: Mapping[sp.Symbol, fmpq]) -> None:
        self._model, self._fixed = model, fixed
        self.free = [symbol for symbol in model.decisions if symbol not in fixed]
        self.cost = inf
        """At least the cost of `point`."""
        self.point: Point = ()

    def offer(self, point: Sequence[float], within: Box | None = None) -> bool:
        """Whether the point is better. If it is not, it may be so a little inside the edges of `within`."""
        point = tuple(point[: len(self.free)])
        if self._take(point):
            return True
        if within is None:
            return False
        moved = tuple(
            x if symbol.is_integer else _inside(x, *edges)
            for x, symbol, edges in zip(point, self.free, within, strict=False)
        )
        return moved != point and self._take(moved)

    def _take(self, point: Point) -> bool:
        if not all(map(isfinite, point)):
            return False
        values = {**self._fixed, **dict(zip(self.free, map(as_fraction, point), strict=True))}
        if any(values[symbol].q != 1 for symbol in self._model.whole):
            return False
        cost, *conditions = _evaluator(self._model)([values[symbol] for symbol in self._model.symbols], _BITS)
        if all(holds is True for holds in conditions) and (most := from_ball(arb(cost))[1]) < self.cost:
            self.cost, self.point = most, point
            return True
        return False


def _inside(x: float, low: float, high: float) -> float:
    for edge, towards in ((low, inf), (high, -inf)):
        if x == edge:
            return nextafter(nextafter(x, towards), towards) if x else 1e-100 if towards > 0 else -1e-100
    return x


@lru_cache(maxsize=64)
def _evaluator(model: Model) -> Any:
    return point_function([model.cost, *model.domain], model.symbols)
