"""A community result in a sentence: whether groups attract or avoid, and what that survives."""

from collections.abc import Mapping

from netevalues._utils.arrays import density
from netevalues.engine import Table
from netevalues.networks.data.blocks import BlockCounts
from netevalues.results.report import percent_words

_CLEAR = 3.0  # standard deviations from which inside against between has a direction to speak of


def explained_by(counts: BlockCounts, weighted: bool) -> str:
    """What the degree null holds fixed."""
    kept = "strong nodes" if weighted else "the degrees"
    if counts.row_sizes is not None:
        return f"the layers and {kept}"
    return f"{kept} and mutual ties" if counts.directed else kept


def _direction(inside: float, expected: float, links: float) -> int:
    """+1 or −1 if the links inside groups clearly depart from their expected number, else 0."""
    deviation = (expected * max(1 - expected / max(links, 1), 0)) ** 0.5
    return 0 if abs(inside - expected) <= _CLEAR * deviation else 1 if inside > expected else -1


def _against_chance(table: Table, weighted: bool) -> str:
    spare = (1 - table.total / table.size) ** 0.5  # a dense table varies less than a Poisson one
    excess = (table.ones[0] - table.expected[0]) / spare
    direction = _direction(table.expected[0] + excess, table.expected[0], table.total)
    words = ("heavier", "lighter") if weighted else ("denser", "sparser")
    if not direction:
        return f"Links are {words[0]} in some blocks than in others"
    inside, between = map(percent_words, density(table.ones, table.sizes))
    shares = f"{inside} against {between} " + ("are heavy" if weighted else "of pairs")
    return f"Links are {words[direction < 0]} inside groups than between them ({shares})"


def sentence(
    verdicts: Mapping[str, bool],
    counts: BlockCounts,
    heavy: BlockCounts | None,
    planted: Table,
) -> str:
    """The finding, from whether each null was rejected.

    `planted` is inside against between under Erdős–Rényi. It and `heavy` speak of the weights if
    those hold the strongest evidence.
    """
    explained = explained_by(counts, heavy is not None)
    if not verdicts.get("degree"):
        if not verdicts.get("er"):
            beyond = f" beyond what {explained} explain" if "er" not in verdicts else ""
            return f"The links show no dependence on these groups{beyond}."
        ending = f", but no more than {explained} explain." if "degree" in verdicts else "."
        return _against_chance(planted, heavy is not None) + ending
    shown, links = heavy or counts, "heavy links" if heavy else "links"
    inside, expected = shown.inside.sum(), shown.expected_from_degrees("planted")[0]
    direction = _direction(inside, expected, shown.links.sum())
    if not direction:
        return f"The {links} favour some pairs of groups by more than {explained} explain."
    return (
        f"Groups {'attract' if direction > 0 else 'avoid'} their own members by more than "
        f"{explained} explain: {inside:,} {links} lie inside groups, against about {expected:,.0f}."
    )
