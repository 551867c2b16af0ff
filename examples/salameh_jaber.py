"""Salameh and Jaber's (2000) order quantity with a random defective fraction: `lotproof check salameh_jaber.py`.

A lot of y is screened at rate x, and its defective fraction p is then sold off. A cycle's length is random, so the
ratio of expectations, which is the long-run cost, differs from the expected ratio. The formulas are written for this
example, not transcribed from a paper, and revenue is left out.
"""

import sympy as sp
from sympy.stats import Uniform

from lotproof import Convex, FirstOrder, Identity, Model, Paper, expectation, solve

y, D, K, h, c, d, x, b = sp.symbols("y D K h c d x b", positive=True)
p = Uniform("p", 0, b)

length = y * (1 - p) / D
stock = y * (1 - p) * length / 2 + p * y**2 / x  # unit-years: the good items, and the defective ones until found
cost = K + (c + d) * y + h * stock

model = Model(
    "salameh_jaber",
    cycle_cost=cost,
    cycle_length=length,
    decisions=[y],
    assumptions=[b < 1, x * (1 - b) >= D],  # screening keeps up with demand
    example={"D": 50_000, "K": 100, "h": 5, "c": 25, "d": 0.5, "x": 175_200, "b": 0.04},
    glossary={
        y: ("order quantity", "unit"),
        D: ("demand rate", "unit/year"),
        K: ("ordering cost", "$"),
        h: ("holding cost", "$/unit/year"),
        c: ("purchase cost", "$/unit"),
        d: ("screening cost", "$/unit"),
        x: ("screening rate", "unit/year"),
        b: ("largest defective fraction", "1"),
    },
)

paper = Paper(
    "salameh_jaber",
    models=[model],
    notation={
        "y^*": y,
        "E[p]": expectation(p),
        "E[(1-p)^2]": expectation((1 - p) ** 2),
        "E[1/(1-p)]": expectation(1 / (1 - p), assumptions=[b < 1]),
    },
    claims=[
        Identity(
            "ratio-of-expectations",
            r"C = \frac{KD/y + (c+d)D + hy E[(1-p)^2]/2 + hyD E[p]/x}{1 - E[p]}",
            model.cost,
        ),
        Identity(
            "expected-ratio",
            r"C = (KD/y + (c+d)D) E[1/(1-p)] + hy(1 - E[p])/2 + \frac{hyD}{x} (E[1/(1-p)] - 1)",
            model.cost,
            note="This averages each cycle's own cost per unit time.",
        ),
        FirstOrder("lot-size", r"y^* = \sqrt{\frac{2KD}{h(E[(1-p)^2] + 2D E[p]/x)}}", model.cost, y),
        Convex("convex", "The cost is convex in y.", y),
    ],
)

if __name__ == "__main__":
    print(solve(model))
