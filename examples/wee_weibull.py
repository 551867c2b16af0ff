"""Wee and Widyadana's model with Weibull machine unavailability, in place of their uniform or exponential one."""

import sympy as sp
from sympy.stats import Weibull

from lotproof import load_model, solve

scale, shape = sp.symbols("scale shape", positive=True)
model = load_model("wee_exponential").with_distribution(
    Weibull("t", scale, shape), example={"scale": 0.25, "shape": 2}, name="wee_weibull"
)

if __name__ == "__main__":
    # With shape 1 this is the paper's exponential case. A larger shape makes the wait more predictable.
    for value in (1, 2, 4):
        best = solve(model, {"shape": value})
        print(f"shape {value}: K = {best.decisions['K']}, q = {best.decisions['q']:.3f}, cost {best.cost:.3f}")
