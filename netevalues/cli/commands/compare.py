"""`netevalues compare`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click import option

import netevalues as ne
from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note
from netevalues._utils.wording import listed
from netevalues.cli import options
from netevalues.cli.network_flags import network_files
from netevalues.cli.running import Run

_CONDITION_WORDS = ("condition", "group", "diagnosis", "genotype", "treatment")


@click.command()
@click.argument("paths", metavar="FILE...", type=options.INPUT_OR_FOLDER, nargs=-1, required=True)
@option(
    "--conditions",
    type=options.INPUT,
    required=True,
    help="A table with a header and a row per subject. A file belongs to the subject in its name.",
)
@options.column("label", "the conditions in that table")
@options.column("subject", "the subjects' names")
@option("--given", metavar="NAME", help="A column of sites or pairs, within which to exchange.")
@option("--weighted/--binary", "weight", default=None, help="By default any weights are used.")
@option("--directed", is_flag=True, default=None, help="Edge lists run from source to target.")
@option("--per-link", is_flag=True, help="Show the links that differ; --csv then saves that table.")
@option("--per-node", is_flag=True, help="Show each node; --csv then saves that table.")
@options.seed
@options.testing_with_learning
@options.exact_pvalue
@network_files
def compare(
    run: Run,
    paths: tuple[Path, ...],
    conditions: Path,
    label_column: str | None,
    subject_column: str | None,
    given: str | None,
    weight: bool | None,
    per_link: bool,
    per_node: bool,
    seed: int | None,
    **reading: Any,
) -> None:
    """Do the networks of subjects differ between conditions?

    Give a FILE for each subject, a folder of them, or one NumPy or MATLAB array of all subjects in
    the order of the table. With --ledger and --learn, enrol batch by batch, and stop early.

    \b
    netevalues compare sub-*.csv --conditions participants.tsv --label-column genotype --per-node
    netevalues compare matrices.mat --conditions subjects.csv --given site --report report.html
    """
    files = [file for path in paths for file in _files_in(path, conditions)]
    run.check([*files, conditions])
    if per_link and per_node:
        raise InputError("give one of --per-link and --per-node; --report and --json hold both")
    from netevalues.cli.label_files import as_labels, column_named, read_columns, rows_of_files

    columns = read_columns(conditions)
    groups = None if given is None else column_named(columns, given, "given")
    named = [column_named(columns, subject_column, "subject_column")] if subject_column else columns
    networks: Any
    if len(files) == 1:
        networks, subjects = _stack(files[0], reading["variable"]), None
        rows: Any = slice(None)
    else:
        subjects, rows = rows_of_files(files, named)
        names = subjects[rows]
        networks = {x: ne.read_graph(file, **reading) for x, file in zip(names, files, strict=True)}
    if label_column is None:
        label_column = _only([x for x in columns if x is not subjects and x is not groups])
    labels = column_named(columns, label_column, "label_column")
    result = ne.network_comparison_test(
        networks,
        as_labels(labels)[rows],
        weight=weight,
        given=None if groups is None else as_labels(groups)[rows],
        prior=run.learned_or_chosen_prior(),
        seed=seed,
    )
    note = Note(
        "read",
        "Read the conditions in {column:quoted} of {file}, from {used:,} of its {rows:#row}.",
        column=labels.name,
        file=conditions.name,
        used=len(networks),
        rows=len(labels),
    )
    result, table = replace(result, notes=(note, *result.notes)), None
    if per_link:
        table = result.links(run.level, run.exact_pvalue).query("reject").reset_index("target")
    run.finish(result, result.nodes(run.level, run.exact_pvalue) if per_node else table)


def _files_in(path: Path, table: Path) -> list[Path]:
    """A file itself, or those of a folder but for the table of subjects."""
    if not path.is_dir():
        return [path]
    files = [x for x in sorted(path.glob("[!.]*")) if x.is_file() and not x.samefile(table)]
    if not files:
        raise InputError(f"the folder {path} holds no networks; give a file for each subject")
    return files


def _only(columns: list[Any]) -> str:
    """The heading of the one column that can hold the conditions."""
    names = [str(column.name) for column in columns]
    likely = [name for name in names if name.casefold() in _CONDITION_WORDS] or names
    if len(likely) != 1:
        cause = f"the table of subjects has the further columns {listed(names) or 'none'}; name "
        raise InputError(cause, "that of the conditions with ", Option("label_column"))
    return likely[0]


def _stack(path: Path, variable: str | None) -> Any:
    """The array of all subjects. MATLAB's habit is to put them last."""
    from netevalues.io.source import opened
    from netevalues.io.variables import load_npy, load_variables

    with opened(path) as source:
        arrays = load_variables(source) if source.suffix in (".mat", ".npz") else {}
        arrays = {"": load_npy(source)} if source.suffix == ".npy" else arrays
        stacks = {name: x for name, x in arrays.items() if getattr(x, "ndim", 0) == 3}
        if not stacks:
            raise InputError("it holds no subjects × nodes × nodes array; give a file per subject")
        if variable not in stacks and (variable or len(stacks) > 1):
            raise InputError("give ", Option("variable"), f" one of {listed(stacks)}")
        stack = stacks[variable or next(iter(stacks))]
        last = len(stack) == stack.shape[1] and (
            stack.shape[2] != len(stack) or source.suffix == ".mat"
        )
        return stack.transpose(2, 0, 1) if last else stack
