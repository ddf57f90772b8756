"""The size of an effect, and the p-value for one look: what a result gives beside its e-value."""

from dataclasses import dataclass
from typing import Any

from netevalues.engine import Table
from netevalues.engine.odds import odds_ratio

from . import report


@dataclass(frozen=True)
class Effect:
    """How large an effect is.

    Attributes
    ----------
    name
        What is measured. It is a ratio, so 1 means no effect.
    estimate
        Its value in the data; NaN if the data says nothing about it.
    low, high
        An interval that covers the true value with probability at least 1 − α, and may reach 0 or
        infinity. Both are None where no valid interval exists.
    """

    name: str
    estimate: float
    low: float | None = None
    high: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The effect as strict JSON types. A figure that is not finite becomes None."""
        return {name: report.plain(value) for name, value in vars(self).items()}

    def words(self, alpha: float) -> str:
        """The effect, with the interval that was found at level `alpha`."""
        return self._with(f"{100 * (1 - alpha):g} % interval")

    def __str__(self) -> str:
        return self._with("interval")

    def _with(self, interval: str) -> str:
        size = f"{self.name[:1].upper()}{self.name[1:]}: {report.ratio_words(self.estimate)}"
        if self.low is None or self.high is None:
            return f"{size} (an estimate alone: it has no valid interval)"
        low, high = map(report.ratio_words, (self.low, self.high))
        return f"{size} ({interval} {low} to {high})"


@dataclass(frozen=True)
class Contrast:
    """Two groups whose odds ratio is a result's effect, and the nats owed for choosing them."""

    table: Table
    penalty: float = 0.0

    @property
    def name(self) -> str:
        """The odds ratio of these groups, in words."""
        first, second = self.table.labels
        if (first, second) == (0, 1):
            return "odds ratio of the first group to the second"
        return f"odds ratio of {first} to {second}"

    def effect(self, alpha: float) -> Effect:
        """That odds ratio, with its interval."""
        return Effect(self.name, *odds_ratio(self.table, alpha, self.penalty))


class ExactPValue(float):
    """A p-value for one planned look. It is no e-value, so products and means refuse it."""
