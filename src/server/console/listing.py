"""The page of a query: a form of filters above a table, both made from the query's declaration."""

from contextlib import suppress
from datetime import date
from typing import Any, Literal, cast, get_args, get_origin

from fastapi import Response
from fastapi.responses import RedirectResponse

from ...domain.contracts import parse
from ...domain.errors import ExdateError
from ...operations import QUERIES
from ...operations.operation import Parameter, Query
from ...operations.parameters import ACTION
from ...presentation.columns import DATE
from ...results import ActionRecord, HistoryLine, Proposal
from .. import members, refusals
from ..arguments import LIMIT, query_string_model
from ..paging import read_page
from ..querying import Answer, run_query
from .back_dated import other_half
from .chart import Chart, draw_chart
from .filter_faults import filter_label
from .page_request import LISTINGS, MAX_ROWS, PageRequest
from .row_downloads import download_response

_PLACEHOLDERS = {"DATE": "yyyy-mm-dd", "COMMIT|TIME": "commit or time"}
# These have templates of their own, which add up the rows, so they are shown on one page.
_PAGES_WITH_TOTALS = ("statement", "explain")


def listing_page(name: str, page: PageRequest) -> Response:
    query = QUERIES[name]
    download_format = page.take_download_format()
    if query.takes("date") and "date" not in page.parameters:
        day = page.ledger.default_date()
        if day:  # Redirect, so that the address can be shared and still show the same day.
            url = page.url(name, **page.parameters, date=day, format=download_format)
            return RedirectResponse(url, 303)

    if name == "check":
        _check_the_current_day_by_default(page)

    context = _form_context(query, page)
    required = {parameter.key for parameter in query.parameters if parameter.required}
    if not download_format and required - page.parameters.keys():
        return page.render("listing.html", **context)

    try:
        arguments = page.arguments(query_string_model(query), **_defaults(query, page))
        # Without the server's own `limit` and `cursor`: a download and a chart show every row.
        unpaged = {key: value for key, value in arguments.items() if query.takes(key)}
        _refuse_another_members_account(page, name, unpaged)
        if download_format:
            whole_answer = _whole_answer(page, name, unpaged)
            return download_response(download_format, name, whole_answer, unpaged)
        answer = read_page(page.ledger, page.caller, name, arguments)
    except ExdateError as error:
        context["refusal"] = refusals.for_caller(error)
        return page.render("listing.html", refusals.status_of(error), **context)

    context |= _answer_context(query, page, answer)
    context["columns"] = LISTINGS[name].with_details(context["columns"], arguments)
    if name == "history" and context["rows"]:
        return page.render("history.html", **context, chart=_history_chart(page, unpaged, answer))
    if name == "proposal":
        proposal = _find_proposal(page, arguments["number"])
        return page.render("proposal.html", **context, proposal=proposal, max_rows=MAX_ROWS)
    if second_table := other_half(page, name, unpaged, answer.commit):
        return page.render("back-dated.html", **context, other_half=second_table)
    template = f"{name}.html" if name in _PAGES_WITH_TOTALS else "listing.html"
    return page.render(template, **context)


def _check_the_current_day_by_default(page: PageRequest) -> None:
    """Fill in the date that Today checks, so that the two pages have the same findings."""
    if "as_of" in page.parameters:
        return
    with suppress(ExdateError):  # The query refuses a wrong commit too, and keeps its form.
        if day := page.ledger.current_day(known_at=page.parameters.get("known_at")):
            page.parameters["as_of"] = str(day)


def _find_proposal(page: PageRequest, number: int) -> Proposal | None:
    """Return a proposal, or None if the caller may see its lines but not the list of proposals."""
    if not page.may_open("proposals"):
        return None
    for with_decided in (False, True):  # Describing all that were ever decided takes far longer.
        for proposal in page.ask("proposals", all=with_decided).rows:
            if proposal.proposal == number:
                return cast(Proposal, proposal)
    return None


def _whole_answer(page: PageRequest, name: str, arguments: dict[str, Any]) -> Answer:
    """Return every row of a query. In the console, the `limit` of `commits` is a page's size."""
    if name == "commits":
        last_commit = page.ledger.commits(limit=1, known_at=arguments.get("known_at")).commit
        arguments = {"known_at": last_commit, "limit": max(last_commit, 1)}
    return run_query(page.ledger, page.caller, name, arguments)


def _form_context(query: Query, page: PageRequest) -> dict[str, Any]:
    """Return the template's variables for a page that has no answer yet."""
    listing = LISTINGS[query.name]
    columns = listing.columns
    if query.name == "statement" and "to" in page.parameters:
        columns = (DATE, *columns)
    controls = [_control(parameter, page.parameters) for parameter in _filters(query, page)]
    return {
        "name": query.name,
        "listing": listing,
        "form": controls,
        "columns": columns,
        "nothing": listing.nothing,  # The sentence that is shown if there are no rows.
        "answer": None,
        "working": (),
        "refusal": None,
    }


def _filters(query: Query, page: PageRequest) -> list[Parameter]:
    """Return the query's parameters that this caller is offered in the form."""
    hidden = {"limit", *page.caller.member_filter}
    # `to` and `as_of` both give the last date, so the form needs only one of them.
    if query.takes("to") and "as_of" not in page.parameters:
        hidden.add("as_of")
    if page.caller.member_filter:
        hidden.add("clearing_member")
        hidden.update(parameter.key for parameter in query.parameters if not parameter.for_members)
    return [parameter for parameter in query.parameters if parameter.key not in hidden]


def _control(parameter: Parameter, entered: dict[str, str]) -> dict[str, Any]:
    label = filter_label(parameter.key)
    default = parameter.default if isinstance(parameter.default, str) else ""
    choices = get_args(parameter.type) if get_origin(parameter.type) is Literal else ()
    if choices and parameter.default is None and not parameter.required:
        choices = ("", *choices)  # Otherwise the form would always send the first choice.
    return {
        "name": parameter.key,
        "label": "Action" if parameter is ACTION else label,
        "value": entered.get(parameter.key, default),
        "example": _PLACEHOLDERS.get(parameter.metavar or "", ""),
        "required": parameter.required,
        "is_flag": parameter.type is bool,
        "choices": choices,
    }


def _defaults(query: Query, page: PageRequest) -> dict[str, Any]:
    """Return the arguments whose defaults in the console differ from those in the API."""
    if not (query.paged or query.takes("limit")):
        return {}
    defaults: dict[str, Any] = {}
    defaults["limit"] = LIMIT.most if query.name in _PAGES_WITH_TOTALS else MAX_ROWS
    # These two group accounts by their members, which change with the date. So the default is not
    # "all dates", but the business date on which the commit that is asked about was made.
    if query.name in ("large-positions", "open-interest"):
        commits = page.ledger.commits(limit=1, known_at=page.parameters.get("known_at"))
        if commits:
            defaults["as_of"] = str(page.market.date_of(commits[0].time))
    return defaults


def _refuse_another_members_account(
    page: PageRequest, name: str, arguments: dict[str, Any]
) -> None:
    """Tell a member of a mistyped account, which would otherwise just give an empty table."""
    account = page.parameters.get("account")
    if not (page.caller.member_filter and account):
        return
    if any(membership.account == account for membership in page.ask("accounts").rows):
        return
    # A member still has dues for an account that was found later never to have been its own: what
    # it was paid at the time, and the correction that takes that back.
    if name in ("statement", "explain") and page.ask(name, **arguments).rows:
        return
    raise members.forbidden("that is not one of your accounts.")


def _answer_context(query: Query, page: PageRequest, answer: Answer) -> dict[str, Any]:
    """Return the template's variables for the table, and for the links to other pages of it."""
    is_member = bool(page.caller.member_filter)
    rows = list(answer.rows)
    if query.name == "commits":
        rows.reverse()
    # A member is not told the count, because the source may have rows that it cannot see.
    count = len(answer.source) if isinstance(answer.source, list) and not is_member else None

    filters = {key: text for key, text in page.parameters.items() if key != "cursor"}
    # For a link that will always show this same answer, whatever is recorded later.
    permanent_filters: dict[str, Any] = dict(filters)
    if query.takes("as_of") and not query.takes("to") and query.name != "check":
        # A member's date is today unless it is given, so a permanent link must give it. `check`
        # with no date looks past the day that it names, so giving that day would lose findings.
        permanent_filters["as_of"] = answer.as_of
    permanent_filters["known_at"] = answer.commit if query.takes("known_at") else None

    context = {
        "answer": answer,
        "rows": rows,
        "count": count,
        "filters": filters,
        "permanent_filters": permanent_filters,
    }
    if working := LISTINGS[query.name].working:
        context["working"] = working(answer.source)
    if any(warning.code == "no_match" for warning in answer.warnings):
        context["nothing"] = f"Nothing{' of yours' if is_member else ''} matches these filters."
    return context


def _history_chart(page: PageRequest, arguments: dict[str, Any], answer: Answer) -> Chart:
    """Return a chart of the whole history, whichever page of its table is shown.

    It marks each applied action that covered the position, even one that left it as it was.
    """
    lines = list(page.ask("history", **arguments | {"known_at": answer.commit}).rows)
    periods = _holding_periods(lines)
    actions = []
    for record in page.ask("actions", known_at=answer.commit, as_of=answer.as_of).rows:
        if record.status != "applied":
            continue
        if _moved_the_position(record, lines) or _was_held_into_ex_date(record, periods):
            actions.append(record)
    return draw_chart(lines, actions)


def _holding_periods(lines: list[HistoryLine]) -> dict[str, tuple[date, date]]:
    """Map each contract to its first date and the date it was closed, or `date.max` if open."""
    opened: dict[str, date] = {}
    periods = {}
    for line in lines:
        first = opened.setdefault(line.contract, line.date)
        periods[line.contract] = (first, date.max if line.quantity else line.date)
    return periods


def _moved_the_position(record: ActionRecord, lines: list[HistoryLine]) -> bool:
    return any(line.reference == record.id and line.date == record.ex_date for line in lines)


def _was_held_into_ex_date(record: ActionRecord, periods: dict[str, tuple[date, date]]) -> bool:
    return any(
        record.action.covers(parse(contract)) and opened < record.ex_date <= closed
        for contract, (opened, closed) in periods.items()
    )
