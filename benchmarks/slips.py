"""Single slips planted in the text of a formula. This shares no code with the search that is to mend them."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lotproof.symbolic.reading import Formula, FormulaError, read_formula
from lotproof.symbolic.reading.tree import Node


@dataclass(frozen=True)
class Slip:
    kind: str
    formula: Formula


class _Text:
    def __init__(self, formula: Formula, chance: random.Random) -> None:
        self.formula, self.text, self.chance = formula, formula.text, chance
        self.nodes = list(_parts(formula.trees[0]))
        self.names = sorted({formula.source(node) for node in self.of("name") if formula.values[node].free_symbols})

    def of(self, *kinds: str) -> list[Node]:
        return [node for node in self.nodes if node.kind in kinds]

    def within(self, kind: str) -> list[Node]:
        return [child for node in self.of(kind) for child in node.children]

    def put(self, start: int, end: int, new: str) -> str:
        return f"{self.text[:start]}{new}{self.text[end:]}"

    def swap(self, node: Node, new: str) -> str:
        return self.put(node.start, node.end, new)


def _parts(node: Node) -> Iterator[Node]:
    """Every node but the variables that a derivative, an integral, a sum or a limit is taken by."""
    yield node
    is_binding = node.kind in ("integral", "series", "limit", "at")
    for child in node.children[:1] if node.kind == "derivative" else node.children[is_binding:]:
        yield from _parts(child)


def _flipped_sign(t: _Text) -> list[str]:
    return [t.put(node.start, node.start + 1, "+" if node.label == "-" else "-") for node in t.of("signed")]


def _dropped_factor(t: _Text) -> list[str]:
    return [t.swap(node, "") for node in t.within("product") if node.kind in ("name", "number")]


def _spurious_constant(t: _Text) -> list[str]:
    return [t.put(node.start, node.start, f"{t.chance.choice([2, 2, 3, 4])}") for node in t.of("product")]


def _spurious_symbol(t: _Text) -> list[str]:
    return [t.put(node.end, node.end, f" {name} ") for node in t.of("product") for name in t.names]


def _swapped_symbol(t: _Text) -> list[str]:
    places = [node for node in t.of("name") if t.formula.source(node) in t.names]
    return [t.swap(node, f"{{{name}}}" if len(name) > 1 else name) for node in places for name in t.names]


def _wrong_number(t: _Text) -> list[str]:
    return [t.swap(node, t.chance.choice("1234")) for node in t.of("number")]


def _wrong_exponent(t: _Text) -> list[str]:
    powers = [node for node in t.of("power") if t.formula.values[node.children[1]].is_number]
    bare = [node for node in t.of("name") if node not in t.within("power")]
    changed = [t.put(node.children[0].end, node.end, t.chance.choice(["", "^{2}", "^{3}"])) for node in powers]
    return changed + [t.put(node.end, node.end, "^{2}") for node in t.chance.sample(bare, len(bare) // 4)]


def _missing_root(t: _Text) -> list[str]:
    roots = [node for node in t.of("call") if node.label == "sqrt"]
    return [t.swap(node, f"({t.formula.source(node.children[0])})") for node in roots]


def _dropped_term(t: _Text) -> list[str]:
    return [t.swap(node, "") for node in t.within("sum")]


def _doubled_term(t: _Text) -> list[str]:
    terms = [(node, t.formula.source(node)) for node in t.within("sum")]
    return [t.put(node.end, node.end, f" {text}" if node.kind == "signed" else f" + {text}") for node, text in terms]


def _misplaced_bracket(t: _Text) -> list[str]:
    """A bracket closes after an earlier term of the sum in it."""
    sums = [(node, node.children[0]) for node in t.of("group") if node.label != "{" and node.children[0].kind == "sum"]
    return [
        t.put(term.end, group.end, t.text[inner.end : group.end] + t.text[term.end : inner.end])
        for group, inner in sums
        for term in inner.children[:-1]
    ]


KINDS: dict[str, Callable[[_Text], list[str]]] = {
    plant.__name__.strip("_").replace("_", " "): plant
    for plant in (
        _flipped_sign,
        _dropped_factor,
        _spurious_constant,
        _spurious_symbol,
        _swapped_symbol,
        _wrong_number,
        _wrong_exponent,
        _missing_root,
        _dropped_term,
        _doubled_term,
        _misplaced_bracket,
    )
}


def planted(formula: Formula, seed: str) -> Iterator[Slip]:
    """One slip of each kind that the formula has room for, in random order. Each reads, as another expression."""
    chance = random.Random(seed)
    for kind in chance.sample(list(KINDS), len(KINDS)):
        texts = KINDS[kind](_Text(formula, chance))
        for text in chance.sample(texts, min(len(texts), 5)):
            try:
                slipped = read_formula(text, formula.notation)
            except FormulaError:
                continue
            if slipped.sides != formula.sides:
                yield Slip(kind, slipped)
                break
