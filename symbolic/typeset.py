"""Expressions as plain text, and in LaTeX with symbols as papers print them: hv as h_v, lam as lambda."""

import re

import sympy as sp
from sympy.printing.latex import LatexPrinter, greek_letters_set
from sympy.printing.printer import Printer

_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")
_GREEK = {name: name for name in (*greek_letters_set, *_CAPITALS) if name != "omicron"}
_GREEK |= {"lam": "lambda", "lamda": "lambda"}
_SUBSCRIPTED = (r"([^_]+)_(.+)", r"([A-Za-z])([a-z]\d?)", r"([A-Za-z]+)(\d+)")


def latex(expression: sp.Basic) -> str:
    return str(_Printer({"ln_notation": True}).doprint(expression))


def plain(expression: sp.Basic) -> str:
    """Beside a symbol named pi, the constant is written PI."""
    clashes = any(symbol.name == "pi" for symbol in expression.atoms(sp.Symbol))
    return str(_PlainPrinter("PI" if clashes else "pi").doprint(expression)).replace("**", "^")


def symbol_latex(name: str) -> str:
    for pattern in () if name in _GREEK else _SUBSCRIPTED:
        if match := re.fullmatch(pattern, name):
            head, subscript = match.groups()
            plain = subscript.isascii() and subscript.isalnum() and subscript not in _GREEK
            return f"{_word(head)}_{{{subscript if plain else _word(subscript)}}}"
    return _word(name)


def text_latex(text: str) -> str:
    """Users' text as LaTeX text: whatever could be markup is dropped or escaped."""
    return r"\text{" + re.sub(r"[^\w ,.()+-]", " ", text).replace("_", r"\_") + "}"


def _word(word: str) -> str:
    if word in _GREEK:
        return "\\" + _GREEK[word]
    return word if len(word) == 1 and word.isalnum() else text_latex(word)


class _PositiveFirst(Printer):
    def _as_ordered_terms(self, expression: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """1 - D/P, not -D/P + 1."""
        terms = list(super()._as_ordered_terms(expression, order))
        first = next((index for index, term in enumerate(terms) if not term.as_coeff_Mul()[0].is_negative), 0)
        return [terms.pop(first), *terms]


class _PlainPrinter(_PositiveFirst, sp.StrPrinter):
    def __init__(self, name_of_pi: str) -> None:
        super().__init__()
        self._name_of_pi = name_of_pi

    def _print_Pi(self, constant: sp.Expr) -> str:
        return self._name_of_pi

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return str(symbol.name)

    def _print_Derivative(self, slope: sp.Derivative) -> str:
        order = f"^{slope.derivative_count}" if slope.derivative_count > 1 else ""
        below = " ".join(f"d{x}^{count}" if count > 1 else f"d{x}" for x, count in slope.variable_count)
        above = self._print(slope.expr) if slope.expr.is_Symbol else f"({self._print(slope.expr)})"
        return f"(d{order}{above}/{below})"

    def _print_Equality(self, equation: sp.Eq) -> str:
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"


class _Printer(_PositiveFirst, LatexPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return symbol_latex(symbol.name)

    _print_RandomSymbol = _print_Symbol

    def _print_Pi(self, constant: sp.Expr) -> str:
        # Upright, since these papers use the italic letter for a shortage cost.
        return r"\mathrm{\pi}"
