"""Which edits, alone or in pairs, give the true values at the first few sample points.

Pairs are never listed. Two edits meet at the lowest node that holds both: there the values that one can produce are
sorted, and the values that the other would need are looked up among them.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from lotproof.audit.repairs.arithmetic import operands
from lotproof.audit.repairs.edits import Slips
from lotproof.audit.repairs.printed import Printed
from lotproof.audit.repairs.sample import agree
from lotproof.audit.repairs.variants import Choice, Variants
from lotproof.symbolic.reading.tree import Node

_TOLERANCE = 1e-7
_MAX_MATCHES = 64
_MAX_COMPARISONS = 12_000_000


class Screen(Variants):
    def __init__(self, printed: Printed, slips: list[Slips]) -> None:
        super().__init__(printed, slips)
        self.repeated, self.worlds = self._repeat()

    def singles(self) -> Iterator[tuple[Choice, ...]]:
        root = self.printed.root
        for numbers, values in (self.of_root, (self.repeated, self.worlds[root])):
            right = agree(values, self.printed.target[: self.points]).all(axis=-1)
            yield from ((self.choices[number],) for number in numbers[np.broadcast_to(right, numbers.shape)])

    def pairs(self) -> Iterator[tuple[Choice, ...]]:
        found = [pair for node in self.printed.nodes for pair in (*self._side_by_side(node), *self._nested(node))]
        for first, second in (*found, *self._with_a_repeated_edit()):
            yield self.choices[first], self.choices[second]

    def _side_by_side(self, node: Node) -> Iterator[tuple[int, int]]:
        """An edit in each of two operands."""
        result = self.printed.needed[node][: self.points]
        if np.isnan(result[0]):
            return
        for first, second in combinations(range(len(operands(node))), 2):
            needed = self.printed.arithmetic.backward(node, second, result, self._operands_with(node, first))
            numbers, offered = self.variants[operands(node)[second]]
            rows, columns = _matches(needed, offered)
            yield from zip(self.variants[operands(node)[first]][0][rows], numbers[columns], strict=True)

    def _nested(self, node: Node) -> Iterator[tuple[int, int]]:
        """An edit at this node, on top of another at or under it."""
        needed = self.printed.needed[node][: self.points]
        numbers, values = self.variants[node]
        for some in self.at[node]:
            if not some.replaces and len(numbers) and not np.isnan(needed[0]):
                inner, outer = _meeting(some, values, needed)
                yield from zip(numbers[inner], self.numbers[some][outer], strict=True)

    def _repeat(self) -> tuple[np.ndarray, dict[Node, np.ndarray]]:
        """Each edit that can be made at every occurrence of the same text, and all the nodes' values after it."""
        formula, parents = self.printed.formula, self.printed.parents
        alike: dict[tuple, list[Slips]] = defaultdict(list)
        for some in self.slips:
            pattern = (some.edit.__code__, some.operands[:, : self.points].round(9).tobytes())
            for context in (some.node, parents.get(some.node, some.node)):
                text = "".join((formula.source(some.node) + formula.source(context)).split())
                alike[*pattern, text, context is some.node].append(some)
        groups = list(dict.fromkeys(tuple(places) for places in alike.values() if len(places) > 1))
        numbers = [self._register(places) for places in groups]
        rows_of: dict[Node, list[tuple[slice, Slips]]] = defaultdict(list)
        count = 0
        for places, some_numbers in zip(groups, numbers, strict=True):
            for some in places:
                rows_of[some.node].append((slice(count, count + len(some_numbers)), some))
            count += len(some_numbers)
        worlds: dict[Node, np.ndarray] = {}
        for node in reversed(self.printed.nodes):
            below = [worlds[child] for child in operands(node)]
            value = self.printed.arithmetic.forward(node, below) if below and count else self.values[node]
            if rows_of[node]:
                value = np.broadcast_to(value, (count, self.points)).copy()
                for rows, some in rows_of[node]:
                    value[rows] = some.apply(self.values[node])
            worlds[node] = value
        return np.concatenate([np.arange(0), *numbers]), worlds

    def _with_a_repeated_edit(self) -> Iterator[tuple[int, int]]:
        if not 0 < len(self.repeated) * sum(map(len, self.numbers.values())) <= _MAX_COMPARISONS:
            return
        needs = self.printed.needs(self.worlds)
        shape = (len(self.repeated), self.points)
        for some in self.slips:
            values, needed = (np.broadcast_to(table[some.node], shape) for table in (self.worlds, needs))
            worlds, edits = _meeting(some, values, needed)
            yield from zip(self.repeated[worlds], self.numbers[some][edits], strict=True)


def _meeting(slips: Slips, values: np.ndarray, needed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of `values`, and the edits that turn them into what is needed."""
    needed = np.broadcast_to(needed, values.shape)
    gap = slips.apply(values[:, :1])[..., 0] - needed[:, 0]
    edits, rows = np.nonzero(np.abs(gap, out=gap) <= _TOLERANCE * np.abs(needed[:, 0]) + 1e-12)
    if len(rows):
        right = agree(slips.operation(values[rows], slips.operands[edits, : values.shape[1]]), needed[rows]).all(axis=1)
        rows, edits = rows[right], edits[right]
    return rows[:_MAX_MATCHES], edits[:_MAX_MATCHES]


def _matches(needed: np.ndarray, offered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of rows that agree, found by sorting on the first point."""
    order = np.argsort(offered[:, 0], kind="stable")
    keys, slack = offered[order, 0], _TOLERANCE * np.abs(needed[:, 0]) + 1e-12
    low, high = np.searchsorted(keys, needed[:, 0] - slack), np.searchsorted(keys, needed[:, 0] + slack)
    counts = np.clip(high - low, 0, _MAX_MATCHES)
    rows = np.repeat(np.arange(len(needed)), counts)
    columns = order[low[rows] + np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)]
    right = agree(needed[rows], offered[columns]).all(axis=1)
    return rows[right][: 8 * _MAX_MATCHES], columns[right][: 8 * _MAX_MATCHES]
