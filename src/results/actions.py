"""Corporate actions, and what they did.

An action multiplies each quantity by its *position factor*, and each strike by its *strike factor*.
The *allocation* rounds the quantities to whole contracts:

    nearest   each account is rounded alone, which can leave longs and shorts unequal
    balanced  the total of the longs is rounded once and shared among them, and so for the shorts
    member    the same as balanced, within each trading member
"""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..domain.actions import Action
from ..domain.actions.adjustment import Series
from ..domain.arithmetic import Exact
from ..domain.errors import LedgerWarning
from ..domain.json_form import JsonForm
from .rows import Rows

__all__ = [
    "AccountShare",
    "ActionRecord",
    "Adjustment",
    "AllocationPreview",
    "Step",
    "TermsChange",
    "Totals",
]


@dataclass(frozen=True, slots=True)
class Step(JsonForm):
    """One event in a corporate action's life. Only "applied" has inputs and factors.

    Attributes:
        step: "announced", "amended", "applied", "reversed" or "withdrawn".
        commit: The number of the commit that took the step.
        time: When that commit was made, in UTC.
        actor: Who made that commit.
        reason: The reason given for it, if any.
        action: The terms that were in force after it.
        close: The underlying's closing price on the last day to trade, in the market's currency.
        fx: The exchange rate: the market's currency for one unit of the action's.
        allocation: How holdings were rounded: "nearest", "balanced" or "member".
        factor: The position factor that was used.
        strike_factor: What strikes were multiplied by.
        rounding_account: The account that takes the odd contracts, if the market had one then.
        replaces: The id of the action whose place this one took in this step, if any.
        replaced_by: The id of the action that took this one's place in this step, if any.
    """

    step: str
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    action: Action
    close: Decimal | None = None
    fx: Decimal | None = None
    allocation: str | None = None
    factor: Exact | None = None
    strike_factor: Exact | None = None
    rounding_account: str | None = None
    replaces: str | None = None
    replaced_by: str | None = None


@dataclass(frozen=True, slots=True)
class ActionRecord(JsonForm):
    """A corporate action, with its present terms and status, and its history.

    Attributes:
        id: The action's id, which is usually its notice's number.
        kind: The kind of action, such as "subdivision".
        underlying: The code of the underlying that it concerns.
        ldt: The last day to trade on the old terms.
        ex_date: The first day on the new terms.
        status: "announced", "applied", "reversed" or "withdrawn".
        factor: The position factor. None unless it is applied and has one.
        strike_factor: What strikes were multiplied by. None unless it is applied and has one.
        action: The terms in force.
        history: Each step of its life, oldest first.
        replaces: The id of the action that `revise` replaced by this one, if any.
        replaced_by: The id of the action that has replaced this one, which is then withdrawn.
    """

    id: str
    kind: str
    underlying: str
    ldt: datetime.date
    ex_date: datetime.date
    status: str
    factor: Exact | None
    strike_factor: Exact | None
    action: Action
    history: tuple[Step, ...]
    replaces: str | None = None
    replaced_by: str | None = None


@dataclass(frozen=True, slots=True)
class TermsChange(JsonForm):
    """One revision of a corporate action's terms, as listed in the result of `replay`.

    Attributes:
        commit: The number of the commit that recorded the new terms.
        id: The action's id before.
        new_id: Its id afterwards, which may be the same.
        changes: The terms that differ, in words. None if the id changed: see each action's own.
    """

    commit: int
    id: str
    new_id: str
    changes: str | None


@dataclass(frozen=True, slots=True)
class Totals(JsonForm):
    """What an action did to one contract, over all accounts. Longs and shorts are both positive.

    Attributes:
        contract: The contract's code before the action.
        new_contract: Its code afterwards. None if the positions end.
        long_before: The contracts held long before the action.
        short_before: The contracts held short before it.
        long_after: The contracts held long after it.
        short_after: The contracts held short after it.
        size_before: The units of the underlying in one contract before. None unless the action
            adjusts sizes.
        size_after: The same, afterwards.
    """

    contract: str
    new_contract: str | None
    long_before: int
    short_before: int
    long_after: int
    short_after: int
    size_before: Decimal | None = None
    size_after: Decimal | None = None


@dataclass(frozen=True, slots=True)
class AccountShare(JsonForm):
    """What an action did to one account's holding. Quantities are contracts, negative for a short.

    Attributes:
        contract: The contract's code before the action.
        new_contract: Its code afterwards. None if the position ends.
        account: The account.
        member: Its trading member on the last day to trade, if it had one.
        before: The quantity held before the action. Only the rounding account can have zero.
        exact: `before` times the factor, not rounded.
        after: The whole quantity held after the action.
        rounding: `after` less `exact`. The rounding account's includes its odd contracts.
        given: Whether `after` came from the clearing house or from `freeze`, and was not computed.
    """

    contract: str
    new_contract: str | None
    account: str
    member: str | None
    before: int
    exact: Exact
    after: int
    rounding: Exact
    given: bool = False

    @property
    def source(self) -> str:
        """Where `after` came from: "given" or "computed"."""
        return "given" if self.given else "computed"


@dataclass(frozen=True, kw_only=True)
class Adjustment(JsonForm):
    """An applied action's working, and what it did to each contract.

    Prices are in the market's currency. A figure that this kind of action does not use is None.

    Attributes:
        id: The action's id.
        action: The terms that were applied.
        close: The underlying's closing price on the last day to trade.
        fx: The exchange rate: the market's currency for one unit of the action's.
        allocation: How holdings were rounded: "nearest", "balanced" or "member".
        spot: The underlying's price before the adjustment: `close`, less any ordinary dividend.
        adjusted: Its theoretical price after the adjustment.
        computed_factor: The position factor that follows from the terms and the inputs.
        computed_strike_factor: The strike factor that follows from them.
        factor: The position factor that was used: the published one if given, or else the computed
            one. A takeover has none.
        strike_factor: The strike factor that was used, chosen in the same way.
        totals: The longs and shorts in each contract, before and after.
    """

    id: str
    action: Action
    close: Decimal | None
    fx: Decimal | None
    allocation: str
    spot: Exact | None
    adjusted: Exact | None
    computed_factor: Exact | None
    computed_strike_factor: Exact | None
    factor: Exact | None
    strike_factor: Exact | None
    totals: tuple[Totals, ...]
    # For `shares`: each contract's holdings before and after, and each account's member.
    _series: list[Series] = field(repr=False, compare=False)
    _members: dict[str, str] = field(repr=False, compare=False)

    def shares(self) -> Iterator[AccountShare]:
        """Yield each account's exact share and its rounded result, contract by contract."""
        if not self.action.moves_quantities:
            factor = Exact(1)
        elif self.factor is None:  # The positions end, as in a takeover.
            factor = Exact(0)
        else:
            factor = self.factor
        for series in self._series:
            for account, before in sorted(series.before.items()):
                exact = Exact(before * factor)
                after = series.after[account]
                yield AccountShare(
                    contract=series.contract.code,
                    new_contract=series.successor,
                    account=account,
                    member=self._members.get(account),
                    before=before,
                    exact=exact,
                    after=after,
                    rounding=Exact(after - exact),
                    given=account in series.given,
                )


class AllocationPreview(Rows[AccountShare]):
    """A list of what each account would get from an action that is not applied. See also `Rows`.

    Its `as_of` is the Ex-date, as an allocation's is, unless it is of an earlier day's positions.

    Attributes:
        adjustment: The terms, the inputs and the factors, as `apply` would return them. A close or
            a rate may be an estimate. Its totals add up only the rows that are listed.
    """

    row_type = AccountShare

    def __init__(
        self,
        adjustment: Adjustment,
        as_of: datetime.date,
        commit: int,
        warnings: Iterable[LedgerWarning] = (),
    ) -> None:
        super().__init__(adjustment.shares(), as_of, commit, warnings)
        self.adjustment = adjustment

    def _extra_fields(self) -> dict[str, Any]:
        names = ("close", "fx", "allocation", "factor", "strike_factor")
        return {name: getattr(self.adjustment, name) for name in names}
