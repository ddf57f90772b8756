"""The features of a cohort, and the ways in which its conditions may differ."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import chdtri

from netevalues._utils.arrays import Floats
from netevalues.engine.dealing.comparison import Comparison, squares
from netevalues.engine.dealing.design import Design
from netevalues.engine.dealing.learning import Family
from netevalues.engine.dealing.tilts import scores_of

from .cohort import Cohort

_NOTABLE = 0.1  # a link adds to a pattern by how far its z lies past this two-sided level


@dataclass(frozen=True, eq=False)
class _Patterns:
    """The features are the links, then each node's strength, then the overall strength.

    `incidence` is links × nodes. `slopes` are those of each link on the overall strength, which
    varies between subjects and would blur the patterns.
    """

    cohort: Cohort
    incidence: sparse.csr_matrix
    slopes: Floats

    def __call__(self, z: Floats) -> tuple[Floats, Floats]:
        dealings, contrasts, _ = z.shape
        count, source, target = len(self.slopes), self.cohort.source, self.cohort.target
        strengths = np.sqrt(squares(z[..., count:]))
        of_nodes = [strengths[:, :-1], np.sqrt(squares(z[..., :count]) @ self.incidence)]
        links = _beyond_strength(z[..., :count], z[..., -1:], self.slopes)
        sizes = np.sqrt(squares(links))
        rows, notable = (sizes > (level := np.sqrt(chdtri(contrasts, _NOTABLE)))).nonzero()
        excess = sizes[rows, notable] - level
        signed = links[rows, :, notable] * (excess / (excess + level))[:, None]
        nodes = self.incidence.shape[1]
        ends = [rows * nodes + end[notable] for end in (source, target)]
        sums = [sum(np.bincount(x, y, dealings * nodes) for x in ends) for y in signed.T]
        at_nodes = np.sqrt((np.array(sums) ** 2).sum(axis=0))
        between = excess * at_nodes[ends[0]] * at_nodes[ends[1]]
        overall = [
            sizes.max(axis=1),  # one link
            np.bincount(rows, excess**3, dealings),  # a few links
            (of_nodes[1] ** 2).sum(axis=1),  # many links, with the overall strength
            np.bincount(rows, between, dealings),  # links that adjoin
            at_nodes.reshape(dealings, nodes).max(axis=1),  # the links of one node
            strengths[:, :-1].max(axis=1),  # the strength of one node
            strengths[:, -1],
        ]
        return np.stack(overall, axis=-1), np.stack(of_nodes, axis=-1)


def _beyond_strength(links: Floats, strength: Floats, slopes: Floats) -> Floats:
    """What the overall `strength` leaves of the scores or z-scores of `links`, with variance 1."""
    return (links - strength * slopes) / np.sqrt(np.maximum(1 - slopes**2, 0.05))


def compare(cohort: Cohort, design: Design, seed: int) -> tuple[Comparison, dict[str, Family]]:
    """The comparison, whose groups are the nodes, and the families of scores to learn from."""
    count, ends = len(cohort.source), np.append(cohort.source, cohort.target)
    entries = np.ones(2 * count), (np.tile(np.arange(count), 2), ends)
    incidence = sparse.csr_matrix(entries, shape=(count, len(cohort.nodes)))
    links = scores_of(cohort.values, design)
    strengths = scores_of(np.column_stack([links @ incidence, links.sum(axis=1)]), design)
    nodes, total = strengths[:, :-1], strengths[:, -1:]
    noise = 1 / max(float((total**2).sum()), 1.0)
    slopes = (total.T @ links)[0] * noise
    slopes -= (slopes - slopes.mean()) * noise / max(slopes.var(), noise)  # as James and Stein
    # Half of a node's weight is on its strength, and the rest is spread over its links.
    degrees = np.bincount(ends, minlength=len(cohort.nodes))
    own = sparse.diags(np.where(degrees > 0, 0.5, 1), shape=(len(degrees), len(degrees) + 1))
    groups = sparse.hstack([sparse.diags(0.5 / np.maximum(degrees, 1)) @ incidence.T, own], "csr")
    patterns = _Patterns(cohort, incidence, slopes)
    families = {
        "links": Family(_beyond_strength(links, total, slopes), *cohort.pairs()),
        "nodes": Family.whole(nodes),
        "strength": Family.whole(total),
    }
    return Comparison(design, np.hstack([links, strengths]), groups, patterns, seed), families
