"""Which score to anneal: importance sampling over the exponential tilts of the degree null.

The alternative is a prior w over scores. A score is drawn from a guess q at its posterior, and
its annealed e-value is multiplied by w / q. On average over the draw that is the mixture over w,
whatever q is. So a poor guess costs power, never validity, and one path serves a whole mixture.

Validity needs w to depend on the graph through its degrees alone, and the path to start afresh
from the observed graph. It depends on none of the constants below.
"""

import math

import numpy as np
from scipy.special import gammaln, log_softmax

from netevalues._utils.arrays import Floats, Ints
from netevalues.networks.community.ladders import gamma_shapes, log_odds

from .block_chain import BlockChain
from .proposal import Score

# The guess q.
_PROPOSALS_PER_LINK, _FEWEST_PROPOSALS = 6, 4000  # sampled for the pseudo-likelihood
_PLAUSIBLE, _EXTRA_RUNGS = 3.0, 2  # the pilot starts some rungs above the last within so many nats
_CHANGES = np.arange(-2, 3)  # that one swap can make to the number of links inside groups
_STAGES_PER_PATH = 200  # sets the length of a pilot's stage
_COOLING_STAGES, _HELD_STAGES = 40, 10  # so the pilots cost a fifth and a tenth of a path


def _stage(steps: int) -> int:
    """The steps between two readings of a pilot."""
    return math.ceil(steps / _STAGES_PER_PATH)


def pilot_steps(steps: int, varied: int) -> int:
    """All the steps that `Strengths` and `varied` calls of `vary_by_block` take."""
    return _stage(steps) * (_COOLING_STAGES + 2 * _HELD_STAGES * varied)


def _draw(log_likelihoods: Floats, rng: np.random.Generator) -> tuple[int, float]:
    """One of some equally likely rungs, drawn from their posterior, and ln w / q."""
    log_q = log_softmax(log_likelihoods)
    rung = int(np.argmax(log_q + rng.gumbel(size=len(log_q))))
    return rung, -math.log(len(log_q)) - float(log_q[rung])


def _count_changes(chain: BlockChain, proposals: int) -> Ints:
    """How many uniform proposals are possible and make each of `_CHANGES`, other than none."""
    counts = np.zeros(len(_CHANGES), dtype=np.int64)
    for nodes in chain.possible_swaps(proposals):
        r, s, t, u = chain.codes[nodes]
        change = (r == u).astype(np.int8) + (t == s) - (r == s) - (t == u)
        counts += np.bincount(change[change != 0] - _CHANGES[0], minlength=len(_CHANGES))
    return counts


class Strengths:
    """A ladder for β, the log odds for a link inside a group: geometric, and of both signs.

    The first guess is the pseudo-likelihood of the graph against its neighbours one swap away.
    That tells the sign and the scale, but sets no upper limit where no single swap improves on
    the graph. So a pilot beside a path of `steps` steps then measures the likelihood itself.
    """

    def __init__(self, chain: BlockChain, steps: int) -> None:
        self._betas = betas = log_odds(chain.links)
        proposals = max(_PROPOSALS_PER_LINK * chain.links, _FEWEST_PROPOSALS)
        per_link = _count_changes(chain, proposals) * (chain.links / proposals)
        guess = (math.log(2) - np.logaddexp(0, np.outer(betas, _CHANGES))) @ per_link
        same_sign = betas * betas[guess.argmax()] > 0
        plausible = (same_sign & (guess >= guess.max() - _PLAUSIBLE)).nonzero()[0][-1]
        top = min(plausible + _EXTRA_RUNGS, same_sign.nonzero()[0][-1])
        curve = _likelihood_curve(chain, betas[top], steps)
        measured = np.interp(betas / betas[top], np.linspace(0, 1, len(curve)), curve)
        beyond = np.where(np.arange(len(betas)) > top, guess - guess[top], 0)
        self._guess = np.where(same_sign, measured + beyond, guess)

    def draw(self, rng: np.random.Generator) -> tuple[float, float]:
        """β and ln w / q."""
        rung, log_ratio = _draw(self._guess, rng)
        return float(self._betas[rung]), log_ratio


def _likelihood_curve(chain: BlockChain, top: float, steps: int) -> Floats:
    """The log likelihood at even steps of β from 0 to `top`, by thermodynamic integration.

    Its slope is the observed number of links inside groups less the mean number at β.
    """
    pilot, slopes = chain.fork(), np.zeros(_COOLING_STAGES)
    observed = chain.links_inside()
    for stage in reversed(range(_COOLING_STAGES)):
        beta = top * (stage + 0.5) / _COOLING_STAGES
        pilot.run(Score(np.full(chain.groups, beta)), _stage(steps))
        slopes[stage] = observed - pilot.links_inside()
    return np.append(0, slopes.cumsum()) * (top / _COOLING_STAGES)


def _log_gamma_density(x: Floats, shape: Floats | float, rate: Floats | float) -> float:
    return float(np.sum(shape * np.log(rate * x) - rate * x - np.log(x) - gammaln(shape)))


def _draw_factors(counts: Ints, means: Floats, chain: BlockChain) -> tuple[Floats, float]:
    """The log of a factor for each block, and ln w / q.

    Under w the factors are Gamma(κ, κ), with κ on a ladder. The guess takes each count to be
    Poisson, with its mean times its factor.
    """
    shapes = gamma_shapes(chain.links)
    guess = [
        np.sum(gammaln(k + counts) - gammaln(k) + k * np.log(k) - (k + counts) * np.log(k + means))
        for k in shapes
    ]
    rung, log_ratio = _draw(np.array(guess), chain.rng)
    prior, posterior = (shapes[rung],) * 2, (shapes[rung] + counts, shapes[rung] + means)
    factors = chain.rng.gamma(posterior[0], 1 / posterior[1])
    log_ratio += _log_gamma_density(factors, *prior) - _log_gamma_density(factors, *posterior)
    return np.log(factors), log_ratio


def _block_counts(chain: BlockChain, layout: str) -> Ints:
    """Links inside each group, or for "pairs" in each cell of the flattened B × B matrix."""
    r, s = chain.groups_of_links()
    if layout == "groups":
        return np.bincount(r[r == s], minlength=chain.groups)
    if not chain.directed:
        r, s = np.minimum(r, s), np.maximum(r, s)
    return np.bincount(r * chain.groups + s, minlength=chain.groups**2)


def vary_by_block(
    chain: BlockChain, planted: Score, layout: str, steps: int
) -> tuple[Score, float]:
    """Add to a planted score a term for each block of "groups" or "pairs". Also gives ln w / q.

    A pilot beside a path of `steps` steps finds the counts that the planted score leads to.
    """
    groups, pilot = chain.groups, chain.fork()
    pilot.run(planted, _HELD_STAGES * _stage(steps))
    counts = _block_counts(chain, layout)
    means = np.zeros(len(counts))
    for _ in range(_HELD_STAGES):
        pilot.run(planted, _stage(steps))
        means += _block_counts(pilot, layout) / _HELD_STAGES
    if layout == "groups":
        terms, log_ratio = _draw_factors(counts, means, chain)
        return Score(planted.inside + terms), log_ratio
    cells = (np.triu(np.ones((groups, groups), dtype=bool)) | chain.directed).ravel()
    between = np.zeros((groups, groups))
    between.ravel()[cells], log_ratio = _draw_factors(counts[cells], means[cells], chain)
    if not chain.directed:
        between += np.triu(between, 1).T
    return Score(planted.inside, between), log_ratio
