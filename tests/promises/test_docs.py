"""Each page's examples run in order, in a folder with the demo's files, and print what it shows."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from exdate.cli.main import run
from exdate.domain.aggregate import TOPICS

from tests.promises import data_model_page, glossary_page

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def same(shown, printed):
    """A line of "..." stands for any output, and hashes differ from run to run.

    So does the number of events in a log, since today's date decides which calendar years it has.
    """
    shown, printed = (re.sub(r"[0-9a-f]{64}", "HASH", text).strip() for text in (shown, printed))
    shown, printed = (re.sub(r"\d+ events,", "N events,", text) for text in (shown, printed))
    return shown in ("...", printed)


@pytest.mark.external
@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if re.search("```(console|python)", p.read_text())],
    ids=lambda p: p.name,
)
def test_the_examples_print_what_the_page_shows(page, folder, capsys, request, monkeypatch):
    if "POSTGRESQL_URL" in page.read_text():
        monkeypatch.setenv("POSTGRESQL_URL", request.getfixturevalue("new_postgresql")())
    shutil.copytree(ROOT / "src/cli/sample", folder, dirs_exist_ok=True)
    blocks, program, expected = BLOCK.findall(page.read_text()), "", ""
    for index, (language, title, body) in enumerate(blocks):
        if title:
            (folder / title).write_text(body)
        for command, shown in re.findall(
            r"\$ exdate (.*)\n((?:(?!\$ ).*\n)*)", body * (language == "console")
        ):
            status = run(shlex.split(command))
            printed = "".join(capsys.readouterr())
            assert same(shown, printed), f"{command}\n{printed}"
            assert status < 2 or shown.startswith("error:")
        program += body * (language == "python")
        expected += body * (language == "text")
        if program and not any(later[0] in ("python", "text") for later in blocks[index + 1 :]):
            done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
            assert (done.stdout, done.stderr) == (expected, "")
            program = ""


def anchors_of(page):
    """Return the anchors of a page's headings, and of the docstrings that the site puts there."""
    text = page.read_text()
    headings = re.findall(r"(?m)^#+ (.*)", text)
    slugs = [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]
    return slugs + re.findall(r"(?m)^::: (.*)", text)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert anchor in anchors_of(target), f"{path}#{anchor}"


def test_every_topic_is_documented():
    text = (ROOT / "docs/reference/stored-format.md").read_text()
    assert [t for t in TOPICS if f"`{t.removeprefix('exdate.position.')}`" not in text] == []


def test_the_data_models_page_has_every_column_as_it_is_defined():
    assert data_model_page.PAGE.read_text() == data_model_page.current_text()


def test_the_manuals_glossary_is_the_consoles():
    assert glossary_page.PAGE.read_text() == glossary_page.current_text()
