"""Who got what from each distribution, whether it was recorded or computed.

The figures come from `marks_of`, as a statement's do. Only the days and contracts that `PayingDays`
names are valued, and only where an account that was asked about held them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from ...adapters.store.database import Database
from ...domain.arithmetic import product
from ...domain.codes import WarningCode
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.facts.cash import Distribution
from ...domain.valuation.dividends import CashDividend
from ...domain.valuation.dues import Party
from ...domain.valuation.funding import Funding
from ...domain.valuation.variation import Marks
from ...projections.position_scope import Scope
from ...results import DistributionLine, Rows, Stream
from ..argument_types import KnownAt
from ..view.no_match import warn_of_no_match
from ..view.overdue_actions import overdue_actions, warn_of_overdue_actions
from ..view.paging import PinnedQuery
from ..view.period import Period
from ..view.query_context import Filters, QueryContext
from ..view.valuation import marks_of
from .cash_scope import CashScope
from .paying_days import PayingDays

_Payment = Distribution | CashDividend | Funding

# A warning names only the kind of figure, so that a long period has few. Each row has the details.
_FIGURE_BY_CODE: dict[WarningCode, str] = {
    "missing_price": "settlement price",
    "missing_rate": "rate",
    "missing_size": "contract size",
}


class _DistributionsPlan(NamedTuple):
    """What is looked up once, before the first day."""

    scope: CashScope
    paying_days: PayingDays
    warnings: list[LedgerWarning]


class _Holder(NamedTuple):
    """An account's position at the close before a day, and its party on that day."""

    account: str
    party: Party
    contract: str
    quantity: int


def distributions(
    database: Database, known_at: KnownAt, period: Period, filters: Filters
) -> Stream[DistributionLine]:
    """Return what is due in a period, by day, then by account and then by contract."""
    pinned = PinnedQuery.pin(database, known_at, period.end, filters)
    return Stream(partial(_pages, pinned, period), period.end, pinned.commit_number)


def _pages(pinned: PinnedQuery, period: Period) -> Iterator[Rows[DistributionLine]]:
    plan = pinned.ask(_plan, period)
    yield Rows(warnings=plan.warnings)
    unfiltered = replace(pinned, filters={})  # The plan's scope has the filters from here on.
    has_a_row = False
    for day in plan.paying_days.days:
        page = unfiltered.ask(_page, plan, day)
        has_a_row |= bool(page)
        yield page
    if not has_a_row:
        yield Rows(warnings=pinned.ask(_warn_of_no_match))


def _plan(query: QueryContext, period: Period) -> _DistributionsPlan:
    scope = CashScope(query, period)
    paying_days = PayingDays(query.view, scope)
    warnings = [
        *scope.warnings(query, ["distribution", "funding"]),
        *_warn_of_actions_not_applied(query, scope),
    ]
    if paying_days.has_one_due_later:
        warnings.append(scope.due_after_the_period("distribution"))
    return _DistributionsPlan(scope, paying_days, warnings)


def _page(query: QueryContext, plan: _DistributionsPlan, day: date) -> Rows[DistributionLine]:
    view = query.view
    scope = plan.scope
    previous = scope.calendar.before(day)
    recorded = plan.paying_days.recorded_on(view, previous, day)
    codes = plan.paying_days.computed_on(view, previous, day)
    codes.update(distribution.contract for distribution in recorded)
    if not codes:
        return Rows()

    held = view.positions.held(Scope(scope.positions.accounts, contracts=codes), previous)
    everyone = (
        _Holder(account, scope.party_on(account, day), code, quantity)
        for account, code, quantity in held
    )
    holders = [holder for holder in everyone if scope.wants(holder.party)]
    held_codes = {holder.contract for holder in holders}
    marks = marks_of(view, held_codes, previous, day) if holders else {}
    lines = [
        _line(day, holder, payment, marks[holder.contract])
        for holder in holders
        for payment in _payments(marks[holder.contract])
    ]

    warnings = _warn_of_missing_figures(marks.values())
    if scope.positions.accounts is None:  # Otherwise someone else may have been paid.
        unpaid = [each for each in recorded if each.contract not in held_codes]
        warnings += _warn_of_unpaid(unpaid, previous)
    return Rows(lines, warnings=warnings)


def _payments(marks: Marks) -> list[_Payment]:
    return [*marks.distributions, marks.funding] if marks.funding else [*marks.distributions]


def _line(day: date, holder: _Holder, payment: _Payment, marks: Marks) -> DistributionLine:
    per_share = payment.amount
    size = marks.opening_size
    amount = None
    if per_share is not None and size is not None:
        amount = product(holder.quantity, per_share, size)
    working = None
    if per_share is not None and not isinstance(payment, Distribution):
        working = payment.working
    return DistributionLine(
        date=day,
        account=holder.account,
        member=holder.party.member,
        clearing_member=holder.party.clearing_member,
        contract=holder.contract,
        type=payment.type,
        per_share=per_share,
        quantity=holder.quantity,
        size=size,
        amount=amount,
        source="recorded" if isinstance(payment, Distribution) else "computed",
        reference=_reference(payment),
        working=working,
        missing=", ".join(_missing_figures(payment, marks).values()) or None,
    )


def _reference(payment: _Payment) -> str | None:
    if isinstance(payment, Distribution):
        return payment.id
    return payment.action if isinstance(payment, CashDividend) else None


def _missing_figures(payment: _Payment, marks: Marks) -> dict[WarningCode, str]:
    """Describe each figure that a payment needs and the ledger lacks, by its warning's code."""
    missing: dict[WarningCode, str] = {}
    if isinstance(payment, Funding):
        if payment.price is None:
            missing["missing_price"] = f"settlement price on {payment.previous}"
        if payment.rate is None:
            missing["missing_rate"] = f"{payment.rate_name} rate on {payment.previous}"
    if marks.opening_size is None:
        missing["missing_size"] = "contract size"
    return missing


def _warn_of_missing_figures(all_marks: Iterable[Marks]) -> list[LedgerWarning]:
    codes = {
        code
        for marks in all_marks
        for payment in _payments(marks)
        for code in _missing_figures(payment, marks)
    }
    return [
        LedgerWarning(
            f"some rows lack a {_FIGURE_BY_CODE[code]}, so they have no amount and count as "
            "nothing due. Each says what is missing.",
            code,
        )
        for code in sorted(codes)
    ]


def _warn_of_unpaid(unpaid: list[Distribution], previous: date) -> Iterator[LedgerWarning]:
    if unpaid:
        yield LedgerWarning(
            f"nobody is paid {abbreviate_list(map(str, unpaid))}: nobody held the contract at the "
            f"close of {previous}.",
            "distribution_not_paid",
        )


def _warn_of_actions_not_applied(query: QueryContext, scope: CashScope) -> Iterator[LedgerWarning]:
    """Warn of each overdue action on a CFD or a dividend-neutral future that was asked about.

    Its dividend is not computed, and the quantities of later days are not adjusted.
    """
    on_any_contract = Scope(scope.positions.accounts)
    codes = {
        code
        for action, holdings in overdue_actions(query.view, query.day, on_any_contract)
        for code, quantities in holdings.items()
        for account in quantities
        if parse(code).is_owed_dividends
        and scope.positions.includes(account, code)
        and scope.wants(scope.party_on(account, action.ex_date))
    }
    if codes:
        yield from warn_of_overdue_actions(query.view, query.day, codes)


def _warn_of_no_match(query: QueryContext) -> list[LedgerWarning]:
    return warn_of_no_match(query.view, query.names, "distribution")
