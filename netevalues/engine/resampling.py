"""Exact conditional p-values: how often the null gives at least the observed evidence."""

from collections.abc import Callable

import numpy as np

from netevalues._utils.arrays import Floats, Ints, ranges, spans

from .monte_carlo import as_extreme, monte_carlo_pvalue
from .special import log_binomial_pmf
from .table import Table

Statistic = Callable[[Ints], Floats]  # ln e for each row of counts

_MOST_PAIRS = 1_000_000  # tables of two groups, whose e-values are found all at once
_TABLES_PER_RESAMPLE = 5  # enumeration may cost this much more than drawing
# By Bernstein's inequality a count lies farther than this from its mean with a chance below the
# least float: so many standard deviations, and so many counts besides.
_DEVIATIONS, _COUNTS = 40, 500


def draw_tables(sizes: Ints, total: int, count: int, rng: np.random.Generator) -> Ints:
    """`count` rows from the multivariate hypergeometric law, which numpy limits to 1e9 cells.

    Cells are switched on or off independently, at the rate that would close the gap to `total`,
    until it is closed. No step favours a cell, so each set of `total` cells is equally likely.
    """
    ones = np.zeros((count, len(sizes)), dtype=np.int64)
    while len(rows := np.flatnonzero(gaps := total - ones.sum(axis=1))):
        gap = gaps[rows, None]
        pool = np.where(gap > 0, sizes - ones[rows], ones[rows])
        ones[rows] += np.sign(gap) * rng.binomial(pool, abs(gap) / pool.sum(axis=1, keepdims=True))
    return ones


def _all_tables(table: Table, most: int) -> Ints | None:
    """Every table with these sizes and this total that has any chance, if at most `most` do."""
    if len(table) > np.sqrt(most):  # such tables are too many, or too long to list quickly
        return None
    rows, later = np.zeros((1, 0), dtype=np.int64), table.size
    for size, mean in zip(table.sizes.tolist(), table.expected, strict=True):
        later -= size
        left = table.total - rows.sum(axis=1)
        low, high = np.maximum(left - later, 0), np.minimum(left, size)
        if len(table) == 2 and later:
            reach = _DEVIATIONS * np.sqrt(mean * (1 - table.total / table.size)) + _COUNTS
            low, high = np.maximum(low, int(mean - reach)), np.minimum(high, int(mean + reach))
        ways = high - low + 1
        if ways.sum(dtype=float) > most:
            return None
        counts = ranges(low, low + ways)
        rows = np.column_stack([rows.repeat(ways, axis=0), counts])
    return rows


def table_pvalue(
    table: Table, statistic: Statistic, resamples: int, rng: np.random.Generator
) -> float:
    """P(`statistic` ≥ its observed value) given the total: by enumeration if cheap, else drawn."""
    if not table.discriminates:
        return 1.0
    observed = float(statistic(table.ones[None])[0])
    most = _MOST_PAIRS if len(table) == 2 else _TABLES_PER_RESAMPLE * resamples
    if (rows := _all_tables(table, most)) is None:
        batches = (span.stop - span.start for span in spans(resamples, len(table)))
        drawn = (statistic(draw_tables(table.sizes, table.total, n, rng)) for n in batches)
        return float(monte_carlo_pvalue(observed, np.concatenate(list(drawn))))
    p, q = table.total / table.size, (table.size - table.total) / table.size
    logs = log_binomial_pmf(rows, table.sizes - rows, p, q).sum(axis=1)
    chances = np.exp(logs - logs.max())
    tail = chances[as_extreme(statistic(rows), observed)].sum() / chances.sum()
    return max(float(tail), np.finfo(float).tiny)
