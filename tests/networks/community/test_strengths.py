"""Weights beyond the strengths of the nodes."""

import math

import networkx as nx
import numpy as np
import pytest

import netevalues as ne
from netevalues.networks.community.strengths import _Fit

GROUPS = np.arange(120) // 60


def weighted(seed, factor=1.0, density=0.15, classes=1.0):
    """Random links between nodes of rising strength."""
    rng = np.random.default_rng(seed)
    strengths, rooms = np.sort(rng.lognormal(0, 1, 120)), np.arange(120) // 20
    means = np.outer(strengths, strengths) * np.where(GROUPS[:, None] == GROUPS, factor, 1)
    means *= np.where(rooms[:, None] == rooms, classes, 1)
    matrix = np.triu(
        rng.lognormal(0, 0.4, means.shape) * means * (rng.random(means.shape) < density), 1
    )
    return matrix + matrix.T


def beyond(graph, labels=GROUPS, **options):
    defaults = {"null": "degree", "weight": True, "seed": 0, "effort": 2}
    return ne.community_test(graph, labels, **defaults | options)


def test_null_mean_over_all_directions_of_the_residuals():
    # A bet sees only the cosine of x with the residuals, whose square has a beta law.
    freedom, x = 200, np.resize([1.0, -1.0], 400)
    other, blocks = np.resize([1.0, 1.0, -1.0, -1.0], 400), np.zeros(400, dtype=int)
    cosines = np.linspace(-0.999, 0.999, 801)
    chances = (1 - cosines**2) ** ((freedom - 3) / 2)
    fits = (
        _Fit.of(c * x + (1 - c * c) ** 0.5 * other, np.zeros((400, 0)), freedom, 0) for c in cosines
    )
    values = np.exp([fit.log_bets(x, blocks, 1)[:, 0] for fit in fits])
    means = np.average(values, axis=0, weights=chances)  # one for each spread of the effect
    assert 0.9 < means.max() <= 1


def test_the_effect_is_that_of_least_squares_and_ignores_the_strengths():
    matrix = weighted(0, 1.25)
    a, b = np.triu(matrix).nonzero()
    design = np.column_stack([GROUPS[a] == GROUPS[b], np.eye(120)[a] + np.eye(120)[b]])
    slope = np.linalg.lstsq(design, np.log(matrix[a, b]), rcond=None)[0][0]
    result = beyond(matrix)
    assert result.effect().estimate == pytest.approx(math.exp(slope))
    assert result.groups()["reject"].all()


@pytest.mark.parametrize("null", ["all", "labels"])
def test_strong_nodes_are_no_groups_and_heavier_links_are(null):
    assert not any(beyond(weighted(x), null=null).reject() for x in range(3))
    for factor, word in ((1.25, "heavier"), (0.8, "lighter")):
        finding = beyond(weighted(3, factor, 0.3), null=null).to_dict()["finding"]
        assert finding.startswith(f"Links are {word} inside groups than strong nodes explain: ")


@pytest.mark.parametrize("null", ["degree", "labels"])
def test_heavier_links_in_classrooms_are_kept_by_given(null):
    matrix, rooms = weighted(0, classes=3), np.arange(120) // 20
    assert beyond(matrix, null=null).reject()
    labels = np.random.default_rng(0).random(120) < np.where(GROUPS, 0.9, 0.1)
    assert not beyond(matrix, labels, null=null, given=rooms).reject()


def test_equal_weights_both_ways_count_once():
    matrix = weighted(0, 1.25)
    once = beyond(matrix)._weights.mixture.log_evalue
    assert 3 < beyond(matrix, directed=True)._weights.mixture.log_evalue < 1.3 * once


@pytest.mark.parametrize("null", ["er", "all", "labels"])
def test_the_finding_names_only_the_part_that_shows_something(null):
    graph, rng = nx.planted_partition_graph(2, 30, 0.5, 0.1, seed=0), np.random.default_rng(0)
    nx.set_edge_attributes(graph, {link: rng.gamma(2) for link in graph.edges}, "weight")
    result = beyond(graph, "block", null=null)
    assert result.reject()
    assert "heav" not in result.to_dict()["finding"]


@pytest.mark.parametrize("null", ["degree", "labels"])
@pytest.mark.parametrize(
    "links",
    [
        [(a, b, (a + 1) * (b + 1)) for a in range(8) for b in range(a)],
        [(0, 1, 1), (1, 2, 2), (2, 3, np.inf), (3, 4, -1), (4, 5, 1), (5, 6, 2), (6, 7, 1)],
    ],
    ids=["no noise", "no freedom"],
)
def test_weights_that_the_strengths_fit_exactly_show_nothing(links, null):
    result = beyond(links, [0] * 4 + [1] * 4, null=null)
    assert result._weights.mixture.log_evalue == pytest.approx(0)
    assert result.to_dict()["finding"]
