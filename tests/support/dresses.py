"""A random network, written as people write their tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

END_HEADINGS = [
    ("source", "target"),
    ("From", "To"),
    ("plant", "pollinator"),
    ("Flower", "Visitor"),
    ("Var1", "Var2"),
    ("source_taxon_name", "target_taxon_name"),
    ("giver", "taker"),
    ("Protein A", "Protein B"),
]
WEIGHT_HEADINGS = ["weight", "value", "Freq", "obs", "n_seen", "Anzahl"]
COLUMN_STYLES = ["sp{}", "Bombus sp. {}", "OTU_{:03}", "V{}", "Genus{0} species{0}", "{}"]


@dataclass
class Dressed:
    """A table, how to save it, its true sizes (nodes, or rows and columns) and its links."""

    frame: pd.DataFrame
    bipartite: bool
    sizes: tuple
    links: set
    index: bool
    separator: str
    above: str
    below: str

    def save(self, path):
        table = self.frame.to_csv(index=self.index, sep=self.separator, lineterminator="\n")
        path.write_text(self.above + table + self.below)
        return path


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def draw(seed):
    """A graph or a bipartite network, long or wide, with up to three other columns."""
    rng = np.random.default_rng(seed)
    bipartite, height = bool(rng.integers(3)), int(rng.integers(8, 40))
    shape = (height, int(rng.integers(5, 30)) if bipartite else height)
    counts = rng.integers(1, pick(rng, [2, 6, 40]), shape) * (
        rng.random(shape) < rng.uniform(0.15, 0.5)
    )
    if not bipartite:
        counts = np.triu(counts, 1)
    style = pick(rng, ["Taxon {}", "n{}", "{}"])
    rows = np.array(
        [style.format(at) for at in rng.permutation(height * pick(rng, [1, 50]))[:height] + 1]
    )
    columns = np.array([pick(rng, [style]).format(at + 5001) for at in range(shape[1])])
    frame, seen, names = pick(rng, [_long, _wide])(
        rng, counts, rows, columns if bipartite else rows, bipartite
    )
    separator = pick(rng, ",;\t")
    above = pick(rng, ["", "", "", "Field survey\n\n", "# exported\n"])
    below = pick(rng, ["", "", "", "\n# end of data\n", "\nSource: our own survey\n"])
    index = "" not in frame and rng.random() < 0.15
    links = {(rows[row], names[column]) for row, column in np.argwhere(counts)}
    return Dressed(frame, bipartite, seen, links, index, separator, above, below)


def _long(rng, counts, rows, columns, bipartite):
    melted = rng.random() < 0.35
    listed = np.ones_like(counts) if bipartite else np.triu(np.ones_like(counts), 1)
    row, column = np.nonzero(listed if melted else counts)
    if rng.random() < 0.5:
        order = rng.permutation(len(row))
        row, column = row[order], column[order]
    size, (source, target) = len(row), pick(rng, END_HEADINGS)
    parts = [(source, rows[row]), (target, columns[column])]
    if melted or rng.random() < 0.5:
        parts.append((pick(rng, WEIGHT_HEADINGS), counts[row, column]))
    others = {
        "id": np.arange(size) + 1,
        "Site": rng.choice(["north", "south", "ridge"], size),
        "transect": rng.choice([f"T{at}" for at in range(12)], size),
        "year": rng.integers(2015, 2020, size),
        "sampled": rng.choice(pd.date_range("2020-05-01", periods=30).astype(str), size),
        "temperature": rng.normal(20, 3, size).round(1),
        "interaction_type": np.full(size, "visits"),
        "family": np.array([f"Family{at % 4}" for at in row]),
        "record": np.array([f"R-{at}" for at in range(size)]),
    }
    for name in rng.permutation(list(others))[: rng.integers(4)]:
        parts.insert(pick(rng, [0, 1, len(parts), len(parts)]), (str(name), others[name]))
    seen = (len(set(row)), len(set(column))) if bipartite else (len({*row, *column}),)
    return pd.DataFrame(dict(parts)), seen, columns


def _wide(rng, counts, rows, columns, bipartite):
    corner = pick(rng, ["", "site", "species", "#OTU ID", "Sample"])
    if not bipartite:
        cells = dict(zip(rows, counts + counts.T, strict=True))
        return pd.DataFrame({corner: rows} | cells), (len(rows),), rows
    style, height = pick(rng, COLUMN_STYLES), len(rows)
    names = [style.format(at + 1) for at in range(len(columns))]
    if rng.random() < 0.3 and style != "{}":
        names[1:3] = pick(rng, [["Osmia sp. 1", "Osmia sp. 2"], ["Aphis a", "Aphis b"]])
    parts = [(corner, rows), *zip(names, counts.T, strict=True)]
    others = {
        "habitat": rng.choice(["wood", "meadow", "bog"], height),
        "date": rng.choice(pd.date_range("2020-05-01", periods=30).astype(str), height),
        "year": rng.integers(2015, 2020, height),
        "latitude": rng.normal(50, 1, height).round(3),
        "elevation": rng.integers(300, 1500, height),
        "numOtus": np.full(height, len(names)),
        "plot_id": rng.permutation(height) + 1,
    }
    extra = rng.permutation(list(others))[: pick(rng, [0, 0, 1, 2, 3])]
    for name in extra:
        parts.insert(pick(rng, [1, 1, len(parts)]), (str(name), others[name]))
    frame = pd.DataFrame(dict(parts))
    if not len(extra) and rng.random() < 0.3:
        frame.loc[height] = ["Total", *counts.sum(axis=0)]
    return frame, counts.shape, names
