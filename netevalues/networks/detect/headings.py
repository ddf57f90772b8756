"""What the headings of a network's table suggest. Its content has a say too."""

import re
from collections import Counter
from collections.abc import Sequence

from netevalues.io.columns import cells

_PAIRS = (
    "source:target source:destination source:dest src:dst src:dest src:trg src:tgt from:to "
    "origin:destination sender:receiver sender:recipient ego:alter tail:head citing:cited "
    "follower:followee parent:child pre:post row:column row:col i:j u:v"
)
_KINDS = (
    "node vertex id name user item person actor movie film author paper plant pollinator animal "
    "host parasite predator prey consumer resource species site gene protein drug disease country "
    "product member group event student word document lower higher company director customer"
)
_ACTORS = (  # unlike source and target, these say that a link runs one way
    "pre presynaptic sender origin ego citing follower parent tail predator prey consumer winner "
    "giver donor caller exporter regulator nominator respondent"
)
_HEADINGS_COMPARED = 100
_END_PAIRS = [tuple(pair.split(":")) for pair in _PAIRS.split()]
_NODE_WORD = re.compile(rf"({_KINDS.replace(' ', '|')})s?(id|name|num)?")
_TWIN = re.compile(r"(\D{2,}?|v|x)([1a])")
_AFFIXES = re.compile(r"(?<=.)(node)?(id|name|node)$|^(id|node)(?=\D{2})")

WEIGHT_WORDS = ("weight", "weights", "w", "count", "frequency", "freq", "visits", "strength")
CELL_WORDS = ("value", "n", "present", "presence", "abundance", "interactions", "link", "edge")
TIME_WORDS = ("time", "timestamp", "t", "datetime", "date", "unixts", "ts")
MEASURE_WORDS = WEIGHT_WORDS + CELL_WORDS + TIME_WORDS
RELATION_WORDS = ("type", "kind", "relation", "relationship", "layer", "sign")
ROW_NUMBER_WORDS = ("", "id", "index", "unnamed0", "edgeid", "linkid")

Pair = tuple[int, int]


def _spellings(names: Sequence[str]) -> list[list[str]]:
    words = [cells.word(name) for name in names]
    return [words, [_AFFIXES.sub("", key) for key in words]]


def opposite_ends(names: Sequence[str]) -> Pair | None:
    """The columns headed as the two ends and nothing more: from and to, source_id and target_id."""
    for keys in _spellings(names):
        for source, target in _END_PAIRS:
            if source in keys and target in keys:
                return keys.index(source), keys.index(target)
    return None


def qualified_ends(names: Sequence[str]) -> list[Pair]:
    """Columns whose headings differ just in such a word: source_taxon and target_taxon."""
    places = {tuple(cells.words_of(name)): at for at, name in enumerate(names)}
    found = [
        (at, places.get(tuple(target if word == source else word for word in words)))
        for words, at in places.items()
        for source, target in _END_PAIRS
        if source in words and len(source) > 1
    ]
    return [(first, second) for first, second in found if second is not None]


def twins(names: Sequence[str]) -> list[Pair]:
    """Columns headed node1 and node2, or protein_a and protein_b."""
    found = []
    for keys in _spellings(names):
        places = {key: at for at, key in reversed(list(enumerate(keys)))}
        for at, key in enumerate(keys):
            if (twin := _TWIN.fullmatch(key)) and twin[1] + "0" not in places:
                found.append((at, places.get(twin[1] + {"1": "2", "a": "b"}[twin[2]])))
    return list(dict.fromkeys((first, second) for first, second in found if second is not None))


def headed_ends(names: Sequence[str]) -> Pair | None:
    """The columns whose headings best say source and target."""
    return opposite_ends(names) or next(iter(twins(names) + qualified_ends(names)), None)


def node_headings(names: Sequence[str]) -> list[int]:
    """The columns headed as a kind of node, such as plant or user_id."""
    return [at for at, name in enumerate(names) if _NODE_WORD.fullmatch(cells.word(name))]


def is_header(texts: Sequence[str]) -> bool:
    """Whether the row's words are those of an edge list's header."""
    texts = texts[:_HEADINGS_COMPARED]
    if any(map(cells.is_number, texts)):  # years may head the columns after the ends
        return opposite_ends(texts[:2]) is not None and len(texts[0]) > 1
    return headed_ends(texts) is not None or len(node_headings(texts)) > 1


def has_direction(text: str) -> bool:
    """Whether the heading of an end, or a comment as in SNAP's files, says that links are arcs."""
    if text.lstrip().startswith(("#", "%")):
        return re.search(r"\bdirected\b", text, re.IGNORECASE) is not None
    return not set(cells.words_of(text)).isdisjoint(_ACTORS.split())


def pattern(name: str) -> str:
    """A heading with # for its numbers."""
    return re.sub(r"\d+", "#", name)


def series(names: Sequence[str]) -> str | None:
    """The pattern of most headings, if three or more are numbered as sp1, sp2, sp3 are."""
    usual, size = Counter(map(pattern, names)).most_common(1)[0]
    return usual if size > max(len(names) / 2, 2) and "#" in usual else None


def names_measure(name: str) -> bool:
    """Whether a heading is that of an edge list's weights or times."""
    return len(name) > 1 and cells.word(name) in WEIGHT_WORDS + TIME_WORDS
