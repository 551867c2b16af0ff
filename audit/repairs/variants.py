"""The values of every node of the printed tree after each single edit."""

from collections import defaultdict

import numpy as np

from lotproof.audit.repairs.arithmetic import operands
from lotproof.audit.repairs.edits import Slips
from lotproof.audit.repairs.printed import Printed
from lotproof.audit.repairs.sample import agree
from lotproof.symbolic.reading.tree import Node

Choice = tuple[tuple[Slips, ...], int]
"""One edit: the slips at each place where it is made, and its index in them."""


class Variants:
    def __init__(self, printed: Printed, slips: list[Slips]) -> None:
        self.printed, self.slips, self.points = printed, slips, printed.screened
        self.values = {node: value[: self.points] for node, value in printed.values.items()}
        self.choices: list[Choice] = []
        self.numbers: dict[Slips, np.ndarray] = {}
        """Where the edits of each `Slips` are in `choices`."""
        self.at: dict[Node, list[Slips]] = defaultdict(list)
        for some in slips:
            self.at[some.node].append(some)
            self.numbers[some] = self._register((some,))
        self.variants: dict[Node, tuple[np.ndarray, np.ndarray]] = {}
        """For each node: the numbers of the edits at or under it, and its values after each."""
        for node in reversed(printed.nodes):
            below = [self._lift(node, index) for index in range(len(operands(node)))]
            own = [(self.numbers[some], some.apply(self.values[node])) for some in self.at[node]]
            parts = [(np.arange(0), np.empty((0, self.points))), *below, *own]
            numbers, values = map(np.concatenate, zip(*parts, strict=True))
            changed = ~agree(values, self.values[node], 1e-12).all(axis=1)
            if printed.parent_kind(node) not in ("sum", ""):  # only a whole term is struck out: 0/0 matches anything
                changed &= ~(np.abs(values) < 1e-12 * np.abs(self.values[node])).all(axis=1)
            self.variants[node] = numbers[changed], values[changed]
        self.of_root = self.variants[printed.root]

    def _register(self, places: tuple[Slips, ...]) -> np.ndarray:
        start = len(self.choices)
        self.choices += [(places, index) for index in range(len(places[0].operands))]
        return np.arange(start, len(self.choices))

    def _operands_with(self, node: Node, index: int) -> list[np.ndarray]:
        values = [self.values[child] for child in operands(node)]
        values[index] = self.variants[operands(node)[index]][1]
        return values

    def _lift(self, node: Node, index: int) -> tuple[np.ndarray, np.ndarray]:
        numbers, values = self.variants[operands(node)[index]]
        if not len(numbers):
            return numbers, values
        return numbers, self.printed.arithmetic.forward(node, self._operands_with(node, index))
