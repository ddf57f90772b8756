"""However a table is dressed, it gives the true links or a question, and never other links."""

from collections import Counter

import dresses
from file_samples import cells, links

import netevalues as ne

TABLES = 400


def is_right(table, path):
    if table.bipartite:
        network = ne.read_bipartite(path)
        sizes = len(network.rows), len(network.columns)
        return (sizes, cells(network)) == (table.sizes, set(map("-".join, table.links)))
    graph = ne.read_graph(path)
    truth = {"-".join(sorted(link)) for link in table.links}
    return ((len(graph.nodes),), links(graph)) == (table.sizes, truth)


def test_the_true_links_or_a_question(tmp_path):
    outcomes = Counter()
    for seed in range(TABLES):
        table = dresses.draw(seed)
        try:
            right = is_right(table, table.save(tmp_path / "table.csv"))
        except ne.InputError as error:
            outcomes["question" if error.options else f"refused {seed}"] += 1
        else:
            outcomes["right" if right else f"misread {seed}"] += 1
    print(f"Questions: {outcomes['question']} of {TABLES} tables")
    assert set(outcomes) == {"right", "question"}
    assert outcomes["question"] < 0.12 * TABLES
