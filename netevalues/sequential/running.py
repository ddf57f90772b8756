"""The running product of e-values over batches of new data."""

import math
import uuid
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from netevalues._utils.errors import InputError, check_probability
from netevalues._utils.progress import progress_bar
from netevalues.engine import Prior, log_threshold, to_evalue, to_pvalue
from netevalues.provenance.origin import PathLike
from netevalues.results import report
from netevalues.results.effect import Effect
from netevalues.results.evidence import Evidence
from netevalues.results.page import Page

from . import ledger_file, ledger_format, limits, listing
from .batch import Batch
from .pooling import common_effect, contrasts_of
from .tally import Tally

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LOOKS_DRAWN = 40


class SequentialTest:
    """Multiply e-values from batches of new data, and stop whenever you like.

    If each batch is null given the earlier ones, the product ever reaches 1/α with probability
    at most α (Ville's inequality). For overlapping or repeated observations, use `merge`.

    Parameters
    ----------
    alpha
        The level at which `rejected` turns true.

    Raises
    ------
    InputError
        If `alpha` is not between 0 and 1.

    References
    ----------
    Grünwald, de Heide and Koolen (2024). Safe testing. JRSS B 86.

    Examples
    --------
    >>> import netevalues as ne
    >>> sequence = ne.SequentialTest()
    >>> for ones in ([10, 22], [12, 25], [9, 21]):
    ...     result = ne.contingency_test(ones, [40, 40], prior=sequence.learned_prior())
    ...     print(sequence.update(result).rejected)
    False
    True
    True
    """

    def __init__(self, alpha: float = 0.05) -> None:
        self._alpha = check_probability("alpha", alpha)
        self._identity = uuid.uuid4().hex
        self._tally = Tally()

    def update(
        self, evidence: Evidence, *, label: str | None = None, allow_repeat: bool = False
    ) -> "SequentialTest":
        """Multiply in the result of any test on a new batch.

        Parameters
        ----------
        evidence
            The result.
        label
            A name for the batch.
        allow_repeat
            Accept data that looks like an earlier batch's.

        Returns
        -------
        SequentialTest
            This sequence.

        Raises
        ------
        InputError
            If any of its data is in the sequence already, by its content or by its file.
        """
        if not isinstance(evidence, Evidence):
            raise InputError(
                f"update takes the result of a test, not a {type(evidence).__name__}; "
                "wrap ln e figures from elsewhere with merge([log_evalue])"
            )
        batch = Batch.of(evidence, None if label is None else str(label), bool(allow_repeat))
        self._tally.add(batch)
        return self

    @property
    def _batches(self) -> list[Batch]:
        return self._tally.batches

    def __len__(self) -> int:
        return len(self._batches)

    def __bool__(self) -> bool:
        return True

    @property
    def alpha(self) -> float:
        """The level of the test."""
        return self._alpha

    @property
    def log_evalue(self) -> float:
        """ln of the product so far."""
        return self._tally.running[-1]

    @property
    def evalue(self) -> float:
        """The product so far; `inf` when it is past the range of a float."""
        return to_evalue(self.log_evalue)

    @property
    def max_log_evalue(self) -> float:
        """ln of the highest value that the product has had. It is not itself an e-value."""
        return self._tally.peak

    @property
    def pvalue(self) -> float:
        """1 / the running maximum: a p-value that is valid whenever you stop."""
        return float(to_pvalue(self.max_log_evalue))

    @property
    def rejected(self) -> bool:
        """Whether the product has ever reached 1/α."""
        return self.max_log_evalue >= log_threshold(self._alpha)

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings about batches that test another null, or whose file equals an earlier one."""
        return listing.notes_on(self._batches)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Repeats that were allowed or are suspected, and the cautions of its batches."""
        return listing.cautions_of(self._tally)

    @property
    def unchecked(self) -> tuple[str, ...]:
        """The batches whose overlap with another could have gone unnoticed, and why."""
        return limits.unchecked(self._batches)

    def learned_prior(self) -> Prior:
        """A `prior` for the next batch, fitted on those so far with groups matched by label.

        A test that finds its data among those batches takes the adaptive prior instead. A few
        bare counts cannot be recognised: use it only on counts that are not yet in the sequence.
        """
        return self._tally.prior()

    @property
    def partition(self) -> dict[Hashable, Hashable] | None:
        """The partition last found on a batch, which the next graph can test without a penalty."""
        return self._tally.partition()

    def effect(self, alpha: float | None = None) -> Effect:
        """The odds ratio that the batches share, with an interval that holds at every look.

        Each batch's two groups follow the noncentral hypergeometric law P_ω given their total.
        The interval holds the ω at which ∫ Π P_ω′ / P_ω dπ(ω′) is below 1/α, for a logistic
        prior π on ln ω′. Baseline rates and sizes may change between batches.

        Parameters
        ----------
        alpha
            All the intervals of all looks cover the truth with probability at least 1 − `alpha`.
            By default the level of the sequence.

        Returns
        -------
        Effect
            The conditional maximum likelihood estimate, and the interval at this look.

        Raises
        ------
        InputError
            Unless every batch is a table of the same two groups, or communities against
            Erdős–Rényi.

        References
        ----------
        Robbins (1970). Statistical methods related to the law of the iterated logarithm. Annals
        of Mathematical Statistics 41.

        Examples
        --------
        >>> import netevalues as ne
        >>> sequence = ne.SequentialTest()
        >>> for ones in ([22, 10], [25, 12], [21, 9]):
        ...     _ = sequence.update(ne.contingency_test(ones, [40, 40]))
        >>> effect = sequence.effect()
        >>> [round(x, 1) for x in (effect.low, effect.estimate, effect.high)]
        [1.6, 3.7, 9.3]
        """
        level = self._alpha if alpha is None else check_probability("alpha", alpha)
        return common_effect(contrasts_of(self._batches), level)

    def _effect(self) -> Effect | None:
        with suppress(InputError):
            return effect if not math.isnan((effect := self.effect()).estimate) else None
        return None

    def _records(self) -> list[dict[str, Any]]:
        running = self._tally.running
        crossed = np.maximum.accumulate(running) >= log_threshold(self._alpha)
        return [
            {
                "label": batch.name(number),
                "log_evalue": batch.log_evalue,
                "running_log_evalue": running[number],
                "rejected": bool(crossed[number]),
                "test": batch.test,
                "null_name": batch.null_name,
                "different_null": listing.differs(batch, self._batches[0]),
                "method": batch.method,
                "seed": batch.seed,
            }
            for number, batch in enumerate(self._batches, start=1)
        ]

    def to_frame(self) -> "pd.DataFrame":
        """A row per batch, with its own ln e, the running ln e and the verdict so far."""
        import pandas as pd

        records = self._records()
        index = pd.RangeIndex(1, len(records) + 1, name="batch")
        columns = None if records else ["label", "log_evalue", "running_log_evalue", "rejected"]
        seeds = pd.Series([record["seed"] for record in records], index, dtype=object)
        return pd.DataFrame(records, index, columns).assign(seed=seeds)

    def to_dict(self) -> dict[str, Any]:
        """The state as strict JSON types. A figure that is not finite becomes None."""
        names = ("log_evalue", "evalue", "max_log_evalue", "pvalue", "alpha", "rejected", "notes")
        batches = [{name: report.plain(x) for name, x in row.items()} for row in self._records()]
        return {name: report.plain(getattr(self, name)) for name in names} | {
            **report.plain_cautions(self.cautions),
            "unchecked": list(map(str, self.unchecked)),
            "effect": effect.to_dict() if (effect := self._effect()) else None,
            "batches": batches,
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the running evidence, over any common odds ratio. Needs matplotlib."""
        from netevalues.results.plotting.style import spaced

        from .plot import plot_running

        labels, effects = [record["label"] for record in self._records()], {}
        if self._effect():
            contrasts, looks = contrasts_of(self._batches), 1 + spaced(len(self), _LOOKS_DRAWN)
            effects = {n: common_effect(contrasts[:n], self._alpha) for n in looks.tolist()}
        return plot_running(self._tally.running[1:], labels, self._alpha, ax, effects)

    def save_report(self, path: PathLike) -> None:
        """Write one self-contained HTML page, with the running evidence and each batch.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        self.as_page().save(path)

    def as_page(self) -> Page:
        """The parts of a report."""
        batches, frame = self._batches, self.to_frame()
        shown = ["label", "log_evalue", "running_log_evalue", "rejected", "seed"]
        return Page(
            title="Sequential test",
            finding=listing.finding(self._tally.running, self._alpha),
            cautions=listing.first_few([*self.notes, *self.cautions], "caution"),
            rows=[*(("Null", batch.null) for batch in batches[:1]), *self._verdict_rows()],
            figures={"The evidence after each batch.": self.plot},
            tables={"Batches": frame[shown].dropna(axis=1, how="all")},
            notes=[*self.unchecked, *listing.readings(batches)],
            methods=listing.methods_of(self._tally, self._alpha),
        )

    def _verdict_rows(self) -> list[report.Row]:
        peak, effect = self.max_log_evalue, self._effect()
        return [
            *([("Effect", effect.words(self._alpha))] if effect else []),
            ("Evidence", report.evidence_words(self.log_evalue)),
            ("Highest", f"ln e = {peak:.2f}, so p = {report.evalue_words(-peak)}"),
            ("Verdict", report.verdict_words(self.rejected, self._alpha)),
        ]

    def _rows(self) -> list[report.Row]:
        return [
            *(("Null", batch.null) for batch in self._batches[:1]),
            *listing.batch_rows(self._batches, self._tally.running),
            *self._verdict_rows(),
            *(("Warning", text) for text in listing.first_few(self.notes, "warning")),
            *report.caution_rows(listing.first_few(self.cautions, "caution")),
            *(("Note", text) for text in self.unchecked),
        ]

    def summary(self) -> str:
        """The batches, the product and the verdict in plain words."""
        return report.as_text("Sequential test", self._rows())

    __str__ = summary

    def __repr__(self) -> str:
        return f"<SequentialTest: {len(self)} batches, ln e = {self.log_evalue:.6g}>"

    def _repr_html_(self) -> str:
        return report.as_html("Sequential test", self._rows())

    @classmethod
    def load(cls, path: PathLike) -> "SequentialTest":
        """Read a ledger. A damaged or newer file raises `InputError`."""
        return cls._from(ledger_file.read(path), path)

    @classmethod
    @progress_bar("Reading the ledger")
    def _from(cls, data: bytes, path: PathLike) -> "SequentialTest":
        identity, alpha, batches = ledger_format.loads(data, str(path))
        sequence = cls(alpha)
        sequence._identity, sequence._tally = identity, Tally(batches)
        return sequence

    def save(self, path: PathLike) -> None:
        """Write the ledger atomically.

        Batches that others have saved to it meanwhile are kept, ahead of the new ones, and join
        this sequence too. Any other file at `path` raises `InputError` and is left untouched.
        """
        with ledger_file.locked(path) as real:
            tally = self._after(self.load(real), real) if real.exists() else self._tally
            self._write(real, tally)
        self._tally = tally

    def _write(self, path: Path, tally: Tally) -> None:
        ledger_file.replace(path, ledger_format.dumps(self._identity, self._alpha, tally.batches))

    def _after(self, stored: "SequentialTest", path: Path) -> Tally:
        """The stored batches, then those that only this sequence has."""
        if stored._batches and stored._identity != self._identity:
            raise InputError(
                f"{path} holds another sequence, of {len(stored)} batches; carry that one on "
                "with SequentialTest.open or load, or save to a new file"
            )
        own = {batch.key: batch for batch in self._batches}
        tally = Tally([own.pop(batch.key, batch) for batch in stored._batches])
        for batch in own.values():
            tally.add(batch)
        return tally

    @classmethod
    @contextmanager
    def open(cls, path: PathLike, alpha: float | None = None) -> Iterator["SequentialTest"]:
        """Lock a ledger, load or create it, and save it when the `with` block ends without error.

        `alpha` sets the level of a new ledger; that of an existing one cannot be changed.
        """
        with ledger_file.locked(path) as real:
            before = ledger_file.read(path) if real.exists() else None
            level = 0.05 if alpha is None else alpha
            sequence = cls(level) if before is None else cls._from(before, path)
            if alpha is not None and not math.isclose(alpha, sequence.alpha):
                raise InputError(
                    f"{path} was begun at level {sequence.alpha:g}, not {alpha:g}; "
                    "leave alpha out, or begin a new ledger"
                )
            count = len(sequence)
            yield sequence
            if before is None or not real.exists() or ledger_file.read(real) != before:
                sequence.save(real)  # keeps what the block itself saved there
            elif len(sequence) > count:
                sequence._write(real, sequence._tally)
