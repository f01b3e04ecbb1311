"""The search page: finds an entry, an account, a contract, an action or a commit by its name.

A member finds only what is its own. Every search but one is an ordinary query, which is narrowed
like any other. The exception is `_cash_and_abandonments`, which checks ownership itself.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from fastapi import Response

from ...domain.errors import ExdateError, StorageError, abbreviate_list
from .page_request import MAX_ROWS, PageRequest


class Hit(NamedTuple):
    kind: str
    name: str
    url: str
    day: date | None = None
    contract: str | None = None
    accounts: str = ""


def search_page(page: PageRequest) -> Response:
    text = " ".join(page.parameters.get("q", "").split())
    hits: list[Hit] = []
    if text:
        memberships = _rows(page, "accounts")
        hits += _entries(page, text)
        hits += _cash_and_abandonments(page, text, memberships)
        hits += _accounts(page, text, memberships)
        hits += _contracts(page, text)
        hits += _actions(page, text)
        hits += _commits(page, text)
    return page.render("search.html", text=text, hits=hits[:MAX_ROWS], count=len(hits))


def _entries(page: PageRequest, text: str) -> Iterator[Hit]:
    accounts_by_date_and_contract = defaultdict(set)
    for line in _rows(page, "journal", id=text):
        accounts_by_date_and_contract[line.date, line.contract].add(line.account)
    url = page.url("journal", id=text)
    for (day, contract), accounts in accounts_by_date_and_contract.items():
        yield Hit("entry", text, url, day, contract, abbreviate_list(sorted(accounts)))


def _cash_and_abandonments(page: PageRequest, text: str, memberships: list[Any]) -> Iterator[Hit]:
    """Find the two kinds of record that have an id but move no position, so are in no journal."""
    for record in page.ledger.find_facts(text):
        if page.caller.member_filter and not _is_in_a_membership(
            record.account, record.date, memberships
        ):
            continue
        target = "explain" if record.kind == "cash" else "end-of-day"
        url = page.url(target, date=record.date, account=record.account)
        contract = getattr(record, "contract", None)
        yield Hit(record.kind, text, url, record.date, contract, record.account)


def _is_in_a_membership(account: str, day: date, memberships: list[Any]) -> bool:
    """Return whether one of these memberships includes the account on that day."""
    return any(
        (membership.start or date.min) <= day <= (membership.end or date.max)
        for membership in memberships
        if membership.account == account
    )


def _accounts(page: PageRequest, text: str, memberships: list[Any]) -> Iterator[Hit]:
    listed = {membership.account for membership in memberships}
    names = {account for account in listed if text.casefold() in account.casefold()}
    # An account with no membership is found only by its exact name.
    names.update(position.account for position in _rows(page, "positions", account=text))
    for name in sorted(names):
        yield Hit("account", name, page.url("positions", account=name), accounts=name)


def _contracts(page: PageRequest, text: str) -> Iterator[Hit]:
    positions = _rows(page, "positions", contract=text) + _rows(page, "positions", underlying=text)
    holders = defaultdict(list)
    for position in positions:
        holders[position.contract].append(position.account)
    for contract, accounts in sorted(holders.items()):
        url = page.url("positions", contract=contract)
        yield Hit("contract", contract, url, contract=contract, accounts=abbreviate_list(accounts))


def _actions(page: PageRequest, text: str) -> Iterator[Hit]:
    for record in _rows(page, "actions"):
        if text.casefold() in (record.id.casefold(), record.underlying.casefold()):
            yield Hit("action", record.id, page.url("action", id=record.id), record.ex_date)


def _commits(page: PageRequest, text: str) -> Iterator[Hit]:
    if not text.isdecimal():
        return
    for commit in _rows(page, "commits", limit=1, known_at=text):
        url = page.url("commit", number=commit.commit)
        yield Hit("commit", f"{commit.commit}: {commit.command}", url, commit.time.date())


def _rows(page: PageRequest, name: str, **arguments: Any) -> list[Any]:
    """Return a query's rows, or none if the text is not valid for it or the caller may not ask."""
    try:
        return list(page.ask(name, **arguments).rows)
    except StorageError:
        raise
    except ExdateError:
        return []
