"""Writing new pieces of a formula the way the rest of it is written."""

import re
from functools import cached_property

import sympy as sp

from lotproof.symbolic.reading import Formula
from lotproof.symbolic.reading.tree import Node

_QUOTED_LENGTH = 48


class Style:
    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.is_latex = bool(re.search(r"[\\{]", formula.text))
        self._power = "**" if "**" in formula.text else "^"
        self.times = " " if self.is_latex else "*"

    @cached_property
    def _spellings(self) -> dict[sp.Expr, sp.Symbol]:
        """A stand-in for each declared meaning, named as the formula prints it, or else as it was declared."""
        notation = self.formula.notation
        spellings = {meaning: notation.spellings[key] for key, meaning in reversed(notation.symbols.items())}
        printed = [node for node in self.formula.trees[0].walk() if node.kind == "name"]
        spellings |= {self.formula.values[node]: self.formula.source(node) for node in printed}
        if "pi" in notation.symbols:
            spellings.setdefault(sp.pi, r"\uppi")
        spellings.setdefault(sp.E, "exp(1)" if "e" in notation.symbols else "e")
        return {meaning: sp.Symbol(spelling) for meaning, spelling in spellings.items() if not meaning.is_Number}

    def write(self, expression: sp.Expr) -> str:
        named = expression.xreplace(self._spellings)
        if not self.is_latex:
            return sp.sstr(named).replace("**", self._power)
        return sp.latex(named, symbol_names={symbol: symbol.name for symbol in named.free_symbols}, ln_notation=True)

    def factor(self, expression: sp.Expr) -> str:
        """Like `write`, in brackets if a product would need them."""
        is_tight = expression in self._spellings or expression.is_Function or (expression.is_Integer and expression > 0)
        return self.write(expression) if is_tight else f"({self.write(expression)})"

    def exponent(self, value: sp.Expr) -> str:
        text = str(value)
        return f"^{{{text}}}" if self.is_latex else self._power + (text if text.isdigit() else f"({text})")

    def quote(self, node: Node) -> str:
        return excerpt(self.formula.source(node))


def excerpt(text: str) -> str:
    """A stretch of the formula for a phrase: on one line, without LaTeX's markup, and cut in the middle if long."""
    text = re.sub(r"\\(left|right|[bB]igg?)\b|\\\\|&|\\q?quad\b|\\[,;!]", "", text)
    text = re.sub(r"_\{(\w+)\}", r"_\1", re.sub(r"\\(times|cdot)\b", "*", text))
    pair = r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}"
    while "{" in text:
        simpler = re.sub(pair, lambda match: f" {_tight(match[1])}/{_tight(match[2])} ", text)
        if simpler == text:
            # Braces that are no half of a fraction become brackets.
            simpler = re.sub(r"(?<!frac)(?<!\})\{([^{}]*)\}", lambda match: f"({match[1].strip()})", text)
        if simpler == text:
            break
        text = simpler
    text = " ".join(re.sub(r"\^\((\w)\)", r"^\1", text).replace("\\", " ").split())
    text = re.sub(r"(?<=[(\[/_]) | (?=[)\]^])", "", text)
    half = _QUOTED_LENGTH // 2
    return text if len(text) <= _QUOTED_LENGTH + 5 else f"{text[:half]} ... {text[-half:]}"


def _tight(text: str) -> str:
    text = text.strip()
    return text if re.fullmatch(r"(\d+|\\[A-Za-z]+|[A-Za-z])(_\w+)?(\^\w)?", text) else f"({text})"
