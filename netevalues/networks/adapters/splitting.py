"""Cutting a time-stamped edge list into disjoint batches. For recordings, see `Raster.split`."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues.networks.data.bipartite import Bipartite, simple_bipartite
from netevalues.networks.data.fingerprints import TimedLinks
from netevalues.networks.data.graph import Graph, simple_graph

from .inputs.edge_lists import from_frame

MAX_SPANS = 100_000
_FOREVER = 1e300  # for an infinite edge, which strict JSON cannot hold


def _times(links: pd.DataFrame, time: Hashable) -> pd.Index:
    if not isinstance(links, pd.DataFrame) or time not in links.columns or links.empty:
        raise InputError(
            f"links must be a DataFrame with a column {time!r} and at least one row; "
            "name the column of times with time="
        )
    times = pd.Index(links[time])
    if times.dtype.kind not in "iufM":
        raise InputError(f"column {time!r} holds {times.dtype}; convert it to numbers or dates")
    if (missing := times.isna() | (times.isin([np.inf, -np.inf]))).any():
        raise InputError(f"row {links.index[missing.argmax()]!r} has no time; drop or mend it")
    return times


def _even_edges(times: pd.Index, every: Any) -> pd.Index:
    dated = times.dtype.kind == "M"
    try:
        if isinstance(every, Real) == dated:
            raise ValueError
        step = pd.Timedelta(every) if dated else every
        count = (times.max() - times.min()) / step if step > step * 0 else np.nan
        if not 0 <= count <= MAX_SPANS:
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(
            f"every={every!r} must be {'a duration such as 1D or 30min' if dated else 'a number'}, "
            f"positive and long enough to make at most {MAX_SPANS:,} spans"
        ) from None
    if dated:
        return pd.date_range(times.min().floor(step), periods=int(count) + 3, freq=step)
    edges = (times.min() // step + np.arange(-1, int(count) + 4)) * step
    # So that 3 × 0.1 is the time that a user would write as 0.3.
    return pd.Index([float(f"{x:.15g}") for x in edges] if edges.dtype.kind == "f" else edges)


def _given_edges(times: pd.Index, edges: Iterable[Any]) -> pd.Index:
    try:
        given = pd.Index(list(edges))
        given = pd.DatetimeIndex(given) if times.dtype.kind == "M" else pd.to_numeric(given)
        if isinstance(times, pd.DatetimeIndex) and given.tz is None:
            given = given.tz_localize(times.tz)
        if len(given) < 2 or not (given[1:] > given[:-1]).all() or given[-1] <= times.min():
            raise ValueError
    except (TypeError, ValueError):
        raise InputError(
            f"edges must be two or more rising times; the links run from {times.min()} "
            f"to {times.max()}"
        ) from None
    return given


@progress_bar("Splitting")
def split_links(
    links: pd.DataFrame,
    every: Any = None,
    *,
    edges: Iterable[Any] | None = None,
    time: Hashable = "time",
    directed: bool = False,
    bipartite: bool = False,
) -> dict[str, Graph | Bipartite]:
    """Cut a time-stamped edge list into one network for each span of time that has a link.

    Spans are half-open, and every network has all the nodes of the list. Multiply their
    e-values only if links are drawn afresh in each span. If ties persist, take the mean.

    Parameters
    ----------
    links
        A row for each contact, as `read_links` gives: source, target and time.
    every
        The length of a span: a number, or for dates a duration such as "1D". Spans begin at its
        multiples.
    edges
        The times at which spans begin and end, in place of `every`.
    time
        The column of times.
    directed, bipartite
        Whether links have a direction; whether sources and targets are two layers.

    Returns
    -------
    dict
        The networks in order of time, keyed by their span in words.

    Raises
    ------
    InputError
        If a row has no time, or the spans are not rising or number more than 100,000.

    Examples
    --------
    >>> import netevalues as ne, pandas as pd
    >>> links = pd.DataFrame({"source": [1, 1, 2], "target": [2, 3, 3], "time": [3, 9, 10]})
    >>> {span: len(graph.source) for span, graph in ne.split_links(links, 10).items()}
    {'0 to 10': 2, '10 to 20': 1}
    """
    if (every is None) == (edges is None):
        raise InputError(
            "give either every, the length of a span, or edges, the times between spans"
        )
    times = _times(links, time)
    bounds = _even_edges(times, every) if edges is None else _given_edges(times, edges)
    span = pd.cut(times, bounds, right=False, labels=False)
    edge_list = from_frame(links.drop(columns=[time]))
    layers, (source, target) = edge_list.numbered(bipartite=bipartite)
    notes = (*links.attrs.get("notes", ()), *edge_list.notes)
    if outside := int(pd.isna(span).sum()):
        words = "Rows outside all spans were left out: {count:,} of {rows:,}."
        notes += (Note("outside-spans", words, count=outside, rows=len(links)),)
    moments = times.to_numpy("datetime64[us]").view(np.int64) if times.dtype.kind == "M" else times
    whole = TimedLinks(layers, source, target, np.asarray(moments))
    networks: dict[str, Graph | Bipartite] = {}
    for index, rows in sorted(pd.Series(span).groupby(span).indices.items()):
        start, stop = bounds[int(index) : int(index) + 2]
        name, origin = f"{start} to {stop}", links.attrs.get("origin")
        if times.dtype.kind == "M":
            start, stop = start.timestamp(), stop.timestamp()
        words = "This batch has the {count:,} rows from {span}."
        about: dict[str, Any] = {
            "weights": None if edge_list.weights is None else edge_list.weights[rows],
            "notes": (*notes, Note("span", words, count=len(rows), span=name)),
            "origin": origin and origin.during(start, stop, name),
        }
        network = (
            simple_bipartite(layers[0], layers[1], source[rows], target[rows], **about)
            if bipartite
            else simple_graph(layers[0], source[rows], target[rows], directed=directed, **about)
        )
        start, stop = np.clip([float(start), float(stop)], -_FOREVER, _FOREVER).tolist()
        networks[name] = replace(network, cut_from=whole.cut(rows, (start, stop)))
    return networks
