"""A claim and its conditions as `prove` receives them, in text or sympy, read into relations over real variables."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from lotproof.symbolic.calculus import exact_numbers, sorted_symbols
from lotproof.symbolic.errors import InputError
from lotproof.symbolic.reading import Formula, FormulaError, Notation, read_formula
from lotproof.symbolic.reading.builtins import COMPARISONS, CONSTANTS
from lotproof.symbolic.reading.formula import check_length
from lotproof.symbolic.reading.glyphs import RELATIONS, bracket_depths, scan
from lotproof.symbolic.reading.notation import key_of
from lotproof.symbolic.reading.render import as_latex, as_text
from lotproof.symbolic.reading.variables import find_variables
from lotproof.symbolic.typeset import latex

Relation = str | sp.Basic

_WHOLE = r"integers?|whole(?: numbers?)?|(?:\\in|∈|in)\s*(?:\\mathbb\s*\{?Z\}?|ℤ|Z)"
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_KIND = re.compile(
    rf"(?P<name>\S{{1,80}})\s+(?:(?:is|are)\s+)?(?:an?\s+)?(?=\S)(?P<sign>{'|'.join(_SIGNS)})?\s*(?:(?P<whole>{_WHOLE})|real)?"
)


@dataclass(frozen=True)
class Written:
    """A relation as it was read."""

    text: str
    latex: str


@dataclass(frozen=True)
class Statement:
    links: tuple[sp.Rel, ...]
    """The claim: one relation, or one for each link of a chain."""
    requires: tuple[sp.Rel, ...]
    conditions: tuple[sp.Basic, ...]
    variables: tuple[sp.Symbol, ...]
    claim: Written
    where: tuple[Written, ...]
    formula: Formula | None
    """The claim as printed, if it came as text."""


def read_statement(claim: Relation, where: Relation | Iterable[Relation]) -> Statement:
    given = [where] if isinstance(where, str | sp.Basic | bool) else list(where)
    _check_type(claim, sp.Rel)
    for condition in given:
        _check_type(condition, sp.Rel | sp.And | sp.Or | sp.Not)
    texts, kinds = _conditions([condition for condition in given if isinstance(condition, str)])
    relations = [condition for condition in given if not isinstance(condition, str)]
    notation = _notation(claim, texts, relations, kinds)

    if isinstance(claim, str):
        formula = _read(claim, notation)
        links, requires, written = _links(formula), formula.requires, Written(as_text(formula), as_latex(formula))
    else:
        formula, links, requires = None, (_over_reals(claim, notation),), ()
        written = _written(links[0])
    read = [_read(text, notation) for text in texts]
    relations = [_over_reals(relation, notation) for relation in relations]
    conditions = [part for each in read for part in (*each.requires, *_links(each))] + relations
    echoes = [Written(as_text(each), as_latex(each)) for each in read] + list(map(_written, relations))
    variables = sorted_symbols(*links, *requires, *conditions)
    return Statement(links, requires, tuple(conditions), variables, written, tuple(echoes), formula)


def _check_type(relation: object, kinds: type) -> None:
    if isinstance(relation, bool):
        raise InputError(f"Python has already made this {relation}: write sympy.Eq(a, b) for a == b, or give text")
    if not isinstance(relation, str | kinds) and relation is not sp.true and relation is not sp.false:
        raise InputError(f"expected an equality or an inequality, as text or sympy, not {str(relation)[:80]}")


def _conditions(texts: list[str]) -> tuple[list[str], dict[str, bool]]:
    """Single relations, and for each name that is said to be of some kind, whether it is whole."""
    relations: list[str] = []
    kinds: dict[str, bool] = {}
    for text in texts:
        parts, waiting = list(_split(text)), []
        for first, second in pairwise(parts):
            if re.fullmatch(r"[0-9.]+\s*<=?\s*\w+", first) and re.fullmatch(r"\w+\s*<=?\s*[0-9.]+", second):
                raise InputError(f"`{first}, {second}` is ambiguous: give each variable its own chain, as in 0 < x < 1")
        for part in parts:
            glyphs = scan(part)
            relation = next((glyph for glyph in glyphs if glyph.kind == "sign" and glyph.text in RELATIONS), None)
            if relation:  # in `x, y > 0` the relation is about both
                relations += [*(f"{name} {part[relation.start :]}" for name in waiting), part]
            elif kind := _KIND.fullmatch(part):
                for name in [*waiting, kind["name"]]:
                    kinds[name] = kinds.get(name, False) or bool(kind["whole"])
                    relations += [f"{name} {_SIGNS[kind['sign']]} 0"] if kind["sign"] else []
            else:
                waiting.append(part)
                continue
            waiting = []
        if waiting:
            raise InputError(f"`{waiting[0][:80]}` is not a condition: write one such as x > 0, 0 < x < 1 or n integer")
    return relations, kinds


def _split(text: str) -> Iterator[str]:
    """The parts between commas, semicolons and `and`s that are outside all brackets."""
    check_length(text)
    glyphs = scan(text)
    outside = {glyph.start for glyph, depth in zip(glyphs, bracket_depths(glyphs, text), strict=True) if not depth}
    start = 0
    for separator in re.finditer(r"[,;]|\band\b|\\text\{\s*and\s*\}|\\land\b|\Z", text):
        if separator.start() in outside or not separator[0]:
            if part := text[start : separator.start()].strip():
                yield part
            start = separator.end()


def _notation(claim: Relation, texts: list[str], relations: list[sp.Basic], kinds: dict[str, bool]) -> Notation:
    given: dict[str, sp.Symbol] = {}
    for symbol in sorted_symbols(*relations, *([] if isinstance(claim, str) else [claim])):
        if given.setdefault(symbol.name, symbol) != symbol:
            raise InputError(f"two different symbols are named {symbol.name}: use the same one throughout")
    described = {name: find_variables([name.replace("\\", "")]) for name in kinds}
    for name, found in described.items():
        if len(found) != 1:
            raise InputError(f"`{name}` is not a variable: only a name can be integer, real or positive")
    declared = [*given, *(found[0] for found in described.values())]
    whole = {key_of(name) for name, is_whole in kinds.items() if is_whole}
    names = find_variables([*texts, claim] if isinstance(claim, str) else texts, declared)
    symbols = {}
    for name in names:
        if name in CONSTANTS and name not in declared and not _is_variable(name, texts):
            continue
        assumptions = given[name].assumptions0 if name in given else {}
        try:
            symbols[name] = sp.Symbol(name, **assumptions | {"integer" if key_of(name) in whole else "real": True})
        except ValueError:
            raise InputError(f"the symbol {name} is declared to be something other than a real number") from None
    return Notation(symbols)


def _is_variable(constant: str, conditions: list[str]) -> bool:
    """A condition that mentions pi makes it a variable. For e it takes one about e alone: `x > e` is common."""
    mentions = [
        set(re.findall(r"[^\W\d_]+", re.sub(r"\\(?!pi\b)\w+", " ", text.replace("π", " pi ")))) for text in conditions
    ]
    return any(constant in words if constant == "pi" else words == {constant} for words in mentions)


def _read(text: str, notation: Notation) -> Formula:
    formula = read_formula(text, notation)
    if not formula.relations:
        raise FormulaError("this is an expression: compare it with another by =, <, <=, >, >= or !=", text, len(text))
    if "~" in formula.relations:
        raise InputError("an approximation cannot be proved: state a bound, such as |a - b| <= 1e-3")
    if any(side.is_infinite for side in formula.sides[1:-1]) or all(side.is_infinite for side in formula.sides):
        raise InputError("infinity can only end a chain, as in 0 < x < oo")
    return formula


def _links(formula: Formula) -> tuple[sp.Rel, ...]:
    links = []
    for relation, (left, right) in zip(formula.relations, pairwise(formula.sides), strict=True):
        # With infinity on one side there is nothing to prove, so sympy's own answer will do.
        links.append(COMPARISONS[relation](left, right, evaluate=bool(left.is_infinite or right.is_infinite)))
    return tuple(link for link in links if link is not sp.true) or (sp.true,)


def _over_reals(relation: sp.Basic, notation: Notation) -> sp.Basic:
    real = {symbol: notation.symbols[key_of(symbol.name)] for symbol in relation.free_symbols}
    if not relation.is_Relational:
        return exact_numbers(relation.xreplace(real))
    return relation.func(*(exact_numbers(side.xreplace(real)) for side in relation.args), evaluate=False)


def _written(relation: sp.Basic) -> Written:
    text = f"{relation.lhs} {relation.rel_op.replace('==', '=')} {relation.rhs}" if relation.is_Relational else relation
    return Written(str(text).replace("**", "^"), latex(relation))
