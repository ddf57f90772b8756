"""Slow states: how much a steady series varies over long times, beyond what its windows suggest.

A rate that wanders with a correlation time of several windows inflates the variance of long sums
by some factor κ, as if there were only n / κ windows. For normal sums, a likelihood ratio raised to
the power 1 / κ then has mean 1 again. This module estimates κ, by fitting white noise plus an
autoregression to the cosine spectrum of the normal scores with Whittle's likelihood. The best step
or interval and the slowest cosines are taken out first, so that a change is not taken for states.

The estimate only ever lowers evidence, so it has no bearing on the guarantee under exchangeability.

References
----------
Whittle (1953), "Estimation and information in stationary time series", Arkiv för Matematik 2,
423–434.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.fft import dct
from scipy.special import softmax

from netevalues._utils.arrays import Floats, Ints

from .ranks import normal_scores

FEWEST_WINDOWS = 20  # below this, a spectrum says nothing
_SLOWEST = 40  # the longest correlation time is the series' length over this, or `_LEAST_MEMORY`
_QUICKEST, _LEAST_MEMORY = 0.5, 3.0  # correlation times, in windows
_SKIPPED, _MOST_SKIPPED = 12, 1 / 8  # cosines that count as change (six cycles), and their share
_BANDS = 60  # of frequencies, evenly spaced in their logs
_SHARES = np.array([0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97])
_MEMORIES = 8  # correlation times that are tried
_SEEN = 1.0  # ln of the Bayes factor from which one series counts as having states
_SEEN_IN_ALL = 3.0  # the same for all the units together
_QUANTILE = 0.85  # of the posterior of κ: too low a κ costs false alarms, too high only some power


@dataclass(frozen=True)
class States:
    """For each series: whether it has states, their correlation time in windows, and κ.

    `inflation` is κ for the sums that the scan ranks, and `window_inflation` for single windows.
    """

    seen: NDArray[np.bool_]
    memory: Floats
    inflation: Floats
    window_inflation: Floats


def longest_memory(windows: int) -> float:
    """The longest correlation time that is allowed for, in windows."""
    return max(windows / _SLOWEST, _LEAST_MEMORY) if windows >= FEWEST_WINDOWS else 0.0


@lru_cache(16)
def _models(windows: int) -> tuple[Floats, Floats]:
    """Each model's share of the variance that is due to states, and their correlation time."""
    memories = np.geomspace(_QUICKEST, longest_memory(windows), _MEMORIES)
    return np.tile(_SHARES, _MEMORIES), np.repeat(memories, len(_SHARES))


def _spectra(windows: int, frequencies: Floats) -> Floats:
    """Each model's spectral density (columns) at each of `frequencies`, for a variance of 1."""
    share, memory = _models(windows)
    phi = np.exp(-1 / memory)
    return 1 - share + share * (1 - phi**2) / (1 + phi**2 - 2 * phi * np.cos(frequencies[:, None]))


def _inflations(windows: int, factor: int) -> Floats:
    """Each model's long-run variance over that of sums of `factor` windows, both per window."""
    share, memory = _models(windows)
    phi = np.exp(-1 / memory)
    long_run = _spectra(windows, np.zeros(1))[0]
    return long_run / (long_run - 2 * share * phi * (1 - phi**factor) / (factor * (1 - phi) ** 2))


def log_likelihoods(counts: Ints, ends: Ints) -> Floats:
    """ln of each model's likelihood over white noise's, for rows less their interval at `ends`."""
    windows = counts.shape[1]
    places = np.arange(windows)
    inside = (places >= ends[:, :1]) & (places < ends[:, 1:])
    skipped = int(min(_SKIPPED, _MOST_SKIPPED * windows)) + 1
    scores, interval = (
        dct(x, norm="ortho")[:, skipped:] for x in (normal_scores(counts), inside.astype(float))
    )
    tiny = 1e-12  # a series that its interval explains wholly is left with a flat spectrum
    height = (scores * interval).sum(axis=1) / ((interval**2).sum(axis=1) + tiny)
    power = (scores - height[:, None] * interval) ** 2 + tiny
    edges = np.unique(np.geomspace(skipped, windows, _BANDS + 1).round().astype(np.int64))
    spectra = _spectra(windows, np.pi * (edges[:-1] + edges[1:] - 1) / (2 * windows))
    bands = np.add.reduceat(power, edges[:-1] - skipped, axis=1)
    scales = bands @ (1 / spectra) / bands.sum(axis=1, keepdims=True)
    return -(power.shape[1] * np.log(scales) + np.diff(edges) @ np.log(spectra)) / 2


def _log_factor(logs: Floats) -> Floats:
    return np.logaddexp.reduce(logs, axis=-1) - np.log(logs.shape[-1])


def _quantile(values: Floats, posterior: Floats, level: float) -> Floats:
    order = np.argsort(values)
    return values[order][(np.cumsum(posterior[..., order], axis=-1) >= level).argmax(axis=-1)]


def fit(logs: Floats, windows: int, factor: int) -> States:
    """The states of recordings × units, from their `log_likelihoods` along a last axis.

    States too faint to see in one unit add up over many, and so do the false alarms that they
    cause. So each unit is given at least the states of one model fitted to all.
    """
    together = logs.sum(axis=1, keepdims=True)
    own, shared = _log_factor(logs) > _SEEN, _log_factor(together) > _SEEN_IN_ALL
    posteriors = softmax(logs, axis=-1), softmax(together, axis=-1)

    def estimate(values: Floats, level: float, otherwise: float) -> Floats:
        alone, common = (_quantile(values, posterior, level) for posterior in posteriors)
        return np.maximum(np.where(own, alone, otherwise), np.where(shared, common, otherwise))

    return States(
        seen=own | shared,
        memory=estimate(_models(windows)[1], 0.5, 0.0),
        inflation=estimate(_inflations(windows, factor), _QUANTILE, 1.0),
        window_inflation=estimate(_inflations(windows, 1), _QUANTILE, 1.0),
    )


def no_states(shape: tuple[int, ...]) -> States:
    """For series too short to tell."""
    return States(np.zeros(shape, dtype=bool), np.zeros(shape), np.ones(shape), np.ones(shape))
