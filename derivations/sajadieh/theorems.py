"""Corollary 1 and Theorem 1. Each compares the best policies for two numbers of shipments, n1 < n2."""

import sympy as sp

from lotproof.audit.claims import AllOf, Convex, Identity, Inequality
from lotproof.derivations.sajadieh.derived import TC_J, TC_b, TC_v, best_reorder_point, reduced_slope, slope_in_Q
from lotproof.derivations.sajadieh.model import Av, D, P, Q, hv, n, r

Q1, Q2 = sp.symbols("Q1 Q2", positive=True)
n1, n2 = sp.symbols("n1 n2", positive=True, integer=True)


def first(expression: sp.Basic) -> sp.Basic:
    return expression.xreplace({Q: Q1, n: n1})


def second(expression: sp.Basic) -> sp.Basic:
    return expression.xreplace({Q: Q2, n: n2})


COROLLARY = [
    AllOf(
        "corollary-1",
        "With k times as many shipments, k > 1, the best Q is smaller, but by a factor of less than k.",
        [
            Inequality(
                "Q-falls",
                sp.Gt(slope_in_Q.subs(n, n2), slope_in_Q.subs(n, n1), evaluate=False),
                says="More shipments raise the slope in Q everywhere. The cost is convex, so its minimum moves down.",
            ),
            Inequality(
                "nQ-grows",
                sp.Gt(n2 * Q2, n1 * Q1, evaluate=False),
                says="If Q1 is best for n1 and Q2 for n2, the production run is longer with n2.",
                zero_slopes=[first(reduced_slope), second(reduced_slope)],
                where=[sp.Ge(at(best_reorder_point), 0, evaluate=False) for at in (first, second)],
                note="Both reorder points follow (3) and are not negative, so both policies are true minima.",
            ),
        ],
        where=[n2 > n1],
    ),
    Identity(
        "TC_J1",
        r"TC_{I1} = DA_{\nu}/nQ + h_{\nu}nQ(1 - D/P)/2",
        sp.expand(TC_v).as_independent(n, as_Add=True)[1],
        readings={r"\nu": "v"},
        note="In the corollary's proof: the terms of the joint cost that depend on n.",
    ),
]

middle = 2 * D * Av / (hv * Q**2 * (1 - D / P))
not_too_many, not_too_few = n * (n - 1) <= middle, middle <= n * (n + 1)

# At a best policy the buyer's slope in Q is minus the vendor's. The buyer's cost is convex, so over two such policies
# its slope is ordered as Q is. That is so at r = 0 too, where the slope in r is not zero.
buyer_slope = -TC_v.diff(Q)
both_best = sp.Ge((first(buyer_slope) - second(buyer_slope)) * (Q1 - Q2), 0, evaluate=False)

k, proposed1, proposed2 = sp.symbols("k np1 np2", positive=True)

THEOREM = [
    AllOf(
        "theorem-1",
        "If the best policy for some n meets (9), and that for a larger n' does not, the optimal n is below n'.",
        [
            Convex(
                "buyer-convex",
                "The buyer's cost is convex, so at two best policies its slopes in Q are ordered as the two Q are.",
                [r, Q],
                of=TC_b,
            ),
            Inequality(
                "right-half",
                second(not_too_few),
                says="If a best policy meets the right half of (9), so does every one with more shipments.",
                where=[n2 > n1, both_best, first(not_too_few)],
            ),
            Inequality(
                "left-half",
                ~second(not_too_many),
                says="If a best policy breaks the left half of (9), so does every one with more shipments.",
                where=[n2 > n1, both_best, ~first(not_too_many)],
            ),
            Inequality(
                "optimum-meets-9",
                not_too_many,
                says="An optimum gains nothing from one shipment fewer, so it meets the left half of (9).",
                where=[n >= 2, sp.Le(TC_J, TC_J.subs(n, n - 1), evaluate=False)],
            ),
        ],
        note="The parts are lotproof's own argument, which does not use Corollary 1. Each is judged by the engine;"
        " this last step is not: n' meets the right half of (9), so it breaks the left, and so does every larger n,"
        " none of which can then be optimal. It covers best policies with r = 0.",
    ),
    AllOf(
        "theorem-1-step",
        "If (9) proposes fewer than n' shipments, and at most k times as many for kn', that is fewer than kn'.",
        [
            Inequality(
                "implication",
                proposed2 < n2,
                where=[k > 1, proposed1 < n1, proposed2 <= k * proposed1, sp.Eq(n2, k * n1)],
            )
        ],
        printed=r"\left. \begin{array}{l} n_p' < n' \\ n_p'' \leqslant k n_p' \end{array} \right\} \quad \Rightarrow "
        r"\quad \left. \begin{array}{l} n_p'' < k n' \\ n'' = k n' \end{array} \right\} \Rightarrow n_p'' < n''",
        note="Only the implication is judged. The paper takes its second premise from Corollary 1.",
    ),
]
