"""What the paper's formulas stand for, in terms of the models."""

import sympy as sp

from lotproof.derivations.wee.model import T_N, D, K, P, T_d, b, lam, q, time, w, wee_exponential, wee_uniform

t = sp.Symbol("t", real=True)
uniform_density = sp.Lambda(t, sp.Piecewise((1 / b, (t >= 0) & (t <= b)), (0, True)))
exponential_density = sp.Lambda(t, lam * sp.exp(-lam * t))

production_time = K * q / P
shipment_interval = q / D

# All that has been made, less all that has left. Shipment i leaves at i q/D.
_i = sp.Symbol("i", positive=True, integer=True)
stock_along_path = (
    sp.Integral(P * time, (time, 0, production_time))
    + K * q * (T_N - production_time)
    - sp.Sum(q * (T_N - _i * shipment_interval), (_i, 1, K))
)


def _with_lost_sales(expression: sp.Expr) -> sp.Expr:
    """The branch for T_d < b, as a formula for all q."""
    return expression.xreplace({b <= T_d: sp.false})


cost_with_lost_sales = _with_lost_sales(wee_uniform.cost)
length_with_lost_sales = _with_lost_sales(wee_uniform.expected_cycle_length)
exponential_shortage = wee_exponential.expected_cycle_length - T_N

NOTATION = {"T_N": T_N, "T_d": T_d, "w": w, "t": t}
