"""A term that is dropped, doubled or spurious."""

from collections.abc import Iterator

import numpy as np
import sympy as sp

from lotproof.audit.repairs.edits import Edit, Slips, after, around, constants, edit_at, replacing
from lotproof.audit.repairs.fitting import ProductFit, matching
from lotproof.audit.repairs.printed import Printed
from lotproof.audit.repairs.sample import agree
from lotproof.audit.repairs.style import excerpt
from lotproof.symbolic.reading.tree import Node


def spurious_terms(printed: Printed) -> Iterator[Slips]:
    for node in printed.nodes:
        if printed.parent_kind(node) == "sum":
            yield _remove(printed, node, printed.parents[node].children)


def _remove(printed: Printed, node: Node, terms: tuple[Node, ...]) -> Slips:
    index = terms.index(node)
    is_doubled = any(agree(printed.values[node], printed.values[other]).all() for other in terms[:index])
    is_outermost = printed.parents[node] is printed.root

    def edit(_: int) -> Edit:
        term = printed.style.quote(node.children[0] if node.kind == "signed" else node)
        if index:
            splice = replacing(terms[index - 1].end, node.end)
        else:
            splice = replacing(node.start, (terms[1].children[0] if terms[1].label == "+" else terms[1]).start)
        place = "" if is_outermost else f" in {printed.style.quote(printed.parents[node])}"
        fault = "is counted twice" if is_doubled else "should not be there"
        return Edit(f"the term {term}{place} {fault}", [[splice]], [(node.start, node.end)], is_doubled)

    return Slips(node, 0.9 if is_doubled else 1.28 if is_outermost else 1.3, constants([0]), edit)


def missing_terms(printed: Printed) -> Iterator[Slips]:
    names = printed.names
    fit = ProductFit(printed.names, printed.parts) if np.isfinite(printed.target).all() else None
    simple = [sp.S.One, *names.expressions]
    simple_values = np.vstack([np.ones_like(printed.target), names.values])
    for node in printed.nodes:
        if printed.parent_kind(node) in ("sum", "signed") or node.kind == "group":
            continue
        # Without a sum or brackets to show where the term was, a dropped term is a longer shot.
        is_open = node.kind == "sum" or printed.parent_kind(node) not in ("product", "power")
        is_enclosed = node.kind in ("sum", "signed") or printed.parent_kind(node) in ("group", "")
        cost = 2 if is_enclosed else 2.4 if is_open else 2.6
        gap = printed.needed[node] - printed.values[node]
        for operation, wanted in ((np.add, gap), (np.subtract, -gap)):
            if is_open:
                yield _include(printed, node, operation, cost, simple, simple_values)
            if terms := matching(printed.parts, wanted).expressions[:1] or (fit and fit.products_like(wanted)):
                size = min(0.9, sp.count_ops(terms[0]) / 50)
                yield _include(printed, node, operation, cost + size, terms, wanted[None])
            elif printed.is_squared(node):  # the sign of what is needed is not known
                sizes = np.abs(operation(printed.values[node], printed.parts.values))
                rows = np.flatnonzero(agree(sizes, np.abs(printed.needed[node]), 1e-6)[:, :8].all(axis=1))[:1]
                terms = [printed.parts.expressions[row] for row in rows]
                yield _include(printed, node, operation, cost + 0.5, terms, printed.parts.values[rows])


def _include(
    printed: Printed, node: Node, operation: np.ufunc, cost: float, terms: list[sp.Expr], values: np.ndarray
) -> Slips:
    def edit(index: int) -> Edit:
        is_negative = terms[index].could_extract_minus_sign()
        term = -terms[index] if is_negative else terms[index]
        sign = "-" if is_negative != (operation is np.subtract) else "+"
        written = printed.style.factor(term) if term.is_Add else printed.style.write(term)
        phrase = f"a term {sign} {excerpt(written)} is missing from {printed.placed(node)}"
        return edit_at(node, phrase, [after(node, f" {sign} {written}")], around(node, "(", f" {sign} {written})"))

    return Slips(node, cost, values, edit, operation)
