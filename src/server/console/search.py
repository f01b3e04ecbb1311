"""Finding an entry, an account, a contract, an action or a commit by its name."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from fastapi import Response

from ...domain.errors import ExdateError, StorageError, abbreviate_list
from .page_request import ROWS, PageRequest


class Hit(NamedTuple):
    kind: str
    name: str
    url: str
    day: date | None = None
    contract: str | None = None
    accounts: str = ""


def search(here: PageRequest) -> Response:
    text = " ".join(here.given.get("q", "").split())
    hits = list(_hits(here, text))[:ROWS] if text else []
    return here.render("search.html", text=text, hits=hits)


def _hits(here: PageRequest, text: str) -> Iterator[Hit]:
    """All but the advices go through the same narrowing as any other question."""
    entries = defaultdict(set)
    for line in _rows(here, "journal", id=text):
        entries[line.date, line.contract].add(line.account)
    for (day, code), accounts in entries.items():
        yield Hit(
            "entry",
            text,
            here.url("journal", id=text),
            day,
            code,
            abbreviate_list(sorted(accounts)),
        )
    own = _rows(here, "accounts")
    for its in here.ledger.find_facts(text):
        periods = (
            (x.start or date.min, x.end or date.max) for x in own if x.account == its.account
        )
        if not here.who.member_filter or any(first <= its.date <= last for first, last in periods):
            page = "explain" if its.kind == "cash" else "end-of-day"
            url = here.url(page, date=its.date, account=its.account)
            yield Hit(its.kind, text, url, its.date, getattr(its, "contract", None), its.account)
    names = {line.account for line in own if text.casefold() in line.account.casefold()}
    for name in sorted(names | {x.account for x in _rows(here, "positions", account=text)}):
        yield Hit("account", name, here.url("positions", account=name), accounts=name)
    holders = defaultdict(list)
    for its in (
        *_rows(here, "positions", contract=text),
        *_rows(here, "positions", underlying=text),
    ):
        holders[its.contract].append(its.account)
    for code, held_by in sorted(holders.items()):
        yield Hit(
            "contract",
            code,
            here.url("positions", contract=code),
            None,
            code,
            abbreviate_list(held_by),
        )
    for its in _rows(here, "actions"):
        if text.casefold() in (its.id.casefold(), its.underlying.casefold()):
            yield Hit("action", its.id, here.url("action", id=its.id), its.ex_date)
    for its in _rows(here, "commits", limit=1, known_at=text) if text.isdecimal() else ():
        url = here.url("commit", number=its.commit)
        yield Hit("commit", f"{its.commit}: {its.command}", url, its.time.date())


def _rows(here: PageRequest, name: str, **arguments: Any) -> list[Any]:
    """None where the text cannot be such a name, or this token may not ask."""
    try:
        return list(here.ask(name, **arguments).rows)
    except StorageError:
        raise
    except ExdateError:
        return []
