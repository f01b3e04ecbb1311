"""The manual's site has every page, and its links are right there as well as in the repository."""

import runpy
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
STAGE = runpy.run_path(str(ROOT / ".ci/manual/stage.py"))


def pages_under(entry):
    """Return the paths in an entry of `nav`: a path, a list of entries, or titles with entries."""
    if isinstance(entry, str):
        return [entry]
    children = entry.values() if isinstance(entry, dict) else entry
    return [page for child in children for page in pages_under(child)]


def test_the_navigation_has_every_page_once():
    navigation = yaml.safe_load((ROOT / "mkdocs.yml").read_text())["nav"]
    docs = ROOT / "docs"
    pages = [page.relative_to(docs).as_posix() for page in docs.rglob("*.md")]
    assert sorted(pages_under(navigation)) == sorted([*pages, *STAGE["ROOT_PAGES"]])


def for_site(text, page="docs/concepts.md"):
    broken_links = []
    return STAGE["text_for_site"](text, ROOT / page, broken_links), broken_links


@pytest.mark.parametrize(
    ("in_repository", "in_site"),
    [
        ("[words](glossary.md#money)", "[words](glossary.md#money)"),
        ("[checks](../CONTRIBUTING.md#the-checks)", "[checks](CONTRIBUTING.md#the-checks)"),
        ("[the events](../src/events.py)", "the events (`src/events.py`)"),
        ("[`events.py`](../src/events.py)", "`src/events.py`"),
        ("```python\nhandlers[0](event)\n```", "```python\nhandlers[0](event)\n```"),
    ],
)
def test_a_link_to_a_file_that_the_site_lacks_becomes_its_path(in_repository, in_site):
    assert for_site(in_repository) == (in_site, [])


def test_a_page_from_the_root_links_to_the_manuals_pages():
    assert for_site("[words](docs/glossary.md)", "SECURITY.md") == ("[words](glossary.md)", [])


def test_a_link_to_no_file_is_reported():
    _, broken_links = for_site("[gone](../src/gone.py)")
    assert broken_links == ["docs/concepts.md: there is no file ../src/gone.py"]
