"""The pages that a caller is offered in the header, and the one on which it starts."""

from typing import NamedTuple

from ...operations import QUERIES
from ...presentation.cells import label_for
from ..tokens import Caller
from .form_catalogue import FORMS


class MenuItem(NamedTuple):
    page_name: str
    label: str


_USUAL_MENU = (
    MenuItem("", "Today"),
    MenuItem("positions", "Positions"),
    MenuItem("actions", "Actions"),
    MenuItem("statement", "Statement"),
    MenuItem("questions", "Questions"),
    MenuItem("commits", "Commits"),
    MenuItem("verify", "Verify"),
    MenuItem("writes", "Write"),
)
GLOSSARY = MenuItem("glossary", "Glossary")


def menu_candidates(caller: Caller) -> list[MenuItem]:
    """Return the menu's items, before those that the caller's role or member forbids are dropped.

    A token with `allow` gets a page for each of its operations that has one, and the days'
    pages if it lists all that they show.
    """
    if not caller.allow:
        return [*_USUAL_MENU, GLOSSARY]
    items = []
    for name in dict.fromkeys(caller.allow):
        listing = QUERIES[name].listing if name in QUERIES else None
        if listing:
            items.append(MenuItem(name, listing.title))
        elif name in FORMS or name == "verify":
            items.append(MenuItem(name, label_for(name.replace("-", " "))))
    return [*items, MenuItem("day", "Days"), GLOSSARY]
