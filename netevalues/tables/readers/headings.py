"""What the headings of a 2×k table say about its counts."""

from collections.abc import Iterable, Sequence

from netevalues.io.columns import cells

_OPPOSITES = (
    "ones:zeros ones:zeroes one:zero successes:failures success:failure success:fail yes:no y:n "
    "true:false t:f 1:0 positive:negative pos:neg present:absent hits:misses hit:miss pass:fail "
    "passed:failed wins:losses win:loss won:lost heads:tails cases:controls case:control "
    "dead:alive survived:died correct:incorrect admitted:rejected accepted:rejected"
)
_PAIRS = [tuple(pair.split(":")) for pair in _OPPOSITES.split()]
ONES = ("ones", "successes", "success", "events", "cases", "hits", "yes", "positive", "count")
_TOTALS = ("total", "totals", "grandtotal")
SIZES = ("size", "sizes", "trials", *_TOTALS, "samplesize", "groupsize", "n", "all", "sum")
GROUP_WORDS = ("group", "groups", "arm", "condition", "treatment")
_WIDEST = 5  # columns: a name, two counts, their total and a remark
_STATISTICS = (
    *("percent", "percentage", "pct", "perc", "prop", "proportion", "share", "fraction", "rate"),
    *("prevalence", "ratio", "mean", "average", "avg", "median", "sd", "se", "sem", "expected"),
)


def opposites(names: Sequence[str]) -> tuple[int, int] | None:
    """The positions of two names that mean 1 and 0: yes and no, "cured" and "not cured", ..."""
    words = [cells.word(name) for name in names]
    negated = [(key, prefix + key) for key in words for prefix in ("not", "no", "non", "un") if key]
    present = set(words)
    for one, zero in _PAIRS + negated:
        if one in present and zero in present:
            return words.index(one), words.index(zero)
    return None


def is_header(texts: Sequence[str]) -> bool:
    """Whether the row's words are those of a header over counts or observations."""
    words = {cells.word(cell) for cell in texts}
    return not any(map(cells.is_number, texts)) and (
        bool(words & set(ONES) and words & set(SIZES)) or {"group", "outcome"} <= words
    )


def heads_counts(names: Sequence[str]) -> bool:
    """Whether the headings are few, and name sizes or opposite outcomes."""
    named = cells.find_word(names, SIZES) is not None or named_outcomes(names)
    return is_header(names) or (named and len(names) <= _WIDEST)


def named_outcomes(names: Iterable[str]) -> bool:
    """Whether the names tell which count is which. Bare 0 and 1 may as well be groups."""
    names = [name for name in names if not cells.is_number(name)]
    ones_and_sizes = cells.find_word(names, ONES), cells.find_word(names, SIZES)
    return opposites(names) is not None or None not in ones_and_sizes


def find_sizes(names: Sequence[str]) -> int | None:
    """The column of sizes. Of n and N, it is N."""
    if {"n", "N"} <= set(names):
        names = ["" if name == "n" else name for name in names]
    return cells.find_word(names, SIZES)


def heads_statistic(name: str) -> bool:
    """Whether a heading is that of a share or a mean, whose whole numbers are still no counts."""
    return "%" in name or not set(cells.words_of(name)).isdisjoint(_STATISTICS)
