"""Estimating an action's inputs before its last day to trade (LDT), when they are not known yet.

Only a preview uses an estimate. `apply` always needs the real figures.

The ledger has no price for the underlying itself, so a contract's settlement price stands in for
its close. If there is none, the worked example in the action's notice is used.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ..contracts import Contract, parse
from ..errors import ExdateError, LedgerWarning
from ..facts.prices import Price
from .factors import Inputs, described
from .kinds import ExpiryChange, LotRevision, OrdinaryDividend, Payout
from .lifecycle import CorporateAction
from .terms import Action


def inputs_to_estimate(action: Action, given: Inputs) -> list[str]:
    """Return which of "close" and "fx" an action needs and was not given."""
    if given.factor or given.strike_factor:  # A published factor needs neither.
        return []
    return [name for name in ("close", "fx") if name in action.needs and not getattr(given, name)]


def changes_the_price(action: Action) -> bool:
    """Tell whether an action makes the underlying's earlier prices unfit to estimate later ones."""
    return not isinstance(action, ExpiryChange | LotRevision | OrdinaryDividend)


def follows_the_close(contract: Contract) -> bool:
    """Tell whether a contract's price is near its underlying's close.

    An option's is not. A quanto's follows the underlying's price in another currency.
    """
    return contract.strike is None and not contract.is_quanto


def best_price_for_the_close(prices: Iterable[Price]) -> Price | None:
    """Choose the settlement price that best stands for the underlying's close, if any does.

    The latest day comes first. On that day a CFD is best, as it is marked at the close itself. Next
    is the future that expires first, whose price has the least interest in it. Of two that expire
    together, a dividend-neutral one is better, as its price is not reduced by coming dividends.
    """

    def rank(price: Price) -> tuple[int, bool, date, bool, str]:
        contract = parse(price.contract)
        is_cfd = "CFD" in contract.words
        is_dividend_neutral = "DN" in contract.words
        latest_first = -price.date.toordinal()
        # The lowest rank is the best, and False is lower than True.
        return latest_first, not is_cfd, contract.expiry, not is_dividend_neutral, contract.code

    positive = [price for price in prices if price.price and price.price > 0]
    return min(positive, key=rank, default=None)


def with_estimates(
    corporate_action: CorporateAction, given: Inputs, latest_price: Price | None
) -> tuple[Inputs, list[LedgerWarning]]:
    """Return the inputs with what is missing estimated, and a warning for each estimate.

    Args:
        corporate_action: The action, whose notice may have a worked example.
        given: The inputs that the caller gave. They are kept.
        latest_price: The ledger's best price for the underlying's close, if it has one.

    Raises:
        ExdateError: `missing_input`, if there is nothing to estimate an input from.
    """
    action = corporate_action.action
    close = given.close
    fx = given.fx
    warnings = []
    unknown = []
    for name in inputs_to_estimate(action, given):
        estimate = next(_candidates(name, corporate_action, latest_price), None)
        if estimate is None:
            unknown.append(described(name, action))
            continue
        figure, origin = estimate
        if name == "close":
            close = figure
        else:
            fx = figure
        what = "close" if name == "close" else "exchange rate"
        warnings.append(
            LedgerWarning(
                f"{action.id}: the {what} is estimated at {figure:f}, from {origin}. The real one "
                f"may give other quantities and strikes. To try another, give --{name}.",
                "estimated",
            )
        )
    if unknown:
        raise ExdateError(
            f"{action.id} needs {', and '.join(unknown)}. The ledger has nothing to estimate that "
            "from, so give a figure that you expect.",
            "missing_input",
        )
    return replace(given, close=close, fx=fx), warnings


def _candidates(
    name: str, corporate_action: CorporateAction, latest_price: Price | None
) -> Iterator[tuple[Decimal, str]]:
    """Yield the estimates of "close" or of "fx", best first, each with where it comes from."""
    if name == "close" and latest_price and latest_price.price:
        yield latest_price.price, f"the price of {latest_price.contract} on {latest_price.date}"
    notice = corporate_action.notice()
    if notice is None:
        return
    if name == "close" and notice.example_close:
        yield notice.example_close, "the notice's example"
    if name == "fx" and notice.example_fx and _keeps_the_notices_currency(corporate_action):
        yield notice.example_fx, "the notice's example"


def _keeps_the_notices_currency(corporate_action: CorporateAction) -> bool:
    """Tell whether the terms, which may have been amended, are still in the notice's currency."""
    notice = corporate_action.notice()
    history = corporate_action.history
    terms_from_the_notice = [event.action for event in history if event.action.document == notice]
    currencies = {
        terms.currency
        for terms in (*terms_from_the_notice, corporate_action.action)
        if isinstance(terms, Payout | OrdinaryDividend)
    }
    return len(currencies) == 1
