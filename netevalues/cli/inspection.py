"""The kinds of data that a file could hold, and how each would be read."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import at_level
from netevalues._utils.progress import progress_bar
from netevalues.io.columns.profile import Profile
from netevalues.io.source import Source, opened
from netevalues.io.tabular.delimited import Sheet
from netevalues.io.tabular.sheets import open_sheet
from netevalues.io.variables import HDF5_MAGIC, is_npy, load_npy, load_variables
from netevalues.networks.detect import headings
from netevalues.networks.detect.layout import has_same_names
from netevalues.networks.readers.bipartite import read_bipartite
from netevalues.networks.readers.graphs import read_graph
from netevalues.networks.readers.group_lines import read_group_lines
from netevalues.networks.readers.parsing import find_format
from netevalues.networks.readers.partitions import read_partition
from netevalues.provenance.origin import PathLike
from netevalues.spikes.detect.roles import columns_for, names_a_role
from netevalues.spikes.readers.reading import read_spikes
from netevalues.spikes.readers.sorters.folders import find_sorting
from netevalues.tables.readers import headings as table_headings
from netevalues.tables.readers.reading import read_table

from . import descriptions
from .descriptions import Description

Readings = dict[str, Description | InputError]

_QUICK = 2**22  # bytes of a file that is worth reading in every way
_LONG_LINE = 8  # numbers, which hardly rise by chance
_NETWORKS: list[str] = ["community", "degrees"]
_READERS: dict[str, tuple[Callable[..., Any], Callable[..., Description]]] = {
    "community": (read_graph, partial(descriptions.describe_network, bipartite=None)),
    "degrees": (read_bipartite, partial(descriptions.describe_network, bipartite=True)),
    "stationarity": (read_spikes, descriptions.describe_spikes),
    "table": (read_table, descriptions.describe_table),
    "partition": (read_partition, descriptions.describe_partition),
}


@progress_bar("Reading")
def readings(path: PathLike, command: str | None, keywords: dict[str, Any]) -> Readings:
    """How `command` would read the file, or else each reading that fits, the likeliest first.

    Where the likeliest needs an option, its question stands in its place.
    """
    likely = [command] if command else _likely(path, keywords)
    try_all = not command and Path(path).stat().st_size < _QUICK
    others = [name for name in _READERS if try_all and name not in (*likely, "partition")]
    names = [name for name in dict.fromkeys(likely + others) if not _foreign(name, keywords)]
    if not names:
        stray = Option(_foreign(likely[0], keywords)[0])
        raise InputError(stray, f" does not apply to `{likely[0]}`, which would read this file")
    tried = {name: _described(name, path, keywords) for name in names}
    return tried if command else _fitting(tried, others)


def _fitting(tried: Readings, unlikely: list[str]) -> Readings:
    """The readings that succeed; an `unlikely` one only if it needs no caution."""
    fitting: Readings = {}
    graph, layers = map(tried.get, _NETWORKS)
    two_layers = (
        graph and isinstance(layers, Description) and getattr(graph, "has_two_layers", True)
    )
    for name in map(_swapped, tried) if two_layers else tried:
        if isinstance(found := tried[name], InputError):
            fits = bool(found.options) and not fitting and name not in unlikely
        else:
            fits = name not in unlikely or not at_level(found.notes, "caution")
        if fits:
            fitting[name] = found
    return fitting or dict(list(tried.items())[:1])


def _swapped(name: str) -> str:
    return _NETWORKS[name == "community"] if name in _NETWORKS else name


def _described(name: str, path: PathLike, keywords: dict[str, Any]) -> Description | InputError:
    try:
        return _READERS[name][1](path, **keywords)
    except InputError as error:
        return error


def _foreign(command: str, keywords: dict[str, Any]) -> list[str]:
    known = inspect.signature(_READERS[command][0]).parameters
    return [keyword for keyword in keywords if keyword not in known]


def _likely(path: PathLike, keywords: dict[str, Any]) -> list[str]:
    """The kinds of data of which the file has signs, the likeliest first."""
    if find_sorting(path):
        return ["stationarity"]
    with opened(path, keywords.get("encoding"), skip_rows=keywords.get("skip_rows")) as source:
        format = find_format(source)
        if source.start.startswith(HDF5_MAGIC) and source.suffix != ".biom":
            return ["stationarity"]
        if format in ("numpy", "mat"):
            return _by_arrays(source)
        if format is not None:
            return ["partition"] if source.suffix == ".clu" else _NETWORKS
        with suppress(InputError):
            if not keywords and read_group_lines(source, None):
                return ["partition"]
        with suppress(InputError):
            page = keywords.get("sheet", keywords.get("variable"))
            sheet = open_sheet(source, keywords.get("separator"), page, is_header=_is_header)
            return _by_table(sheet) + _NETWORKS
    return list(_READERS)


def _by_table(sheet: Sheet) -> list[str]:
    """The kinds other than a network of which a table has signs."""
    if len(first := sheet.first) > _LONG_LINE and _holds_spikes(Profile(first)):
        return ["stationarity"]  # a line for each train, of any length
    columns = sheet.columns
    if not len(sheet.sample):
        return ["stationarity"] if Profile(first).is_numeric else []
    trains = sum(map(_holds_spikes, columns))
    linked = headings.is_header(first) and trains < 2
    if has_same_names(first, sheet.sample) or (linked and headings.headed_ends(first)):
        return []
    timed = bool(columns_for("time", first))
    signs: dict[str, bool] = {
        "stationarity": bool(timed and columns_for("unit", first)),
        "table": _holds_outcomes(first, columns) and not timed,
    }
    lone = len(columns) == 1 and columns[0].is_numeric and not columns[0].repeats
    signs["stationarity"] |= not linked and bool(timed or trains or lone)
    signs["partition"] = _holds_labels(columns)
    return [name for name, found in signs.items() if found]


def _holds_spikes(column: Profile) -> bool:
    """Whether a column holds fractions that rise, but for a restart at each of some units."""
    falls = (np.diff(column.numbers) < 0).sum()
    return column.kind == "number" and not column.is_category and falls <= len(column) // 10


def _is_grouping(column: Profile) -> bool:
    return 0 < len(column.distinct) < len(column) / 5 and column.kind != "number"


def _holds_outcomes(first: list[str], columns: list[Profile]) -> bool:
    if table_headings.heads_counts(first) or (
        len(first) == 2
        and all(map(_is_grouping, columns))
        and any(len(x.distinct) == 2 for x in columns)
    ):
        return True
    return any(
        len(x.distinct) <= 3 and table_headings.named_outcomes(x.distinct) for x in columns[:3]
    )


def _holds_labels(columns: list[Profile]) -> bool:
    """Whether nodes are listed once each, with their group or with features and then a class."""
    nodes, last = columns[0], columns[-1]
    if len(columns) > 1 and not nodes.is_unique:
        return False
    mostly_words = len(columns) <= 3 or sum(x.is_text for x in columns) >= len(columns) / 2
    is_class = len(columns) > 3 and last.is_text and last.heading in last.distinct
    return (mostly_words and any(map(_is_grouping, columns))) or (is_class and columns[1].is_binary)


def _is_header(texts: Sequence[str]) -> bool:
    return headings.is_header(texts) or names_a_role(texts) or table_headings.is_header(texts)


def _by_arrays(source: Source) -> list[str]:
    """A square matrix, or a list of whole pairs, is a network."""
    values = [load_npy(source)] if is_npy(source) else load_variables(source).values()
    tables = [x for x in values if getattr(x, "ndim", 0) == 2 and x.dtype != object]
    if any(
        x.shape[0] == x.shape[1] > 2 or (x.shape[1] == 2 and x.dtype.kind in "iu") for x in tables
    ):
        return [*_NETWORKS, "stationarity"]
    return ["stationarity", "degrees", "community"]
