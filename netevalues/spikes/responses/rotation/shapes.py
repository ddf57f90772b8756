"""Responses of any shape, such as on and off, or waves that follow a grating.

A shape is a sum of the trial's harmonics. Each prior gives every harmonic a chance of being there,
and then a normal amplitude. Either all are there and the slow ones are larger, or a few are.
"""

from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit, logsumexp

from netevalues._utils.arrays import Floats

_CYCLES = np.array([2.0, 6.0, 18.0])[:, None, None]  # in a trial; faster harmonics are less likely
_SMOOTH, _SPARSE = 15.0, 10.0  # the power of a harmonic in the sum over trials, over its noise
_CHANCE = 0.7  # sets how many harmonics a sparse shape has: 1 to 4
_NEIGHBOURS = 2  # harmonics over which the noise is smoothed

COUNT = 2 * len(_CYCLES)


def harmonics(scores: Floats) -> tuple[Any, Floats]:
    """The harmonics of each row, and the mean power of each, which no rotation changes."""
    waves = np.fft.rfft(scores)[:, 1:]
    return waves, gaussian_filter1d((np.abs(waves) ** 2).mean(axis=0), _NEIGHBOURS) + 1e-12


def _priors(count: int) -> tuple[Floats, Floats, Floats]:
    """The smooth priors' power for each harmonic, and the sparse ones' log odds for and against."""
    decay = _CYCLES**-0.5 / (1 + (np.arange(1, count + 1) / _CYCLES) ** 2)
    return _SMOOTH * decay, np.log(_CHANCE * decay), np.log1p(-_CHANCE * decay)


def _log_factors(power: Floats, prior: Floats | float) -> Floats:
    """ln of a harmonic's Bayes factor, from its `power` and the `prior` one, in units of noise."""
    return power * (prior / (1 + prior)) - np.log1p(prior)


def log_wealth(scores: Floats, share: float) -> Floats:
    """For each prior, bet on the shape that it expects after the earlier rows of `scores`.

    Those rows are a `share` of the experiment's.
    """
    waves, noise = harmonics(scores)
    smooth, present, absent = _priors(len(noise))
    past, known = np.cumsum(waves, axis=0) - waves, np.arange(len(waves))[:, None]
    smooth, sparse = smooth * share / len(waves), _SPARSE * share / len(waves)
    power = np.abs(past) ** 2 / (noise * np.maximum(known, 1))
    there = expit(present - absent + _log_factors(power, known * sparse))
    gains = np.concatenate([smooth / (1 + known * smooth), there * sparse / (1 + known * sparse)])
    spectra = np.pad(gains * (past.conj() * waves / noise), [(0, 0), (0, 0), (1, 0)])
    matches = np.fft.irfft(spectra, scores.shape[1], norm="forward")  # with each rotation
    return (matches[..., 0] - logsumexp(matches, axis=2, b=1 / scores.shape[1])).sum(axis=1)


def log_bayes_factors(sums: Floats, noise: Floats) -> Floats:
    """Nearly `log_wealth`, for each of several `sums` over rows whose harmonics have this `noise`.

    It takes the harmonics for normal, so it is a statistic and no e-value.
    """
    power = np.abs(np.fft.rfft(sums)[:, 1:]) ** 2 / noise
    smooth, present, absent = _priors(len(noise))
    sparse = np.logaddexp(absent, present + _log_factors(power, _SPARSE))
    return np.concatenate([_log_factors(power, smooth), sparse]).sum(axis=2).T
