"""Copies what the manual's site is built from to build/manual-source, for `make docs`.

Two things are right in the repository, and would be wrong for the site's builder:

- A page may link to a file outside docs/, such as a module. The site has no such file, so the link
  becomes its text and the file's path. The changelog and its neighbours become pages of the site.
- The package `exdate` is in a folder named src/, where a static analyser does not look for it.
"""

import os
import re
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
STAGED = ROOT / "build/manual-source"
ROOT_PAGES = ("CHANGELOG.md", "CONTRIBUTING.md", "SECURITY.md")

# A block of code is matched too, so that what looks like a link inside it is left alone.
_CODE_OR_LINK = re.compile(
    r"^```.*?^```$|(?P<image>!?)\[(?P<text>[^\[\]]*)\]\((?P<path>[^)#:]+)(?P<anchor>#[^)]*)?\)",
    re.MULTILINE | re.DOTALL,
)


def place_in_site(file: Path) -> Path | None:
    """Return where a file of the repository is copied to, or None if the site does not have it."""
    if file.is_file() and file.is_relative_to(DOCS):
        return STAGED / "pages" / file.relative_to(DOCS)
    if file.parent == ROOT and file.name in ROOT_PAGES:
        return STAGED / "pages" / file.name
    return None


def text_for_site(text: str, page: Path, broken_links: list[str]) -> str:
    """Return a page's text with the site's links. Add each link to no file to `broken_links`."""
    staged_folder = (place_in_site(page) or page).parent

    def rewrite(match: re.Match[str]) -> str:
        if match["path"] is None:
            return match[0]
        target = (page.parent / match["path"]).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            broken_links.append(f"{page.relative_to(ROOT)}: there is no file {match['path']}")
            return match[0]
        if staged_target := place_in_site(target):
            path = Path(os.path.relpath(staged_target, staged_folder)).as_posix()
            return f"{match['image']}[{match['text']}]({path}{match['anchor'] or ''})"
        path = target.relative_to(ROOT).as_posix()
        if path.endswith(match["text"].strip("`/")):  # The text is the file's name already.
            return f"`{path}`"
        return f"{match['text']} (`{path}`)"

    return _CODE_OR_LINK.sub(rewrite, text)


def main() -> None:
    shutil.rmtree(STAGED, ignore_errors=True)
    shutil.copytree(DOCS, STAGED / "pages")
    shutil.copytree(ROOT / "src", STAGED / "exdate", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(Path(__file__).with_name("tables.css"), STAGED / "pages")
    broken_links: list[str] = []
    for page in (*DOCS.rglob("*.md"), *ROOT.glob("*.md")):
        if staged_page := place_in_site(page):
            text = text_for_site(page.read_text(encoding="utf-8"), page, broken_links)
            staged_page.write_text(text, encoding="utf-8")
    if broken_links:
        sys.exit("\n".join(broken_links))


if __name__ == "__main__":
    main()
