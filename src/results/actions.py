"""Corporate actions, and what they did."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from ..domain.actions import Action
from ..domain.actions.adjustment import Series
from ..domain.arithmetic import Exact

__all__ = ["AccountShare", "ActionRecord", "Adjustment", "Step", "Totals"]


@dataclass(frozen=True, slots=True)
class Step:
    """One event in an action's life. Only "applied" has inputs and factors."""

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


@dataclass(frozen=True, slots=True)
class ActionRecord:
    id: str
    kind: str
    underlying: str
    ldt: datetime.date
    ex_date: datetime.date
    status: str  # "announced", "applied", "reversed" or "withdrawn".
    factor: Exact | None
    strike_factor: Exact | None
    action: Action
    history: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Totals:
    contract: str
    new_contract: str | None
    long_before: int
    short_before: int
    long_after: int
    short_after: int
    size_before: Decimal | None = None  # Only the size method has them.
    size_after: Decimal | None = None


@dataclass(frozen=True, slots=True)
class AccountShare:
    """One account's part in an adjustment."""

    contract: str
    new_contract: str | None
    account: str
    member: str | None
    before: int
    exact: Exact  # before * factor
    after: int
    rounding: Exact  # after - exact
    given: bool = False  # By the clearing house or by `freeze`, and not computed.

    @property
    def source(self) -> str:
        return "given" if self.given else "computed"


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """An applied action's working, and what it did to each contract."""

    id: str
    action: Action
    close: Decimal | None
    fx: Decimal | None
    allocation: str
    spot: Exact | None
    adjusted: Exact | None
    computed_factor: Exact | None
    computed_strike_factor: Exact | None
    factor: Exact | None  # The one used. A takeover has none.
    strike_factor: Exact | None
    totals: tuple[Totals, ...]
    _series: list[Series] = field(repr=False, compare=False)
    _members: dict[str, str] = field(repr=False, compare=False)

    def shares(self) -> Iterator[AccountShare]:
        """Each account's exact share and its rounded result."""
        factor = self.factor or 0 if self.action.moves_quantities else 1
        for series in self._series:
            for account, before in sorted(series.before.items()):
                exact, after = Exact(before * factor), series.after[account]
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
