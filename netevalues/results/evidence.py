"""The result of a test."""

import uuid
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from netevalues._utils.arrays import Floats, density
from netevalues._utils.errors import InputError, check_probability
from netevalues._utils.notes import as_note, at_level
from netevalues._utils.seeds import Seed, choose_seed
from netevalues.engine import Member, Mixture, Table
from netevalues.engine.merging import log_threshold, to_evalue, to_pvalue
from netevalues.provenance.origin import Origin, PathLike
from netevalues.provenance.repeats import Fingerprint, Provenance

from . import report, summary
from .account import Account
from .effect import Contrast, Effect, ExactPValue
from .page import Page

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

E = TypeVar("E", bound="Evidence")

MAX_RESAMPLES = 10_000_000
_COLUMNS = ["ones", "size", "density", "expected"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evidence:
    """An e-value, with what was tested and how.

    Attributes
    ----------
    log_evalue
        The natural log of the e-value: the primary figure.
    table
        The 2×k counts; for a mixture, those of its strongest member. None if the test has none.
    test
        The name of the test, such as "community" or "stationarity".
    null_name
        A short, stable name of the null, such as "er" or "pooled".
    null, alternative
        The hypotheses in plain words.
    method
        How the e-value was made, such as the prior.
    notes
        What was dropped, merged or assumed on the way in.
    cautions
        Why the verdict may mislead on this data, each with the way out. Notes and cautions are
        strings that also have a stable `code` and their `values`.
    members
        The layouts or scales that were averaged, each with its own evidence.
    nulls
        With null="all", the result against each null by its name, from the narrowest to this one.
    seed
        The seed, where the result depends on random numbers.
    origin
        The file that the data came from, where a reader was used.
    fingerprint
        Digests of the data, by which a `SequentialTest` knows it again in any form.
    identity
        Unique to this result, so that a `SequentialTest` notices it a second time.
    further_sources
        The file and fingerprint of each piece of data, where the test took several.
    """

    log_evalue: float
    table: Table | None = None
    test: str
    null_name: str
    null: str
    alternative: str
    method: str
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    members: tuple[Member, ...] = ()
    nulls: Mapping[str, "Evidence"] = field(default_factory=dict)
    seed: int | None = None
    origin: Origin | None = None
    fingerprint: Fingerprint | None = None
    identity: str = field(default_factory=lambda: uuid.uuid4().hex)
    further_sources: tuple[Provenance, ...] = ()
    _of_counts: bool = False
    _given_key: str = ""  # a digest of the known groups that the null keeps

    def __post_init__(self) -> None:
        given = (as_note(text, caution=True) for text in self.cautions)
        cautions = dict.fromkeys([*at_level(self.notes, "caution"), *given])
        object.__setattr__(self, "cautions", tuple(cautions))
        object.__setattr__(self, "notes", at_level(self.notes, "note"))

    @property
    def evalue(self) -> float:
        """The e-value; `inf` when it is past the range of a float."""
        return to_evalue(self.log_evalue)

    @property
    def pvalue(self) -> float:
        """min(1, 1/e): a valid, conservative p-value."""
        return float(to_pvalue(self.log_evalue))

    @property
    def strongest(self) -> Member | None:
        """The member with the most evidence: the scale at which the structure lies."""
        return Mixture(self.members).strongest if self.members else None

    @property
    def origins(self) -> tuple[Origin, ...]:
        """Every file that the data came from."""
        return tuple(dict.fromkeys(source.origin for source in self.sources() if source.origin))

    def reject(self, alpha: float = 0.05) -> bool:
        """Whether e ≥ 1/α."""
        return bool(self.log_evalue >= log_threshold(alpha))

    def effect(self, alpha: float = 0.05) -> Effect:
        """How large the effect is, with an interval where a valid one exists.

        Two groups give their odds ratio, and communities that of inside to between. More groups
        give their spread over the null's, and a recording its second half's rate over the first's.

        Parameters
        ----------
        alpha
            The interval covers the truth with probability at least 1 − `alpha`.

        Returns
        -------
        Effect
            Its `name`, `estimate`, `low` and `high`.

        Raises
        ------
        InputError
            If this kind of result, such as a merged one, has no single effect.

        Examples
        --------
        >>> import netevalues as ne
        >>> effect = ne.contingency_test([55, 30], [100, 100]).effect()
        >>> [round(x, 2) for x in (effect.low, effect.estimate, effect.high)]
        [1.13, 2.85, 7.42]
        """
        if effect := self._effect(check_probability("alpha", alpha)):
            return effect
        raise InputError("this result has no single effect; see its to_frame(), or its parts")

    def exact_pvalue(self, resamples: int = 999, seed: Seed = None) -> float:
        """The p-value for one planned look: the null's chance of at least this much evidence.

        It has the power of Fisher's test, where `pvalue` is conservative. It is void if you stop
        or go on because of what you saw, and it can never enter a product.

        Parameters
        ----------
        resamples
            How many data sets to draw from the null, where there are too many to enumerate.
        seed
            For those draws; by default a fresh one.

        Returns
        -------
        float
            P(e ≥ the observed e), or if drawn (1 + such draws) / (1 + `resamples`).

        Raises
        ------
        InputError
            If the null cannot be drawn from exactly, or you found the partition on this graph.

        Examples
        --------
        >>> import netevalues as ne
        >>> round(ne.contingency_test([55, 30], [100, 100]).exact_pvalue(), 5)
        0.00056
        """
        if not isinstance(resamples, Integral) or not 1 <= resamples <= MAX_RESAMPLES:
            raise InputError(
                f"resamples={resamples!r} must be a whole number from 1 to {MAX_RESAMPLES:,}"
            )
        rng = np.random.default_rng(choose_seed(seed))
        return ExactPValue(self._exact_pvalue(int(resamples), rng))

    def _effect(self, alpha: float) -> Effect | None:
        return contrast.effect(alpha) if (contrast := self.contrast()) else None

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        raise InputError(
            f"there is no exact p-value for a {self.test} result against {self.null_name!r}; "
            "use its pvalue, 1/e, which is valid at any look"
        )

    def null_key(self) -> str:
        """`null_name`, with what else tells this null from others of that name."""
        return f"{self.null_name} given {self._given_key}" if self._given_key else self.null_name

    def contrast(self) -> Contrast | None:
        """The two groups, if there are such, whose odds ratio a sequence may pool over batches."""
        return None

    def learnable_tables(self) -> dict[str, Table]:
        """The tables, by the names given to `mixture_of`, that later batches may learn from."""
        return {member.name: member.table for member in self.members}

    def learnable_scores(self) -> dict[str, Floats]:
        """Named figures that a sequence sums over batches, for later ones to learn from."""
        return {}

    def found_partition(self) -> dict[Hashable, Hashable] | None:
        """The partition, if one was found on this data, that later batches may test unpaid."""
        return None

    def merged_parts(self) -> tuple["Evidence", ...]:
        """The results that were merged into this one, whose data a product must not count again."""
        return ()

    def sources(self) -> tuple[Provenance, ...]:
        """The data that this result rests on: its own, and that of any merged into it."""
        own = Provenance(self.test, self.origin, self.fingerprint, self.identity, self._of_counts)
        merged = (source for part in self.merged_parts() for source in part.sources())
        return (own, *self.further_sources, *merged)

    def _expected(self) -> Floats | None:
        """The null's mean count in each block of `table`, unless all share one density."""
        return None

    def to_frame(self) -> "pd.DataFrame":
        """A row per block, indexed by label: ones, size, density and the expected ones."""
        import pandas as pd

        table, expected = self.table, self._expected()
        if table is None:
            return pd.DataFrame([], pd.Index([], name="label"), _COLUMNS)
        expected = table.expected if expected is None else expected
        columns = table.ones, table.sizes, density(table.ones, table.sizes), expected
        index = pd.Index(list(table.labels), name="label", tupleize_cols=False)
        return pd.DataFrame(dict(zip(_COLUMNS, columns, strict=True)), index)

    def to_dict(self, alpha: float = 0.05) -> dict[str, Any]:
        """The result as strict JSON types. A figure that is not finite becomes None."""
        return {
            "test": self.test,
            "log_evalue": report.plain(self.log_evalue),
            "evalue": report.plain(self.evalue),
            "pvalue": self.pvalue,
            "alpha": alpha,
            "reject": self.reject(alpha),
            "null_name": self.null_name,
            "null": self.null,
            "alternative": self.alternative,
            "method": self.method,
            "seed": self.seed,
            "notes": report.plain(self.notes),
            **report.plain_cautions(self.cautions),
            "members": [
                {"name": m.name, "log_evalue": report.plain(m.log_evalue), "weight": m.weight}
                for m in self.members
            ],
            "strongest": self.strongest.name if self.strongest else None,
            "table": report.plain_table(self.table),
            "finding": self._told(alpha).finding,
            "effect": effect.to_dict() if (effect := self._effect(alpha)) else None,
            "nulls": {name: result.to_dict(alpha) for name, result in self.nulls.items()},
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each group's density against the null. Needs matplotlib."""
        from .plotting.densities import plot_densities

        if self.table is None:
            raise InputError("this result has no table to draw; plot the results that went into it")
        return plot_densities(self.table, self.log_evalue, ax, expected=self._expected())

    def save_report(self, path: PathLike, alpha: float = 0.05) -> None:
        """Write one self-contained HTML page, to send to a co-author.

        It holds the finding, each null, the effect, the cautions, figures (with matplotlib), the
        table of groups, nodes or units, how the input was read, and a methods paragraph.

        Parameters
        ----------
        path
            The file, which is replaced if it exists.
        alpha
            The level of the verdicts and intervals.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        self.as_page(alpha).save(path)

    def as_page(self, alpha: float = 0.05) -> Page:
        """The parts of a report."""
        return summary.page(self, self._told(alpha), alpha)

    def summary(self, alpha: float = 0.05, *, details: bool = False) -> str:
        """The finding, the evidence with its verdict at level `alpha`, and any cautions.

        `details` adds the alternative, the evidence at each scale and the routine notes.
        """
        account = self._told(alpha)
        return report.as_text(account.title, summary.rows(self, account, alpha, details))

    def summary_rows(self, alpha: float = 0.05, *, details: bool = False) -> list[report.Row]:
        """The summary as pairs of a heading and its text."""
        return summary.rows(self, self._told(alpha), alpha, details)

    def _account(self, alpha: float) -> Account:
        """What this kind of test says of its result: the one hook for words and pictures."""
        figures = {"Each group's share of ones, beside the null's.": self.plot}
        return Account(figures=figures if self.table else {}, tables={"Groups": self.to_frame})

    def _told(self, alpha: float) -> Account:
        return summary.completed(self, self._account(alpha))

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Evidence: {self.test} against {self.null_name!r}, ln e = {self.log_evalue:.6g}>"

    def _repr_html_(self) -> str:
        return summary.notebook_html(self, self._told(0.05), 0.05)
