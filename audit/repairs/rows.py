"""A stretch between brackets as a flat row of operators and operands, which can be rearranged without reading again."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lotproof.audit.repairs.edits import Edit, Slips
from lotproof.audit.repairs.printed import Printed
from lotproof.audit.repairs.sample import agree
from lotproof.symbolic.reading.tree import Node

_MAX_ROW = 60


@dataclass(frozen=True)
class Item:
    operator: str
    """What joins it to the item before: + - * / ^, or a space for an implicit product."""
    node: Node
    value: np.ndarray


@dataclass(frozen=True)
class Move:
    value: np.ndarray
    edit: Callable[[], Edit]


def rows(printed: Printed) -> Iterator[tuple[Node, list[Item]]]:
    for node in printed.nodes:
        parent = printed.parents.get(node)
        if parent is None or not _is_flat(parent):
            row = row_of(printed, node, "+")
            if 1 < len(row) <= _MAX_ROW or row[0].node.kind == "call":
                yield node, row


def slips_of(printed: Printed, node: Node, cost: float, moves: list[Move]) -> Slips:
    values = np.array([move.value for move in moves]).reshape(-1, printed.screened)
    changes = np.flatnonzero(~agree(values, printed.values[node][: printed.screened]).all(axis=1))
    return Slips(node, cost, values[changes], lambda index: moves[changes[index]].edit())


def _is_flat(node: Node) -> bool:
    is_inline_power = node.kind == "power" and node.end == node.children[1].end and node.children[1].kind != "signed"
    return node.kind in ("sum", "signed", "product") or node.label == "/" or is_inline_power


def row_of(printed: Printed, node: Node, operator: str) -> list[Item]:
    if not _is_flat(node) or (node.kind == "signed" and operator not in "+-"):
        return [Item(operator, node, printed.values[node][: printed.screened])]
    if node.kind == "signed":
        return row_of(printed, node.children[0], "+" if node.label == operator else "-")
    row = row_of(printed, node.children[0], operator)
    for left, right in pairwise(node.children):
        gap = printed.formula.text[left.end : right.start]
        product = "*" if any(sign in gap for sign in ("*", "×", "·", r"\times", r"\cdot")) else " "
        row += row_of(printed, right, {"sum": "+", "quotient": "/", "power": "^"}.get(node.kind, product))
    return row


def value_of(row: Sequence[Item]) -> np.ndarray:
    """The row's value by the reader's rules of precedence. Its first operator counts only if it is a minus."""
    total: np.ndarray | float = 0.0
    term: np.ndarray | float = 0.0
    is_dividing = False
    factors: list[tuple[str, np.ndarray]] = []
    for item in reversed(row):
        is_raised = bool(factors) and factors[-1][0] == "^"
        factors.append((item.operator, item.value ** factors.pop()[1] if is_raised else item.value))
    for index, (operator, value) in enumerate(reversed(factors)):
        if operator in "+-" or not index:
            total, term, is_dividing = total + term, -value if operator == "-" else value, False
        else:
            is_dividing = operator == "/" or (is_dividing and operator == " ")
            term = term / value if is_dividing else term * value
    return np.asarray(total + term)
