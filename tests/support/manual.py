"""Run the manual's examples, and write what they print and draw into its pages.

    python tests/support/manual.py [PAGE ...]

CONTRIBUTING.md says how a page marks its examples. tests/test_docs.py fails on a stale page.
"""

import contextlib
import io
import re
import shutil
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]

_OUTPUT = '```text title="Output"\n'
_LINES = r"(?:(?!```).*\n)*"
_EXAMPLE = re.compile(
    rf'^(?P<block>```(?P<language>python|sh)(?P<terminal> title="Terminal")?\n'
    rf"(?P<code>{_LINES})```\n)"
    rf"(?P<output>\n{_OUTPUT}{_LINES}```\n)?"
    r"(?P<pictures>(?:\n!\[[^\]]*\]\(.*\)\n)*)",
    re.MULTILINE,
)
_TABLES = "display.width", 96, "display.max_columns", 20  # whatever the terminal's width


@dataclass
class Run:
    """A page with fresh outputs, and the figure that belongs in each of its pictures."""

    text: str = ""
    figures: dict = field(default_factory=dict)


def _runs(example):
    return example["language"] == "python" or example["output"] or example["terminal"]


def has_examples(page):
    return any(map(_runs, _EXAMPLE.finditer(page.read_text("utf-8"))))


def _run_commands(code, shown):
    from command_line import invoke

    for line in code.replace("\\\n", " ").splitlines():
        program, _, arguments = line.partition(" ")
        assert program == "netevalues", f"only netevalues commands can be run: {line}"
        result = invoke(arguments)
        if shown:
            print(result.stdout, result.stderr, sep="", end="")
        else:
            assert result.exit_code == 0, result.stderr


def _take_figures():
    pyplot = sys.modules.get("matplotlib.pyplot")
    if pyplot is None:
        return []
    figures = [pyplot.figure(number) for number in pyplot.get_fignums()]
    pyplot.close("all")
    return figures


def run(page):
    """Run a page's examples in order, in an empty folder that has a copy of datasets/."""
    namespace, done, text = {}, Run(), page.read_text("utf-8")

    def refreshed(example):
        if not _runs(example):
            return example[0]
        line = text.count("\n", 0, example.start("code"))
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            if example["language"] == "python":
                exec(compile("\n" * line + example["code"], str(page), "exec"), namespace)
            else:
                _run_commands(example["code"], shown=example["output"])
        figures, names = _take_figures(), re.findall(r"\]\((.*)\)", example["pictures"])
        assert len(figures) == len(names), f"{page}:{line} needs one picture for each figure"
        done.figures.update(zip((page.parent / name for name in names), figures, strict=True))
        lines = "".join(f"{row.rstrip()}\n" for row in printed.getvalue().rstrip().splitlines())
        output = f"\n{_OUTPUT}{lines}```\n" if lines else ""
        return example["block"] + output + example["pictures"]

    _take_figures()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "datasets", "datasets")
        with pd.option_context(*_TABLES):
            done.text = _EXAMPLE.sub(refreshed, text)
    return done


def description(figure):
    """A figure's words and the range of its data, which unlike its pixels are the same anywhere."""
    parts = []
    for ax in figure.axes:
        legend = ax.get_legend().get_texts() if ax.get_legend() else []
        parts += [ax.get_title(), ax.get_xlabel(), ax.get_ylabel()]
        parts += [label.get_text() for label in legend]
        parts += [f"{round(limit, 9) + 0:.3g}" for limit in ax.dataLim.extents]
    return " | ".join(filter(None, parts))


def saved_description(picture):
    from PIL import Image

    with Image.open(picture) as image:
        return image.info.get("Description")


def rewrite(page):
    done = run(page)
    for picture, figure in done.figures.items():
        figure.savefig(picture, dpi=130, metadata={"Description": description(figure)})
    if done.text != page.read_text("utf-8"):
        page.write_text(done.text, "utf-8")
        print(f"Rewrote {page}: check that its prose still agrees.")


if __name__ == "__main__":
    import matplotlib

    matplotlib.use("Agg")
    sys.path.insert(0, str(ROOT))
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        rewrite(page)
