"""The default prior: a fixed mixture of bets that between them cover every size of effect."""

from collections.abc import Hashable, Sequence

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.cells import CellRows, Cells
from netevalues.engine.merging import log_mean
from netevalues.engine.normalizers.counting import log_table_count
from netevalues.engine.table import Table

from .base import Prior
from .ladder import ladder_for
from .outlier import against_the_rest
from .product import log_uniform_evalue

# Any fixed shares that sum to 1 are valid. A component that is right loses at most −ln its share.
_UNIFORM_SHARE = 0.255  # above 1/4, so that rounding never takes the loss past ln 4
_OUTLIER_SHARE = 0.085  # 2.5 nats: little beside the ln k that it pays to pick the group
_LADDER_SHARE = 1 - _UNIFORM_SHARE - _OUTLIER_SHARE
_MOST_CELLS = 1000  # distinct ones; past this, the ladder's search of one table at a time is faster


def _two_groups(ones: Ints, size_of_first: int, totals: Ints | int, size: int) -> Floats:
    """With two groups, every departure from the null is one group against the other."""
    local, uniform = against_the_rest(ones, size_of_first, totals, size)
    return np.logaddexp(uniform + np.log(_UNIFORM_SHARE), local + np.log(1 - _UNIFORM_SHARE))


def _log_ladder_evalue(cells: Cells, floor: float) -> float:
    ladder = ladder_for(cells.sizes, cells.repeats, cells.total)
    if 2 * cells.total != cells.size:
        return ladder.log_evalue(cells, floor)
    # Neither outcome is the rarer one, so each takes that role in turn.
    return log_mean([ladder.log_evalue(side, floor) for side in (cells, cells.mirrored())])


def _log_evalues_of_one_total(cells: CellRows) -> Floats:
    rarer = min(cells.total, cells.size - cells.total)
    uniform = -cells.log_nulls - log_table_count(cells.sizes, cells.repeats, rarer)
    each, _ = against_the_rest(cells.ones, cells.sizes[cells.kind], cells.total, cells.size)
    terms = each + np.log(np.maximum(cells.counts, 1) / cells.repeats.sum())
    outlier = np.logaddexp.reduce(terms, axis=1, where=cells.counts > 0, initial=-np.inf)
    ladder = ladder_for(cells.sizes, cells.repeats, cells.total)
    sides = [cells, cells.mirrored()] if 2 * cells.total == cells.size else [cells]
    spreads = [ladder.log_evalues(side, np.maximum(uniform, outlier)) for side in sides]
    shares = [_UNIFORM_SHARE, _OUTLIER_SHARE, *[_LADDER_SHARE / len(sides)] * len(sides)]
    return np.logaddexp.reduce(np.column_stack([uniform, outlier, *spreads]) + np.log(shares), 1)


class Adaptive(Prior):
    """The mean of the uniform prior, a bet on one outlying group and a ladder of spreads."""

    name = "adaptive"

    def _log_evalue(self, table: Table) -> float:
        if np.count_nonzero(table.sizes) == 2:
            first = table.sizes.nonzero()[0][:1]
            size = int(table.sizes[first[0]])
            return float(_two_groups(table.ones[first], size, table.total, table.size)[0])
        cells = Cells.of(table)
        uniform = log_uniform_evalue(cells)
        each, _ = against_the_rest(cells.ones, cells.sizes[cells.kind], cells.total, cells.size)
        outlier = log_mean(each, cells.count)
        ladder = _log_ladder_evalue(cells, max(uniform, outlier))
        return log_mean([uniform, outlier, ladder], [_UNIFORM_SHARE, _OUTLIER_SHARE, _LADDER_SHARE])

    def log_evalues(self, ones: Ints, sizes: Ints, labels: Sequence[Hashable] = ()) -> Floats:
        ones, sizes = ones[:, sizes > 0], sizes[sizes > 0]
        totals, size = ones.sum(axis=1), int(sizes.sum())
        logs, open_ = np.zeros(len(ones)), (totals > 0) & (totals < size)
        if len(sizes) == 2:
            logs[open_] = _two_groups(ones[open_, 0], int(sizes[0]), totals[open_], size)
        elif len(sizes) > 2:
            for total in np.unique(totals[open_]):
                rows = ones[totals == total]
                cells = CellRows.of(rows, sizes, _MOST_CELLS)
                logs[totals == total] = (
                    _log_evalues_of_one_total(cells) if cells else super().log_evalues(rows, sizes)
                )
        return logs
