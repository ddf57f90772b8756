"""A report holds what a co-author needs, loads nothing, and keeps users' text as text."""

import os
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from command_line import ROOT, refused, run, run_without

import netevalues as ne

pytest.importorskip("matplotlib")

KARATE = ne.datasets.load_karate()
MARKUP = ['<script>document.title="ran"</script>', '"><img src=x onerror=alert(1)>', r"$\bad{$&"]
TAGS = {
    *("html", "head", "meta", "title", "style", "body", "h1", "h2", "p", "dl", "dt", "dd", "ul"),
    *("li", "figure", "img", "figcaption", "div", "table", "thead", "tbody", "tr", "th", "td"),
}


class Document(HTMLParser):
    """The text and the images of a page that holds no other tag or address than its own."""

    def __init__(self, source):
        super().__init__()
        self.pieces, self.images = [], 0
        self.feed(source)
        self.text = " ".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        assert tag in TAGS
        attributes = dict(attributes)
        assert not [name for name in attributes if name == "href" or name.startswith("on")]
        if "src" in attributes:
            assert attributes["src"].startswith("data:image/png;base64,iVBOR")
            self.images += 1

    def handle_data(self, data):
        assert self.lasttag != "style" or not re.search(r"url\(|@import", data)
        self.pieces.append(data)


def report_of(result, folder):
    result.save_report(folder / "report.html")
    return Document((folder / "report.html").read_text("utf-8"))


def with_markup():
    graph = nx.relabel_nodes(KARATE, dict(enumerate(MARKUP)))
    groups = {node: MARKUP[club == "Officer"] for node, club in graph.nodes(data="club")}
    return ne.community_test(graph, groups, null="all", seed=7, effort=5)


def test_a_community_report_is_complete(tmp_path):
    result = ne.community_test(KARATE, "club", null="all", seed=7, effort=5)
    page = report_of(result, tmp_path)
    assert page.images == 2
    assert page.pieces.index("Mr. Hi") > 0
    for part in ("67 links lie inside groups", "over those expected: 1.7", "seed was 7"):
        assert part in page.text
    for null in result.nulls.values():
        assert null.null in page.pieces
        assert f"{null.log_evalue:.2f}" in page.pieces
    assert f"netevalues {ne.__version__}" in page.text
    assert "arXiv:2509.01064" in page.text


def sequence():
    running = ne.SequentialTest()
    for label in MARKUP:
        running.update(ne.contingency_test([30, 10], [50, 50], labels=MARKUP[:2]), label=label)
    return running


def raster():
    return ne.bin_spikes(ne.datasets.load_grasshopper(), 0.01)


@pytest.mark.parametrize(
    ("make", "images", "words"),
    [
        (lambda: ne.contingency_test([55, 30], [100, 100]), 1, "interval 1.13 to 7.42"),
        (lambda: ne.contingency_test([0, 0], [0, 0]), 1, "cannot discriminate"),
        (lambda: ne.community_test(ne.datasets.load_polblogs(), "value"), 2, "Caution: 2,307"),
        (
            lambda: ne.community_test(KARATE, "club", null="degree", effort=1),
            2,
            "against the degrees",
        ),
        (lambda: ne.community_test(ne.datasets.load_davis(), seed=0), 2, "found on this network"),
        (lambda: ne.community_test(nx.path_graph(9), seed=0), 2, "found no groups"),
        (lambda: ne.community_test(nx.empty_graph(3), [0, 0, 1]), 2, "cannot discriminate"),
        (lambda: ne.degree_heterogeneity_test(ne.datasets.load_davis()), 1, "Evelyn Jefferson"),
        (lambda: ne.structure_test(KARATE, "triangles", effort=1), 1, "null mean"),
        (lambda: ne.stationarity_test(raster()), 1, "Windows"),
        (lambda: ne.stationarity_test(raster(), null="all"), 1, "stable start"),
        (lambda: ne.response_test(ne.datasets.load_neuro(), None, stop=0.1), 1, "motoneurone"),
        (lambda: ne.merge([ne.contingency_test([1, 5], [6, 6]), 0.5]), 1, "mean of 2 e-values"),
        (lambda: ne.response_test({"a$_$": [0.1, 2.1]}, [0, 2], stop=1), 1, "a$_$"),
        (lambda: ne.merge([-1.0]), 0, "not rejected"),
        (sequence, 1, "rejected the null after batch 1 of 3"),
        (ne.SequentialTest, 1, "After 0 batches"),
    ],
)
def test_every_kind_of_result(make, images, words, tmp_path):
    page = report_of(make(), tmp_path)
    assert page.images == images
    assert words in page.text


@pytest.mark.parametrize("make", [with_markup, sequence])
def test_users_text_stays_text(make, tmp_path):
    assert set(MARKUP[:2]) <= set(report_of(make(), tmp_path).pieces)


def test_a_big_result_stays_small(tmp_path):
    rng = np.random.default_rng(0)
    links, groups = rng.integers(200_000, size=(400_000, 2)), np.arange(200_000) % 2000
    assert "Of 2,000 rows" in report_of(ne.community_test(links, groups), tmp_path).text
    assert (tmp_path / "report.html").stat().st_size < 400_000


def test_a_bad_path(tmp_path):
    with pytest.raises(ne.InputError, match="cannot write"):
        ne.merge([1.0]).save_report(tmp_path / "absent" / "report.html")


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "datasets" / "davis.csv", tmp_path)
    run("degrees davis.csv --report a.html --ledger l.json")
    run("ledger l.json --report b.html")
    for name in ("a.html", "b.html"):
        assert "Read davis.csv as a matrix" in (text := Path(name).read_text("utf-8"))
        assert str(tmp_path) not in text
    run("degrees davis.csv --report a.html --exact-pvalue")
    assert "one planned look" in Path("a.html").read_text("utf-8")
    assert "would overwrite" in refused("degrees davis.csv --report davis.csv")
    plain = run_without(("matplotlib",), "degrees davis.csv --report c.html")
    assert (plain.returncode, "pip install matplotlib" in plain.stderr) == (0, True)
    assert "Evelyn Jefferson" in Document(Path("c.html").read_text("utf-8")).pieces


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_browser_shows_and_prints_it(tmp_path):
    with_markup().save_report(page := tmp_path / "report.html")
    quiet = "gpu", "quic", "background-networking", "component-update", "sync"
    command = ["chromium", "--headless", "--no-first-run", *(f"--disable-{x}" for x in quiet)]
    command += [f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    command += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []

    def browse(flag):
        return subprocess.run([*command, flag], capture_output=True, check=True, timeout=120).stdout

    shown = Document(browse("--dump-dom").decode())
    assert set(MARKUP[:2]) <= set(shown.pieces)
    assert "ran" not in shown.pieces
    browse(f"--print-to-pdf={tmp_path / 'report.pdf'}")
    printed = (tmp_path / "report.pdf").read_bytes()
    assert len(re.findall(rb"/Subtype /Image\s+/Width 1050", printed)) >= 2
    assert 1 <= len(re.findall(rb"/Type /Page\b", printed)) <= 3


def test_cautions_show_their_codes_and_say_once_where_to_look_them_up():
    result = ne.community_test(ne.datasets.load_polblogs(), "value")
    sequence = ne.SequentialTest()
    sequence.update(result)
    assert len(result.cautions) > 1
    for text in (str(result), str(sequence), sequence.as_page().as_html()):
        assert all(f"[{caution.code}]" in text for caution in result.cautions)
        assert text.count("docs/cautions.md") == 1
    assert not any("[" in caution for caution in result.to_dict()["cautions"])


def test_nothing_points_to_a_code_where_there_is_none():
    result = ne.contingency_test([3, 9], [20, 20])
    assert "cautions.md" not in str(result)
    bare = str(replace(result, cautions=("Words from an old ledger.",)))
    assert "Words from an old ledger.\n" in bare
    assert "cautions.md" not in bare
