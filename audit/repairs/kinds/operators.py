"""A plus or minus that is lost, so that two terms run together, or one that parts two factors."""

from collections.abc import Iterator
from dataclasses import replace

from lotproof.audit.repairs.edits import Edit, Slips, replacing
from lotproof.audit.repairs.printed import Printed
from lotproof.audit.repairs.rows import Item, Move, rows, slips_of, value_of

_INSTEAD_OF = {" ": "+-", "*": "+-", "+": "*", "-": "*"}


def wrong_operators(printed: Printed) -> Iterator[Slips]:
    for node, row in rows(printed):
        yield slips_of(printed, node, 1.5, list(_moves(printed, row)))


def _moves(printed: Printed, row: list[Item]) -> Iterator[Move]:
    for index, item in list(enumerate(row))[1:]:
        for operator in _INSTEAD_OF.get(item.operator, ""):

            def edit(before: Item = row[index - 1], after: Item = item, operator: str = operator) -> Edit:
                between = f"between {printed.style.quote(before.node)} and {printed.style.quote(after.node)}"
                start, end = before.node.end, after.node.start
                if operator == "*":
                    phrase, written = f"the {after.operator} {between} should not be there", printed.style.times
                else:
                    phrase, written = f"a {operator} is missing {between}", f" {operator} "
                return Edit(phrase, [[replacing(start, end, written)]], [(after.node.start, after.node.end)], True)

            yield Move(value_of([*row[:index], replace(item, operator=operator), *row[index + 1 :]]), edit)
