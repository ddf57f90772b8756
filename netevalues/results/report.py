"""Results as words, HTML and JSON types. Users' text stays text in each."""

import html
import math
import textwrap
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netevalues._utils.notes import UNCODED, as_note
from netevalues._utils.wording import label_words
from netevalues.engine import Table

if TYPE_CHECKING:
    import pandas as pd

Row = tuple[str, str]

WHERE_CODES_ARE = "The manual's page on cautions (docs/cautions.md) explains each code in brackets."
_WIDTH = 96


def evalue_words(log_evalue: float) -> str:
    """An e-value to three digits, even past the range of a float."""
    if abs(log_evalue) < 700 or not math.isfinite(log_evalue):
        return f"{math.exp(log_evalue):.3g}"
    return f"10^{log_evalue / math.log(10):.1f}"


def ratio_words(ratio: float) -> str:
    """A ratio to three digits, or to as many as tell it from 1."""
    if not math.isfinite(ratio):
        return "infinite" if ratio > 0 else "undefined"
    close = -math.log10(abs(ratio - 1)) if ratio != 1 else 0
    return f"{ratio:,.0f}" if 100 <= ratio < 1e6 else f"{ratio:.{max(3, 2 + math.ceil(close))}g}"


def percent_words(share: float) -> str:
    """A share as a percentage, to three digits."""
    return f"{100 * share:.3g} %"


def evidence_words(log_evalue: float) -> str:
    """Both ln e and e."""
    return f"ln e = {log_evalue:.2f} (e = {evalue_words(log_evalue)})"


def verdict_words(rejected: bool, alpha: float) -> str:
    """What rejecting, or not rejecting, means."""
    if rejected:
        return f"The null is rejected at level {alpha:g}: the evidence reached {1 / alpha:g}."
    return (
        f"The null is not rejected at level {alpha:g}, which needs e >= {1 / alpha:g}. "
        "A small e-value does not prove the null: more data may still reject it."
    )


def with_its_code(caution: str) -> str:
    """A caution's words, and the code under which the manual explains it."""
    code = as_note(caution).code
    return caution if code == UNCODED else f"{caution} [{code}]"


def caution_rows(cautions: Sequence[str]) -> list[Row]:
    """A row for each caution, and then one that says where to look up their codes."""
    shown = [with_its_code(caution) for caution in cautions]
    pointer = [("Look up", WHERE_CODES_ARE)] if shown != list(cautions) else []
    return [*(("Caution", text) for text in shown), *pointer]


def printable(text: str) -> str:
    """Spell out control characters, so that a label cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def cell_words(value: Any, digits: int = 6) -> str:
    """A cell of a table, empty where there is no value."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        whole = 10**digits <= abs(value) < 1e15
        return "" if math.isnan(value) else f"{value:.0f}" if whole else f"{value:.{digits}g}"
    return "" if value is None else printable(label_words(value))


def as_text(title: str, rows: Sequence[Row]) -> str:
    """A title over two aligned columns."""
    indent = max(len(name) for name, _ in rows) + 4
    lines = [
        textwrap.fill(
            printable(text),
            _WIDTH,
            initial_indent=f"  {printable(name)}".ljust(indent),
            subsequent_indent=" " * indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for name, text in rows
    ]
    return "\n".join([title, *lines])


def as_html(title: str, rows: Sequence[Row], folded: Sequence[Row] = ()) -> str:
    """The same as a table for notebooks, over any `folded` rows that a click shows.

    Its classes stop MathJax from reading labels as TeX.
    """
    left = 'style="text-align:left"'
    body = "".join(
        f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(text)}</td></tr>"
        for name, text in rows
    )
    caption = title and f"<caption {left}><b>{html.escape(title)}</b></caption>"
    table = f'<table class="tex2jax_ignore mathjax_ignore">{caption}{body}</table>'
    more = f"<details><summary>Details</summary>{as_html('', folded)}</details>" if folded else ""
    return table + more


def plain(value: Any) -> Any:
    """A number or label as strict JSON: tuples become lists, NaN and ±inf None, the rest text."""
    if type(value) in (bool, int, str):
        return value
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value if value is None or type(value) in (bool, int, str) else str(value)


def _plain_column(column: "pd.Series | pd.Index") -> list[Any]:
    values = column.to_numpy()
    is_plain = values.dtype.kind in "biuf" and np.isfinite(values).all()
    return values.tolist() if is_plain else plain(column.tolist())


def plain_records(frame: "pd.DataFrame", kind: str) -> dict[str, list[dict[str, Any]]]:
    """A table as strict JSON under the plural of `kind`: an object for each row."""
    names = [kind, *frame.columns]
    columns = (_plain_column(x) for x in (frame.index, *(x for _, x in frame.items())))
    return {f"{kind}s": [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]}


def plain_cautions(cautions: Sequence[str]) -> dict[str, list[str]]:
    """The words of each caution and its code, as strict JSON."""
    return {"cautions": plain(cautions), "caution_codes": [as_note(x).code for x in cautions]}


def plain_table(table: Table | None) -> dict[str, list[Any]]:
    """A table as strict JSON. The keys are there even if the table is not."""
    if table is None:
        return {"ones": [], "sizes": [], "labels": []}
    return {
        "ones": table.ones.tolist(),
        "sizes": table.sizes.tolist(),
        "labels": [plain(label) for label in table.labels],
    }


def plain_partition(partition: Mapping[Hashable, Hashable]) -> dict[str, list[Any]]:
    """A partition as strict JSON: two lists, since JSON's keys can only be text."""
    return {"nodes": plain(list(partition)), "groups": plain(list(partition.values()))}
