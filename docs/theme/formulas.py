"""A hook for MkDocs that turns LaTeX into MathML, which browsers draw without any script."""

import html
import re

from latex2mathml.converter import convert

_FORMULA = re.compile(r'(<(span|div) class="arithmatex">)\\[(\[](.*?)\\[)\]](</\2>)', re.DOTALL)


def _as_mathml(formula: re.Match[str]) -> str:
    opening, tag, latex, closing = formula.groups()
    display = "block" if tag == "div" else "inline"
    return opening + convert(html.unescape(latex), display=display) + closing


def on_page_content(content: str, **_: object) -> str:
    return _FORMULA.sub(_as_mathml, content)
