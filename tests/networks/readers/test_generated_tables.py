"""However a table is dressed, it gives the true counts or a question, and never other counts."""

from collections import Counter

import dresses

import netevalues as ne

TABLES = 400


def counts(path, bipartite):
    if bipartite:
        network = ne.read_bipartite(path)
        return len(network.rows), len(network.columns), len(network.row)
    graph = ne.read_graph(path)
    return len(graph.nodes), len(graph.source)


def test_the_true_counts_or_a_question(tmp_path):
    outcomes = Counter()
    for seed in range(TABLES):
        table = dresses.draw(seed)
        try:
            found = counts(table.save(tmp_path / "table.csv"), table.bipartite)
        except ne.InputError as error:
            outcomes["question" if error.options else f"refused {seed}"] += 1
        else:
            outcomes["right" if found == table.counts else f"misread {seed}"] += 1
    print(f"Questions: {outcomes['question']} of {TABLES} tables")
    assert set(outcomes) == {"right", "question"}
    assert outcomes["question"] < 0.12 * TABLES
