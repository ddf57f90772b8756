"""The exact p-value of a given partition against Erdős–Rényi."""

import numpy as np
from scipy import sparse
from scipy.special import logsumexp

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine import Member, Prior
from netevalues.engine.resampling import table_pvalue
from netevalues.networks.data.blocks import BlockCounts


def mixture_pvalue(
    counts: BlockCounts,
    members: tuple[Member, ...],
    prior: Prior,
    resamples: int,
    rng: np.random.Generator,
) -> float:
    """Draw the finest layout's table. Those of the others are sums of its blocks."""
    finest = min(members, key=lambda member: ("pairs", "groups", "planted").index(member.name))
    sums = {x.name: _pooling(counts, finest.name, x) for x in members if x is not finest}

    def statistic(rows: Ints) -> Floats:
        logs = [
            prior.for_member(x.name).log_evalues(
                rows if x is finest else rows @ sums[x.name], x.table.sizes, x.table.labels
            )
            for x in members
        ]
        return logsumexp(logs, axis=0, b=[[member.weight] for member in members])

    return table_pvalue(finest.table, statistic, resamples, rng)


def _pooling(counts: BlockCounts, finest: str, member: Member) -> sparse.csr_matrix:
    """The matrix that sums the blocks of the `finest` layout into those of `member`."""
    groups = len(counts.names)
    block = np.arange(groups + 1)  # as in "groups", whose last block lies between them
    if finest == "pairs":
        r, s = counts.block_groups()
        block = np.where(r == s, r, groups)
    if member.name == "planted":
        block = block // groups
    entries = np.ones(len(block), dtype=np.int64), (np.arange(len(block)), block)
    return sparse.csr_matrix(entries, (len(block), len(member.table)))
