"""The variables of formulas that come with no notation. The rules are in docs/formulas.md."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from lotproof.symbolic.reading.binding import find_bindings
from lotproof.symbolic.reading.builtins import CONSTANTS, FORM_OF, FUNCTION_OF, KEYWORDS, ONLY_IF_CALLED
from lotproof.symbolic.reading.errors import FormulaError
from lotproof.symbolic.reading.formula import check_length
from lotproof.symbolic.reading.glyphs import GREEK, RELATIONS, Glyph, bracket_depths, scan
from lotproof.symbolic.reading.notation import Notation, key_of

_GREEK = {*GREEK, "lam", "lamda"}
_RESERVED = {*FUNCTION_OF, *KEYWORDS, *CONSTANTS, "partial"} - {*ONLY_IF_CALLED, "e", "pi"}
_PROSE = {"as", "at", "be", "by", "in", "is", "of", "on", "so", "to"}


@dataclass(frozen=True)
class _Word:
    """A run of letters and their suffixes, with no space in it."""

    glyphs: tuple[Glyph, ...]
    text: str
    is_called: bool
    is_side: bool
    """Whether it is a whole side of a relation."""
    is_adrift: bool = False
    """Whether only a space parts it from another word."""

    @property
    def key(self) -> str:
        return "".join(glyph.text for glyph in self.glyphs)

    @property
    def name(self) -> str:
        printed = self.text[self.glyphs[0].start : self.glyphs[-1].end]
        if printed.isascii() and printed.isidentifier():
            return printed
        return "".join(_spelt(glyph.text) if glyph.kind == "suffix" else glyph.text for glyph in self.glyphs)

    @property
    def letters(self) -> list["_Word"]:
        starts = [index for index, glyph in enumerate(self.glyphs) if glyph.kind == "letter"]
        ends = [*starts[1:], len(self.glyphs)]
        return [
            _Word(self.glyphs[start:end], self.text, self.is_called and end == ends[-1], False)
            for start, end in zip(starts, ends, strict=True)
        ]

    @property
    def is_builtin(self) -> bool:
        return self.key in _RESERVED or (self.key in FORM_OF and self.is_called)

    def error(self, problem: str) -> FormulaError:
        return FormulaError(problem, self.text, self.glyphs[0].start)


def find_variables(texts: Sequence[str], declared: Iterable[str] = (), functions: Collection[str] = ()) -> list[str]:
    """The names that `texts` use, `pi` and `e` among them, after those already `declared`.

    A name that is only ever followed by a bracket is taken for a function: a built-in one, or one of `functions`.
    """
    names = {key_of(name): name for name in declared}
    known = set(names)
    words = [word for text in texts for word in _words(text)]
    sides = {word.key for word in words if word.is_side and not _is_latex(word.text)}
    uses = [use for word in words for use in _pieces(word, known | sides) if not use.is_builtin]
    letters = {use.key for use in uses if len(use.letters) == 1} | known | {"e"}
    variables: list[_Word] = []
    for use in uses:
        is_product = len(use.letters) > 1 and all(letter.key in letters for letter in use.letters)
        if use.key in known or _is_greek(use):
            variables.append(use)
        elif not is_product:
            is_english = use.key in _PROSE or (len(use.letters) > 2 and use.name.isalpha() and use.name.islower())
            if is_english and use.is_adrift and use.key not in sides:
                raise use.error(f"`{use.name[:40]}` is not a word that lotproof reads: if it is a variable, write *")
            variables.append(use)
        elif not re.search(r"(?<!\*)\*(?!\*)", use.text):
            variables += use.letters
        elif use.key in sides:
            variables.append(use)
        else:
            product = "*".join(letter.name for letter in use.letters)
            raise use.error(f"{use.name} is ambiguous: write {product}, or give the variable another name")
    plain = known | {use.key for use in variables if not use.is_called} | {"e", "pi"}
    for use in variables:
        if use.key in plain:
            names.setdefault(use.key, use.name)
        elif use.key not in FUNCTION_OF and use.key not in functions:
            name = use.name[:40]
            raise use.error(f"{name} is not a known function such as exp, ln or erf: for a product write {name}*(...)")
    return list(names.values())


def _spelt(suffix: str) -> str:
    return {"'": "'", "*": "^*"}.get(suffix, f"_{suffix}" if suffix.isalnum() else f"_{{{suffix}}}")


def _is_latex(text: str) -> bool:
    return "\\" in text or "{" in text


def _is_greek(word: _Word) -> bool:
    return "".join(glyph.text for glyph in word.glyphs if glyph.kind == "letter") in _GREEK


def _pieces(word: _Word, declared: set[str]) -> list[_Word]:
    """In LaTeX each letter is a name. In plain text each word is, until it is found to be a product."""
    is_spelt_out = word.key in declared or word.key in _RESERVED or word.key in FUNCTION_OF or _is_greek(word)
    has_symbols = any(len(glyph.text) > 1 for glyph in word.glyphs if glyph.kind == "letter")
    if not has_symbols and (is_spelt_out or not _is_latex(word.text)):
        return [word]
    for letter in word.letters:
        head = letter.glyphs[0]
        is_command = re.fullmatch(r"\\[A-Za-z]+", word.text[head.start : head.end])
        if is_command and head.text not in _GREEK and head.text not in _RESERVED and head.text != "ell":
            raise letter.error(f"\\{head.text[:40]} is not a command that lotproof reads")
    return word.letters


def _is_operand(glyphs: list[Glyph], index: int) -> bool:
    return 0 <= index < len(glyphs) and glyphs[index].kind in ("letter", "suffix")


def _words(text: str) -> list[_Word]:
    check_length(text)
    if not _is_latex(text) and (slope := re.search(r"\bd[A-Za-z]?\s*/\s*d[A-Za-z]\b", text)):
        raise FormulaError(
            "this is ambiguous: write diff(f, x) for a derivative, or * in a product", text, slope.start()
        )
    glyphs = scan(text)
    # The d of an integral's dx is no variable.
    for index in find_bindings(glyphs, bracket_depths(glyphs, text), Notation(), text).differentials:
        glyphs[index] = replace(glyphs[index], kind="sign")
    marks = ["=", *(glyph.text if glyph.kind == "sign" else "" for glyph in glyphs), "="]
    starts = [
        index
        for index, glyph in enumerate(glyphs)
        if glyph.kind == "letter" and (not index or glyph.spaced or glyphs[index - 1].kind not in ("letter", "suffix"))
    ]
    words = []
    for start in starts:
        end = start + 1
        while end < len(glyphs) and glyphs[end].kind in ("letter", "suffix") and not glyphs[end].spaced:
            end += 1
        before, after = marks[start], marks[end + 1]
        is_side = before in RELATIONS and after in RELATIONS
        is_adrift = _is_operand(glyphs, start - 1) or _is_operand(glyphs, end)
        words.append(_Word(tuple(glyphs[start:end]), text, after in ("(", "["), is_side, is_adrift))
    return words
