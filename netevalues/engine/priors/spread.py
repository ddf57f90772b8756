"""Bets that each group's density is spread about a chosen centre, at any size of table.

A group of size n with centre p and correlation ρ gets a law with mean np and variance
np(1 − p)(1 + (n − 1)ρ). Small groups get the beta-binomial law. Large ones get the negative
binomial or binomial law with those moments, whose characteristic function φ is closed form.

The weight of the total is then bounded from above, which keeps the e-value valid: sampling φ on
a grid only adds the mass of other totals, and each frequency left out is counted at its largest.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netevalues._utils.arrays import Floats, Ints, spans, weighted_sum
from netevalues.engine.special import log_beta_binomial_pmf, log_binomial_pmf

SMALL = 256  # above it, the closed-form laws give nearly the same evidence
MOST_CORRELATION = 2 / 3  # Beta shapes that sum to 1/2: most densities are then near 0 or 1

# The bound holds for any values of these. They trade its tightness, and so power, against time.
_PERIOD_IN_SIGMAS = 10  # the totals that the grid confuses with t are this far from it
_FIRST_FREQUENCIES, _MOST_FREQUENCIES = 16, 2048  # doubled from the first until within the slack
_MOST_TERMS = 4_000_000  # frequencies × kinds of group, for one bet
_SLACK = 1e-3  # share of the bound that may come from frequencies left out


@dataclass(frozen=True)
class Spread:
    """Several bets on the same kinds of group.

    Kind j has `repeats[j]` groups of `sizes[j]`, in rising order. The centres `p`, their
    complements `q` and the correlations `rho` have a row per bet and a column per kind.
    The bound is tight when the centres give a mean total near the observed one.
    """

    sizes: Ints
    repeats: Ints
    p: Floats
    q: Floats
    rho: Floats

    @classmethod
    def narrowed(cls, sizes: Ints, repeats: Ints, p: Floats, q: Floats, rho: Floats) -> "Spread":
        """The bets, with a giant group's law no wider than it must be to offset all the others.

        That costs little evidence, and keeps the bound on the null weight tight.
        """
        p, q = np.broadcast_to(p, rho.shape), np.broadcast_to(q, rho.shape)
        rho = np.minimum(rho, MOST_CORRELATION)
        if repeats[-1] == 1:
            others = weighted_sum((sizes * p * q * (1 + (sizes - 1) * rho))[:, :-1], repeats[:-1])
            enough = 4 * others / (p[:, -1] * q[:, -1] * float(sizes[-1]) ** 2)
            rho[:, -1] = np.minimum(rho[:, -1], enough)
        return cls(sizes, repeats, p, q, rho)

    def __getitem__(self, bets: Ints | slice) -> "Spread":
        return Spread(self.sizes, self.repeats, self.p[bets], self.q[bets], self.rho[bets])

    @cached_property
    def _small(self) -> int:
        """How many kinds are small."""
        return int(np.searchsorted(self.sizes, SMALL, side="right"))

    @cached_property
    def _large(self) -> tuple[Floats, Floats, Floats]:
        """For large kinds, the mean μ and the d of φ = (1 + d − dz)**(−μ/d), and a sign.

        The sign is −1 where the law is that of the zeros, because they are rarer.
        """
        sizes = self.sizes[self._small :].astype(float)
        p, q, rho = (x[:, self._small :] for x in (self.p, self.q, self.rho))
        mean = np.minimum(p, q) * sizes
        excess = np.maximum(p, q) * (sizes - 1) * rho - np.minimum(p, q)
        trials = np.maximum(np.round(mean / np.maximum(-excess, 1e-12)), sizes)
        return mean, np.where(excess > 1e-12, excess, -mean / trials), np.where(p > q, -1.0, 1.0)

    @cached_property
    def variance(self) -> Floats:
        """The variance of the total under each bet."""
        each = self.sizes * self.p * self.q * (1 + (self.sizes - 1) * self.rho)
        return weighted_sum(each, self.repeats)

    def log_weight(self, kind: Ints, ones: Ints, count: Ints) -> Floats:
        """ln Π W(ones) under each bet, for `count[j]` groups of `kind[j]` with `ones[j]` ones."""
        logs = np.zeros(len(self.rho))
        small = kind < self._small
        for chosen, log_pmf in ((small, self._log_small), (~small, self._log_large)):
            cells = chosen.nonzero()[0]
            for span in spans(len(cells), len(logs)):
                part = cells[span]
                logs += weighted_sum(log_pmf(kind[part], ones[part]), count[part])
        return logs

    def log_pmfs(self, kind: Ints, ones: Ints) -> Floats:
        """ln W(ones[j]) for one group of `kind[j]`: a row per bet and a column per j."""
        logs, small = np.empty((len(self.rho), len(kind))), kind < self._small
        for chosen, log_pmf in ((small, self._log_small), (~small, self._log_large)):
            if chosen.any():
                logs[:, chosen] = log_pmf(kind[chosen], ones[chosen])
        return logs

    def _log_small(self, kind: Ints, ones: Ints) -> Floats:
        kappa = 1 / self.rho[:, kind] - 1
        a, b = kappa * self.p[:, kind], kappa * self.q[:, kind]
        return log_beta_binomial_pmf(ones, self.sizes[kind] - ones, a, b)

    def _log_large(self, kind: Ints, ones: Ints) -> Floats:
        mean, d, sign = (x[:, kind - self._small] for x in self._large)
        rare = np.where(sign > 0, ones, self.sizes[kind] - ones)
        shape, over = mean / np.abs(d), d > 0
        p, q = np.where(over, d / (1 + d), -d), np.where(over, 1 / (1 + d), 1 + d)
        logs = log_binomial_pmf(rare, np.where(over, shape, np.round(shape) - rare), p, q)
        return logs - np.where(over, np.log1p(rare / shape), 0.0)

    def log_null_bound(self, total: int) -> Floats:
        """An upper bound on ln W₀(total) under each bet."""
        half = np.ceil(_PERIOD_IN_SIGMAS / 2 * np.sqrt(self.variance)) + 8
        most = min(_MOST_FREQUENCIES, _MOST_TERMS // len(self.sizes))
        sums, bounds = np.ones(len(half)), np.empty(len(half))
        bets, done, stop = np.arange(len(half)), 0, _FIRST_FREQUENCIES
        spread = self
        while len(bets):
            last = half[bets, None]
            step = 2 * math.pi / (2 * last + 1)
            index = np.arange(done + 1, stop + 1)
            terms = spread._inversion_terms(step * index, total)
            sums[bets] += 2 * np.where(index <= last, terms, 0).sum(axis=1)
            tails = 2 * spread._tail(stop, last, step)
            bounds[bets] = sums[bets] + tails
            bets = bets[(tails > _SLACK * sums[bets]) & (stop < most)]
            spread, done, stop = self[bets], stop, 2 * stop
        return np.log(np.minimum(bounds / (2 * half + 1), 1.0))

    def _log_modulus(self, angles: Floats, kinds: slice) -> Floats:
        """ln |φ| of some large kinds together. It falls all the way to π."""
        d = self._large[1][:, None, kinds]
        chord_squared = 4 * np.sin(angles[..., None] / 2) ** 2
        return weighted_sum(np.log1p(d * (1 + d) * chord_squared), self._exponents(kinds) / -2)

    def _exponents(self, kinds: slice) -> Floats:
        mean, d = (x[:, None, kinds] for x in self._large[:2])
        return self.repeats[self._small :][kinds] * mean / d

    def _inversion_terms(self, angles: Floats, total: int) -> Floats:
        """Re[φ(angle) exp(−i · angle · total)], with a row of angles per bet."""
        _, excess, signs = self._large
        cells = (self.sizes * self.repeats)[self._small :]
        logs = 1j * angles * (np.where(signs < 0, cells, 0).sum(axis=1, keepdims=True) - total)
        sine, versine = np.sin(angles)[..., None], 2 * np.sin(angles[..., None] / 2) ** 2
        for kinds in spans(len(cells), angles.size):
            d = excess[:, None, kinds]
            turn = np.arctan2(d * sine, 1 + d * versine)
            phase = weighted_sum(turn, self._exponents(kinds) * signs[:, None, kinds])
            logs += self._log_modulus(angles, kinds) + 1j * phase
        if self._small:
            powers = np.ones((*angles.shape, self.sizes[self._small - 1] + 1), dtype=complex)
            powers[..., 1:] = np.exp(1j * angles)[..., None]
            np.cumprod(powers, axis=-1, out=powers)
            for kinds in spans(self._small, max(angles.size, len(angles) * powers.shape[-1])):
                pmfs = self._small_pmfs(kinds)
                phi = np.einsum("bfc,bkc->bfk", powers[..., : pmfs.shape[-1]], pmfs)
                logs += weighted_sum(np.log(np.where(phi == 0, 1e-300, phi)), self.repeats[kinds])
        return np.exp(logs).real

    def _small_pmfs(self, kinds: slice) -> Floats:
        """The beta-binomial laws of some small kinds, indexed by bet, kind and count."""
        sizes = self.sizes[kinds, None]
        kappa = 1 / self.rho[:, kinds, None] - 1
        a, b = kappa * self.p[:, kinds, None], kappa * self.q[:, kinds, None]
        before = np.arange(sizes[-1, 0])
        zeros = np.maximum(sizes - before, 1)
        logs = np.zeros((*a.shape[:2], len(before) + 1))
        steps = np.log((before + a) * zeros / ((before + 1) * (zeros - 1 + b)))
        logs[..., 1:] = np.where(before < sizes, steps, -np.inf).cumsum(axis=-1)
        pmfs = np.exp(logs - logs.max(axis=-1, keepdims=True))
        return pmfs / pmfs.sum(axis=-1, keepdims=True)

    def _log_envelope(self, angles: Floats) -> Floats:
        """A bound on ln |φ| that falls all the way to π.

        Given its density P, a small group has |φ|² = (1 − 4P(1 − P) sin²(angle / 2))**n. For
        n ≥ 2, |φ| is convex in 4P(1 − P), so its mean lies below the chord from 0 to 1.
        """
        logs = np.zeros(angles.shape)
        for kinds in spans(len(self.sizes) - self._small, angles.size):
            logs += self._log_modulus(angles, kinds)
        for kinds in spans(self._small, angles.size):
            sizes = self.sizes[kinds]
            evenness = 4 * (self.p * self.q * (1 - self.rho))[:, None, kinds]
            fall = 1 - np.cos(angles[..., None] / 2) ** np.maximum(sizes, 2)
            exponents = self.repeats[kinds] * np.minimum(sizes, 2) / 2
            logs += weighted_sum(np.log1p(-evenness * fall), exponents)
        return logs

    def _tail(self, done: int, last: Floats, step: Floats) -> Floats:
        """A bound on Σ |φ(j · step)| over done < j ≤ last."""
        tails = np.zeros(len(last))
        edges = done * 2.0 ** np.arange(5)
        live = last > done
        while live.any():
            ends = np.minimum(edges, last)
            heights = np.exp(self._log_envelope(step * np.minimum(ends[:, :-1] + 1, last)))
            rest = heights[:, -1:] * (last - ends[:, -1:])
            final = rest < _SLACK / 10
            bound = (heights * np.diff(ends)).sum(axis=1) + np.where(final, rest, 0)[:, 0]
            tails += np.where(live[:, 0], bound, 0)
            live &= ~final
            edges *= 16
        return tails
