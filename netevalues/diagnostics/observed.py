"""Figures for one observed table that are not e-values."""

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.errors import InputError
from netevalues.engine import PriorLike, Table, as_product_prior, make_table
from netevalues.engine.special import log_choose

from .marginals import Marginals
from .pseudo import log_pseudo_total

_MOST_CODED = 5_000_000  # observations, where each group's law is normalised but none convolved


def _code_length(table: Table, prior: PriorLike) -> float:
    """−ln P̄(x), for any sequence x with these counts."""
    marginals = Marginals(table.sizes, as_product_prior(prior, "a description length"))
    bet = sum(marginals.log_pmf(group)[ones] for group, ones in enumerate(table.ones))
    return float(log_choose(table.sizes, table.ones).sum() - bet)


def pseudo_log_ratio(
    ones: ArrayLike, sizes: ArrayLike, prior: PriorLike, *, scale: int | None = None
) -> float:
    """ln S_pseudo. This is NOT an e-value: its null mean exceeds 1, so never test with it.

    It is the log Bayes factor of the prior against the null with the pseudo prior.

    Parameters
    ----------
    ones
        The number of ones in each group.
    sizes, prior, scale
        As in `e_power`.

    Returns
    -------
    float
        ln P̄(x) − ln ∫ P_p(x) w_pseudo(p) dp, for any sequence x with these counts.

    Raises
    ------
    InputError
        As `e_power` does, or if `ones` are not counts that fit the sizes.

    Examples
    --------
    >>> import netevalues as ne
    >>> round(ne.diagnostics.pseudo_log_ratio([2, 8], [10, 10], "uniform"), 4)
    2.2532
    """
    table = make_table(ones, sizes)
    log_pseudo = log_pseudo_total(Marginals.of(table.sizes, prior), scale)[table.total]
    return float(log_choose(table.size, table.total) - log_pseudo - _code_length(table, prior))


def description_length_difference(
    ones: ArrayLike, sizes: ArrayLike, prior: PriorLike, *, null: PriorLike | None = None
) -> float:
    """DL₁ − DL₀ in nats: below 0 when a density for each group gives the shorter code.

    Parameters
    ----------
    ones, sizes, prior
        The table, and the prior that codes it under the alternative.
    null
        By default the null codes the total with W₀*, and the difference is −ln e. Or a prior for
        the pooled observations, such as "nml": that is the usual comparison of description
        lengths, which has no guarantee on false alarms.

    Returns
    -------
    float
        ln P̄₀(x) − ln P̄₁(x), for any sequence x with these counts.

    Raises
    ------
    InputError
        If the counts are not a table, a prior depends on the total or does not fit the groups, or
        `null` is given for over 5 million observations.

    Examples
    --------
    >>> import netevalues as ne
    >>> difference = ne.diagnostics.description_length_difference
    >>> round(difference([2, 8], [10, 10], "uniform"), 4)
    -2.1156
    >>> round(difference([2, 8], [10, 10], "uniform", null="uniform"), 4)
    -2.7622
    """
    table = make_table(ones, sizes)
    if null is None:
        return 0.0 - as_product_prior(prior, "a description length").log_evalue(table)
    if table.size > _MOST_CODED:
        raise InputError(
            f"the sizes add up to {table.size:,} and null={null!r} stops at {_MOST_CODED:,}; "
            "the default null works at any size"
        )
    pooled = Table(np.array([table.total]), np.array([table.size]), range(1))
    return _code_length(table, prior) - _code_length(pooled, null)
