"""What the tests ask of a prior."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence

import numpy as np

from netevalues._utils.arrays import Floats, Ints
from netevalues.engine.table import Table


class Prior(ABC):
    """A bet on how the total is spread over the groups, made from the sizes and total alone.

    It is a law Q on the counts cᵢ of groups of sizes nᵢ, given their total t, and its e-value is

        e = Q(c | t) C(Σnᵢ, t) / Π C(nᵢ, cᵢ)

    The null mean is Σ Q, so any Q that sums to at most 1 is valid. Pass a prior as `prior=`:
    a `Beta`, a `DiscretePrior`, or the result of `SequentialTest.learned_prior`.

    Attributes
    ----------
    name
        What results call it.
    per_group
        Whether it also depends on the groups' order or labels.

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald, "Testing maximum entropy models with e-values",
    arXiv:2509.01064.
    """

    name: str
    per_group = False

    def log_evalue(self, table: Table) -> float:
        """ln [Q(ones | total) / Hypergeometric(ones | total)].

        Parameters
        ----------
        table
            The counts, such as the `table` of a result.

        Returns
        -------
        float
            ln e, which is 0 where only one table has these sizes and this total.

        Raises
        ------
        InputError
            If the prior does not fit the groups, or the table is too large for it.
        """
        return self._log_evalue(table) if table.discriminates else 0.0

    @abstractmethod
    def _log_evalue(self, table: Table) -> float: ...

    def log_evalues(self, ones: Ints, sizes: Ints, labels: Sequence[Hashable] = ()) -> Floats:
        """`log_evalue` for each row of `ones`. Rows with one total share its null weight."""
        rows, inverse = np.unique(ones, axis=0, return_inverse=True)
        logs = np.empty(len(rows))
        for index in np.argsort(rows.sum(axis=1)):
            logs[index] = self.log_evalue(Table(rows[index], sizes, labels or range(len(sizes))))
        return logs[inverse.ravel()]

    def for_member(self, name: str) -> "Prior":
        """The prior for the table called `name` in a mixture."""
        return self

    def member_weights(self, names: Sequence[str]) -> list[float]:
        """The share of each table in a mixture."""
        return [1 / len(names)] * len(names)
