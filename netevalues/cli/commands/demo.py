"""`netevalues demo`. Every finding is that of a test which is run there and then."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

import netevalues as ne

if TYPE_CHECKING:
    from netevalues.results.report import Row

_ALPHA = 0.05
_BATCHES, _TRIALS = 5, 10

_OPENING = """\
An e-value is the payout of a bet against a null hypothesis, the claim that nothing is going on.
If the null is true, a stake of 1 pays at most 1 on average, so it reaches 20 at most 5 % of the
time. An e-value of 20 or more (ln e of about 3) therefore rejects the null at level 0.05.
A small e-value does not prove the null."""

_CLOSING = """\
Now try your own files. Each command has --help, and takes --report, --plot, --json and --ledger.
  netevalues community edges.csv --partition groups.csv --null all
  netevalues degrees matrix.csv
  netevalues stationarity spikes.csv --null all"""


def _answer(question: str, result: "ne.Evidence") -> list["Row"]:
    shown = ("Finding", "Evidence", "Each null", "Null", "Verdict", "When")
    return [("Question", question), *(x for x in result.summary_rows(_ALPHA) if x[0] in shown)]


def _communities() -> Iterator[list["Row"]]:
    result = ne.community_test(ne.datasets.load_karate(), "club", null="all", seed=0, effort=50)
    why = (
        "A few popular members could reject plain chance (er) with no factions at all, so the "
        "widest null (degree) lets every member keep their number of ties."
    )
    yield [*_answer("Do the members' ties follow the two factions?", result), ("Why two", why)]


def _degrees() -> Iterator[list["Row"]]:
    attendance = ne.datasets.load_davis()
    for question, layer in (
        ("Do some events draw more guests than others?", "columns"),
        ("Do some women go out more than others?", "rows"),
    ):
        yield _answer(question, ne.degree_heterogeneity_test(attendance, layer=layer))


def _stationarity() -> Iterator[list["Row"]]:
    raster = ne.bin_spikes(ne.datasets.load_grasshopper(), 0.002)
    result = ne.stationarity_test(raster, null="all")
    yield _answer("Does the firing rate change during the sound?", result)


def _sequence() -> Iterator[list["Row"]]:
    spikes, sequence, rows = ne.datasets.load_neuro(), ne.SequentialTest(_ALPHA), []
    for first in range(0, _BATCHES * _TRIALS, _TRIALS):
        trials = [spikes.times[spikes.rows == trial] for trial in range(first, first + _TRIALS)]
        prior = sequence.learned_prior()
        batch = ne.response_test(trials, None, start=-0.25, stop=0.25, prior=prior)
        sequence.update(batch)
        figures = f"ln e = {batch.log_evalue:.2f}, running {sequence.log_evalue:.2f}"
        rows.append((f"Batch {len(sequence)}", figures))
    verdict = "The null is not rejected."
    if sequence.rejected:
        crossing = sequence.to_frame()["rejected"].idxmax()
        verdict = f"The null is rejected, and we could have stopped after batch {crossing}."
    why = (
        "Each batch holds new trials, so the e-values multiply, and each bet learns from the "
        "batches before. Unlike with p-values, looking after every batch and stopping at will "
        "keeps false alarms at or below 5 %."
    )
    question = f"Does the stimulus change the firing? We look after every {_TRIALS} trials."
    yield [("Question", question), ("Null", batch.null), *rows, ("Verdict", f"{verdict} {why}")]


_PARTS = {
    _communities: "Community structure: a karate club of 34 that split in two (Zachary 1977)",
    _degrees: "Degree heterogeneity: 18 women at 14 social events (Davis et al. 1941)",
    _stationarity: "Stationarity: 10 s of a grasshopper's auditory cell (Rokem et al. 2006)",
    _sequence: "A sequential test: a human motoneurone around a stimulus (data of S. J. Boniface)",
}


@click.command()
def demo() -> None:
    """Run the main tests on bundled data, and explain the results."""
    click.echo(_OPENING)
    from netevalues.results.report import as_text

    for number, (part, title) in enumerate(_PARTS.items(), start=1):
        click.echo(f"\n{number}. {title}")
        for rows in part():
            click.echo(as_text("", rows))
    click.echo(f"\n{_CLOSING}")
