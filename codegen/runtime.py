"""Checks and broadcasts a kernel's arguments. Every generated module carries a copy of what follows the imports."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

_BLOCK = 8192  # points evaluated at once, so that the temporaries stay in cache
_Fill = Callable[[list[Any], list[np.ndarray]], None]


def _numbers(name: str, value: Any) -> np.ndarray:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "fiub":
            return np.ma.filled(value.astype(float), np.nan) if hasattr(value, "mask") and value.ndim else array
        if array.dtype.kind == "O" and not any(isinstance(item, str | bytes) for item in array.flat):
            return np.array([float(item) for item in array.flat]).reshape(array.shape)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be a real number or an array of them, not {' '.join(repr(value).split())[:40]}")


def _columns(symbols: Sequence[str], values: dict[str, Any]) -> tuple[tuple[int, ...], list[Any]]:
    """The broadcast shape, and each symbol's values as one float or as a flat array of that size."""
    if any(name not in symbols for name in values):
        # Python normalises the names in a call: a micro sign arrives as a Greek mu.
        spellings = {unicodedata.normalize("NFKC", name): name for name in symbols}
        values = {name if name in symbols else spellings.get(name, name): value for name, value in values.items()}
    if unknown := [name for name in values if name not in symbols]:
        raise ValueError(f"unknown argument {unknown[0]!r}: choose from {', '.join(symbols)}")
    if missing := [name for name in symbols if name not in values]:
        raise ValueError(f"no value for {', '.join(missing)}: a kernel takes every decision and parameter by name")
    arrays = [_numbers(name, values[name]).astype(float, copy=False) for name in symbols]
    shapes = {array.shape for array in arrays if array.ndim}
    try:
        shape = np.broadcast_shapes(*shapes) if len(shapes) > 1 else next(iter(shapes), ())
    except ValueError:
        given = ", ".join(f"{name} {array.shape}" for name, array in zip(symbols, arrays, strict=True) if array.ndim)
        raise ValueError(f"these shapes do not broadcast together: {given}") from None
    return shape, [
        array.flat[0] if array.size == 1 else (array if array.shape == shape else np.broadcast_to(array, shape)).ravel()
        for array in arrays
    ]


def _results(shapes: list[tuple[int, ...]], out: Any) -> list[np.ndarray]:
    if out is None:
        return [np.empty(shape) for shape in shapes]
    arrays = list(out) if isinstance(out, tuple | list) else [out]
    usable = all(isinstance(array, np.ndarray) and array.dtype == float and array.flags.writeable for array in arrays)
    if not usable or [array.shape for array in arrays] != shapes:
        raise ValueError(f"out must be writable float64, of shape {' and '.join(map(str, shapes))}")
    return arrays


def _evaluate(fill: _Fill, symbols: Sequence[str], values: dict[str, Any], *leading: tuple[int, ...]) -> list[Any]:
    """One result for each leading shape. `fill(columns, rows)` writes their entries, each into a flat row."""
    keyword = "out"
    while keyword in symbols:
        keyword += "_"
    out = values.pop(keyword, None)
    shape, columns = _columns(symbols, values)
    results = _results([(*axes, *shape) for axes in leading], out)
    # A caller's array is written in place only if it is laid out in order and holds no input.
    direct = out is None or all(
        result.flags.carray and not any(np.may_share_memory(result, column) for column in columns) for result in results
    )
    targets = results if direct else [np.empty(result.shape) for result in results]
    if rows := [row for target in targets if target.size for row in target.reshape(-1, math.prod(shape))]:
        fill(columns, rows)
    if not direct:
        for result, target in zip(results, targets, strict=True):
            result[...] = target
    return results if shape or out is not None else [result[()] for result in results]


def _in_blocks(inside: Callable[..., Any], formula: Callable[..., Sequence[Any]]) -> _Fill:
    """Fills in the formula's entries where `inside` holds, and NaN elsewhere."""

    def fill(columns: list[Any], rows: list[np.ndarray]) -> None:
        # Branches that are not taken, and points outside the domain, are computed too and then dropped.
        with np.errstate(all="ignore"):
            for start in range(0, len(rows[0]), _BLOCK):
                block = slice(start, start + _BLOCK)
                arguments = [column[block] if column.ndim else column for column in columns]
                valid = inside(*arguments)
                all_valid = valid.all()
                for row, entry in zip(rows, formula(*arguments), strict=True):
                    row[block] = entry if all_valid else np.where(valid, entry, np.nan)

    return fill
