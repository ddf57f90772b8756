"""Annealed importance sampling over the labels of the nodes (Neal 2001).

Labels b start uniform on B groups, and are redrawn node by node under a weight g(b) whose strength
θ rises from 0. The product w of the factors by which g changed on the way has

    E[w h(b)] = mean over all labellings of g(b) h(b)

for any h, however few the sweeps. Here g is a quick stand-in for the likelihood ratio of odds e^θ
for a link inside a group. Validity does not depend on how good it is.
"""

import math
from collections.abc import Callable

import numpy as np

from netevalues._utils.arrays import Floats, spans
from netevalues._utils.compilation import Buffer, Index, Rows, as_rows, call

from .expected import Expected


def _pick(chances: Buffer, total: float, uniform: float) -> int:
    """A group, in proportion to `chances`."""
    group, left = 0, uniform * total
    for earlier in range(len(chances) - 1):
        left -= chances[earlier]
        group += left >= 0  # a branch would often be mispredicted
    return group


def _sweep(
    model: tuple[Rows, Rows, Rows, Buffer],
    state: tuple[Buffer, Buffer, Buffer, Buffer, Buffer],
    schedule: tuple[Buffer, Buffer, Buffer],
    changes: tuple[Buffer, Buffer],
) -> None:
    """Redraw each label in turn, once for each strength, and note the `changes` of each sweep.

    `state` has the labels, the links that an end of each sort expects to each group, and room for
    three numbers a group. `changes` are those of the links inside groups, and of those expected.
    """
    (starts, others, counts), (firsts, sorts, ends), (rows, mates, rates), itself = model
    (codes, fields, ties, expected, chances), (strengths, prices, uniforms) = state, schedule
    nodes, groups = len(codes), len(ties)
    for sweep in range(len(strengths)):
        for node in range(nodes):
            own = codes[node]
            for group in range(groups):
                ties[group] = expected[group] = 0.0
            for link in range(starts[node], starts[node + 1]):
                ties[codes[others[link]]] += counts[link]
            for at in range(firsts[node], firsts[node + 1]):
                for group in range(groups):
                    expected[group] += ends[at] * fields[sorts[at] * groups + group]
            expected[own] -= itself[node]
            top, total = -math.inf, 0.0
            for group in range(groups):
                chances[group] = strengths[sweep] * ties[group] - prices[sweep] * expected[group]
                top = max(top, chances[group])
            for group in range(groups):
                chances[group] = math.exp(chances[group] - top)
                total += chances[group]
            codes[node] = new = _pick(chances, total, uniforms[sweep * nodes + node])
            changes[0][sweep] += ties[new] - ties[own]
            changes[1][sweep] += expected[new] - expected[own]
            for at in range(firsts[node], firsts[node + 1]):
                for cell in range(rows[sorts[at]], rows[sorts[at] + 1]):
                    fields[mates[cell] * groups + own] -= ends[at] * rates[cell]
                    fields[mates[cell] * groups + new] += ends[at] * rates[cell]


class Annealing:
    """Labels for so many `groups`, on their way from strength 0.

    Attributes
    ----------
    codes, strength
        b and θ.
    log_weight, log_stand_in
        ln w and ln g(b).
    log_integral
        ln of the mean of g by the trapezoid rule. It is nearer the truth than ln w, but has no
        guarantee, so it only steers and describes.
    """

    def __init__(
        self,
        model: Expected,
        groups: int,
        rng: np.random.Generator,
        advance: Callable[[int], object],
    ) -> None:
        self._model, self.groups, self._rng, self._advance = model, groups, rng, advance
        codes = rng.integers(groups, size=len(model.itself))
        self.codes, self._inside = codes.astype(Index), np.array(model.inside(codes))
        self._fields = (model.rates @ model.volumes(codes, groups)).ravel()
        self._rows = as_rows(model.links), as_rows(model.ends), as_rows(model.rates), model.itself
        self.strength = self.log_weight = self.log_stand_in = self.log_integral = 0.0

    def _terms(self, strengths: Floats) -> Floats:
        """ln g is these rows times the links inside groups, those expected there, and 1.

        It treats the pairs of nodes as independent, with the density as their chance of a link
        under the null, and as their mean chance among groups of equal size.
        """
        odds, density, share = np.exp(strengths), self._model.density, 1 / self.groups
        linear = share * odds + 1 - share - density * (odds + 1)
        root = np.sqrt(linear**2 + 4 * odds * density * (1 - density))
        between = 2 * (1 - density) / (linear + root)  # the odds there, over the null's
        high, low = (np.log1p(density * (x - 1)) / density for x in (odds * between, between))
        return np.array([strengths, low - high, self._model.total * (np.log(between) - low)])

    def run(self, strength: float, sweeps: int) -> None:
        """Go on to `strength` in even steps, with a sweep after each."""
        terms = self._terms(np.linspace(self.strength, strength, sweeps + 1))
        changes, nodes = np.zeros((2, sweeps + 1)), len(self.codes)
        state = self.codes, self._fields, *np.zeros((3, self.groups))
        for span in spans(sweeps, nodes):
            steps, count = slice(span.start + 1, span.stop + 1), span.stop - span.start
            schedule = terms[0, steps], -terms[1, steps], self._rng.random(count * nodes)
            call(_sweep, self._rows, state, schedule, tuple(changes[:, steps]))
            self._advance(count)
        figures = np.vstack([self._inside[:, None] + changes.cumsum(axis=1), np.ones(sweeps + 1)])
        before, after = ((np.diff(terms) * x).sum() for x in (figures[:, :-1], figures[:, 1:]))
        self.log_weight += before
        self.log_integral += (before + after) / 2
        self.log_stand_in = float(terms[:, -1] @ figures[:, -1])
        self.strength, self._inside = strength, figures[:2, -1]
