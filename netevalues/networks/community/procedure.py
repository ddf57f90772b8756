"""The way from a graph to a result, once the arguments are known."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Literal

import numpy as np

from netevalues._utils.arrays import Ints
from netevalues._utils.errors import InputError, Option, check_choice
from netevalues._utils.notes import Note, caution, without_code
from netevalues.engine import Mixture, Prior, ProductPrior, Table, as_prior
from netevalues.networks.adapters.grouping import PartitionedGraph, counted
from netevalues.networks.data.blocks import LAYOUTS, BlockCounts, Layout
from netevalues.networks.data.fingerprints import given_key
from netevalues.networks.data.graph import Graph
from netevalues.networks.data.partition import Partition
from netevalues.networks.data.weights import has_unequal_repeats, heaviest
from netevalues.results.learning import unused_prior
from netevalues.results.summary import CANNOT_DISCRIMINATE

from . import cautions, nulls
from .degree_null import check_affordable
from .hypotheses import hypotheses
from .penalty import log_omission_prior, log_partition_prior
from .result import CommunityEvidence
from .search.evidence import Search
from .strengths import Residuals, with_degree_classes
from .weighted import BEYOND_STRENGTHS, HEAVY_SHARES, Levels, level_name

Blocks = Literal[Layout, "auto"]

_RANKED = Note(
    "weights-ranked", "Weights were summed over repeats of a link, and only their order was used."
)
_FITTED = Note(
    "weights-fitted",
    "Weights were summed over repeats of a link, and an effect of each node was fitted to their "
    "logs, or to themselves if some are negative. Of a mutual pair, one link's weight was used.",
)
_GROUPS_ARE_GIVEN = caution(
    "groups-are-given",
    "Each known group lies within one tested group, so the null hypothesis fixes their links and "
    "they can show nothing. To test these groups, leave out {given}.",
    given=Option("given"),
)
_ADDED_UP = Note(
    "weights-added",
    "Where a link was given several weights, as in its two directions, they were added up.",
)
_ONLY_PENALTY = Note(
    "only-penalty", "The data cannot discriminate: all that is left is the penalty."
)
_NONE_FOUND = Note(
    "no-groups-found", "The search found no groups whose evidence pays for finding them."
)
_REPLACED = (
    "The {prior} prior was replaced by the adaptive one, because the names of found groups mean "
    "nothing in other batches."
)
_SEARCH_STREAM, _CHAIN_STREAM = 0, 1
_BASELINE_STREAM, _WEIGHT_STREAM = 10, 11
_MOST_DRAWN_NODES, _MOST_DRAWN_LINKS = 3000, 100_000


def _is_fixed(counts: BlockCounts) -> bool:
    """Whether no other graph on these nodes has this many links."""
    table = counts.table("planted")
    return table.total in (0, table.size)


@dataclass(frozen=True)
class Procedure:
    """The choices that are made before the data is seen."""

    null: Literal["er", "degree", "labels"]
    blocks: Blocks
    prior: Prior
    seed: int
    effort: float
    weighted: bool

    def __post_init__(self) -> None:
        check_choice("blocks", self.blocks, Blocks)
        if not isinstance(self.effort, Real) or not 0 <= self.effort < math.inf:
            raise InputError(
                f"effort={self.effort!r} must be a number of swaps per link, 0 or more"
            )
        if self.effort == 0 and self.weighted and self.null == "degree":
            raise InputError(
                "the degree null needs swaps to test weights; leave out ", Option("effort", 0)
            )

    def _rng(self, stream: int) -> np.random.Generator:
        """The chain must not share random numbers with the search that picks its partition."""
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(stream,)))

    @property
    def _per_group(self) -> bool:
        """Whether the e-value depends on the order of the groups."""
        own = isinstance(self.prior, ProductPrior) and self.prior.per_group
        return own and self.null == "er" and self.blocks != "planted"

    @property
    def _label_free_prior(self) -> Prior:
        """The prior for inferred groups. A learned one would trust their arbitrary names."""
        by_name = self.prior.per_group and not isinstance(self.prior, ProductPrior)
        return as_prior("adaptive") if by_name else self.prior

    def _layouts(self, counts: BlockCounts) -> tuple[str, ...]:
        if self.null != "er" and self.blocks == "auto" and len(counts.names) <= 2:
            return ("planted",)  # the degrees then make all layouts the same
        return counts.layouts() if self.blocks == "auto" else (self.blocks,)

    def _tables(self, counts: BlockCounts) -> dict[str, Table]:
        return {layout: counts.table(layout) for layout in self._layouts(counts)}

    def _penalty(self, data: PartitionedGraph) -> float:
        if _is_fixed(data.counts) and not data.dropped and not self.weighted:
            return 0.0  # every partition of such a graph has e = 1
        log_prior = log_partition_prior(data.counts.group_sizes, ordered=self._per_group)
        return -log_prior - log_omission_prior(data.dropped, len(data.nodes))

    def search(self, graph: Graph) -> tuple[PartitionedGraph, Search]:
        """The best partition that the search can find, and the search, which `test` needs."""
        if self._per_group:
            raise InputError(
                f"the {self.prior.name} prior needs known groups; give a partition, "
                "or use a prior that all blocks share, such as 'adaptive'"
            )
        if self.null == "degree":
            check_affordable(with_degree_classes(graph) if self.weighted else graph, self.effort)
        whole = _with_groups(graph, np.zeros(len(graph.nodes), dtype=np.int64))
        layouts = LAYOUTS if self.blocks == "auto" else (self.blocks,)
        heavy = self._heavy(graph)[0]
        graphs = [*([] if _is_fixed(whole.counts) else [graph]), *heavy.values()]

        def exactly(codes: Ints) -> float:
            return self._penalised(data := _with_groups(graph, codes), _levels(data, heavy))

        search = Search(self.null, self.effort, self._rng(_SEARCH_STREAM))
        codes = search.choose(graph, graphs, layouts, exactly if self.null == "er" else None)
        return _with_groups(graph, codes), search

    def _heavy(self, graph: Graph | None) -> tuple[dict[float, Graph], Residuals | None]:
        """The heavier links, which beyond Erdős–Rényi are those heavy for their nodes."""
        if not self.weighted or not graph:
            return {}, None
        heavy = heaviest(graph, HEAVY_SHARES)
        if self.null == "er" or not heavy:
            return heavy, None
        residuals = Residuals(graph, self._rng(_WEIGHT_STREAM))
        return heaviest(graph, HEAVY_SHARES, residuals.scores) or heavy, residuals

    def _penalised(self, data: PartitionedGraph, levels: Levels) -> float:
        """The evidence against Erdős–Rényi of an inferred partition."""
        tested = nulls.erdos_renyi(data, self._tables(data.counts), levels, self._label_free_prior)
        return tested.mixture.log_evalue - self._penalty(data)

    def _against_null(
        self,
        data: PartitionedGraph,
        levels: Levels,
        residuals: Residuals | None,
        prior: Prior,
        paid: float,
    ) -> nulls.Tested:
        tables, rng = self._tables(data.counts), self._rng(_CHAIN_STREAM)
        if self.null == "er":
            return nulls.erdos_renyi(data, tables, levels, prior)
        levels = {BEYOND_STRENGTHS: next(iter(levels.values()))} if levels else {}
        if self.null == "labels":
            return nulls.dealt_labels(data, tables, levels, residuals, rng)
        seeds = np.random.SeedSequence(self.seed, spawn_key=(_BASELINE_STREAM,))
        return nulls.fixed_degrees(data, tables, levels, residuals, self.effort, paid, rng, seeds)

    def test(
        self, data: PartitionedGraph, *, inferred: bool, search: Search | None
    ) -> CommunityEvidence:
        """The evidence for the partition of `data`."""
        prior = self._label_free_prior if inferred else self.prior
        (heavy, residuals), penalty = self._heavy(data.links), self._penalty(data)
        levels, paid = _levels(data, heavy), penalty if inferred else 0.0
        tested = self._against_null(data, levels, residuals, prior, paid)
        mixture, outcome, method = tested.mixture, tested.links, tested.links.method
        if_inferred = mixture.log_evalue - penalty
        if self.null == "er" and prior is not self._label_free_prior:
            if_inferred = self._penalised(data, levels)
        log_evalue, searched = mixture.log_evalue - paid, None
        if search:
            searched = search.outcome(data.graph(), len(data.counts.names), log_evalue)
            log_evalue = if_inferred = searched.parts.log_evalue() if paid else log_evalue
            outcome = replace(outcome, notes=(*outcome.notes, *searched.parts.notes()))
            method += searched.parts.method
        notes = [*(without_code(data.notes, "weights-ignored") if self.weighted else data.notes)]
        notes += [_ADDED_UP] if self.weighted and has_unequal_repeats(data.graph()) else []
        notes += [cautions.UNCHECKED_STREAM] if data.links is None and log_evalue > 0 else []
        null, alternative = hypotheses(self.null, data, self.weighted, bool(search))
        of_weights = ", weights beyond strengths" if residuals else ", ranks of weights"
        return CommunityEvidence(
            log_evalue=log_evalue,
            table=mixture.strongest.table,
            members=tuple(replace(m, log_evalue=m.log_evalue - paid) for m in mixture.members),
            test="community",
            null_name=self.null,
            null=null,
            alternative=alternative,
            method=f"{method}, blocks={self.blocks}" + (of_weights if levels else ""),
            notes=(*notes, *outcome.notes, *self._notes(data, mixture, prior, paid, bool(search))),
            cautions=self._cautions(data, levels, tested, log_evalue, inferred),
            seed=self.seed if searched or self.null != "er" else None,
            inferred=inferred,
            penalty=penalty,
            log_evalue_if_inferred=if_inferred,
            _given_key=given_key(data.links),
            _nodes=data.nodes,
            _codes=data.partition.codes,
            _counts=data.counts,
            _links=outcome.mixture,
            _baseline=tested.baseline,
            _weights=tested.weights,
            _paid=paid,
            _drawn=_drawable(next(iter(levels.values()), data).links),
            _dropped=data.dropped,
            _prior=prior,
            _searched=searched,
        )

    def _cautions(
        self,
        data: PartitionedGraph,
        levels: Levels,
        tested: nulls.Tested,
        log_evalue: float,
        inferred: bool,
    ) -> tuple[Note, ...]:
        raised, heavy, degrees = [], list(levels.values()), self.null == "degree"
        if self.null == "er":
            raised += cautions.against_er(data, next(iter(heavy), None), log_evalue, inferred)
        if log_evalue > 0 and self.null != "labels":
            raised += cautions.how_it_was_made(data, heavy, inferred=inferred, degrees=degrees)
        if degrees and tested.weights and min(log_evalue, tested.links.mixture.log_evalue) > 0:
            raised += cautions.zero_counts(data)
        raised += [] if inferred else cautions.measured_labels(data.counts, log_evalue)
        raised += [] if self.weighted else cautions.ignored_weights(data)
        return (*raised, *cautions.groups_are_layers(data.counts))

    def _notes(
        self, data: PartitionedGraph, mixture: Mixture, prior: Prior, paid: float, searched: bool
    ) -> list[Note]:
        notes = [_RANKED if self.null == "er" else _FITTED] if self.weighted else []
        given = data.links and data.links.given
        if not any(member.table.discriminates for member in mixture.members):
            notes.append(
                CANNOT_DISCRIMINATE if not paid else _NONE_FOUND if searched else _ONLY_PENALTY
            )
        elif given and len(given.crossed(data.partition.codes).names) == len(given.names):
            notes += [] if searched else [_GROUPS_ARE_GIVEN]
        if self.null != "er" or given:
            notes += unused_prior(self.prior)
        elif prior is not self.prior:
            notes.append(Note("prior-replaced", _REPLACED, prior=self.prior.name))
        return notes


def _drawable(graph: Graph | None) -> Graph | None:
    """What a result keeps of the links, so that it does not hold on to a large graph."""
    if (
        graph is None
        or len(graph.source) > _MOST_DRAWN_LINKS
        or len(graph.nodes) > _MOST_DRAWN_NODES
    ):
        return None
    return replace(graph, attributes={}, entries=None)


def _levels(data: PartitionedGraph, heavy: dict[float, Graph]) -> Levels:
    return {level_name(share): data.on(graph) for share, graph in heavy.items()}


def _with_groups(graph: Graph, codes: Ints) -> PartitionedGraph:
    """`graph` with groups that were found on it."""
    if not len(codes):
        raise InputError("the graph has no nodes, so there are no groups to find")
    partition = Partition(codes, tuple(range(codes.max() + 1)), found_by_search=True)
    return counted(graph, partition)
