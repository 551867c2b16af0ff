"""A flipped sign."""

from collections.abc import Iterator

import numpy as np

from lotproof.audit.repairs.edits import Edit, Slips, around, before, constants, edit_at, replacing
from lotproof.audit.repairs.printed import Printed
from lotproof.symbolic.reading.tree import Node


def flipped_signs(printed: Printed) -> Iterator[Slips]:
    for node in printed.nodes:
        if node.kind == "signed":
            yield _flip(printed, node)
        elif node.kind != "sum" and printed.parent_kind(node) not in ("signed", "product", "quotient", "power"):
            yield _negate(printed, node, 1.05)
        elif node.kind == "sum" or printed.is_exponent(node):
            yield _negate(printed, node, 1.6)


def _flip(printed: Printed, node: Node) -> Slips:
    def edit(_: int) -> Edit:
        sign = "+" if node.label == "-" else "-"
        leads = printed.parent_kind(node) != "sum" or printed.parents[node].children[0] is node
        splice = replacing(node.start, node.start + 1, sign)
        if leads and sign == "+":
            splice = replacing(node.start, node.children[0].start)
        phrase = f"the sign of {printed.placed(node.children[0])} should be {sign}"
        return Edit(phrase, [[splice]], [(node.start, node.start + 1)])

    return Slips(node, 1, constants([-1]), edit, np.multiply)


def _negate(printed: Printed, node: Node, cost: float) -> Slips:
    def edit(_: int) -> Edit:
        neat = around(node, "-(", ")") if node.kind == "sum" else [before(node, "-")]
        if printed.parent_kind(node) == "power":
            neat = around(node, "{-", "}") if printed.style.is_latex else around(node, "(-", ")")
        return edit_at(node, f"the sign of {printed.placed(node)} should be -", neat, around(node, "(-(", "))"))

    return Slips(node, cost, constants([-1]), edit, np.multiply)
