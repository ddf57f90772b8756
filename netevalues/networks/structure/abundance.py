"""The null of abundance: counts dealt to the cells at random, with the totals of each node kept.

Each count is so many visits that join a row to a column. Shuffling the rows of the visits gives
the law of Patefield's tables [1]. With known groups, rows are shuffled only among visits of one
group of rows, and then columns likewise, which also keeps the total of each block.

References
----------
[1] W. M. Patefield, "An efficient method of generating random R × C tables with given row and
   column totals", Applied Statistics 30, 91–97 (1981).
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from netevalues._utils.arrays import Floats, Ints
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import show
from netevalues.engine.monte_carlo import cap_note, monte_carlo_log_evalue
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.weights import link_weights

from .statistics import Statistic

MAX_VISITS = 10**7  # each draw holds an array of this size
# A draw works through its visits and the pairs of links that share a node, and has a fixed cost.
MAX_WORK, _FIXED_WORK = 2e10, 1e5  # minutes, and a millisecond
_NO_BET = 0.1  # of the mixture, so that one web without an effect costs a ledger little
_DEGREE = Option("null", "degree")


def weights_of(graph: Graph) -> Floats:
    """The weight of each link, or how often it was listed. Without either, a single 1."""
    return link_weights(graph) if graph.entries and len(graph.source) else np.ones(1)


def are_counts(weights: Floats) -> NDArray[np.bool_]:
    """Which of the weights are positive whole numbers."""
    return np.isfinite(weights) & (weights > 0) & (weights == weights.round())


def counts_of(graph: Graph) -> Ints:
    """The weights, which must be counts."""
    weights = weights_of(graph)
    if (odd := weights[~are_counts(weights)]).size:
        cause = f"a cell holds {show(odd[0])}, but the abundance null deals whole counts; "
        raise InputError(cause, "give those, not rates or shares, or test with ", _DEGREE)
    if weights.max() == 1:
        cause = "no cell holds a count above 1, so the matrix shows no abundances; "
        counts = "give the counts, or name their column with ", Option("weight_column")
        raise InputError(cause, *counts, ", or test with ", _DEGREE)
    if weights.sum() > MAX_VISITS:
        cause = f"the counts sum to {weights.sum():,.0f}, past the limit of {MAX_VISITS:,}; "
        raise InputError(cause, "test a part, or test with ", _DEGREE)
    return weights.astype(np.int64)


def _dealt(cells: Ints, rng: np.random.Generator) -> Ints:
    """Cells with the same totals as `cells`, whose lines are rows, columns and counts."""
    from scipy.stats import random_table  # late: it is slow to import

    totals = [np.bincount(ends, cells[2]).astype(np.int64) for ends in cells[:2]]
    rows, columns = (np.flatnonzero(x) for x in totals)
    if min(len(rows), len(columns)) == 1:
        return cells
    if cells[2].sum() < len(rows) * len(columns):  # a sparse web stays sparse
        row, column = np.repeat(cells[:2], cells[2], axis=1)
        keys, counts = np.unique(rng.permutation(row) << 32 | column, return_counts=True)
        return np.array([*np.divmod(keys, 2**32), counts])
    table = random_table.rvs(totals[0][rows], totals[1][columns], random_state=rng)
    row, column = table.nonzero()
    return np.array([rows[row], columns[column], table[row, column]], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Web:
    """Two layers with a count on each link."""

    graph: Graph
    counts: Ints

    def dealt(self, rng: np.random.Generator) -> "Web":
        """A web from the null."""
        graph = self.graph
        cells = np.array([graph.source, graph.target, self.counts], dtype=np.int64)
        if graph.given is None:
            cells = _dealt(cells, rng)
        else:
            for side in (0, 1):
                groups = graph.given.codes[cells[side]]
                cells = np.hstack([_dealt(cells[:, groups == x], rng) for x in np.unique(groups)])
        return Web(replace(graph, source=cells[0], target=cells[1], entries=None), cells[2])

    def sample(
        self, statistic: Statistic, draws: int, rng: np.random.Generator
    ) -> tuple[Floats, Ints]:
        """The statistic and the number of links in each of so many webs from the null."""
        degrees = self.dealt(rng).graph.degrees().astype(float)
        if draws * (degrees @ degrees + self.counts.sum() + _FIXED_WORK) > MAX_WORK:
            raise InputError(
                f"{draws:,} webs of about {degrees.sum() / 2:,.0f} links are past the limit of "
                f"{MAX_WORK:.0e} steps; lower effort, or test a part"
            )
        values, links = np.empty(draws), np.empty(draws, dtype=np.int64)
        with progress_bar("Dealing counts", draws, " webs") as bar:
            for draw in range(draws):
                graph = self.dealt(rng).graph
                values[draw], links[draw] = statistic.value(graph), len(graph.source)
                bar.update()
        return values, links


def log_evalue(observed: float, drawn: Floats) -> tuple[float, list[Note]]:
    """The two-sided ln e, and a note if more draws could have given more."""
    of_draws = float(monte_carlo_log_evalue(*distances(observed, drawn)))
    hedged = np.logaddexp(np.log(_NO_BET), np.log1p(-_NO_BET) + of_draws)
    return float(hedged), cap_note(of_draws, len(drawn))


def distances(observed: float, drawn: Floats) -> tuple[float, Floats]:
    """How far each value lies from the mean of all, which treats the data and the draws alike."""
    centre = float(np.append(drawn, observed).mean())
    return abs(observed - centre), np.abs(drawn - centre)
