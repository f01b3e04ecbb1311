"""Narrowing a replay to what one member, or one clearing member, may see.

It keeps the verdict, the actions' terms, and what is about the party's own accounts. It drops the
market's totals, the settings, and everyone's names and reasons.

An account is the party's on the dates that its memberships say, as known at the replay's commit and
read from the log. So the narrowed replay of a commit never changes. Money belongs to the party that
it was billed to.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import TypeVar

from ....domain.controls.finding import Finding
from ....domain.errors import LedgerWarning
from ....domain.facts.memberships import Membership
from ....domain.facts.rates import Rate
from ....domain.valuation.dues import AccountDue, MoneyMoved, Party
from ....presentation.decision_wording import finding_for_a_member
from ....results import (
    Adjustment,
    Authorship,
    ChangedRecord,
    Decision,
    Difference,
    LaterChange,
    Payment,
    Replay,
)
from ...view.no_match import no_match
from .membership_history import MembershipHistory

_Row = TypeVar("_Row", bound=Authorship)

# A member is told that the replay disagrees, but not about whose positions.
_SOME_DIFFERENCE = Difference("the whole ledger", "see its report", "see its report")
_SOME_DAMAGE = "the whole ledger's report says where."
_WITH_ANOTHER_PARTY = "not with this member"


class PartyView:
    """One party's view of a replay. `narrow` returns a replay with only what it may see."""

    def __init__(self, party: Mapping[str, str], memberships: MembershipHistory) -> None:
        """`party` has the name of a `member`, of a `clearing_member`, or of both."""
        self._party = party
        self._name = " and ".join(
            f"{role.replace('_', ' ')} {name}" for role, name in party.items()
        )
        self._memberships = memberships

    def narrow(self, replay: Replay) -> Replay:
        day = replay.ex_date
        payment = replay.payment
        if payment:
            payment = self._own_payment(payment)
        close = replay.close
        if close:
            close = replace(_anonymous(close), left_open=(), advisories=())
        checkpoint = replay.checkpoint
        if checkpoint:  # Those commits may have changed only other parties' accounts.
            checkpoint = replace(checkpoint, changed_in=())
        return replace(
            replay,
            checkpoint=checkpoint,
            actions=tuple(replace(record, history=()) for record in replay.actions),
            adjustments=tuple(map(self._own_shares, replay.adjustments)),
            expiries=(),
            restatements=(),
            findings=(),
            advisories=(),
            differences=(_SOME_DIFFERENCE,) if replay.differences else (),
            damage=_SOME_DAMAGE if replay.damage else None,
            payment=payment,
            distributions=tuple(
                line for line in replay.distributions if self._owns(line.account, day)
            ),
            close=close,
            decisions=tuple(self._own_decisions(replay)),
            later_changes=tuple(self._own_changes(replay.later_changes, day)),
            corrections_paid=tuple(self._own_changes(replay.corrections_paid, day)),
            settings=None,
            loosened=(),
            party=self._name,
            warnings=() if replay.damage else tuple(self._warn_if_unknown(replay)),
        )

    def _is_own(self, record: Membership | AccountDue | Party | None) -> bool:
        if record is None:
            return False
        return all(getattr(record, role) == name for role, name in self._party.items())

    def _owns(self, account: str | None, day: date) -> bool:
        return account is not None and self._is_own(self._memberships.of(account, day))

    def _own_payment(self, payment: Payment) -> Payment:
        """Keep the party's dues, and the distributions that the close billed to it."""
        # An account's first due is that of its party on the day. Any others are only corrections.
        first_dues: dict[str, AccountDue] = {}
        for due in payment.dues:
            first_dues.setdefault(due.account, due)
        distributions = (
            line for line in payment.distributions if self._is_own(first_dues[line.account])
        )
        dues = filter(self._is_own, payment.dues)
        return replace(payment, dues=tuple(dues), distributions=tuple(distributions))

    def _warn_if_unknown(self, replay: Replay) -> Iterator[LedgerWarning]:
        dues = replay.payment.dues if replay.payment else ()
        if not any(map(self._is_own, [*self._memberships, *dues])):
            yield no_match("account", f"none has had {self._name}. Names are case-sensitive.")

    def _own_shares(self, adjustment: Adjustment) -> Adjustment:
        """Keep the holdings of the accounts that were the party's on the last day to trade."""
        ldt = adjustment.action.ldt
        members = {
            account: member
            for account, member in adjustment._members.items()
            if self._owns(account, ldt)
        }
        own_series = []
        for series in adjustment._series:
            accounts = series.before.keys() & members.keys()
            if accounts:
                own_series.append(series.only_for(accounts))
        return replace(adjustment, totals=(), _series=own_series, _members=members)

    # Decisions

    def _own_decisions(self, replay: Replay) -> Iterator[Decision]:
        last_days_to_trade = {record.id: record.ldt for record in replay.actions}
        for decision in replay.decisions:
            if decision.kind == "given_allocation":
                if self._owns(decision.account, last_days_to_trade[decision.subject]):
                    yield replace(_anonymous(decision), undoing=None)
            elif decision.finding:
                yield from self._if_about_own_accounts(decision, decision.finding, replay.ex_date)

    def _if_about_own_accounts(
        self, decision: Decision, finding: Finding, day: date
    ) -> Iterator[Decision]:
        """Yield a decision if its finding names one of the party's accounts.

        A finding's message may name other accounts, so only its kind and subject are kept.
        """
        finding_day = min(finding.date or day, day)
        own = [account for account in finding.accounts if self._owns(account, finding_day)]
        if not own:
            return
        # Each side of a trade knows its figures. Any other amount may add up others' positions.
        may_know_amount = finding.reference is not None or len(own) == len(finding.accounts)
        yield replace(
            _anonymous(decision),
            description=finding_for_a_member(finding, own),
            amount=decision.amount if may_know_amount else None,
            finding=None,
            undoing=None,
        )

    # Later changes

    def _own_changes(self, changes: Iterable[LaterChange], day: date) -> Iterator[LaterChange]:
        for change in changes:
            money = tuple(self._own_money(change.money_moved))
            records = tuple(self._own_records(change.records, money, day))
            if not (money or records):
                continue
            own_change = replace(_anonymous(change), records=records, money_moved=money)
            if not any(move.amount for move in money):
                own_change = replace(own_change, paid_on=None, paid_in=None)
            yield own_change

    def _own_money(self, money_moved: Iterable[MoneyMoved]) -> Iterator[MoneyMoved]:
        for move in money_moved:
            # A change that storage format 2 recorded names no party.
            if self._is_own(move.party or self._memberships.of(move.account, move.date)):
                yield move

    def _own_records(
        self, records: Iterable[ChangedRecord], own_money: tuple[MoneyMoved, ...], day: date
    ) -> Iterator[ChangedRecord]:
        own_contracts = {move.contract for move in own_money}
        for record in records:
            if record.kind == "membership":
                yield from _own_side_of_a_move(record, own_money)
            elif record.account:
                yield from self._own_versions(record, day)
            elif record.contract:  # A price or a distribution.
                if record.contract in own_contracts:
                    yield record
            elif record.kind == Rate.kind:
                if any(move.cause == "funding" for move in own_money):
                    yield record
            elif own_money and record.kind != "setting":  # An action or an expiry.
                yield record

    def _own_versions(self, record: ChangedRecord, day: date) -> Iterator[ChangedRecord]:
        """Yield a record if its old or new version is the party's, and hide one that is not.

        A record that moves to another date may cross a change of its account's membership.
        """
        old_is_own = self._owns(record.account, record.date or day)
        new_is_own = self._owns(record.account, record.moved_to or record.date or day)
        if old_is_own and new_is_own:
            yield record
        elif old_is_own:
            yield replace(record, new=_WITH_ANOTHER_PARTY, moved_to=None)
        elif new_is_own:
            # Its date and its contract are those of the old version.
            yield replace(
                record, old=_WITH_ANOTHER_PARTY, date=record.moved_to, contract=None, moved_to=None
            )


def _own_side_of_a_move(
    record: ChangedRecord, own_money: Iterable[MoneyMoved]
) -> Iterator[ChangedRecord]:
    """Show an account's move to or from the party, without naming the other party.

    A move takes the day's amount from the old party, leaving zero, and gives it to the new one.
    """
    moves = [
        move for move in own_money if (move.cause, move.account) == ("membership", record.account)
    ]
    was_own = any(not move.after for move in moves)
    is_own = any(move.after for move in moves)
    if moves:
        yield replace(
            record,
            old=record.old if was_own else _WITH_ANOTHER_PARTY,
            new=record.new if is_own else _WITH_ANOTHER_PARTY,
        )


def _anonymous(row: _Row) -> _Row:
    return replace(row, command=None, actor=None, reason=None, approver=None, approver_reason=None)
