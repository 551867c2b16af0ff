"""The interface between the kinds of slip and the search."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from lotproof.symbolic.reading.formula import joined
from lotproof.symbolic.reading.render import Span
from lotproof.symbolic.reading.tree import Node


@dataclass(frozen=True, order=True)
class Splice:
    start: int
    rank: float
    """Orders insertions at one place so that brackets nest."""
    end: int
    text: str


def replacing(start: int, end: int, text: str = "") -> Splice:
    return Splice(start, np.inf, end, text)


def before(node: Node, text: str) -> Splice:
    return Splice(node.start, 1 / node.height, node.start, text)


def after(node: Node, text: str) -> Splice:
    return Splice(node.end, -1 / node.height, node.end, text)


def around(node: Node, opening: str, closing: str) -> list[Splice]:
    return [before(node, opening), after(node, closing)]


def outside(node: Node, opening: str, closing: str) -> list[Splice]:
    """Around the node and what else is inserted around it."""
    rank = 1 / (node.height + 0.5)
    return [Splice(node.start, rank, node.start, opening), Splice(node.end, -rank, node.end, closing)]


@dataclass(frozen=True)
class Edit:
    phrase: str
    writings: Sequence[Sequence[Splice]]
    """Ways to make it in the text, the neatest first. The search takes the first that reads back as intended."""
    marked: Sequence[Span]
    """What to point at in the printed text."""
    is_placed: bool = False
    """Whether the phrase is clear even if what it quotes is printed more than once."""


def edit_at(node: Node, phrase: str, *writings: Sequence[Splice]) -> Edit:
    return Edit(phrase, writings, [(node.start, node.end)])


def _replace(_: np.ndarray, operand: np.ndarray) -> np.ndarray:
    return operand


@dataclass(frozen=True, eq=False)
class Slips:
    """Edits of one kind at one node. Edit `i` makes the node's value `operation(value, operands[i])`."""

    node: Node
    cost: float
    """Among repairs with equally many edits, the cheapest is reported. About 1 for the commonest slips."""
    operands: np.ndarray
    edit: Callable[[int], Edit]
    operation: Callable[[np.ndarray, np.ndarray], np.ndarray] = field(default=_replace)

    @property
    def replaces(self) -> bool:
        """Whether the node's own value is discarded, so that an edit inside the node does not combine with these."""
        return self.operation is _replace

    def apply(self, value: np.ndarray) -> np.ndarray:
        """The value after each edit, along a new first axis."""
        operands = self.operands[:, : value.shape[-1]].reshape(len(self.operands), *[1] * (value.ndim - 1), -1)
        return np.broadcast_to(self.operation(value, operands), (len(operands), *value.shape))


def constants(values: Iterable[float]) -> np.ndarray:
    """Operands that are the same at every point."""
    return np.array([float(value) for value in values]).reshape(-1, 1)


def spliced(text: str, splices: Iterable[Splice]) -> tuple[str, list[Span]] | None:
    """The new text and where it is new, or None if the splices overlap."""
    result, copied, spans = "", 0, []
    for splice in sorted(splices):
        if splice.start < copied:
            return None
        result = joined(result, text[copied : splice.start], splice.text)
        if splice.text.strip():
            spans.append((len(result) - len(splice.text.lstrip()), len(result.rstrip())))
        copied = splice.end
    return joined(result, text[copied:]), spans
