"""Any result as rows of text, as a table for a notebook and as a report's page."""

import math
from typing import TYPE_CHECKING

from netevalues._utils.errors import Option
from netevalues._utils.notes import Note, with_code, without_code
from netevalues._utils.wording import count_of, first_names

from . import methods, report
from .account import Account
from .page import Page
from .report import Row

if TYPE_CHECKING:
    from .evidence import Evidence

CANNOT_DISCRIMINATE = Note(
    "cannot-discriminate",
    "The data cannot discriminate between the hypotheses: "
    "only one table has these sizes and this total, so e = 1.",
)
_MOST_FILES = 3  # whose readings a summary shows


def completed(result: "Evidence", account: Account) -> Account:
    """`account` with its title, and with no finding that the data could not have shown."""
    undecidable = with_code(result.notes, CANNOT_DISCRIMINATE.code)
    return account._replace(
        title=account.title or f"{result.test.capitalize()} test",
        finding=str(undecidable[0]) if undecidable else account.finding,
    )


def rows(result: "Evidence", account: Account, alpha: float, details: bool) -> list[Row]:
    """The summary as pairs of a heading and its text."""
    ladder = ", ".join(f"{x.log_evalue:.2f} against {name}" for name, x in result.nulls.items())
    notes = without_code(result.notes, CANNOT_DISCRIMINATE.code)
    read = with_code(notes, "read")[:_MOST_FILES]
    others = [note for note in notes if note not in read]
    found = [
        *([("Finding", account.finding)] if account.finding else []),
        *_verdict_rows(result, alpha, ladder),
        *report.caution_rows(result.cautions),
        *account.rows,
        ("Method", result.method + ("" if result.seed is None else f"; seed {result.seed}")),
        *(("Data", note) for note in read),
    ]
    if details:
        return [*found, *_further_rows(result), *(("Note", note) for note in others)]
    more = f"{count_of(len(others), 'routine note')}: see summary's {Option('details', True)}."
    return [*found, ("Notes", more)] if others else found


def notebook_html(result: "Evidence", account: Account, alpha: float) -> str:
    """The summary, with its details folded away."""
    brief, full = (rows(result, account, alpha, details) for details in (False, True))
    shown = [row for row in brief if row in full]
    return report.as_html(account.title, shown, [row for row in full if row not in shown])


def page(result: "Evidence", account: Account, alpha: float) -> Page:
    """The parts of a report."""
    import pandas as pd

    rungs = [
        (x.null, x.log_evalue, "rejected" if x.reject(alpha) else "not rejected")
        for x in result.nulls.values()
    ]
    names, files = pd.Index(list(result.nulls), name="null"), result.origins
    digests = [f"The SHA-256 digest of {file.name} is {file.sha256}." for file in files]
    sentences = [*account.procedure, *_tested(result, alpha)]
    return Page(
        title=account.title + (f": {first_names(file.name for file in files)}" if files else ""),
        finding=account.finding,
        cautions=result.cautions,
        rows=[*_verdict_rows(result, alpha), *account.rows],
        ladder=pd.DataFrame(rungs, names, ["says", "log_evalue", "verdict"]) if rungs else None,
        figures=account.figures,
        tables={heading: make() for heading, make in account.tables.items()},
        notes=[*without_code(result.notes, CANNOT_DISCRIMINATE.code), *dict.fromkeys(digests)],
        methods=methods.paragraph(sentences, alpha, [] if result.seed is None else [result.seed]),
    )


def _tested(result: "Evidence", alpha: float) -> list[str]:
    """The hypotheses and their outcomes, in sentences for a methods section."""
    results = list(result.nulls.values()) or [result]
    leads = ["The first", *["The next"] * len(results)] if result.nulls else ["The"]
    sentences = [
        f"{lead} null hypothesis was that {methods.clause(x.null)} The e-value against it "
        f"was {methods.outcome(x.log_evalue, x.reject(alpha), x.method)}."
        for lead, x in zip(leads, results, strict=False)
    ]
    return [*sentences, f"The alternative was that {methods.clause(result.alternative)}"]


def _verdict_rows(result: "Evidence", alpha: float, ladder: str = "") -> list[Row]:
    effect = result._effect(alpha)
    return [
        *([("Effect", effect.words(alpha))] if effect and not math.isnan(effect.estimate) else []),
        ("Evidence", report.evidence_words(result.log_evalue)),
        *([("Each null", f"ln e = {ladder}")] if ladder else []),
        ("Null", result.null),
        ("Verdict", report.verdict_words(result.reject(alpha), alpha)),
    ]


def _further_rows(result: "Evidence") -> list[Row]:
    found = [("Alternative", result.alternative)]
    if result.strongest and len(result.members) > 1:
        each = ", ".join(f"{m.name}: {m.log_evalue:.2f}" for m in result.members)
        found += [("Strongest", result.strongest.name), ("ln e of each", each)]
    if table := result.table:
        counts = f"{table.total:,} ones in {table.size:,} cells, {len(table):,} blocks"
        found.append(("Table", counts))
    return found
