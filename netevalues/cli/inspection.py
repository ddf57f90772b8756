"""Which kind of data a file holds, and how it would be read."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from netevalues._utils.errors import InputError, Option
from netevalues.io.columns.cells import is_number
from netevalues.io.columns.content import Content, contents
from netevalues.io.description import Command, Description
from netevalues.io.source import Source, opened
from netevalues.io.tabular.sheets import open_sheet
from netevalues.io.variables import HDF5_MAGIC, NUMPY_MAGIC, load_npy, load_variables
from netevalues.networks.detect import headings
from netevalues.networks.readers.bipartite import read_bipartite
from netevalues.networks.readers.description import describe_network, describe_partition
from netevalues.networks.readers.graphs import read_graph
from netevalues.networks.readers.group_lines import read_group_lines
from netevalues.networks.readers.parsing import find_format
from netevalues.networks.readers.partitions import read_partition
from netevalues.provenance.origin import PathLike
from netevalues.spikes.detect.roles import columns_for, names_a_role
from netevalues.spikes.readers.description import describe_spikes
from netevalues.spikes.readers.reading import read_spikes
from netevalues.spikes.readers.sorters.folders import find_sorting
from netevalues.tables.readers import headings as table_headings
from netevalues.tables.readers.description import describe_table
from netevalues.tables.readers.reading import read_table

_READERS: dict[Command, tuple[Callable[..., Any], Callable[..., Description]]] = {
    "community": (read_graph, partial(describe_network, bipartite=None)),
    "degrees": (read_bipartite, partial(describe_network, bipartite=True)),
    "stationarity": (read_spikes, describe_spikes),
    "table": (read_table, describe_table),
    "partition": (read_partition, describe_partition),
}


def describe(
    path: PathLike, command: Command | None, keywords: dict[str, Any]
) -> tuple[Command, Description]:
    """How `command` would read the file; by default the command that suits it best."""
    order = [command] if command else _likely_commands(path, keywords)
    fitting = [name for name in order if not _foreign(name, keywords)]
    if not fitting:
        stray = Option(_foreign(order[0], keywords)[0])
        raise InputError(stray, f" does not apply to `{order[0]}`, which would read this file")
    errors = []
    for name in fitting:
        try:
            found = _READERS[name][1](path, **keywords)
        except InputError as error:
            errors.append((name, error))
            found = None
        if name == "community" and "degrees" in fitting and (not found or found.has_two_layers):
            with suppress(InputError):
                return "degrees", _READERS["degrees"][1](path, **keywords)
        if found:
            return name, found
        if errors[-1][1].options:  # its question is worth more than a less likely reading
            break
    name, first = errors[-1] if errors[-1][1].options else errors[0]
    raise InputError(*first.parts, *(() if command else (f" (read as for `{name}`; see --as)",)))


def _foreign(command: Command, keywords: dict[str, Any]) -> list[str]:
    known = inspect.signature(_READERS[command][0]).parameters
    return [keyword for keyword in keywords if keyword not in known]


def _likely_commands(path: PathLike, keywords: dict[str, Any]) -> list[Command]:
    """The commands that could read the file, the likeliest first."""
    if find_sorting(path):
        return ["stationarity"]
    with opened(path, keywords.get("encoding")) as source:
        format = find_format(source)
        if source.start.startswith(HDF5_MAGIC) and source.suffix != ".biom":
            return ["stationarity"]
        if format in ("numpy", "mat"):
            return _by_arrays(source)
        if format is not None:
            return ["partition"] if source.suffix == ".clu" else ["community", "degrees"]
        with suppress(InputError):
            if not keywords and read_group_lines(source, None):
                return ["partition"]
        try:
            sheet = open_sheet(
                source,
                keywords.get("separator"),
                keywords.get("sheet", keywords.get("variable")),
                is_header=_is_header,
            )
            first, columns = sheet.first, contents(sheet.sample) if len(sheet.sample) else []
        except InputError:
            return list(_READERS)
    if not columns and not any(map(is_number, first)):  # nothing tells, so claim no table
        return ["community", "degrees", "stationarity"]
    return _by_table(first, columns)


def _by_table(first: list[str], columns: list[Content]) -> list[Command]:
    """Each kind of data scores for the signs of it in the headings and the first rows."""
    timed, has_units = (bool(columns_for(role, first)) for role in ("time", "unit"))
    trains = [x for x in columns if x.has_fractions and Content(x.texts[x.texts != ""]).rises]
    linked = headings.is_header(first) and len(trains) < 2
    lone = len(columns) == 1 and not columns[0].is_text and not columns[0].repeats
    spike_signs = [timed, timed and has_units, lone, bool(trains)]
    grouped = [x for x in columns if len(x.distinct) < len(x.texts) / 5 and not x.has_fractions]
    outcomes = len(first) == 2 and len(grouped) == 2 and any(len(x.distinct) == 2 for x in grouped)
    turned = (
        bool(columns)
        and len(columns[0].texts) <= 3
        and table_headings.named_outcomes(columns[0].texts)
    )
    lists_nodes = bool(grouped) and (len(columns) == 1 or not columns[0].repeats)
    mostly_words = len(first) <= 3 or sum(x.is_text for x in columns) >= len(columns) / 2
    # Features and then a class, which the first row has too, so that it is no matrix's header.
    classed = len(columns) > 3 and first[-1] in columns[-1].distinct and columns[-1].is_text
    classed = classed and not columns[0].repeats and not any(x.is_text for x in columns[1:-1])
    classed = classed and not linked and len(columns[1].distinct) <= 2
    scores: dict[Command, int] = {
        "community": 4 if headings.headed_ends(first) and linked else 2 if linked else 1,
        "degrees": 1,
        "stationarity": 0 if linked and not has_units else 2 * spike_signs.count(True),
        "table": 4
        if table_headings.heads_counts(first) or turned or (outcomes and not timed)
        else 0,
        "partition": 3 * (classed or (lists_nodes and mostly_words and not any(spike_signs))),
    }
    return sorted(scores, key=lambda name: -scores[name])


def _is_header(texts: Sequence[str]) -> bool:
    return headings.is_header(texts) or names_a_role(texts) or table_headings.is_header(texts)


def _by_arrays(source: Source) -> list[Command]:
    """A square matrix, or a list of whole pairs, is a network."""
    is_single = source.start.startswith(NUMPY_MAGIC)
    values = [load_npy(source)] if is_single else load_variables(source).values()
    tables = [x for x in values if getattr(x, "ndim", 0) == 2 and x.dtype != object]
    if any(
        x.shape[0] == x.shape[1] > 2 or (x.shape[1] == 2 and x.dtype.kind in "iu") for x in tables
    ):
        return ["community", "degrees", "stationarity"]
    return ["stationarity", "degrees", "community"]
