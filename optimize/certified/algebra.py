"""Sums of monomials with exact coefficients. A monomial is a product of rational powers of atoms.

Like terms cancel exactly in this form, which is what lets a cost be bounded on an unbounded box.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import fmpq

Exponent = int | Fraction
Sum = dict["Monomial", fmpq]


@dataclass(eq=False)
class Atom:
    """A variable (`sp.Symbol`), a bracket (`sp.Add`), a named constant, or a function of sums."""

    function: Any
    arguments: tuple[Sum, ...]
    order: int
    """A variable's place in a box; otherwise it only fixes the order of factors."""
    variables: frozenset[int]
    is_positive: bool
    is_nonnegative: bool


@dataclass(eq=False)
class Monomial:
    factors: tuple[tuple[Atom, Exponent], ...]
    order: int
    variables: frozenset[int]
    products: dict["Monomial", tuple["Monomial", fmpq]] = field(default_factory=dict, repr=False)

    @property
    def is_positive(self) -> bool:
        return all(atom.is_positive for atom, _ in self.factors)


def plus(*sums: Sum) -> Sum:
    result: Sum = {}
    for terms in sums:
        for monomial, coefficient in terms.items():
            result[monomial] = result[monomial] + coefficient if monomial in result else coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def scaled(terms: Sum, factor: fmpq | int) -> Sum:
    return {monomial: coefficient * factor for monomial, coefficient in terms.items()} if factor else {}


def minus(left: Sum, right: Sum) -> Sum:
    return plus(left, scaled(right, -1))


def variables_of(*sums: Sum) -> frozenset[int]:
    return frozenset().union(*(monomial.variables for terms in sums for monomial in terms))


def as_number(terms: Sum) -> fmpq | None:
    return None if any(monomial.factors for monomial in terms) else sum(terms.values(), fmpq(0))


def is_positive(terms: Sum) -> bool:
    """Evidently so, term by term."""
    signs_agree = all(c > 0 and all(atom.is_nonnegative for atom, _ in m.factors) for m, c in terms.items())
    return signs_agree and any(monomial.is_positive for monomial in terms)


def key_of(terms: Sum) -> frozenset[tuple[Monomial, int, int]]:
    return frozenset((monomial, int(c.p), int(c.q)) for monomial, c in terms.items())


def as_fmpq(exponent: Exponent) -> fmpq:
    return fmpq(exponent.numerator, exponent.denominator)


class Algebra:
    """Makes each atom and monomial once, so that they compare by identity."""

    def __init__(self) -> None:
        self.variables: list[Atom] = []
        self._atoms: dict[Any, Atom] = {}
        self._monomials: dict[Any, Monomial] = {}
        self.squares: dict[frozenset, tuple[Sum, Sum]] = {}
        """Each square that was multiplied out, with the bracket that it came from."""
        self.one = self.monomial(())

    def variable(self, symbol: sp.Symbol) -> Sum:
        place = len(self.variables)
        signs = bool(symbol.is_positive), bool(symbol.is_nonnegative)
        self.variables.append(Atom(sp.Symbol, (), place, frozenset([place]), *signs))
        return self.term(self.variables[-1])

    def atom(self, function: Any, *arguments: Sum, positive: bool = False) -> Atom:
        key = (function, *map(key_of, arguments))
        if key not in self._atoms:
            order = -1 - len(self._atoms)
            self._atoms[key] = Atom(function, arguments, order, variables_of(*arguments), positive, positive)
        return self._atoms[key]

    def number(self, value: fmpq | int) -> Sum:
        return {self.one: fmpq(value)} if value else {}

    def term(self, atom: Atom, exponent: Exponent = 1) -> Sum:
        return {self.monomial([(atom, exponent)]): fmpq(1)}

    def monomial(self, factors: Iterable[tuple[Atom, Exponent]]) -> Monomial:
        """Exponentials merge into one, so that a quotient of two of them neither overflows nor is overestimated."""
        powers: dict[Atom, Exponent] = {}
        for atom, exponent in factors:
            powers[atom] = powers.get(atom, 0) + exponent
        exponentials = [atom for atom in powers if atom.function is sp.exp]
        if len(exponentials) > 1 or (exponentials and powers[exponentials[0]] != 1):
            argument = plus(*(scaled(atom.arguments[0], as_fmpq(powers.pop(atom))) for atom in exponentials))
            if argument:
                powers[self.atom(sp.exp, argument, positive=True)] = 1
        kept = ((atom, int(p) if p.denominator == 1 else p) for atom, p in powers.items() if p)
        key = tuple(sorted(kept, key=lambda factor: factor[0].order))
        if key not in self._monomials:
            variables = frozenset().union(*(atom.variables for atom, _ in key))
            self._monomials[key] = Monomial(key, len(self._monomials), variables)
        return self._monomials[key]

    def product(self, left: Monomial, right: Monomial) -> Monomial:
        return self.monomial(left.factors + right.factors)

    def raised(self, monomial: Monomial, exponent: Exponent) -> Monomial:
        return self.monomial((atom, power * exponent) for atom, power in monomial.factors)

    def times(self, left: Sum, right: Sum) -> Sum:
        result: Sum = {}
        for first, size in left.items():
            for second, other_size in right.items():
                if second not in first.products:
                    first.products[second] = self._without_whole_powers(self.product(first, second))
                monomial, factor = first.products[second]
                result[monomial] = result.get(monomial, 0) + factor * size * other_size
        return plus(result)

    def _without_whole_powers(self, monomial: Monomial) -> tuple[Monomial, fmpq]:
        """The whole powers of each number under a root go to the coefficient, so that sqrt(2)**2 cancels 2."""
        factor, removed = fmpq(1), []
        for atom, exponent in monomial.factors:
            is_root = atom.function is sp.Add and 0 < abs(exponent // 1) <= 8
            if is_root and (number := as_number(atom.arguments[0])):
                factor *= number ** (exponent // 1)
                removed.append((atom, -(exponent // 1)))
        return self.monomial([*monomial.factors, *removed]) if removed else monomial, factor

    def over(self, terms: Sum, monomial: Monomial) -> Sum:
        return self.times(terms, {self.raised(monomial, -1): fmpq(1)})

    def as_square(self, terms: Sum) -> Sum:
        """A multiple of a known square with its bracket restored, since its range is then exact."""
        for expanded, base in self.squares.values():
            if len(expanded) == len(terms):
                first = leading(expanded)
                for monomial, coefficient in terms.items():
                    multiple = self.over({monomial: coefficient / expanded[first]}, first)
                    has_no_pole = all(atom.is_positive or not atom.variables for m in multiple for atom, _ in m.factors)
                    if has_no_pole and self.times(multiple, expanded) == terms:
                        return self.times(multiple, self.term(self.atom(sp.Add, base), 2))
        return terms

    def content(self, terms: Mapping[Monomial, fmpq]) -> Monomial:
        """The lowest power of each positive variable. Dividing by it keeps the sign and clears denominators."""
        powers = [dict(monomial.factors) for monomial in terms]
        positive = [atom for atom in self.variables if atom.is_positive]
        return self.monomial((atom, min((own.get(atom, 0) for own in powers), default=0)) for atom in positive)

    def primitive(self, terms: Sum) -> tuple[fmpq, Monomial, Sum]:
        """A positive number, a positive monomial and the sum that is left, which is the same for all multiples."""
        content = self.content(terms)
        rest = self.over(terms, content)
        size = abs(rest[leading(rest)])
        return size, content, scaled(rest, 1 / size)


def leading(terms: Sum) -> Monomial:
    return max(terms, key=lambda monomial: (bool(monomial.variables), monomial.order))
