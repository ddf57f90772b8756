"""The batches of a sequence, with running totals that make each new one cost the same."""

from collections.abc import Iterable

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, Option
from netevalues.engine.priors.history import History
from netevalues.provenance.repeats import Match, Seen
from netevalues.results.learning import FoundPartition, SequencePrior

from .batch import Batch


class Tally:
    """`running` is ln of the product before the first batch and after each, and `peak` its most."""

    def __init__(self, batches: Iterable[Batch] = ()) -> None:
        self.batches: list[Batch] = []
        self.running, self.peak = [0.0], 0.0
        self.waived: list[tuple[int, int]] = []  # repeats that were allowed, and what they repeat
        self.suspected: list[tuple[int, Match]] = []  # batches that may overlap an earlier one
        self._seen = Seen()
        self._last_search: Batch | None = None
        self._histories: dict[str, History] = {}
        self._scores: dict[str, Floats] = {}
        self._learned = 0  # how many batches are in the histories and scores
        for batch in batches:
            self._append(batch, self._seen.find(batch.sources))

    def add(self, batch: Batch) -> None:
        """Append `batch`, unless it rests on the data of an earlier one."""
        match = self._seen.find(batch.sources)
        if match and match.certain and not batch.allow_repeat:
            earlier = self.batches[match.number - 1].name(match.number)
            raise InputError(
                f"{match.shares} is already in the sequence as {earlier!r}, and a product needs "
                "new data; give only what is new, or if all of it is, pass ",
                Option("allow_repeat", True),
            )
        self._append(batch, match)

    def _append(self, batch: Batch, match: Match | None) -> None:
        if match and match.certain and batch.allow_repeat:
            self.waived.append((len(self.batches) + 1, match.number))
        elif match and not match.certain:
            self.suspected.append((len(self.batches) + 1, match))
        self.batches.append(batch)
        self.running.append(self.running[-1] + batch.log_evalue)
        self.peak = max(self.peak, self.running[-1])
        self._last_search = batch if batch.partition else self._last_search
        for source in batch.sources:
            self._seen.add(len(self.batches), source)

    def prior(self) -> SequencePrior:
        """The prior that is fitted on all the batches."""
        for batch in self.batches[self._learned :]:
            for name, table in batch.tables.items():
                self._histories[name] = self._histories.get(name, History()).including(table)
            for name, values in batch.scores.items():
                fits = len(self._scores.get(name, ())) == len(values) > 0
                self._scores[name] = self._scores[name] + values if fits else values
        self._learned = len(self.batches)
        prior = SequencePrior(dict(self._histories), scores=dict(self._scores))
        prior.seen, prior.batches = self._seen, self._learned
        return prior

    def partition(self) -> FoundPartition | None:
        """The partition that was found last."""
        batch = self._last_search
        return FoundPartition(batch.partition, batch.sources) if batch and batch.partition else None
