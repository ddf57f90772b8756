"""UCINET's DL language: full and half matrices, edge lists and node lists, of one mode or two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.names import as_index, check_unique
from netevalues._utils.notes import caution
from netevalues._utils.wording import count_of, listed, quoted
from netevalues.io.columns.cells import is_number, text_as_names
from netevalues.io.source import Source
from netevalues.networks.adapters.inputs.matrices import from_values
from netevalues.networks.detect.checks import mutual_share
from netevalues.networks.readers.records import (
    Grid,
    Network,
    NetworkOptions,
    choose_relation,
    declared_count,
)

Entry = tuple[int, int, float, int]  # the row, the column, the value, and which matrix it is in

_FORMATS = {
    **{"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"},
    **{"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"},
}
_TOKEN = re.compile(r'"([^"\n]*)"|([^\s,="]+)')
_DATA = re.compile(r"\bdata[ \t]*:", re.IGNORECASE)
_PHRASE = re.compile(
    r"\b(?:(row|col|column|matrix|level)[ \t]+)?labels[ \t]*"
    r"(?:(embedded)\b[ \t]*:?|:|=[ \t]*(embedded))"
    r"|\b(n|nr|nc|nm|format|diagonal)"
    r"(?:[ \t]*=\s*|[ \t]+(?=\d|absent|present|full|edge|node|upper|lower))(\w+)",
    re.IGNORECASE,
)


@dataclass
class _Side:
    """The rows or the columns: how many there are, and the labels met so far."""

    size: int
    embedded: bool
    labels: list[str]
    places: dict[str, int] = field(init=False)

    def __post_init__(self) -> None:
        if self.labels and len(self.labels) != self.size:
            raise InputError(f"it declares {self.size} nodes but has {len(self.labels)} labels")
        # To UCINET, labels that differ only in letter case are the same.
        self.places = {label.casefold(): at for at, label in enumerate(self.labels)}

    def find(self, token: str) -> int:
        """The position of the node that the data call `token`."""
        if not self.embedded:
            if not (token.isdecimal() and len(token) < 19 and 1 <= int(token) <= self.size):
                raise InputError(
                    f"{quoted(token)} stands where a node from 1 to {self.size} belongs"
                )
            return int(token) - 1
        if token.casefold() not in self.places:
            if len(self.labels) == self.size:
                raise InputError(f"it declares {self.size} nodes, and {quoted(token)} is one more")
            self.places[token.casefold()] = len(self.labels)
            self.labels.append(token)
        return self.places[token.casefold()]

    def names(self) -> pd.Index:
        """The labels. Declared nodes that embedded labels never name are called by their number."""
        if not self.labels:
            return pd.RangeIndex(1, self.size + 1)
        if self.size > max(10**6, 100 * len(self.labels)):
            raise InputError(f"it declares {self.size:,} nodes but names {len(self.labels):,}")
        unnamed = [f"node {at + 1}" for at in range(len(self.labels), self.size)]
        return check_unique(
            as_index(text_as_names(np.array(self.labels + unnamed, object))), "nodes"
        )


def read_dl(source: Source, options: NetworkOptions) -> Network | Grid:
    """The network. Several matrices are its relations."""
    text = "\n".join(line for line in source.text().split("\n") if not line.startswith("# "))
    data, start = _DATA.search(text), re.match(r"\s*dl\b", text, re.IGNORECASE)
    if not data or not start:
        raise InputError("a DL file starts with DL, and has its links after `data:`")
    settings, labels, embedded = _header(text[start.end() : data.start()])
    layout = _layout(settings.get("format", "fm"))
    two_modes = "n" not in settings or layout.endswith("2")
    rows, columns = _sides(settings, labels, embedded, two_modes)
    count, body = declared_count(settings.get("nm", "1")), text[data.end() :]
    if not rows.size * columns.size * count or (two_modes and "half" in layout):
        raise InputError(f"a {layout} cannot be {count} × {rows.size} × {columns.size}")
    if "list" in layout:
        entries = list(_listed(body, layout, rows, columns if two_modes else rows, count))
    else:
        diagonal = settings.get("diagonal") != "absent" or two_modes
        entries = list(_tabled(_tokens(body), layout, rows, columns, count, diagonal))
    row, column, values, matrix = np.array(entries, dtype=float).reshape(-1, 4).T
    titles = labels.get("matrix", [])
    relations = [titles[at] if at < len(titles) else str(at + 1) for at in map(int, matrix)]
    kept = choose_relation(source, relations, options.relation)
    ends, values = (row[kept].astype(np.int64), column[kept].astype(np.int64)), values[kept]
    kind = f"UCINET DL ({layout})"
    if two_modes or layout == "fullmatrix":
        if len(np.unique(matrix[kept])) > 1 and values.min() < 0:  # links must not cancel
            words = "Negative values count as positive where relations are merged."
            source.note(caution("merged-signs", words))
            values = abs(values)
        cells = sparse.coo_matrix((values, ends), (rows.size, columns.size))
        return Grid(
            kind, from_values(cells, *_names(rows, columns, two_modes)), two_layers=two_modes
        )
    directed = False if "half" in layout else 0 < mutual_share(*ends) < 1 or None
    return Network(kind, rows.names(), *ends, directed, link_values={"weight": values})


def _layout(name: str) -> str:
    if (layout := _FORMATS.get(name, name)) not in _FORMATS.values():
        raise InputError(
            f"the DL format {quoted(name)} is not read; use {listed(_FORMATS.values())}"
        )
    return layout


def _sides(
    settings: dict[str, str], labels: dict[str, list[str]], embedded: set[str], two_modes: bool
) -> tuple[_Side, _Side]:
    sides = []
    for side, key in (("row", "nr"), ("col", "nc")):
        if (size := settings.get(key, settings.get("n"))) is None:
            raise InputError("the DL header needs n, or nr and nc")
        names = labels.get(side) or labels.get("") or ([] if two_modes else labels.get("col", []))
        sides.append(_Side(declared_count(size), bool(embedded & {"", side}), list(names)))
    rows, columns = sides
    if not two_modes and not columns.labels:  # embedded labels name the same nodes on both sides
        columns.labels, columns.places = rows.labels, rows.places
    return rows, columns


def _names(rows: _Side, columns: _Side, two_modes: bool) -> tuple[pd.Index, pd.Index]:
    if not two_modes and rows.labels and not rows.names().equals(columns.names()):
        raise InputError("the rows and the columns have other labels; give nr and nc, not n")
    return rows.names(), (columns if two_modes else rows).names()


def _tokens(text: str) -> list[str]:
    return [inside or bare for inside, bare in _TOKEN.findall(text)]


def _header(text: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """The settings, the lists of labels by side ("" for both), and the sides with embedded ones."""
    settings, labels, embedded = dict[str, str](), dict[str, list[str]](), set[str]()
    current: list[str] | None = None
    at = 0
    for phrase in (*_PHRASE.finditer(text), None):
        if phrase and phrase[4] and phrase[4].lower() in settings:
            continue  # labels such as "n 1"
        words = _tokens(text[at : phrase.start() if phrase else None])
        if current is not None:
            current += words
        elif words:
            raise InputError(f"{quoted(words[0])} is not known in a DL header")
        if phrase:
            at, current = phrase.end(), None
            side = (phrase[1] or "").lower().replace("column", "col").replace("level", "matrix")
            if phrase[4]:
                settings[phrase[4].lower()] = phrase[5].lower()
            elif phrase[2] or phrase[3]:
                embedded.add(side)
            else:
                current = labels.setdefault(side, [])
    return settings, labels, embedded


def _value(token: str) -> float:
    try:
        if is_number(token):
            return float(token)
    except ValueError:
        pass
    raise InputError(f"{quoted(token)} stands where a number is expected; write 0 for no link")


def _listed(body: str, layout: str, rows: _Side, columns: _Side, count: int) -> Iterator[Entry]:
    """A line for each link or each row, and a line with ! between matrices."""
    matrix = 0
    for tokens in filter(None, map(_tokens, body.split("\n"))):
        if tokens in (["!"], ["|"]):
            matrix += 1
            continue
        if matrix >= count:
            raise InputError(f"it holds more matrices than the {count} that nm declares")
        row = rows.find(tokens[0])
        if layout.startswith("nodelist"):
            yield from ((row, columns.find(token), 1, matrix) for token in tokens[1:])
        elif len(tokens) > 3:
            raise InputError(
                f"the line {quoted(' '.join(tokens))} has more than two ends and a value"
            )
        elif tokens[1:]:
            yield row, columns.find(tokens[1]), _value(tokens[2]) if tokens[2:] else 1, matrix


def _tabled(
    tokens: list[str], layout: str, rows: _Side, columns: _Side, count: int, diagonal: bool
) -> Iterator[Entry]:
    """Values row by row, wherever the lines break."""
    cells = rows.size * columns.size if layout == "fullmatrix" else rows.size * (rows.size + 1) // 2
    cells -= 0 if diagonal else rows.size
    cells += sum(side.size for side in (rows, columns) if side.embedded)
    if len(tokens) != count * cells or not cells:
        raise InputError(
            f"it holds {count_of(len(tokens), 'value')} where its header calls for "
            f"{count * cells:,}; it is cut short or damaged"
        )
    stream = iter(tokens)
    for matrix in range(count):
        order = [
            columns.find(next(stream)) if columns.embedded else at for at in range(columns.size)
        ]
        for at in range(rows.size):
            row = rows.find(next(stream)) if rows.embedded else at
            span = {"lowerhalf": range(at + 1), "upperhalf": range(at, columns.size)}
            for place in span.get(layout, range(columns.size)):
                if (diagonal or place != at) and (value := _value(next(stream))):
                    yield row, order[place], value, matrix
