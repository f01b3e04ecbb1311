"""Which days and which accounts a question about cash entries or distributions is about.

Both queries go by the same rules as a statement, so that their rows add up to its `cash`:

- What is dated on a day with no session is due on the next business day, and is listed under that.
- It belongs to the member and the clearing member that the account has on that business day.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import date

from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.valuation.dues import Cause, MoneyMoved, Party, party_of
from ..view.answer_warnings import warnings_about_positions
from ..view.dues import money_moved_by
from ..view.period import Period
from ..view.query_context import QueryContext, scope_of


class CashScope:
    """A query's period and filters, with what is needed to apply them on any day.

    It is loaded once, and then serves every page of the answer.

    Attributes:
        calendar: The ledger's business days.
        period: The days that were asked about.
        after: What is dated later than this day is due in the period, or after it.
        positions: The underlying and contract that were asked about, and each account that is
            wanted on some day.
    """

    def __init__(self, query: QueryContext, period: Period) -> None:
        self.calendar = query.view.calendar()
        self.period = period
        self.after = date.min if period.first == date.min else self.calendar.before(period.first)
        self._memberships = query.view.memberships.over_time()
        self._wanted_party = {
            role: query.names[role] for role in ("member", "clearing_member") if role in query.names
        }
        self.positions = scope_of(query.names, self._accounts(query.names))

    def _accounts(self, names: Mapping[str, str]) -> set[str] | None:
        if "account" in names:
            return {names["account"]}
        if not self._wanted_party:
            return None
        return self._memberships.ever(lambda membership: self.wants(party_of(membership)))

    def party_on(self, account: str, day: date) -> Party:
        return party_of(self._memberships.on(account, day))

    def wants(self, party: Party) -> bool:
        """Tell whether a party has the member and the clearing member that were asked about."""
        return all(getattr(party, role) == name for role, name in self._wanted_party.items())

    def due_after_the_period(self, sought: str) -> LedgerWarning:
        """Return the warning for something that is dated in the period's last days with no session.

        `sought` is what that is, such as "cash entry".
        """
        last = self.period.last
        return LedgerWarning(
            f"{self.calendar.market.name} is closed on {last}. A {sought} that is dated since its "
            f"last session is due on {self.calendar.after(last)}, and is listed under that day.",
            "market_closed",
        )

    def warnings(self, query: QueryContext, causes: Collection[Cause]) -> Iterator[LedgerWarning]:
        """Warn of damaged read tables, and of closed days whose statements have other figures."""
        # With no date and no contract, only its warning of damaged read tables can apply.
        yield from warnings_about_positions(replace(query, as_of=None), contracts=())
        changed_days = {
            move.date
            for cause in causes
            for move in money_moved_by(query.view, cause, self.period.first)
            if self._includes(move)
        }
        if changed_days:
            days = abbreviate_list(map(str, sorted(changed_days)), 3)
            yield LedgerWarning(
                f"the cash of {days} was changed after its close. These rows are as known now. "
                "The statement stays as it was, and a later close pays the difference.",
                "closed_day_changed",
            )

    def _includes(self, move: MoneyMoved) -> bool:
        accounts = self.positions.accounts
        return (
            move.date in self.period
            and (accounts is None or move.account in accounts)
            and (move.contract is None or self.positions.includes(move.account, move.contract))
            and self.wants(self.party_on(move.account, move.date))
        )
