"""The result of a community test."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from netevalues._utils.arrays import Floats, Ints, density
from netevalues._utils.errors import InputError
from netevalues._utils.names import as_array
from netevalues.engine import Mixture, Prior, Table, as_prior
from netevalues.networks.data.blocks import LAYOUTS, BlockCounts
from netevalues.networks.data.graph import Graph
from netevalues.results import report
from netevalues.results.account import Account
from netevalues.results.discoveries import discovery_table
from netevalues.results.effect import Contrast, Effect
from netevalues.results.evidence import Evidence
from netevalues.results.learning import FoundPartition

from .account import account
from .baselines.base import Baseline
from .baselines.known_groups import Cells
from .baselines.labels import Dealt
from .exact import check_resamplable, degree_pvalue, mixture_pvalue, search_pvalue
from .penalty import log_omission_prior, log_subset_prior
from .search.outcome import Searched
from .weighted import Weights, heavy_table, member_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CommunityEvidence(Evidence):
    """An `Evidence` that also knows its partition.

    Attributes
    ----------
    inferred
        Whether the partition counts as found on this graph, so that the search was paid for.
    penalty
        What that costs, or would cost, this one partition, in nats. After our own search, `members`
        are those of this partition, and `log_evalue` also draws on all the others.
    log_evalue_if_inferred
        The evidence with the search paid for; `log_evalue` itself if `inferred`.
    """

    table: Table
    inferred: bool
    penalty: float
    log_evalue_if_inferred: float
    _nodes: pd.Index
    _codes: Ints
    _counts: BlockCounts
    _links: Mixture  # the evidence of the links alone
    _baseline: Baseline | None  # None for plain Erdős–Rényi
    _weights: Weights | None
    _paid: float  # the nats that are still to be taken from the evidence of either part
    _drawn: Graph | None  # the links, or the heavier half, if they are few enough to keep
    _dropped: int
    _prior: Prior
    _searched: Searched | None = None

    @cached_property
    def partition(self) -> dict[Hashable, Hashable]:
        """The group of each node. Found groups are numbered from 0, the largest first.

        Test it on another graph without a penalty, but on this one only with `inferred=True`.
        A found partition knows its graph, and pays there by itself.
        """
        labels = as_array(self._counts.names)[self._codes]
        groups = dict(zip(self._nodes.to_numpy(object).tolist(), labels.tolist(), strict=True))
        return FoundPartition(groups, self.sources()) if self.inferred else groups

    def groups(self, alpha: float = 0.05) -> pd.DataFrame:
        """Which groups hold: a row for each, with its own e-value and the verdict of e-BH.

        The rows are against the null of the verdict, which under null="all" is the degrees. Against
        plain Erdős–Rényi a group's null is that the links that touch it fall uniformly on the pairs
        that do, whatever the rest of the graph is like. Otherwise it is that the links inside it
        are as many as the test's null would give. Among the rows marked `reject` the false
        discovery rate is at most `alpha`. An inferred group pays for the choice of its members.
        With weights, those inside the group count too.

        Parameters
        ----------
        alpha
            The false discovery rate. Of B groups, e-BH [1] rejects the r with most evidence,
            for the largest r at which each of them has e ≥ B / (αr).

        Returns
        -------
        pandas.DataFrame
            Indexed by group: `nodes`, the links `inside` it and across its `cut`,
            the links `expected` inside, `density_inside`, `density_cut`, `log_evalue` and `reject`.
            Plain Erdős–Rényi has no `expected`. With weights, also the shares `heavy_inside` and
            `heavy_cut` of the links that are above the median.

        Raises
        ------
        InputError
            If `alpha` is not between 0 and 1.

        References
        ----------
        [1] R. Wang and A. Ramdas, "False discovery rate control with e-values", Journal of the
           Royal Statistical Society B 84, 822–852 (2022).

        Examples
        --------
        >>> import netevalues as ne
        >>> table = ne.community_test(ne.datasets.load_karate(), "club").groups()
        >>> table[["nodes", "inside", "cut", "reject"]].to_numpy().tolist()
        [[17, 35, 11, True], [17, 32, 11, True]]
        """
        counts, nodes, n = self._counts, len(self._codes), self._counts.group_sizes
        links = np.column_stack([counts.inside, counts.cut])
        pairs = np.column_stack([counts.pairs_inside, counts.pairs_cut])
        columns: dict[str, Any] = {"nodes": n, "inside": counts.inside, "cut": counts.cut}
        if baseline := self._baseline:
            columns["expected"] = baseline.expected("groups")[:-1]
        columns["density_inside"], columns["density_cut"] = density(links, pairs).T
        logs = baseline.group_log_evalues() if baseline else _log_evalues(links, pairs)
        if self._weights and (level := self._heavier_half):
            heavy, own = np.column_stack([level.inside, level.cut]), self._weights.group_logs
            columns["heavy_inside"], columns["heavy_cut"] = density(heavy, links).T
            own = _log_evalues(heavy, links) if own is None else own
            hedged = 0 if isinstance(baseline, Dealt) else np.logaddexp(logs, 0) - np.log(2)
            logs = np.logaddexp(logs, hedged + own) - np.log(2)
        if self.inferred:
            logs = logs + log_subset_prior(n, nodes) + log_omission_prior(self._dropped, nodes)
        return discovery_table("group", counts.names, columns | {"log_evalue": logs}, alpha)

    def memberships(self) -> pd.DataFrame:
        """Each node's `group` after a search, and its `certainty`. These describe, and are no test.

        Returns
        -------
        pandas.DataFrame
            Indexed by node. The certainty is the chance of that group among partitions drawn from
            the fitted block model. It is NaN past 50 million nodes × groups.

        Raises
        ------
        InputError
            If the partition was given.

        Examples
        --------
        >>> import netevalues as ne
        >>> found = ne.community_test(ne.datasets.load_karate(), null="degree", seed=0)
        >>> found.memberships()["certainty"].loc[[0, 33]].round(1).tolist()
        [1.0, 1.0]
        """
        columns = {"group": self._codes, "certainty": self._search().certainty}
        frame = pd.DataFrame(columns, self._nodes.set_names(["node"]))
        frame.attrs["found_by_search"] = True  # so that a test of its groups pays for the search
        return frame

    def numbers_of_groups(self) -> pd.DataFrame:
        """The evidence for each number of groups that a search tried. It describes, and is no test.

        Returns
        -------
        pandas.DataFrame
            Indexed by the number: `log_evidence`, a rough log Bayes factor against one group, and
            its `share` of the evidence among these rows.

        Raises
        ------
        InputError
            If the partition was given.

        Examples
        --------
        >>> import netevalues as ne
        >>> found = ne.community_test(ne.datasets.load_karate(), null="degree", seed=0)
        >>> int(found.numbers_of_groups()["share"].idxmax())
        2
        """
        return self._search().numbers()

    def _search(self) -> Searched:
        if self._searched is None:
            raise InputError("only a search has these figures; leave out the partition")
        return self._searched

    def plot_adjacency(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the adjacency matrix with the nodes arranged by group. Needs matplotlib.

        Up to 250 nodes a side, each has a row. A larger or streamed network is shaded by density.
        With weights, the heavier half of the links is drawn. After a search, the links of less
        certain nodes are paler.
        """
        from .plot import plot_blocks, plot_links

        subject = "Heavier links" if self._weights else "Links"
        if graph := self._drawn:
            certainty = self._searched.certainty if self._searched else None
            return plot_links(graph, self._codes, self._counts.names, subject, ax, certainty)
        return plot_blocks(self._heavier_half or self._counts, subject, ax)

    def at_most(self, other: "CommunityEvidence") -> "CommunityEvidence":
        """This result, with its evidence cut down to that of `other` if that is smaller."""
        cut = max(self.log_evalue - other.log_evalue, 0.0)
        return replace(
            self,
            log_evalue=self.log_evalue - cut,
            log_evalue_if_inferred=self.log_evalue_if_inferred - cut,
            members=tuple(replace(x, log_evalue=x.log_evalue - cut) for x in self.members),
            _paid=self._paid + cut,
        )

    @property
    def _heavier_half(self) -> BlockCounts | None:
        return next(iter(self._weights.heavy.values())) if self._weights else None

    def contrast(self) -> Contrast | None:
        if self._baseline:
            return None
        table = self._counts.table("planted")
        if level := self._heavier_half:
            table = heavy_table(self._counts, level, "planted")
            table = replace(table, labels=("a heavy link inside", "one between"))
        return Contrast(table, self.penalty if self.inferred else 0.0)

    def _effect(self, alpha: float) -> Effect | None:
        """That of the links or of the weights, whichever have more evidence."""
        if self._searched and self._searched.parts.rests_on_rewiring(alpha):
            return Effect("links inside groups, which are only a best guess", np.nan)
        if not (baseline := self._baseline):
            return super()._effect(alpha)
        name, weights = "links inside groups over those expected", self._weights
        is_open = self._counts.table("planted").discriminates
        if weights and (weights.mixture.log_evalue > self._links.log_evalue or not is_open):
            if weights.contrast:
                name = "weights inside groups over those between, given the strengths"
                return Effect(name, weights.contrast[1])
            name, baseline, is_open = f"heavy {name}", next(iter(weights.baselines.values())), True
        expected = baseline.expected("planted")[0] if is_open else 0
        return Effect(name, float(baseline.counts.inside.sum() / expected) if expected else np.nan)

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        if isinstance(self._baseline, Dealt):
            return self._baseline.dealing.pvalue(resamples, rng)
        check_resamplable(self.inferred and not self._searched, bool(self._weights))
        if self._searched:
            return search_pvalue(self._drawn, self.null_name, resamples, rng)
        layouts = [member.name for member in self.members]
        if self.null_name == "degree":
            return degree_pvalue(self._drawn, self._codes, layouts, resamples, rng)
        if isinstance(self._baseline, Cells):
            return self._baseline.pvalue(layouts, resamples, rng)
        return mixture_pvalue(self._counts, self.members, self._prior, resamples, rng)

    def found_partition(self) -> dict[Hashable, Hashable] | None:
        return self.partition if self.inferred else None

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types, with the `groups`, and the partition if inferred."""
        found = report.plain_partition(self.partition) if self.inferred else None
        return super().to_dict(alpha) | {
            "inferred": self.inferred,
            "penalty": self.penalty,
            "log_evalue_if_inferred": report.plain(self.log_evalue_if_inferred),
            "partition": found,
            "search": self._searched and self._searched.to_dict(),
            **report.plain_records(self.groups(alpha), "group"),
        }

    def _expected(self) -> Floats | None:
        baselines = {"": self._baseline, **(self._weights.baselines if self._weights else {})}
        strongest = Mixture(self.members).strongest.name
        for layout, (level, baseline) in product(LAYOUTS, baselines.items()):
            if baseline and member_name(layout, level) == strongest:
                return baseline.expected(layout)
        return None

    def _account(self, alpha: float) -> Account:
        return account(self, alpha)


def _log_evalues(ones: Ints, sizes: Ints) -> Floats:
    """ln e of each row's 2×2 table. Rows of equal sizes share the work."""
    kinds, kind = np.unique(sizes, axis=0, return_inverse=True)
    logs = np.empty(len(ones))
    for index, alike in enumerate(kinds):
        rows = kind.ravel() == index
        logs[rows] = as_prior("adaptive").log_evalues(ones[rows], alike)
    return logs
