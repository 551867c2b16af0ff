"""The procedure, the numerical example and the conclusions drawn from it."""

from functools import cache
from typing import Any

import numpy as np

from lotproof.audit.claims import Algorithm, Alternative, Numbers, Optimum, Table, Trend
from lotproof.audit.claims.recomputing import optimal_quantities
from lotproof.derivations.sutapa import procedure
from lotproof.derivations.sutapa.model import Cs, Ct, Hb, Hv, K, P, S, T, b, buyer_stock, d, m, sutapa, theta_b
from lotproof.symbolic.model import Model

TABLE_2 = {S: [9.6, 10.8, 12, 13.2, 14.4]}
A_FIFTH_MORE = {S: np.array([12, 14.4])}


@cache
def tabulated_model() -> Model:
    """Another reading of what the tables were computed from."""
    shortage_time = (d + theta_b) / P * T**2 / 2
    return sutapa.variant(
        "sutapa_tabulated",
        cycle_cost={
            "vendor": Cs + Hv * m**2 * K / (2 * d),
            "buyer": Ct * K + Hb * buyer_stock / T + S * d * shortage_time,
        },
        cycle_length=T + shortage_time,
    )


OTHER_MODEL = [
    Alternative(
        "a model with 1 for K - w + 1, the buyer's holding cost divided by T twice, and a shortage time of"
        " (d + theta_b) T^2/(2P)",
        model=tabulated_model,
    )
]


def percentage_rises(model: Model, values: dict[str, Any]) -> dict[str, Any]:
    """From the first row to the last."""
    best = optimal_quantities(model, values)
    return {f"rise of {name} in %": 100 * (column[-1] / column[0] - 1) for name, column in best.items()}


def compared_shares(model: Model, values: dict[str, Any]) -> dict[str, Any]:
    best = optimal_quantities(model, values)
    return {
        "vendor over buyer": best["vendor"] / best["buyer"],
        "buyer less vendor": best["buyer"] - best["vendor"],
        "rows in which the vendor pays less": np.sum(best["vendor"] < best["buyer"]),
    }


def percentage(id: str, says: str, quantity: str, quoted: str) -> Numbers:
    return Numbers(
        id,
        says,
        {f"rise of {quantity} in %": quoted},
        values=A_FIFTH_MORE,
        recompute=percentage_rises,
        alternatives=OTHER_MODEL,
    )


ALGORITHM = Algorithm(
    "algorithm",
    "The four steps find the optimal T and K.",
    procedure.published,
    within=0.01,
    mended=procedure.mended,
    instances=30,
    note="The paper calls its method a heuristic, so 1% is allowed. (12) to (15) are taken as what they stand for, the"
    " model's two costs and their slopes, so that only the steps are tested. When step 3 finds T, the test on K still"
    " follows.",
)

EXAMPLES = [
    Table("table-1", "tables/table-1.csv", [K], says="The best T for each K.", alternatives=OTHER_MODEL),
    Optimum("optimum", "The best policy for the example.", {T: "0.483", K: "18", "cost": "216.06"}),
    Table(
        "table-2",
        "tables/table-2.csv",
        [S],
        says="The optimum for five costs of a lost sale.",
        alternatives=OTHER_MODEL,
    ),
]

CONCLUSIONS = [
    percentage("total-percentage", "With S 20% higher, the total cost is 9.6% higher.", "cost", "9.6"),
    Trend("cost-rises-with-S", "Dearer lost sales raise the total cost.", TABLE_2, rises=["cost"]),
    Trend(
        "K-falls-with-S", "Dearer lost sales call for fewer shipments.", TABLE_2, falls=[K], alternatives=OTHER_MODEL
    ),
    Trend(
        "T-falls-with-S", "Dearer lost sales call for a shorter cycle.", TABLE_2, falls=[T], alternatives=OTHER_MODEL
    ),
    Trend(
        "vendor-rises-with-S",
        "Dearer lost sales raise the vendor's cost.",
        TABLE_2,
        rises=["vendor"],
        alternatives=OTHER_MODEL,
    ),
    Trend(
        "buyer-rises-with-S",
        "Dearer lost sales raise the buyer's cost.",
        TABLE_2,
        rises=["buyer"],
        alternatives=OTHER_MODEL,
    ),
    percentage("vendor-percentage", "With S 20% higher, the vendor's cost is 12.46% higher.", "vendor", "12.46"),
    percentage("buyer-percentage", "With S 20% higher, the buyer's cost is 8.13% higher.", "buyer", "8.13"),
    Trend(
        "vendor-rises-faster",
        "As lost sales get dearer, the vendor's cost grows by a larger percentage than the buyer's.",
        TABLE_2,
        rises=["vendor over buyer"],
        recompute=compared_shares,
        alternatives=OTHER_MODEL,
    ),
    Numbers(
        "vendor-pays-less",
        "The vendor's cost is below the buyer's, for each of the five values of S in Table 2.",
        {"rows in which the vendor pays less": "5"},
        values=TABLE_2,
        recompute=compared_shares,
        alternatives=OTHER_MODEL,
    ),
    Trend(
        "buyer-bears-unreliability",
        "A less reliable machine adds more to the buyer's cost than to the vendor's.",
        {b: [0.8, 0.9, 1, 1.1, 1.2]},
        rises=["buyer less vendor"],
        recompute=compared_shares,
        note="The abstract says this, but no table varies b. It is varied here by the percentages of Table 2.",
    ),
]
