"""Names in other scripts."""

import warnings
from pathlib import Path

import pytest

import netevalues as ne
from netevalues.results.plotting import fonts

matplotlib = pytest.importorskip("matplotlib")


@pytest.fixture(autouse=True)
def only_matplotlibs_fonts(monkeypatch):
    """STIX has the kana の, which DejaVu Sans lacks. Neither has Chinese."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    monkeypatch.setattr(fonts, "_installed", lambda: {"STIXGeneral": f"{folder}/STIXGeneral.ttf"})
    monkeypatch.setattr(fonts, "_said", False)
    fonts._family_with.cache_clear()
    yield
    fonts._family_with.cache_clear()


def drawn(labels):
    from matplotlib.figure import Figure

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ax = ne.contingency_test([3, 9], [20, 20], labels=labels).plot(Figure())
        ax.figure.draw_without_rendering()
    return {x.get_text() for x in ax.get_xticklabels() + ax.get_yticklabels()}, caught


def test_another_font_draws_what_the_usual_one_lacks():
    texts, caught = drawn(["の", "Ωé"])
    assert {"の", "Ωé"} <= texts and not caught


def test_without_a_font_the_names_stay_distinct_and_there_is_one_note():
    texts, (note,) = drawn(["北京", "上海"])
    assert {r"\u5317\u4eac", r"\u4e0a\u6d77"} <= texts
    assert "Install a font" in str(note.message)


def test_a_report_has_one_note_too(tmp_path):
    with pytest.warns(fonts.MissingFontWarning) as caught:
        ne.contingency_test([3, 9], [20, 20], labels=["北京", "上海"]).save_report(tmp_path / "r")
    assert len(caught) == 1
