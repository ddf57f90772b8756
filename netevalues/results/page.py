"""A result as one HTML page, which loads nothing and keeps users' text as text."""

import base64
import html
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from netevalues._utils.errors import InputError, MissingDependencyError
from netevalues._utils.writing import write_whole
from netevalues.provenance.origin import PathLike

from . import report
from .plotting.saving import Draw, image_bytes

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 100  # of a table: two printed pages
_LONGEST_CELL, _LONGEST_UNBROKEN = 250, 24  # characters
_CROWDED = 10  # columns, past which the type is smaller
_LOGS = ("log_evalue", "running_log_evalue")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff; max-width: 50rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: .5rem }
h2 { font-size: 1.1rem; margin: 2rem 0 .5rem; border-bottom: 1px solid #ccc; break-after: avoid }
.finding { font-size: 1.2rem; margin-top: 0 }
.caution { border-left: 4px solid #D55E00; background: #fdf1e7; padding: .5rem .8rem }
.methods { user-select: all }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .25rem 1.2rem }
dt { font-weight: 600 } dd { margin: 0 }
figure { margin: 1.5rem 0 } img { max-width: 100% }
figcaption, .aside, .look-up { color: #555; font-size: .9rem }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums }
th, td { padding: .2em .55em; vertical-align: top; border-bottom: 1px solid #e3e3e3;
  text-align: right; overflow-wrap: normal }
td { white-space: nowrap } .text { text-align: left } .crowded { font-size: .72rem }
td.long { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 10em }
figure, tr, .caution { break-inside: avoid }
@media print { body { font-size: 10.5pt; margin: 0; max-width: none } table { font-size: 8pt }
  .crowded { font-size: 6.5pt }
  img { max-height: 11cm } .wide { overflow: visible } }
"""


@dataclass(frozen=True, kw_only=True)
class Page:
    """What a report holds.

    `figures` go by their captions and `tables` by their headings. `notes` are on the input.
    """

    title: str
    finding: str | None
    cautions: Sequence[str]
    rows: Sequence[report.Row]
    ladder: "pd.DataFrame | None" = None
    figures: Mapping[str, Draw]
    tables: Mapping[str, "pd.DataFrame"]
    notes: Sequence[str]
    methods: str

    def as_html(self) -> str:
        """The whole document."""
        body = [_element("h1", self.title)]
        body += [_element("p", self.finding, "finding")] if self.finding else []
        for name, text in report.caution_rows(self.cautions):
            body += [_element("p", f"{name}: {text}", name.lower().replace(" ", "-"))]
        facts = "".join(_element("dt", name) + _element("dd", text) for name, text in self.rows)
        body += [f"<dl>{facts}</dl>"]
        if self.ladder is not None:
            body += [_element("h2", "The nulls, from narrowest to widest"), _table(self.ladder)]
        body += _figures(self.figures)
        if self.notes:
            notes = "".join(_element("li", note) for note in self.notes)
            body += [_element("h2", "How the input was read"), f"<ul>{notes}</ul>"]
        body += [_element("h2", "Methods"), _element("p", self.methods, "methods")]
        for heading, frame in self.tables.items():
            body += [_element("h2", heading), _table(frame)] if len(frame) else []
        head = (
            '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
            f"{_element('title', self.title)}<style>{_STYLE}</style>"
        )
        opening = f'<!DOCTYPE html>\n<html lang="en">\n<head>{head}</head><body>'
        return "\n".join([opening, *body, "</body></html>\n"])

    def save(self, path: PathLike) -> None:
        """Write the page, in place of any file at `path`."""
        text = self.as_html()
        try:
            write_whole({Path(path).expanduser(): text.encode()})
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}; check the path") from None


def _element(tag: str, text: str, kind: str = "") -> str:
    attribute = kind and f' class="{kind}"'
    return f"<{tag}{attribute}>{html.escape(report.printable(text))}</{tag}>"


def _figures(figures: Mapping[str, Draw]) -> list[str]:
    """Bitmaps, whose size does not grow with the data."""
    parts = []
    for caption, draw in figures.items():
        try:
            image = image_bytes(draw, "png")
        except MissingDependencyError as error:
            warnings.warn(f"The report has no figures: {error}.", stacklevel=5)
            return [_element("p", f"This report has no figures: {error}.", "aside")]
        source = f"data:image/png;base64,{base64.b64encode(image).decode()}"
        picture = f'<img src="{source}" alt="{html.escape(report.printable(caption))}">'
        parts.append(f"<figure>{picture}{_element('figcaption', caption)}</figure>")
    return parts


def _table(frame: "pd.DataFrame") -> str:
    """The whole table, or if it is long the rows with the most evidence, or else its ends."""
    cut, count, half = "", len(frame), _MOST_ROWS // 2
    if count > _MOST_ROWS:
        if "reject" in frame:
            frame, which = frame.nlargest(_MOST_ROWS, "log_evalue"), "with the most evidence"
        else:
            frame, which = frame.iloc[[*range(half), *range(-half, 0)]], "at either end"
        cut = _element("p", f"Of {count:,} rows, these are the {_MOST_ROWS} {which}.", "aside")
    columns = [frame.index, *(column for _, column in frame.items())]
    kinds = ["" if column.dtype.kind in "iuf" else "text" for column in columns]
    names = (str(x.name or "").replace("log_evalue", "ln e").replace("_", " ") for x in columns)
    lines = [f"<thead><tr>{''.join(map(partial(_element, 'th'), names, kinds))}</tr></thead>"]
    logs = {name: frame[name].map("{:.2f}".format) for name in _LOGS if name in frame}
    for row in frame.assign(**logs).itertuples(name=None):
        lines.append(f"<tr>{''.join(map(_cell, row, kinds))}</tr>")
    crowded = ' class="crowded"' if len(columns) > _CROWDED else ""
    return f'{cut}<div class="wide"><table{crowded}>{"".join(lines)}</table></div>'


def _cell(value: object, kind: str) -> str:
    text = report.cell_words(value, digits=4)
    text = text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
    return _element("td", text, "long" if len(text) > _LONGEST_UNBROKEN else kind)
