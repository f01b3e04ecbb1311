"""The search page: finds whatever has a name, an id, a number or a date, in any letter case.

A member finds only what is its own. `Ledger.find_names` and `Ledger.find_facts` look through the
whole ledger, so for a member each of their answers is only a candidate. It is shown if a query
that is narrowed to the member has it too, or if it is in one of the member's memberships.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple, get_args

from fastapi import Response

from ...domain import values
from ...domain.codes import FindingCode
from ...domain.contracts import parse
from ...domain.controls.finding import ADVISORY_CODES, Finding, date_in
from ...domain.errors import ExdateError, StorageError, abbreviate_list
from ...presentation.cells import cell_text
from ...results import FoundName
from .html_tables import Cell, HtmlTable
from .page_request import MAX_ROWS, PageRequest
from .sentences import in_console_words

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
# An id, with a date or without, or the start of one.
_FINDING_ID = re.compile(r"f\d{8}(-[0-9a-f]*)?|f-[0-9a-f]+", re.IGNORECASE)
_CODES = {*get_args(FindingCode), *ADVISORY_CODES}


class Hit(NamedTuple):
    kind: str
    name: str
    url: str
    day: date | None = None
    detail: str = ""
    accounts: str = ""


def search_page(page: PageRequest) -> Response:
    text = " ".join(page.parameters.get("q", "").split())
    # Findings are not stored. Running the controls takes far longer than all the rest of a search.
    with_findings = "findings" in page.parameters or _names_a_finding(text.casefold())
    hits = list(_hits(page, text, with_findings=with_findings)) if text else []
    return page.render(
        "search.html",
        text=text,
        table=_table_of(hits[:MAX_ROWS]),
        count=len(hits),
        offers_findings=bool(text) and not with_findings and page.may_open("check"),
    )


def _hits(page: PageRequest, text: str, *, with_findings: bool) -> Iterator[Hit]:
    memberships = _rows(page, "accounts")
    found = page.ledger.find_names(text)
    actions = list(_actions(page, text))
    yield from _days(page, text)
    yield from _commits(page, text)
    yield from actions
    for id in _of_kind("id", found):
        # An action's movements have its id as their reference, and its own page leads to them.
        if id not in (action.name for action in actions):
            yield from _entries(page, id)
        yield from _cash_and_abandonments(page, id, memberships)
    yield from _members(page, text, memberships)
    yield from _accounts(page, text, memberships, _of_kind("account", found))
    if with_findings:
        yield from _findings(page, text)
    yield from _contracts(page, _of_kind("contract", found))


def _of_kind(kind: str, found: Sequence[FoundName]) -> list[str]:
    return [each.name for each in found if each.kind == kind]


def _table_of(hits: Sequence[Hit]) -> HtmlTable:
    headings = [("Kind", ""), ("Name", ""), ("Date", ""), ("Detail", ""), ("Accounts", "prose")]
    rows = [
        [
            Cell([hit.kind], None, ""),
            Cell([hit.name], hit.url, ""),
            Cell([cell_text(hit.day)], None, ""),
            Cell([hit.detail], None, ""),
            Cell([hit.accounts], None, "prose"),
        ]
        for hit in hits
    ]
    return HtmlTable(headings, rows, total_row=[])


def _days(page: PageRequest, text: str) -> Iterator[Hit]:
    if _DATE.fullmatch(text):
        with suppress(ExdateError):
            day = values.day(text, "the date")
            yield Hit("day", text, page.url("day", date=day), day, f"{day:%A}")


def _entries(page: PageRequest, id: str) -> Iterator[Hit]:
    accounts_by_date_and_contract = defaultdict(set)
    for line in _rows(page, "journal", id=id):
        accounts_by_date_and_contract[line.date, line.contract].add(line.account)
    url = page.url("journal", id=id)
    for (day, contract), accounts in accounts_by_date_and_contract.items():
        kind = "expiry" if id == str(day) else "entry"  # An expiry's reference is its date.
        yield Hit(kind, id, url, day, contract, abbreviate_list(sorted(accounts)))


def _cash_and_abandonments(page: PageRequest, id: str, memberships: list[Any]) -> Iterator[Hit]:
    """Find the two kinds of record that have an id but move no position, so are in no journal."""
    for record in page.ledger.find_facts(id):
        if page.caller.member_filter and not _is_in_a_membership(
            record.account, record.date, memberships
        ):
            continue
        target = "explain" if record.kind == "cash" else "end-of-day"
        url = page.url(target, date=record.date, account=record.account)
        contract = getattr(record, "contract", "")
        yield Hit(record.kind, id, url, record.date, contract, record.account)


def _is_in_a_membership(account: str, day: date, memberships: list[Any]) -> bool:
    """Return whether one of these memberships includes the account on that day."""
    return any(
        (membership.start or date.min) <= day <= (membership.end or date.max)
        for membership in memberships
        if membership.account == account
    )


def _members(page: PageRequest, text: str, memberships: list[Any]) -> Iterator[Hit]:
    """Find the members and the clearing members, past or present, whose names contain a text."""
    for role in ("member", "clearing_member"):
        accounts_by_name = defaultdict(set)
        for membership in memberships:
            name = getattr(membership, role)
            if name and text.casefold() in name.casefold():
                accounts_by_name[name].add(membership.account)
        for name, accounts in sorted(accounts_by_name.items()):
            url = page.url("positions", **{role: name})
            kind = cell_text(role, "words")
            yield Hit(kind, name, url, accounts=abbreviate_list(sorted(accounts)))


def _accounts(
    page: PageRequest, text: str, memberships: list[Any], with_that_name: list[str]
) -> Iterator[Hit]:
    listed = {membership.account for membership in memberships}
    names = {account for account in listed if text.casefold() in account.casefold()}
    if not page.caller.member_filter:
        names.update(with_that_name)  # An account with no membership needs its whole name.
    for name in sorted(names):
        yield Hit("account", name, page.url("positions", account=name), accounts=name)


def _contracts(page: PageRequest, codes: list[str]) -> Iterator[Hit]:
    """Find contracts, with the open ones first. A member finds those that it holds or has held."""
    default_date = page.ledger.default_date() or date.min
    holders = defaultdict(list)
    ever_held: set[str] = set()
    for underlying in {parse(code).underlying for code in codes}:
        scope = {"contract": codes[0]} if len(codes) == 1 else {"underlying": underlying}
        for position in _rows(page, "positions", **scope):
            holders[position.contract].append(position.account)
        if page.caller.member_filter:
            ever_held.update(line.contract for line in _rows(page, "journal", **scope))
    for code in sorted(codes, key=lambda code: code not in holders):
        expiry = parse(code).expiry
        if code in holders:
            url = page.url("positions", contract=code)
            yield Hit("contract", code, url, expiry, "open", abbreviate_list(holders[code]))
        elif code in ever_held or not page.caller.member_filter:
            state = "expired" if expiry <= default_date else "no open position"
            yield Hit("contract", code, page.url("journal", contract=code), expiry, state)


def _actions(page: PageRequest, text: str) -> Iterator[Hit]:
    for record in _rows(page, "actions"):
        if text.casefold() in (record.id.casefold(), record.underlying.casefold()):
            url = page.url("action", id=record.id)
            detail = f"{record.underlying} {cell_text(record.kind, 'words')}"
            yield Hit("action", record.id, url, record.ex_date, detail)


def _findings(page: PageRequest, text: str) -> Iterator[Hit]:
    """Find findings and advisories, acknowledged or not. An id says which day to check as well."""
    days_to_check: list[date | None] = [page.ledger.current_day()]
    if _FINDING_ID.fullmatch(text) and (day_in_id := date_in(text)):
        days_to_check.append(day_in_id)
    hits: dict[str, Hit] = {}
    for as_of in days_to_check:
        url = page.url("check", as_of=as_of, all="true")
        for finding in _rows(page, "check", as_of=as_of, all=True):
            if _is_about(finding, text.casefold()):
                kind = "advisory" if finding.advisory else "finding"
                detail = cell_text(finding.code, "words")
                accounts = abbreviate_list(finding.accounts)
                hit = Hit(kind, finding.id, url, finding.date, detail, accounts)
                hits.setdefault(finding.id, hit)
    yield from hits.values()


def _names_a_finding(text: str) -> bool:
    """Tell whether a text in lower case is like a finding's id, or is words of a finding's code."""
    return bool(_FINDING_ID.fullmatch(text)) or any(_is_words_of_code(text, c) for c in _CODES)


def _is_words_of_code(text: str, code: str) -> bool:
    return f" {text.replace('_', ' ')} " in f" {cell_text(code, 'words')} "


def _is_about(finding: Finding, text: str) -> bool:
    """Tell whether a text in lower case is a finding's id, words of its code, or a name in it."""
    if _FINDING_ID.fullmatch(text) and finding.id.casefold().startswith(text):
        return True
    if _is_words_of_code(text, finding.code):
        return True
    names = (finding.id, finding.contract, finding.underlying, finding.action, finding.reference)
    return any(name and name.casefold() == text for name in (*names, *finding.accounts))


def _commits(page: PageRequest, text: str) -> Iterator[Hit]:
    if not text.isdecimal():
        return
    for commit in _rows(page, "commits", limit=1, known_at=text):
        url = page.url("commit", number=commit.commit)
        day = page.market.date_of(commit.time)
        yield Hit("commit", str(commit.commit), url, day, in_console_words(commit.command))


def _rows(page: PageRequest, name: str, **arguments: Any) -> list[Any]:
    """Return a query's rows, or none if the text is not valid for it or the caller may not ask."""
    try:
        return list(page.ask(name, **arguments).rows)
    except StorageError:
        raise
    except ExdateError:
        return []
