"""What happens around every test: the checks before it, and the ledger and report after it."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import netevalues as ne
from netevalues._utils.errors import InputError
from netevalues._utils.progress import progress_bar
from netevalues._utils.wording import ONE_LOOK
from netevalues.provenance.origin import digesting

from . import output

if TYPE_CHECKING:
    import pandas as pd

    from netevalues.engine import PriorLike


def _name_of_input(result: "ne.Evidence") -> str | None:
    origin = result.origin
    return " ".join(filter(None, (origin.name, origin.section, origin.part))) if origin else None


@dataclass(frozen=True)
class Run:
    """The flags that all tests take."""

    prior: "PriorLike | None"
    alpha: float | None
    as_json: bool
    plot: Path | None
    csv: Path | None
    report: Path | None
    ledger: Path | None
    label: str | None
    learn: bool
    allow_repeat: bool
    details: bool
    exact_pvalue: bool = False

    def check(self, inputs: Sequence[Path], outputs: Mapping[str, Path | None] = {}) -> None:
        """Refuse what would fail at the end, before any long work."""
        asked = {"--label": self.label, "--learn": self.learn, "--allow-repeat": self.allow_repeat}
        for flag, value in asked.items():
            if value and not self.ledger:
                raise InputError(f"{flag} applies to a ledger; add --ledger FILE")
        if self.exact_pvalue and self.ledger:
            raise InputError(
                "an exact p-value holds for one planned look, and a ledger looks after every "
                "batch; leave out --exact-pvalue or --ledger"
            )
        if self.learn and self.prior not in (None, "adaptive"):
            raise InputError("--learn makes its own prior; leave out --prior or --learn")
        paths = {"--plot": self.plot, "--csv": self.csv, "--report": self.report}
        output.check_paths(inputs, {**paths, "--ledger": self.ledger, **outputs})
        if self.ledger:
            from netevalues.sequential.ledger_file import check_writable

            check_writable(self.ledger)
        if self.earlier is not None and self.alpha not in (None, self.earlier.alpha):
            raise InputError(
                f"{self.ledger} was begun at level {self.earlier.alpha:g}, which cannot change; "
                "leave out --alpha"
            )
        context = click.get_current_context()
        context.with_resource(digesting(inputs[0]))  # while libraries load
        context.with_resource(self._progress).enter_context(progress_bar("Working"))

    @cached_property
    def _progress(self) -> ExitStack:
        """It shows whatever lies between the steps that have names, until there is output."""
        return ExitStack()

    @cached_property
    def earlier(self) -> "ne.SequentialTest | None":
        """The ledger before this batch. It is not locked, so other commands may add to it."""
        if not self.ledger or not self.ledger.exists():
            return None
        return ne.SequentialTest.load(self.ledger)

    @property
    def level(self) -> float:
        """The α of the verdict."""
        return self.alpha or (0.05 if self.earlier is None else self.earlier.alpha)

    def chosen_prior(self) -> "PriorLike":
        """The prior to test with."""
        if self.learn and self.earlier is not None:
            return self.earlier.learned_prior()
        return self.prior or "adaptive"

    def learned_or_chosen_prior(self) -> "PriorLike":
        """The same for a test that holds back its stake in the first batch that it learns from."""
        first = self.learn and self.earlier is None
        return ne.SequentialTest().learned_prior() if first else self.chosen_prior()

    def finish(
        self,
        result: "ne.Evidence",
        rows: "pd.DataFrame | None" = None,
        files: Mapping[Path, bytes] = {},
    ) -> None:
        """Record, save and print `result`. `rows` is its table per group or unit, if wanted."""
        contents = dict(files)
        if self.plot:
            contents[self.plot] = output.as_image(result, self.plot)
        if self.csv:
            contents[self.csv] = output.as_csv(result.to_frame() if rows is None else rows)
        pvalue = result.exact_pvalue(seed=result.seed) if self.exact_pvalue else None
        if self.report:
            page = result.as_page(self.level)
            exact = [("Exact p", f"{pvalue:.3g}, {ONE_LOOK}.")] if pvalue else []
            contents[self.report] = replace(page, rows=[*page.rows, *exact]).as_html().encode()
        with self._open_ledger() as sequence:
            if sequence is not None:
                label = self.label or _name_of_input(result)
                sequence.update(result, label=label, allow_repeat=self.allow_repeat)
            # The ledger is saved last, so that after any failure the command can be run again.
            text = self._text(result, pvalue, rows, sequence)
            self._progress.close()
            output.write(contents)
            click.echo(text)

    def _open_ledger(self) -> Any:
        if not self.ledger:
            return nullcontext()
        return ne.SequentialTest.open(self.ledger, self.alpha)

    def _text(
        self,
        result: "ne.Evidence",
        pvalue: float | None,
        rows: "pd.DataFrame | None",
        sequence: "ne.SequentialTest | None",
    ) -> str:
        if self.as_json:
            from netevalues.results.report import plain_records

            data = result.to_dict(self.level) | ({"exact_pvalue": pvalue} if pvalue else {})
            if pvalue and rows is not None and "pvalue" in rows and rows.index.name:
                data |= plain_records(rows, str(rows.index.name))
            return output.as_json(
                data | ({} if sequence is None else {"ledger": sequence.to_dict()})
            )
        parts = [result.summary(self.level, details=self.details)]
        if pvalue:
            parts.append(f"Exact p = {pvalue:.3g}, {ONE_LOOK}.")
        if rows is not None:
            parts.append(output.as_columns(rows))
        if sequence is not None:
            parts.append(sequence.summary())
        return "\n\n".join(parts)
