"""LaTeX as MathML that wraps to the page's width, and in which nothing but mathematics can get through."""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_TAGS = {"mi", "mn", "mo", "mtext", "mspace", "mrow", "mfrac", "msqrt", "mroot", "mstyle", "mtable", "mtr", "mtd"}
_TAGS |= {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
_ATTRIBUTES = {"stretchy", "fence", "form", "mathvariant", "mathcolor", "width", "accent", "linethickness"}
_PLAIN_VALUE = re.compile(r"[\w.-]+")
_ROWS = ("mrow", "msqrt", "mtd", "mstyle")
_BREAKS_BEFORE = set("+−-=<>≤≥≈≅∧∨")
_OPENERS, _CLOSERS = set("([{"), set(")]}")
_LAYOUT = re.compile(r"\\(?:begin|end)\{(?:aligned|split|align\*?)\}")
# In characters: a row wider than this may wrap.
_WIDE = 16


def typeset(latex: str) -> Markup:
    """Text that is no LaTeX is shown as it is."""
    if _LAYOUT.search(latex):
        latex = re.sub(r"\\\\|&", " ", _LAYOUT.sub(" ", latex))
    try:
        root = convert_to_element(latex)
    except Exception:  # the converter has no common class for its errors
        return Markup("<code>{}</code>").format(latex)
    return Markup(f'<div class="formula"><math displaystyle="true">{_row(list(root), 0)}</math></div>')


def _element(element: Element, depth: int, may_wrap: bool = True) -> str:
    tag = element.tag if element.tag in _TAGS else "mrow"
    allowed = {
        key: value for key, value in element.attrib.items() if key in _ATTRIBUTES and _PLAIN_VALUE.fullmatch(value)
    }
    if tag == "mo" and _text(element) in _OPENERS | _CLOSERS | {"/"}:
        allowed = {"stretchy": "false", "lspace": "0", "rspace": "0"} | allowed
    if tag in _ROWS and may_wrap:
        inner = _row(list(element), depth + (tag != "mrow"))
    else:
        is_script = tag.startswith(("msub", "msup", "munder", "mover"))
        parts = (_element(child, depth, may_wrap and not (is_script and index)) for index, child in enumerate(element))
        inner = "".join(parts) if len(element) else escape(_text(element))
    attributes = "".join(f' {key}="{value}"' for key, value in allowed.items())
    return f"<{tag}{attributes}>{inner}</{tag}>"


def _row(children: list[Element], depth: int) -> str:
    """A wide row becomes a flexible box of its terms, between the brackets that stretch around it."""
    if len(children) > 2 and children[0].get("fence") and children[-1].get("fence"):
        return _element(children[0], depth) + _row(children[1:-1], depth + 1) + _element(children[-1], depth)
    if len(children) < 2 or sum(map(_width, children)) <= _WIDE:
        return "".join(_element(child, depth) for child in children)
    terms: list[list[Element]] = [[]]
    for child in children:
        is_sign = _text(child) in _BREAKS_BEFORE
        is_full = sum(map(_width, [*terms[-1], child])) > _WIDE and len(terms[-1]) > 1 and _text(child) not in _CLOSERS
        if terms[-1] and (is_sign or (is_full and _text(terms[-1][-1]) not in _OPENERS)):
            terms.append([Element("mi")] if is_sign else [])  # an empty operand keeps the sign's spacing
        terms[-1].append(child)
    boxes = (f"<mrow>{''.join(_element(child, depth + 1) for child in term)}</mrow>" for term in terms)
    return f'<mrow class="terms" style="--depth:{depth}">{"".join(boxes)}</mrow>'


def _text(element: Element) -> str:
    return unescape(element.text or "")


def _width(element: Element) -> float:
    widths = [_width(child) for child in element]
    if not widths:
        return len(_text(element)) * (1.6 if _text(element) in _BREAKS_BEFORE else 1)
    if element.tag in ("mfrac", "mtable"):
        return max(widths)
    return widths[0] + 0.7 * max(widths[1:], default=0) if element.tag.startswith(("msub", "msup")) else sum(widths)
