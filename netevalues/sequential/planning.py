"""How fast evidence will grow, and how many batches that takes, by simulation."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Floats, Ints, as_floats
from netevalues._utils.errors import InputError, check_probability
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed
from netevalues.engine import Prior, PriorLike, Table, as_prior, make_table
from netevalues.engine.merging import log_threshold
from netevalues.engine.priors.history import History
from netevalues.engine.priors.learned import LearnedPrior
from netevalues.engine.special import binomial_deviance
from netevalues.engine.table import as_counts
from netevalues.results import report

MAX_BATCHES = 10_000
_TABLES_PER_RUN = 10  # of the plain product, whose paths are then resampled
_PATHS = 4000


@dataclass(frozen=True, eq=False)
class Plan:
    """What to expect from a sequence of equal batches. All growth is in nats per batch.

    Attributes
    ----------
    batches
        How many give the wanted power; None if `max_batches` are too few.
    growth, growth_error
        The mean ln e of a batch and its standard error. With learning, the mean over the batches
        up to each run's stop.
    ideal_growth
        The same for a test that knew the densities: no e-value grows faster.
    powers
        The chance of having rejected after 1, 2, … batches.
    alpha, power
        As asked for.
    """

    batches: int | None
    growth: float
    growth_error: float
    ideal_growth: float
    powers: Floats = field(repr=False)
    alpha: float
    power: float

    def __str__(self) -> str:
        count = self.batches or f"More than {len(self.powers)}"
        return report.as_text(
            "Plan",
            [
                ("Batches", f"{count} for power {self.power:g} at level {self.alpha:g}"),
                ("Growth", f"{self.growth:.3g} +/- {self.growth_error:.2g} nats a batch"),
                ("At best", f"{self.ideal_growth:.3g} nats a batch, if the densities were known"),
            ],
        )


@dataclass(frozen=True)
class _Simulation:
    sizes: Ints
    densities: Floats
    threshold: float
    max_batches: int
    rng: np.random.Generator

    def plain(self, prior: Prior, runs: int) -> tuple[Floats, Floats]:
        """The ln e of many batches, and the stopping times of paths resampled from them."""
        samples = []
        with progress_bar("planning", runs, "run") as bar:
            for _ in range(runs):
                shape = (_TABLES_PER_RUN, len(self.sizes))
                samples.append(prior.log_evalues(self.draw(shape), self.sizes))
                bar.update()
        logs = np.concatenate(samples)
        running, stops = np.zeros(_PATHS), np.full(_PATHS, np.inf)
        for batch in range(1, self.max_batches + 1):
            running += self.rng.choice(logs, _PATHS)
            stops[(running >= self.threshold) & np.isinf(stops)] = batch
        return logs, stops

    def learning(self, runs: int) -> tuple[Floats, Floats]:
        """The same, from whole sequences in which each prior is fitted on the earlier batches."""
        logs, stops = [], np.full(runs, np.inf)
        with progress_bar("planning", runs, "run") as bar:
            for run in range(runs):
                history, running = History(), 0.0
                for batch in range(1, self.max_batches + 1):
                    table = Table(self.draw(self.sizes.shape), self.sizes, range(len(self.sizes)))
                    logs.append(LearnedPrior({"table": history}).log_evalue(table))
                    history, running = history.including(table), running + logs[-1]
                    if running >= self.threshold:
                        stops[run] = batch
                        break
                bar.update()
        return np.array(logs), stops

    def draw(self, shape: tuple[int, ...]) -> Ints:
        return self.rng.binomial(self.sizes, self.densities, shape)


def plan(
    sizes: ArrayLike,
    densities: ArrayLike,
    *,
    power: float = 0.8,
    alpha: float = 0.05,
    prior: PriorLike = "adaptive",
    learn: bool = False,
    max_batches: int = 200,
    runs: int = 200,
    seed: Seed = 0,
) -> Plan:
    """Estimate the growth of the evidence, and the batches needed, for an effect worth finding.

    Parameters
    ----------
    sizes, densities
        For each group, its observations in one batch and its true probability of a 1.
        For a graph or raster, take the sizes from the `table` of a result.
    power, alpha
        The wanted chance of rejecting, and the level.
    prior
        The prior of every batch.
    learn
        Plan for `SequentialTest.learned_prior` in place of `prior`.
    max_batches
        Where to give up; at most 10,000.
    runs, seed
        The effort and the seed of the simulation.

    Returns
    -------
    Plan
        The batches needed, the growth of ln e per batch, and the power after each batch.

    Raises
    ------
    InputError
        If all densities are equal, so that there is no effect, or an argument is out of range.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.plan([100, 100], [0.3, 0.55]).batches
    2
    """
    sizes = as_counts(sizes, "sizes")
    size = make_table(np.zeros_like(sizes), sizes).size
    densities = as_floats(densities)
    if densities.shape != sizes.shape or not ((densities >= 0) & (densities <= 1)).all():
        raise InputError(f"densities must be {len(sizes)} numbers from 0 to 1, one for each size")
    power = check_probability("power", power)
    if not (isinstance(max_batches, int) and 1 <= max_batches <= MAX_BATCHES):
        raise InputError(f"max_batches={max_batches!r} must be from 1 to {MAX_BATCHES:,}")
    if not (isinstance(runs, int) and runs >= 2):
        raise InputError(f"runs={runs!r} must be a whole number, at least 2")
    if learn and prior != "adaptive":
        raise InputError("learn=True fits its own prior; leave prior out")
    ones, zeros = sizes * densities, sizes * (1 - densities)
    pooled = ones.sum() / max(size, 1), zeros.sum() / max(size, 1)
    ideal = float(binomial_deviance(ones, zeros, *pooled).sum())
    if len(set(densities[sizes > 0])) < 2:
        raise InputError("all groups have one density, so there is no effect to plan for")
    rng = np.random.default_rng(seed)
    simulation = _Simulation(sizes, densities, log_threshold(alpha), max_batches, rng)
    logs, stops = simulation.learning(runs) if learn else simulation.plain(as_prior(prior), runs)
    powers = np.searchsorted(np.sort(stops), np.arange(1, max_batches + 1), "right") / len(stops)
    batches = int(np.argmax(powers >= power)) + 1 if powers[-1] >= power else None
    error = float(logs.std(ddof=1)) / math.sqrt(len(logs)) if np.isfinite(logs).all() else math.nan
    return Plan(batches, float(logs.mean()), error, ideal, powers, alpha, power)
