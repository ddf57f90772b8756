"""The manual shows what its examples print, its links resolve, and its reference is complete."""

import ast
import re
import tomllib
from importlib.util import find_spec

import manual
import numpy as np
import pandas as pd
import pytest
from manual import PAGES, ROOT

import netevalues as ne

LESSONS = [ROOT / "docs" / "evalues.md", *sorted((ROOT / "docs" / "tutorials").glob("*.md"))]

# Seeded figures and the look of tables may depend on these. The README's test command has them all.
AS_WRITTEN = find_spec("numba") and min(int(x.__version__.split(".")[0]) for x in (np, pd)) >= 2


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def libraries_to_install(text):
    """The libraries in the extras that a page's `pip install` commands name."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    libraries = set()
    for extras in re.findall(r"(?:pip install [^\n`\[]*|^netevalues)\[([\w,]+)\]", text):
        for extra in extras.split(","):
            for requirement in project["optional-dependencies"][extra]:
                libraries |= libraries_to_install(requirement) or {re.split(r"\W", requirement)[0]}
    return libraries


@pytest.mark.parametrize("page", list(filter(manual.has_examples, PAGES)), ids=name_of)
def test_a_page_shows_what_its_examples_print_and_draw(page):
    text = page.read_text("utf-8")
    try:
        done = manual.run(page)
    except (ModuleNotFoundError, ne.MissingDependencyError) as error:
        library = (error.name or error.__cause__.name).partition(".")[0]
        assert library in libraries_to_install(text), f"the page must say to install {library}"
        pytest.skip(f"the page says to install {library}")
    assert done.text.count('title="Output"') == text.count('title="Output"')
    if AS_WRITTEN:
        assert done.text == text, f"run `python tests/support/manual.py {name_of(page)}`"
        for picture, figure in done.figures.items():
            assert manual.saved_description(picture) == manual.description(figure), picture


@pytest.mark.parametrize("page", LESSONS, ids=name_of)
def test_a_sentence_for_a_paper_has_the_numbers_of_the_examples(page):
    text, number = page.read_text("utf-8"), r"(?<![\w.])\d+(?:\.\d+)?"
    shown = re.findall(number, "".join(re.findall(r"(?ms)^```.*?^```", text)))
    quoted = re.findall(number, "".join(re.findall(r"(?m)^> .*", text)))
    assert quoted
    for figure in quoted:
        decimals = len(figure.partition(".")[2])
        assert figure in {f"{float(x):.{decimals}f}" for x in shown}


def test_a_stale_output_is_replaced_and_a_missing_one_added(tmp_path):
    first, second = "```python\nx = 2\nprint(x)\n```\n", "```python\nprint(x + 1)\n```\n"
    shown = '\n```text title="Output"\n{}\n```\n'.format
    page = tmp_path / "page.md"
    page.write_text(f"{first}{shown(7)}\nProse.\n\n{second}")
    assert manual.run(page).text == f"{first}{shown(2)}\nProse.\n\n{second}{shown(3)}"


def test_only_the_extras_that_a_page_names_excuse_a_missing_library():
    assert libraries_to_install("Run `pip install '.[plot,fast]'`.") == {"matplotlib", "numba"}
    assert "h5py" in libraries_to_install("pip install -q -e '.[all]'")
    assert libraries_to_install("`pip install .` lacks [plot] and matplotlib.") == set()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_public_name_loads_and_is_in_the_reference():
    reference = (ROOT / "docs" / "api.md").read_text("utf-8")
    for name in ne.__all__:
        assert getattr(ne, name).__doc__, name
        assert f"::: netevalues.{name}\n" in reference, name
    for name in ne.diagnostics.__all__:
        assert f"::: netevalues.diagnostics.{name}\n" in reference, name


def test_the_citation_has_the_version():
    assert f"\nversion: {ne.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def caution_codes_in(source):
    """The literal codes given to `caution`, and to each `Note` that can be one."""
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and call.args and isinstance(call.args[0], ast.Constant):
            name = ast.unparse(call.func).rpartition(".")[2]
            levels = [ast.unparse(x.value) for x in call.keywords if x.arg == "caution"]
            if name == "caution" or (name == "Note" and levels not in ([], ["False"])):
                yield call.args[0].value


def test_the_page_of_cautions_has_each_code_once_and_no_other():
    sources = (path.read_text("utf-8") for path in (ROOT / "netevalues").rglob("*.py"))
    codes = {code for text in sources if "caution" in text for code in caution_codes_in(text)}
    page = (ROOT / "docs" / "cautions.md").read_text("utf-8")
    assert {"geometry", "direction-lost"} <= codes
    assert sorted(re.findall(r"^### (.*)", page, re.MULTILINE)) == sorted(codes)
