"""What a sequence keeps of each result."""

import uuid
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from netevalues._utils.arrays import Floats
from netevalues._utils.notes import Note
from netevalues.engine import Table
from netevalues.provenance.repeats import Provenance
from netevalues.results.effect import Contrast
from netevalues.results.evidence import Evidence

MAX_GROUPS = 50_000  # kept of one batch: in its main table, and again in all its others


@dataclass(frozen=True, eq=False, kw_only=True)
class Batch:
    """One factor of the product.

    `tables` are those that later batches learn from, by name; `main` names the one that the
    result showed. `partition` is kept if it was found on this batch and has two groups or more.
    `scores` are the result's `learnable_scores`, and `contrast` the two groups that it compared.
    """

    label: str | None
    log_evalue: float
    test: str
    null_name: str
    null: str
    method: str
    seed: int | None
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    main: str
    tables: Mapping[str, Table]
    partition: Mapping[Hashable, Hashable] | None
    sources: tuple[Provenance, ...]
    allow_repeat: bool
    contrast: Contrast | None
    scores: Mapping[str, Floats] = field(default_factory=dict)
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def of(cls, evidence: Evidence, label: str | None, allow_repeat: bool) -> "Batch":
        """Take from `evidence` what is worth keeping."""
        learnable = evidence.learnable_tables()
        main = next((name for name, t in learnable.items() if t is evidence.table), "shown")
        tables, budget, notes = {}, MAX_GROUPS, evidence.notes
        if evidence.table and len(evidence.table) > MAX_GROUPS:
            words = "The table has over {most:,} groups, so it is not kept for learning."
            notes += (Note("table-not-kept", words, most=MAX_GROUPS),)
        elif evidence.table:
            tables[main] = evidence.table
        for name, table in sorted(learnable.items(), key=lambda item: len(item[1])):
            if name != main and (budget := budget - len(table)) >= 0:
                tables[name] = table
        found = evidence.found_partition() or {}
        return cls(
            label=label,
            log_evalue=float(evidence.log_evalue),
            test=evidence.test,
            null_name=evidence.null_key(),
            null=evidence.null,
            method=evidence.method,
            seed=evidence.seed,
            notes=notes,
            cautions=evidence.cautions,
            main=main,
            tables=tables,
            partition=dict(found) if len(set(found.values())) > 1 else None,
            sources=evidence.sources(),
            contrast=evidence.contrast(),
            allow_repeat=allow_repeat,
            scores=evidence.learnable_scores(),
        )

    def name(self, number: int) -> str:
        """Its label, or else its `number` in the sequence."""
        return f"batch {number}" if self.label is None else self.label
