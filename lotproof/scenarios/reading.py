"""A scenario file as a table.

The file is read through once, and its rows are set aside on disk. So whatever is wrong with the file as a whole is
known before anything is solved or written, and each number is read in the light of all the others.
"""

import pickle
import re
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice, zip_longest
from typing import IO

import numpy as np

from lotproof.scenarios.header import match_columns
from lotproof.scenarios.locating import Located
from lotproof.scenarios.notices import notice, progress
from lotproof.scenarios.numbers import Evidence, read_column, readings, shortest
from lotproof.scenarios.table import BLOCK, Block, Table
from lotproof.symbolic.errors import InputError
from lotproof.symbolic.model import Model

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totale|totaal|jumlah):?", re.IGNORECASE)
_CELLS_IN_A_BLOCK = 30 * BLOCK


def read_table(located: Located, model: Model, decimal: str | None, resources: ExitStack) -> Table:
    columns = match_columns(located.headings, model)
    spool = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    evidence = {name: Evidence() for name in columns}
    filled = {column for column, heading in enumerate(located.headings) if heading}
    size, block_rows = 0, min(BLOCK, _CELLS_IN_A_BLOCK // len(located.headings) + 1)
    with progress("reading", None) as advance:
        while rows := list(islice(located.rows, block_rows)):
            faults = _cut_long_rows(rows, located, columns)
            cells = list(zip_longest(*rows, fillvalue=""))
            cells += [("",) * len(rows)] * (len(located.headings) - len(cells))
            filled.update(column for column, texts in enumerate(cells) if any(texts))
            for name, column in columns.items():
                evidence[name].gather([c for i, c in enumerate(cells[column]) if i not in faults])
            pickle.dump((cells, faults), spool)
            size += len(rows)
            advance(len(rows))
    if not size:
        raise InputError("the file has a header but no rows: add a row for each scenario")

    marks = {name: decimal or _decimal_mark(name, evidence, located.separator) for name in columns}
    names = {column: name for name, column in columns.items()}
    headings = dict(enumerate(_composed(located.headings)))
    if renamed := [f"{headings[column]!r} as {name}" for column, name in names.items() if headings[column] != name]:
        notice(f"reading the column {', '.join(renamed)}")
    kept = sorted(filled)
    blocks = _blocks(spool, size, kept, names, marks)
    return Table([(headings | names).get(column, "") for column in kept], list(columns), size, blocks)


def _cut_long_rows(rows: list[list[str]], located: Located, columns: dict[str, int]) -> dict[int, str]:
    """In text, a separator inside a cell pushes the row's later values under the wrong headings."""
    width, faults = len(located.headings), {}
    if not located.separator or max(map(len, rows)) <= width:
        return faults
    for position, row in enumerate(rows):
        if len(row) <= width:
            continue
        last = max(column for column, cell in enumerate(row) if cell)
        pushed_aside = len(row) != located.usual_length and last not in columns.values() and readings(row[last])
        if last >= width or pushed_aside:
            faults[position] = (
                f"the row has {len(row)} cells and the header {width}: "
                f"put quotes around a cell that contains {located.separator!r}"
            )
        row[width - 1 :] = [located.separator.join(row[width - 1 : last + 1])]
    return faults


def _decimal_mark(name: str, evidence: dict[str, Evidence], separator: str) -> str:
    """The mark that settles a column's cells such as 1,234. It is empty where the file uses both."""
    doubtful = evidence[name].doubtful
    if not doubtful:
        return "."
    marks = evidence[name].marks or set().union(*(other.marks for other in evidence.values()))
    customary = "," if separator == ";" else "."
    if len(marks) == 1:
        (mark,) = marks
    elif set(doubtful) == {customary} and (not marks or separator == ","):
        mark = customary
    elif marks:
        return ""
    else:
        cell = doubtful["." if customary == "," else ","]
        values = " or ".join(sorted(map(shortest, readings(cell).values()), key=len))
        raise InputError(f"{name} is {cell!r}, which may be {values}: give --decimal point or --decimal comma")
    if cell := doubtful.get("," if mark == "." else ".", None if marks else doubtful.get(",")):
        notice(f"reading {name}={cell} as {shortest(readings(cell)[mark])}; if that is wrong, give --decimal")
    return mark


def _blocks(
    spool: IO[bytes], size: int, kept: list[int], names: dict[int, str], marks: dict[str, str]
) -> Iterator[Block]:
    spool.seek(0)
    sums = dict.fromkeys(marks, 0.0)
    while size:
        cells, faults = pickle.load(spool)
        count, values = len(cells[0]), {}
        size -= count
        texts = {column: _composed(cells[column]) if column < len(cells) else [""] * count for column in kept}
        for column, name in names.items():
            values[name], unread = read_column(name, cells[column], marks[name])
            faults = unread | faults
            # Written the one way, so that the result does not depend on how the file spelled its numbers.
            texts[column] = tidy = list(map(shortest, values[name].tolist()))
            for position in unread:
                tidy[position] = cells[column][position]
            sums[name] += np.nansum(values[name])
        is_sum = any(np.isclose(sums[name], 2 * column[-1], 1e-6, 0) for name, column in values.items() if column[-1])
        if not size and is_sum and any(_TOTAL.fullmatch(column[-1]) for column in cells):
            faults[count - 1] = "a row of totals is not a scenario"
        for numbers in values.values():
            numbers[list(faults)] = np.nan
        yield Block(count, list(texts.values()), values, faults)


def _composed(cells: Sequence[str]) -> Sequence[str]:
    """With each accent joined to its letter, and without the NULs that pad fixed-width exports."""
    joined = "".join(cells)
    if "\0" not in joined and unicodedata.is_normalized("NFC", joined):
        return cells
    return [unicodedata.normalize("NFC", cell).replace("\0", "") for cell in cells]
