"""The mean of the e-values of several tables made from the same data."""

from collections.abc import Mapping
from dataclasses import dataclass

from .merging import log_mean
from .priors.base import Prior
from .table import Table


@dataclass(frozen=True)
class Member:
    """One layout or scale in a mixture, with its share of the mean and its own evidence."""

    name: str
    log_evalue: float
    weight: float
    table: Table


@dataclass(frozen=True)
class Mixture:
    """Members whose weights sum to 1."""

    members: tuple[Member, ...]

    @property
    def log_evalue(self) -> float:
        """The log of the weighted mean e-value."""
        return log_mean([m.log_evalue for m in self.members], [m.weight for m in self.members])

    @property
    def strongest(self) -> Member:
        """The first member with the largest e-value."""
        return max(self.members, key=lambda member: member.log_evalue)


def mixture_of(tables: Mapping[str, Table], prior: Prior) -> Mixture:
    """Test each named table. The set of tables must not depend on how the ones fell.

    A learned prior matches tables across batches by these names, and groups by their labels.
    """
    weights = prior.member_weights(list(tables))
    logs = [prior.for_member(name).log_evalue(table) for name, table in tables.items()]
    return Mixture(tuple(map(Member, tables, logs, weights, tables.values())))
