"""The approvals that concern a day, each with how much the approved write put at stake on it.

An approval concerns a day if any of these is true:

- its commit holds a record that is dated on the day;
- the day's report names its commit for another reason, such as a later change;
- it changed the settings or a membership between the previous close and the day's. Those need
  have no date, and would otherwise be in no day's report;
- it came before the ledger's first close, and this is that close. An earlier day, such as that of
  the starting balances, is never closed, and so has no report.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from .....adapters.store import log_search
from .....domain.actions.lifecycle import ActionEvent
from .....domain.aggregate import Event
from .....domain.arithmetic import larger_side, total
from .....domain.closing import ClosedDaysCorrected, DayClosed
from .....domain.facts.advice_events import AdviceEvent
from .....domain.facts.cash import Cash
from .....domain.facts.memberships import MembershipEvent
from .....domain.facts.prices import PriceEvent
from .....domain.governance.settings import MARKET
from .....domain.positions.movements import Correction, Movement
from .....domain.valuation.dues import MoneyMoved, net_money_moved
from .....presentation import decision_wording
from .....results import Decision, LaterChange
from ..stakes import Stake, Stakes
from .day_log import DayLog
from .decisions import money_in


def approvals(
    day_log: DayLog,
    commits_named: Collection[int],
    other_decisions: Sequence[Decision],
    corrections_paid: Sequence[LaterChange],
    stakes: Stakes,
) -> list[Decision]:
    """Return the day's approvals. `commits_named` are those that the rest of its report names."""
    if not day_log.proposals_by_approval:
        return []
    undated = _commits_of_undated_records(day_log)
    first_close = day_log.close_commit if day_log.closes.previous is None else None
    paid_by_commit = {change.commit: change for change in corrections_paid}
    found = []
    for commit_number, proposal in day_log.proposals_by_approval.items():
        is_before_the_first_close = first_close is not None and commit_number < first_close
        has_no_other_report = commit_number in undated or is_before_the_first_close
        is_listed_anyway = commit_number in commits_named or has_no_other_report
        if not (is_listed_anyway or day_log.may_have_a_record_of_the_day(commit_number)):
            continue
        effect = _EffectOnTheDay(day_log.dates, stakes)
        for event in day_log.events_mentioning_the_day(commit_number):
            effect.add(event)
        if not (is_listed_anyway or effect.has_a_record_of_the_day):
            continue
        if paid := paid_by_commit.get(commit_number):
            effect.money_moved += paid.money_moved
        stake = effect.stake(
            decision for decision in other_decisions if decision.commit == commit_number
        )
        authorship = day_log.authorship(commit_number)
        proposal_seal = day_log.commits.seal(proposal)
        description = decision_wording.approval(authorship["command"], proposal, proposal_seal)
        found.append(
            Decision(
                **authorship,
                kind="approval",
                subject=str(proposal),
                description=description,
                amount=stake.amount,
                contracts=stake.contracts,
            )
        )
    return found


def _commits_of_undated_records(day_log: DayLog) -> set[int]:
    """Return the commits since the previous close that hold settings or a membership."""
    commits = day_log.commits
    row_ids = [
        row_id
        for stream_prefix in (MARKET, "membership:")
        for row_id in log_search.ids(commits.log.session, stream_prefix, commits.last_id)
        if row_id in day_log.ids_since_previous_close
    ]
    return set(map(commits.commit_holding, sorted(row_ids)))


@dataclass
class _EffectOnTheDay:
    """Adds up what one commit did on the day, from its events."""

    dates: Collection[date]
    stakes: Stakes
    has_a_record_of_the_day: bool = False
    contracts_added: int = 0  # By movements that make a position longer.
    contracts_removed: int = 0
    contracts_taken_back: list[int] = field(default_factory=list)
    cash: list[Decimal] = field(default_factory=list)
    money_moved: list[MoneyMoved] = field(default_factory=list)
    whole_stake: Stake | None = None  # That of a close, or of a step in an action's life.

    def add(self, event: Event) -> None:
        if isinstance(event, ClosedDaysCorrected):
            self.money_moved += [move for move in event.moved if move.date in self.dates]
        if _business_date(event) not in self.dates:
            return
        self.has_a_record_of_the_day = True
        match event:
            case Correction(quantity=quantity):
                self.contracts_taken_back.append(quantity)
            case Movement(quantity=quantity) if quantity > 0:
                self.contracts_added += quantity
            case Movement(quantity=quantity):
                self.contracts_removed -= quantity
            case AdviceEvent(advice=Cash(amount=amount)):
                self.cash.append(amount)
            case DayClosed():
                self.whole_stake = Stake(money_in(event), None)
            case ActionEvent(action=action):
                self.whole_stake = self.stakes.of_action(action.id)

    def stake(self, decisions_in_the_commit: Iterable[Decision]) -> Stake:
        if self.whole_stake:
            return self.whole_stake
        decided = list(decisions_in_the_commit)
        decided_amounts = [decision.amount for decision in decided if decision.amount is not None]
        amount = None
        if self.money_moved:  # On a closed day, this includes the cash.
            amount = net_money_moved(self.money_moved)
        elif self.cash:
            amount = larger_side(self.cash)
        elif decided_amounts:
            amount = total(decided_amounts)
        return Stake(amount, self._contracts() or None)

    def _contracts(self) -> int:
        """Return the contracts at stake: the most that were added, removed or taken back.

        So a trade counts once, not once for each side. An amendment counts at its larger size: one
        of a trade from 10 contracts to 4 takes back 10, adds 4 and removes 4, and counts as 10.
        """
        taken_back = larger_side(map(Decimal, self.contracts_taken_back))
        return max(self.contracts_added, self.contracts_removed, int(taken_back))


def _business_date(event: Event) -> date | None:
    """Return the day that an event is about, if it is about one."""
    match event:
        case PriceEvent(settlement=price):
            return price.date
        case AdviceEvent(advice=advice):
            return getattr(advice, "date", None)  # A given allocation has none.
        case MembershipEvent(membership=membership):
            return membership.start
        case ActionEvent(action=action):
            return action.due_date
    # Movements, closes, statements and declared closures have a `date`, and an expiry a `through`.
    return getattr(event, "date", None) or getattr(event, "through", None)
