"""The convexity claims of the text, and the Hessians of the two appendices."""

import sympy as sp

from lotproof.audit.claims import AllOf, Convex, Derivative, Identity, Inequality, Not
from lotproof.derivations.sajadieh.derived import TC_J, TC_b, TC_v, at_best_reorder_point
from lotproof.derivations.sajadieh.model import Ab, D, Q, hb, lam, n, pi, r, sajadieh_buyer, sajadieh_joint

(g11, g12), (g21, g22) = sajadieh_buyer.hessian.tolist()
determinant = g11 * g22 - g12 * g21
(j11, j12), (j21, j22) = sajadieh_joint.hessian.tolist()

# Chi is the part of the determinant that is free of the ordering cost, without the factor printed before it.
chi = determinant.subs(Ab, 0) * lam**2 * Q**4 * sp.exp(2 * r * lam / D) / (hb + pi) ** 2
x = sp.Symbol("x", positive=True)
NOTATION = {"g_{11}": g11, "g_{12}": g12, "g_{21}": g21, "g_{22}": g22, r"\chi": chi}

BUYER = [
    Convex(
        "buyer-convex", "The buyer's cost is strictly convex in r and Q.", [r, Q], model=sajadieh_buyer, strict=True
    ),
    Convex("4-convex", "The cost (4) is convex in Q.", Q, of=at_best_reorder_point(TC_b), model=sajadieh_buyer),
]
VENDOR = [Convex("vendor-convex-n", "The vendor's cost is convex in n.", n, of=TC_v)]
JOINT = [
    Not(
        "not-jointly-convex",
        "The joint cost need not be convex in r, Q and n together.",
        Convex("jointly-convex", "The joint cost is convex in r, Q and n together.", [r, Q, n]),
    ),
    Convex("joint-convex", "For a fixed n, the joint cost is strictly convex in r and Q.", [r, Q], strict=True),
    Convex("convex-n", "For fixed r and Q, the joint cost is convex in n.", n),
    Convex("convex-r", "For fixed Q and n, the joint cost is convex in r.", r),
]

APPENDIX_A = [
    AllOf(
        "H_M",
        "The Hessian of the buyer's cost is positive definite.",
        [
            Inequality("first-minor", "g_{11} > 0"),
            Inequality("second-minor", "g_{11}g_{22} - g_{12}g_{21} > 0"),
        ],
        printed=r"H_{\mathbf{M}} = \begin{bmatrix} g_{11} & g_{12} \\ g_{21} & g_{22} \end{bmatrix}",
        model=sajadieh_buyer,
    ),
    Derivative(
        "g11",
        r"g_{11} = \frac{\partial^2 (TC_b)}{\partial r^2} = \frac{(h_b + \pi)}{O} "
        r"[e^{-r\lambda/D} - e^{-(r+Q)\lambda/D}]",
        TC_b,
        [r, r],
        model=sajadieh_buyer,
        notation={"TC_b": TC_b},
        readings={"O": "Q"},
        follows="2",
    ),
    Derivative(
        "g22",
        r"g_{22} = \frac{\partial^2 (TC_b)}{\partial Q^2} = \frac{2DA_b}{Q^3} "
        r"+ \frac{(h_b + \pi)e^{-r\lambda/D}}{\lambda^2 Q^3} \times [2D^2 - (D^2 + (D + \lambda Q)^2)e^{-Q\lambda/D}]",
        TC_b,
        [Q, Q],
        model=sajadieh_buyer,
        notation={"TC_b": TC_b},
        follows="2",
    ),
    Derivative(
        "g12",
        r"g_{12} = g_{21} = \frac{\partial^2 (TC_b)}{\partial r \partial Q} "
        r"= \frac{(h_b + \pi)e^{-r\lambda/D}}{\lambda O^2} [D - (D + \lambda Q)e^{-Q\lambda/D}]",
        TC_b,
        [r, Q],
        model=sajadieh_buyer,
        notation={"TC_b": TC_b},
        readings={"O": "Q"},
        follows="2",
    ),
    Inequality("H1", r"|H_1| = g_{11} > 0", model=sajadieh_buyer, notation={"|H_1|": sajadieh_buyer.hessian[0, 0]}),
    Identity(
        "H",
        r"|H| = g_{11}g_{22} - g_{12}g_{21} = \frac{2DA_b(h_b + \pi)}{Q^4} [e^{-r\lambda/D} - e^{-(r+Q)\lambda/D}] "
        r"+ \frac{(h_b + \pi)^2 e^{-2r\lambda/D}}{\lambda^2 Q^4} \chi",
        determinant,
        model=sajadieh_buyer,
        follows=["g11", "g22", "g12"],
        derive=lambda g11, g22, g12: g11 * g22 - g12**2,
        note="Here chi stands for its derived value. The two printed forms of it are claims of their own.",
    ),
    Identity(
        "chi",
        r"\chi = D^2(1 + e^{-2Q\lambda/D} - 2e^{-Q\lambda/D}) - \lambda^2 Q^2 e^{-Q\lambda/D}",
        chi,
        model=sajadieh_buyer,
    ),
    Identity(
        "chi-in-x",
        r"\chi = D^2(1 + x^2 - x \ln^2 x - 2x)",
        chi,
        model=sajadieh_buyer,
        notation={"x": sp.exp(-Q * lam / D)},
        follows="chi",
    ),
    AllOf(
        "chi-positive",
        "Chi is positive for every Q > 0.",
        [
            Inequality("in-x", r"(1-x)^2 - x \ln^2 x > 0", notation={"x": x}, where=["0 < x < 1"]),
            Inequality("in-Q", r"\chi > 0"),
        ],
        model=sajadieh_buyer,
    ),
]

APPENDIX_B = [
    AllOf(
        "g11-g12-joint",
        "The joint cost has the buyer's g11 and g12, and so the same first minor.",
        [
            Identity("g11", r"g_{11}", sp.Derivative(TC_J, r, r)),
            Identity("g12", r"g_{12}", sp.Derivative(TC_J, r, Q)),
        ],
    ),
    Derivative(
        "g22-joint",
        r"g_{22} = \frac{2D(A_b + A_v/n)}{Q^3} + \frac{(h_b + \pi)e^{-r\lambda/D}}{\lambda^2 Q^3} "
        r"\times [2D^2 - (D^2 + (D + \lambda Q)^2)e^{-Q\lambda/D}]",
        TC_J,
        [Q, Q],
        follows="8",
    ),
    Identity(
        "H-joint",
        r"|H| &= \frac{2D(A_b + A_v/n)(h_b + \pi)}{Q^4} [e^{-r\lambda/D} - e^{-(r+Q)\lambda/D}] \\ "
        r"&\quad + \frac{(h_b + \pi)^2 e^{-2r\lambda/D}}{\lambda^2 O^4} \chi",
        j11 * j22 - j12 * j21,
        readings={"O": "Q"},
        follows=["g11", "g22-joint", "g12"],
        derive=lambda g11, g22, g12: g11 * g22 - g12**2,
    ),
]
