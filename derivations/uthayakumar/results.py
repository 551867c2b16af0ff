"""The numerical example and the sensitivity analysis."""

from typing import Any

import numpy as np
import sympy as sp

from lotproof.audit.claims import Alternative, Inequality, Numbers, Optimum, Table
from lotproof.audit.claims.recomputing import optimal_quantities
from lotproof.audit.procedures import evaluate
from lotproof.derivations.uthayakumar.model import B, D, Q, T, n, r, uthayakumar, x, y
from lotproof.symbolic.model import Model

_DEMAND_BY_TABLE = {1: 1000, 2: 1500, 3: 1250, 4: 750, 5: 500}
_TABLE_2_DATA = uthayakumar.exact_example | {D: _DEMAND_BY_TABLE[2]}
_TOLERANCE = {"cost": 1.5}
_TOLERANCE_NOTE = "Costs may differ by 1.5, since the paper rounds both them and Q to whole numbers."
_SHIPMENTS = np.arange(1, 31)
_cost_with_light_setup = uthayakumar.cost.xreplace({B: B * (1 - y)})


def _at(expression: sp.Expr, model: Model, known: dict[str, Any]) -> np.ndarray:
    return np.vectorize(lambda **point: evaluate(expression, model.example | point))(**known)


def _policy(model: Model, values: dict[str, Any], priced_by: sp.Expr = uthayakumar.cost) -> dict[str, Any]:
    best = optimal_quantities(model, values)
    known = values | {decision.name: best[decision.name] for decision in model.decisions}
    return best | {"r": _at(r, model, known), "cost": _at(priced_by, model, known)}


def _light_rows(model: Model, values: dict[str, Any]) -> dict[str, Any]:
    return _policy(model, values, _cost_with_light_setup)


def _lightest_row(model: Model, values: dict[str, Any]) -> dict[str, Any]:
    rows = _light_rows(model, values | {"n": _SHIPMENTS})
    return {name: column[np.argmin(rows["cost"])] for name, column in rows.items()}


_LIGHT_SETUP = "the setup term of the cost losing its 1/(1-y)"


def _table(number: int) -> Table:
    return Table(
        f"table-{number}",
        f"tables/table-{number}.csv",
        [n],
        says=f"The best policy and its cost for each n, with D = {_DEMAND_BY_TABLE[number]}.",
        values={D: _DEMAND_BY_TABLE[number]},
        recompute=_policy,
        tolerance=_TOLERANCE,
        alternatives=[Alternative(_LIGHT_SETUP, recompute=_light_rows)],
        note=_TOLERANCE_NOTE,
    )


def _best_row(number: int, shipments: str) -> Numbers:
    return Numbers(
        f"table-{number}-best",
        f"The cheapest row of Table {number} has the optimal n.",
        {n: shipments},
        values={D: _DEMAND_BY_TABLE[number]},
        alternatives=[Alternative(_LIGHT_SETUP, recompute=_lightest_row)],
        note="The text does not name this n. It is read off the table; of two equal rows, step 6 keeps the later.",
    )


CLAIMS = [
    Numbers(
        "example",
        "The example's optimal n, Q and r.",
        {n: "7", Q: "106", "r": "45"},
        recompute=_policy,
        alternatives=[Alternative(_LIGHT_SETUP, recompute=_lightest_row)],
    ),
    Optimum(
        "optimum",
        "The optimum is n = 7 and Q = 106, at the cost in Table 1.",
        {n: "7", Q: "106", "cost": "12776"},
        note="The printed r = 45 is rounded, so k is chosen in the paper's favour.",
    ),
    _table(1),
    _table(2),
    _best_row(2, "11"),
    Inequality(
        "table-2-screening",
        sp.Le(Q / x, T, evaluate=False),
        where=[sp.Eq(symbol, _TABLE_2_DATA[symbol]) for symbol in (D, x, y)],
        says="With the data of Table 2, screening a shipment ends before the next one arrives.",
        note="The paper does not say this, but its holding costs rest on it. The sides are the two times, in years.",
    ),
    _table(3),
    _best_row(3, "9"),
    _table(4),
    _best_row(4, "6"),
    _table(5),
    _best_row(5, "5"),
]
