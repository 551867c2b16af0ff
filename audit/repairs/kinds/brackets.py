"""A bracket that is misplaced, or a pair that is missing or spurious.

Each stretch between brackets is laid out as a flat row of operators and operands, in which brackets can be tried
anywhere without reading the text again.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lotproof.audit.repairs.edits import Edit, Slips, Splice, after, before, replacing
from lotproof.audit.repairs.printed import Printed
from lotproof.audit.repairs.sample import agree
from lotproof.audit.repairs.style import excerpt
from lotproof.symbolic.reading.tree import Node

_MAX_ROW = 60
_MAX_ENCLOSED = 16


@dataclass(frozen=True)
class _Item:
    operator: str
    """What joins it to the item before: + - * / ^, or a space for an implicit product."""
    node: Node
    value: np.ndarray


@dataclass(frozen=True)
class _Move:
    value: np.ndarray
    edit: Callable[[], Edit]


def misplaced_brackets(printed: Printed) -> Iterator[Slips]:
    for node in printed.nodes:
        parent = printed.parents.get(node)
        if parent is None or not _is_flat(parent):
            row = _row(printed, node, "+")
            if 1 < len(row) <= _MAX_ROW or row[0].node.kind == "call":
                yield _slips(printed, node, 1.35, list(_moved(printed, row)))
                yield _slips(printed, node, 1.55, list(_added(printed, row)))


def _slips(printed: Printed, node: Node, cost: float, moves: list[_Move]) -> Slips:
    values = np.array([move.value for move in moves]).reshape(-1, printed.screened)
    changes = np.flatnonzero(~agree(values, printed.values[node][: printed.screened]).all(axis=1))
    return Slips(node, cost, values[changes], lambda index: moves[changes[index]].edit())


def _is_flat(node: Node) -> bool:
    is_inline_power = node.kind == "power" and node.end == node.children[1].end and node.children[1].kind != "signed"
    return node.kind in ("sum", "signed", "product") or node.label == "/" or is_inline_power


def _row(printed: Printed, node: Node, operator: str) -> list[_Item]:
    if not _is_flat(node) or (node.kind == "signed" and operator not in "+-"):
        return [_Item(operator, node, printed.values[node][: printed.screened])]
    if node.kind == "signed":
        return _row(printed, node.children[0], "+" if node.label == operator else "-")
    row = _row(printed, node.children[0], operator)
    for left, right in pairwise(node.children):
        gap = printed.formula.text[left.end : right.start]
        product = "*" if any(sign in gap for sign in ("*", "×", "·", r"\times", r"\cdot")) else " "
        row += _row(printed, right, {"sum": "+", "quotient": "/", "power": "^"}.get(node.kind, product))
    return row


def _value(row: Sequence[_Item]) -> np.ndarray:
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


def _enclosed(
    row: list[_Item], first: int, last: int, function: Callable[[np.ndarray], np.ndarray] = np.positive
) -> np.ndarray:
    inside = function(_value([_Item("+", row[first].node, row[first].value), *row[first + 1 : last + 1]]))
    return _value([*row[:first], _Item(row[first].operator, row[first].node, inside), *row[last + 1 :]])


def _added(printed: Printed, row: list[_Item]) -> Iterator[_Move]:
    for first, item in enumerate(row):
        has_sum = False
        for last in range(first + 1, min(len(row), first + _MAX_ENCLOSED)):
            has_sum = has_sum or row[last].operator in "+-"
            following = row[last + 1].operator if last + 1 < len(row) else "+"
            binds = (
                item.operator in "/^"
                or following == "^"
                or (has_sum and (item.operator != "+" or following not in "+-"))
            )
            if binds:

                def edit(start: Node = item.node, end: Node = row[last].node) -> Edit:
                    phrase = f"{excerpt(printed.formula.text[start.start : end.end])} should be in brackets"
                    return Edit(phrase, [[before(start, "("), after(end, ")")]], [(start.start, end.end)])

                yield _Move(_enclosed(row, first, last), edit)


def _moved(printed: Printed, row: list[_Item]) -> Iterator[_Move]:
    for index, item in enumerate(row):
        node = item.node
        is_call = node.kind == "call" and len(node.children) == 1 and node.children[0].kind != "tuple"
        if not (is_call or node.kind == "group") or node.children[0].end == node.end:
            continue
        content = _row(printed, node.children[0], "+")
        if content[0].operator == "-":  # a leading minus stays inside, as a factor
            content[:1] = [_Item("+", node.children[0], -np.ones(printed.screened)), replace(content[0], operator=" ")]
        opened = [*row[:index], replace(content[0], operator=item.operator), *content[1:], *row[index + 1 :]]
        end = index + len(content) - 1
        yield from _closing_elsewhere(printed, node, opened, index, end)
        if not is_call and item.operator != "^":
            yield from _opening_elsewhere(printed, node, opened, index, end)


def _closing_elsewhere(printed: Printed, node: Node, row: list[_Item], first: int, end: int) -> Iterator[_Move]:
    content, text = node.children[0], printed.formula.text

    def function(value: np.ndarray) -> np.ndarray:
        return printed.arithmetic.forward(node, [value])

    for last in range(first, min(len(row), end + _MAX_ENCLOSED)):

        def edit(place: Node = row[last].node) -> Edit:
            splices = [replacing(content.end, node.end), after(place, text[content.end : node.end])]
            inside = _without(text, content.start, place.end, splices[0])
            return Edit(f"the bracket should close after {inside}", [splices], [(node.start, node.end)])

        if last != end:
            yield _Move(_enclosed(row, first, last, function), edit)


def _opening_elsewhere(printed: Printed, node: Node, row: list[_Item], start: int, last: int) -> Iterator[_Move]:
    content, text = node.children[0], printed.formula.text
    opener, closer = replacing(node.start, content.start), replacing(content.end, node.end)
    marked = [(node.start, node.end)]
    yield _Move(
        _value(row),
        lambda: Edit(f"{printed.style.quote(content)} should not be in brackets", [[opener, closer]], marked),
    )
    for first in range(max(0, start - _MAX_ENCLOSED), last):

        def edit(place: Node = row[first].node) -> Edit:
            splices = [opener, before(place, text[node.start : content.start])]
            return Edit(
                f"the bracket should open before {_without(text, place.start, content.end, opener)}", [splices], marked
            )

        if first != start:
            yield _Move(_enclosed(row, first, last), edit)


def _without(text: str, start: int, end: int, cut: Splice) -> str:
    return excerpt(text[start : cut.start] + " " + text[cut.end : end] if start <= cut.start < end else text[start:end])
