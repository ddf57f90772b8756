"""Small published data sets. Their sources and licences are in the README.md beside the files."""

from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from .spikes.data.trains import Spikes, from_labelled

_PACKAGE = Path(__file__).resolve().parent
_FOLDER = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent / "datasets"


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(_FOLDER / f"{name}.csv", index_col=0)


def _graph(name: str, kind: type[nx.Graph] = nx.Graph) -> nx.Graph:
    """Nodes go by their `label` where they have one; the other columns are attributes."""
    nodes, edges = _read(f"{name}-nodes"), _read(f"{name}-edges")
    graph = kind(name=name)
    names = nodes.pop("label") if "label" in nodes else nodes.index.to_series()
    graph.add_nodes_from(zip(names, nodes.to_dict("records"), strict=True))
    graph.add_edges_from(zip(names[edges.index], names[edges["target"]], strict=True))
    return graph


def load_karate() -> nx.Graph:
    """Zachary's karate club, with each member's faction in the node attribute "club".

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.datasets.load_karate().nodes[33]
    {'club': 'Officer'}
    """
    return _graph("karate")


def load_football() -> nx.Graph:
    """US college football games in 2000, with each team's conference (0 to 11) in "value".

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.datasets.load_football().nodes["Iowa"]
    {'value': 2}
    """
    return _graph("football")


def load_polbooks() -> nx.Graph:
    """Books on US politics that were bought together; "value" is "l", "n" or "c".

    The letters stand for liberal, neutral and conservative.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.datasets.load_polbooks().number_of_edges()
    441
    """
    return _graph("polbooks")


def load_polblogs() -> nx.DiGraph:
    """Links between US political blogs in 2005; "value" is 0 (liberal) or 1 (conservative).

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.datasets.load_polblogs().is_directed()
    True
    """
    return _graph("polblogs", nx.DiGraph)


def load_davis() -> pd.DataFrame:
    """Which of 18 women (rows) attended which of 14 social events (columns), as 0 and 1.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.datasets.load_davis().shape
    (18, 14)
    """
    return _read("davis")


def load_pastures() -> pd.DataFrame:
    """Which of 44 plants and lichens (rows) grow at which of 24 reindeer pastures, as 0 and 1.

    Examples
    --------
    >>> import netevalues as ne
    >>> int(ne.datasets.load_pastures().to_numpy().sum())
    614
    """
    return _read("pastures")


def load_mice() -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """Connectomes of 32 mice, and a table with each one's "genotype" (of four) and "sex".

    Each is a symmetric matrix of the streamlines between 14 parts of the brain, seven on each side.

    Examples
    --------
    >>> import netevalues as ne
    >>> networks, mice = ne.datasets.load_mice()
    >>> networks["sub-54776"].shape, mice.loc["sub-54776", "genotype"]
    ((14, 14), 'DBA2')
    """
    mice = _read("mice/participants")
    return {mouse: _read(f"mice/{mouse}") for mouse in mice.index}, mice


def load_grasshopper() -> Spikes:
    """Two recordings of 10 s from one auditory receptor cell of a grasshopper.

    Each is a unit, named after the cut-off frequency of the noise that the cell heard.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.bin_spikes(ne.datasets.load_grasshopper(), 0.001)
    <Raster: 2 units × 10,000 bins of 1 ms, 1,797 active>
    """
    frame = _read("grasshopper")
    spikes = from_labelled(frame["time"], frame.index)
    return replace(spikes, intervals=tuple(np.array([[0.0, 10.0]]) for _ in spikes.units))


def load_neuro() -> Spikes:
    """One human motoneurone in 469 trials, from 0.25 s before a stimulus to 0.25 s after.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.bin_spikes(ne.datasets.load_neuro(), 0.005)
    <Raster: 1 unit in 469 trials × 100 bins of 5 ms, 1,930 active>
    """
    frame = _read("neuro")
    return Spikes(
        times=frame["time"].to_numpy(copy=True),
        rows=frame.index.to_numpy() - 1,
        units=pd.Index(["motoneurone"]),
        trials=frame.index.nunique(),
        intervals=(np.array([[-0.25, 0.25]]),),
    )


__all__ = [name for name in dir() if name.startswith("load_")]
