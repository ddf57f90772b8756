"""The test of a 2×k table."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from numpy.typing import ArrayLike

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, check_choice
from netevalues._utils.notes import Note
from netevalues._utils.optional import is_instance
from netevalues._utils.progress import progress_bar
from netevalues.engine import (
    Prior,
    PriorLike,
    ProductPrior,
    Table,
    as_prior,
    make_table,
    mixture_of,
)
from netevalues.engine.table import make_rows
from netevalues.provenance.repeats import Provenance
from netevalues.results.account import Account
from netevalues.results.learning import unless_learned_from
from netevalues.results.summary import CANNOT_DISCRIMINATE
from netevalues.results.table_evidence import TableEvidence

from .counts import Counts

Ensemble = Literal["microcanonical", "canonical"]

_SHARED: dict[str, Any] = {
    "test": "contingency",
    "null_name": "equal",
    "null": "All groups have the same probability of a 1.",
    "alternative": "The probability differs between groups.",
    "_of_counts": True,
}
_TOTAL_ALONE = Note(
    "total-alone",
    "The data cannot discriminate between the groups: only one table has these sizes and this "
    "total, so the canonical e-value rests on the total alone.",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CanonicalEvidence(TableEvidence):
    """The result of `contingency_test` with ensemble="canonical".

    Attributes
    ----------
    log_factor
        `log_evalue` less the microcanonical one. It depends on the table only through its total.
    gap
        A bound on the e-power, in nats, that the solver has left short of the optimum.
    """

    log_factor: float
    gap: float

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        return super().to_dict(alpha) | {"log_factor": self.log_factor, "gap": self.gap}

    def _account(self, alpha: float) -> Account:
        rows = [
            ("Canonical", f"ln e differs from the microcanonical one by {self.log_factor:+.2g}."),
            ("Solver gap", f"At most {self.gap:.1e} nats of e-power below the optimum."),
        ]
        return super()._account(alpha)._replace(rows=rows)


@progress_bar("Testing")
def contingency_test(
    ones: ArrayLike | Counts,
    sizes: ArrayLike | None = None,
    *,
    prior: PriorLike = "adaptive",
    labels: Iterable[Hashable] | None = None,
    ensemble: Ensemble = "microcanonical",
) -> TableEvidence:
    """Test whether k groups share one probability of a 1.

    With sizes nᵢ, counts cᵢ and total t, the e-value is Q(c | t) / H(c | t). The prior sets Q,
    and H(c | t) = Π C(nᵢ, cᵢ) / C(Σ nᵢ, t) is the hypergeometric law of the counts given their
    total, whatever the shared probability is.

    Parameters
    ----------
    ones, sizes
        For each group, its number of ones and its number of observations. A size may be 0.
        Or the result of `read_table` alone, whose labels, notes and origin pass to the result.
    prior
        "adaptive", "uniform", "jeffreys", "nml", a `Beta`, a `DiscretePrior`, or the result of
        `SequentialTest.learned_prior`.
    labels
        A name for each group. By default its position, or the index of a pandas Series.
    ensemble
        "microcanonical" is exact, and valid for the canonical null too. "canonical" is the
        numerical growth-optimal solution for that null, for up to 20,000 observations. Its result
        also has `log_factor`, the difference in ln e between the two, and `gap`, a bound on the
        e-power that the solver has left.

    Returns
    -------
    TableEvidence
        The e-value and its table; a `CanonicalEvidence` for the canonical ensemble.

    Raises
    ------
    InputError
        If a count is not a whole number from 0 to its size, the lengths differ, a choice is not
        known, or the table is too large for the canonical ensemble.

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald, arXiv:2509.01064.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.contingency_test([30, 55], [100, 100]).reject()
    True
    >>> round(ne.contingency_test([3, 6], [7, 15], prior="uniform").evalue, 7)
    0.3549451
    """
    check_choice("ensemble", ensemble, Ensemble)
    read = ones if isinstance(ones, Counts) else None
    if read and sizes is None:
        table = make_table(read.ones, read.sizes, read.labels if labels is None else labels)
    elif isinstance(ones, Counts) or sizes is None:
        raise InputError("give ones and sizes, or else the result of read_table alone")
    else:
        table = make_table(ones, sizes, _labels(ones, sizes, labels))
    test = partial(_canonical_test if ensemble == "canonical" else _microcanonical_test, table)
    origin, fingerprint = (read.origin, read.fingerprint) if read else (None, None)
    source = Provenance("contingency", origin, fingerprint, of_counts=True)
    result = unless_learned_from(source, as_prior(prior), test)
    return replace(result, notes=(*read.notes, *result.notes)) if read else result


def _microcanonical_test(table: Table, chosen: Prior) -> TableEvidence:
    mixture = mixture_of({"table": table}, chosen)
    return TableEvidence(
        _prior=chosen,
        log_evalue=mixture.log_evalue,
        table=table,
        members=mixture.members,
        method=f"microcanonical, {chosen.name} prior",
        notes=() if table.discriminates else (CANNOT_DISCRIMINATE,),
        **_SHARED,
    )


def _canonical_test(table: Table, prior: Prior) -> CanonicalEvidence:
    """The e-value given the total, times an e-value for the total itself."""
    from netevalues.diagnostics import (
        canonical_solution,  # late: scipy's optimisers are slow to import
    )

    method = f"canonical, {prior.name} prior"
    notes = [] if table.discriminates else [_TOTAL_ALONE]
    for_total: PriorLike = prior
    if not isinstance(prior, ProductPrior):
        for_total = "uniform"
        method += " given the total, uniform prior for the total"
        words = (
            "The {prior} prior bets only on how the total is spread over the groups, "
            "so the law of the total itself is taken from the uniform prior."
        )
        notes.append(Note("uniform-total", words, prior=prior.name))
    log_factor = gap = 0.0
    if table.size:
        solution = canonical_solution(table.sizes, for_total)
        log_factor, gap = float(solution.log_factors[table.total]), solution.gap
    (member,) = mixture_of({"table": table}, prior).members
    log_evalue = member.log_evalue + log_factor
    return CanonicalEvidence(
        _prior=prior,
        log_evalue=log_evalue,
        table=table,
        members=(replace(member, log_evalue=log_evalue),),
        method=method,
        notes=tuple(notes),
        log_factor=log_factor,
        gap=gap,
        **_SHARED,
    )


def _labels(ones: Any, sizes: Any, labels: Iterable[Hashable] | None) -> Iterable[Hashable] | None:
    """The labels, from a Series if none are given. Two Series must list the groups alike."""
    indexes = [x.index for x in (ones, sizes) if is_instance(x, "pandas", "Series")]
    if (
        len(indexes) == 2
        and len(indexes[0]) == len(indexes[1])
        and not indexes[0].equals(indexes[1])
    ):
        raise InputError(
            "ones and sizes have different indexes; align them with sizes.reindex(ones.index), "
            "or pass .to_numpy() of each to match them by position"
        )
    return indexes[0] if labels is None and indexes else labels


def contingency_log_evalues(
    ones: ArrayLike, sizes: ArrayLike, *, prior: PriorLike = "adaptive"
) -> Floats:
    """The `log_evalue` of `contingency_test` for many tables with the same sizes, sharing work.

    Parameters
    ----------
    ones
        A row of counts for each table.
    sizes
        The size of each group, for all the tables.
    prior
        As in `contingency_test`.

    Returns
    -------
    numpy.ndarray
        For each row c of `ones`, with total t, ln Q(c | t) − ln H(c | t).

    Raises
    ------
    InputError
        If a count is not a whole number from 0 to its size, or a row and `sizes` differ in length.

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald, arXiv:2509.01064.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.contingency_log_evalues([[3, 6], [7, 0]], [7, 15], prior="uniform").round(2).tolist()
    [-1.04, 9.97]
    """
    return as_prior(prior).log_evalues(*make_rows(ones, sizes))
