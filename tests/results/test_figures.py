import io

import numpy as np
import pytest
from scipy import stats

import netevalues as ne
from netevalues.engine import LazyLabels
from netevalues.networks.degrees.plot import plot_degrees
from netevalues.results.plotting import style
from netevalues.results.plotting.densities import plot_densities
from netevalues.sequential.plot import plot_running
from netevalues.spikes.plotting import plot_activity

plt = pytest.importorskip("matplotlib.pyplot")

BROKEN_TEX = r"$\frac{a$"


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def render(ax):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=40)
    return ax


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label().startswith(label))
    return found.get_xydata()


def texts(ticks):
    return [tick.get_text() for tick in ticks]


def pair_table(names, directed=False):
    pairs = [(r, s) for i, r in enumerate(names) for s in names[0 if directed else i :]]
    return ne.Table(np.arange(len(pairs)), np.full(len(pairs), 100), pairs)


def test_few_blocks_are_named_and_marked_against_the_null():
    result = ne.contingency_test([10, 40, 70, 0], [100, 100, 100, 0], labels=[BROKEN_TEX, *"bcd"])
    ax = render(result.plot())
    assert texts(ax.get_yticklabels()) == [BROKEN_TEX, "b", "c"]
    assert line(ax, "out of range").tolist() == [[0.1, 0], [0.7, 2]]
    assert line(ax, "null")[0, 0] == 0.4
    assert f"{result.log_evalue:.2f}" in ax.get_title()


@pytest.mark.parametrize(("ones", "sizes"), [([30, 55], [100, 100]), ([2, 900], [40, 9000])])
def test_null_range_is_within_one_count_of_the_hypergeometric(ones, sizes):
    table = ne.Table(ones, sizes, "ab")
    for tail in style.TAILS:
        exact = stats.hypergeom.ppf(tail, table.size, table.total, sizes)
        assert np.abs(style.null_quantile(table, sizes, tail) - exact).max() <= 1


@pytest.mark.parametrize("directed", [False, True])
def test_pairs_of_groups_form_a_matrix(directed):
    names = [BROKEN_TEX, *"bcde"]
    ax = render(plot_densities(pair_table(names, directed), 1.0))
    matrix = ax.images[0].get_array()
    assert (matrix[0, 1], matrix[1, 0]) == (0.01, 0.05 if directed else 0.01)
    assert texts(ax.get_xticklabels()) == names


@pytest.mark.parametrize("count", [2, 100])
def test_a_null_with_its_own_expected_counts_shows_ratios_and_no_range(count):
    table = ne.Table([6] * count, [10] * count, range(count))
    ax = render(plot_densities(table, 0.0, expected=np.full(count, 4.0)))
    assert (line(ax, "observed")[:, int(count > 2)] == 1.5).all()
    assert not ax.collections


def test_a_million_blocks_are_thinned_without_losing_the_outlier_or_making_labels():
    ones = np.random.default_rng(0).binomial(1000, 0.01, 10**6)
    ones[123_456] = 500
    labels = LazyLabels(len(ones), lambda index: pytest.fail("a label was made"))
    ax = render(plot_densities(ne.Table(ones, np.full(len(ones), 1000), labels), 1.0))
    assert [123_457, 0.5] in line(ax, "out of range").tolist()
    assert sum(len(drawn.get_xdata()) for drawn in ax.lines) < 30_000


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("plot", [plot_densities, plot_degrees])
@pytest.mark.parametrize(
    ("count", "ones", "size"), [(0, 0, 0), (1, 2, 5), (2, 0, 0), (40, 0, 0), (40, 0, 5), (40, 5, 5)]
)
def test_tables_that_cannot_discriminate_show_no_departure(plot, count, ones, size):
    ax = render(plot(ne.Table([ones] * count, [size] * count, range(count)), 0.0))
    assert "out of range" not in [drawn.get_label() for drawn in ax.lines]


@pytest.mark.parametrize("ones", [0, 100])
def test_an_empty_or_full_matrix_is_drawn(ones):
    table = pair_table(range(5))
    ax = render(plot_densities(ne.Table([ones] * 15, table.sizes, table.labels), 0.0))
    assert (ax.images[0].get_array() == ones / 100).all()


def test_few_degrees_are_named_in_falling_order():
    ax = render(plot_degrees(ne.Table([3, 9, 5], [14] * 3, ["a", BROKEN_TEX, "c"]), 0.0))
    assert texts(ax.get_yticklabels()) == [BROKEN_TEX, "c", "a"]


def test_degrees_stay_in_their_band_under_the_null_and_a_hub_leaves_it():
    ones, sizes = np.random.default_rng(1).binomial(100, 0.1, 5000), np.full(5000, 100)
    ax = plot_degrees(ne.Table(ones, sizes, range(5000)), 0.0)
    drawn = sum(len(points.get_xdata()) for points in ax.lines[1:])
    assert len(line(ax, "in range")) > 0.9 * drawn
    ones[7] = 90
    table = ne.Table(ones, sizes, [*range(7), BROKEN_TEX, *range(8, 5000)])
    ax = render(plot_degrees(table, 0.0, None, ones == 90))
    assert line(ax, "out of range")[0].tolist() == [1, 90]
    assert texts(ax.texts)[0].endswith(f"{BROKEN_TEX} (90)")


def test_raster_and_rate_share_the_room_of_the_given_axes():
    figure = plt.figure()
    given = figure.add_axes((0.2, 0.3, 0.5, 0.5))
    unit, time, rate = np.array([0, 1]), np.array([0.5, 2.5]), np.array([1, np.nan, 3])
    ax = plot_activity(unit, time, [BROKEN_TEX, "b"], np.arange(4.0), rate, 2, BROKEN_TEX, given)
    assert render(ax) is given
    below = figure.axes[1]
    assert ax.lines[0].get_xydata().tolist() == [[0.5, 0], [2.5, 1]]
    np.testing.assert_array_equal(line(below, "rate")[:, 1], [1, 1, np.nan, np.nan, 3, 3])
    assert (below.get_position().y0, ax.get_position().y1) == pytest.approx((0.3, 0.8))


def test_a_large_raster_is_shaded_and_narrow_windows_keep_their_peak():
    rng = np.random.default_rng(0)
    unit, time = rng.integers(0, 1000, 10**6), rng.uniform(0, 50, 10**6)
    rate = np.ones(10**6)
    rate[777] = 9
    ax = render(plot_activity(unit, time, range(1000), np.linspace(0, 100, 10**6 + 1), rate, 1, ""))
    early, late = np.hsplit(ax.images[0].get_array(), 2)
    assert early.min() > 0 == late.max()
    assert ax.figure.axes[1].collections[0].get_paths()[0].vertices[:, 1].max() == 9


def test_running_evidence_marks_the_first_crossing():
    ax = render(plot_running([1, 3.5, 2, 4], [BROKEN_TEX, *"bcd"], 0.05))
    assert line(ax, "crossed").tolist() == [[2, 3.5]]
    assert line(ax, "rejects")[0, 1] == pytest.approx(np.log(20))
    assert texts(ax.get_xticklabels()) == ["start", BROKEN_TEX, "b", "c", "d"]


@pytest.mark.parametrize("logs", [[], [1, -np.inf], np.linspace(0, 2, 5000)])
def test_running_evidence_below_the_threshold_has_no_crossing(logs):
    ax = render(plot_running(logs, range(len(logs)), 0.05))
    assert not any(drawn.get_label().startswith("crossed") for drawn in ax.lines)
    assert len(ax.get_xticks()) < 12


def test_long_labels_keep_both_ends_on_one_line():
    text = style.label_text("first\n" + "x" * 100 + "last")
    assert text.startswith("first\\n")
    assert text.endswith("last")
    assert len(text) < 30
