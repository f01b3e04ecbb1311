"""Announcing corporate actions: recording their terms. No position moves until one is applied.

Several actions, such as the rows of a table, are announced in one commit, or none is. A table may
be sent again with more rows, so it is read as a list of what is known, and not as orders:

- With --amend, a row whose id is new is announced. A single action would be refused.
- A row whose action was withdrawn with these same terms stays withdrawn, unless --amend is given.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, cast

from ...adapters.files.uploads import File, is_a_file_argument
from ...domain.actions import Action
from ...domain.actions.lifecycle import terms_warnings
from ...domain.calendar import Calendar
from ...domain.commits import SourceFile
from ...domain.errors import ExdateError, Faults, LedgerWarning, abbreviate_list
from ...results import AnnouncedAction, Announcement
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..controls.check_records import check_underlyings
from ..controls.write_warnings import warnings_of
from .source_files import ProvenFiles, as_first_read, files_named_by, with_each_file_once

_IDS_IN_THE_SEAL = 5
# Each action is compared with every other on its underlying, so both of these need a bound.
_MOST_ACTIONS_PER_UNDERLYING = 200
_MOST_WARNINGS_OF_DUPLICATES = 100


@dataclass(frozen=True)
class AnnounceAction(Command[Announcement]):
    name: ClassVar[str] = "announce"
    result_type: ClassVar = Announcement
    flags_in_text: ClassVar = ("amend",)

    action: Action | Sequence[Action]
    amend: bool = False

    def __post_init__(self) -> None:
        if not (self.actions and all(isinstance(action, Action) for action in self.actions)):
            raise ExdateError(
                "announce takes an Action, from read_action or Action.from_terms, a list of "
                "them, or a file.",
                "invalid_argument",
            )
        if len(set(self.ids)) < len(self.ids):
            raise ExdateError("two of these actions have the same id.", "id_reused")
        ((underlying, count),) = Counter(action.underlying for action in self.actions).most_common(
            1
        )
        if count > _MOST_ACTIONS_PER_UNDERLYING:
            raise ExdateError(
                f"{count:,} of these actions are on {underlying}, past the limit of "
                f"{_MOST_ACTIONS_PER_UNDERLYING} at a time.",
                "limit_exceeded",
            )
        _ = self.files  # Reading a notice is slow, so it is done before the lock is taken.

    @cached_property
    def actions(self) -> list[Any]:
        return list(self.action) if isinstance(self.action, list | tuple) else [self.action]

    @cached_property
    def ids(self) -> list[str]:
        """The ids as the log would read them back, even if `dataclasses.replace` gave them."""
        return [Action.from_terms(action.to_terms()).id for action in self.actions]

    @cached_property
    def files(self) -> ProvenFiles:
        return ProvenFiles(self.actions)

    @property
    def subject(self) -> str:
        return abbreviate_list(self.ids, _IDS_IN_THE_SEAL)

    def source_files(self, result: Announcement) -> Sequence[SourceFile]:
        if isinstance(self.action, Action):
            return files_named_by([result.action])
        return files_named_by(filter(self.files.is_proven, self.actions))

    def arguments(self) -> dict[str, Any]:
        if isinstance(self.action, Action):
            return super().arguments()
        return super().arguments() | {"first": [with_each_file_once(self.actions)]}

    def equivalent_arguments(self, first_reply: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Yield this request with its file's name and warnings as the first request had them."""
        actions = as_first_read(self.actions, first_reply)
        subject = actions[0] if isinstance(self.action, Action) else with_each_file_once(actions)
        yield self.arguments() | {"first": [subject]}


def actions_from(
    given: Action | Sequence[Action] | File, date_order: str | None, decimal_mark: str | None
) -> Action | Sequence[Action]:
    """Return what to announce, from any of the forms that `Ledger.announce` takes.

    A table gives a list, even if it has one row. Any other file gives one action.
    """
    if not is_a_file_argument(given):
        return cast(Action | Sequence[Action], given)
    # The readers are slow to load.
    from ...adapters.notices.action_table import Conventions
    from ...adapters.notices.reader import read_file

    found = read_file(given, Conventions(date_order, decimal_mark))
    actions = [each.action for each in found]
    is_a_table = found[0].place is not None
    return actions if is_a_table else actions[0]


class _Outcome(NamedTuple):
    action: Action  # The terms, as they are recorded.
    change: str  # As in `AnnouncedAction`.


@handler_of(AnnounceAction)
def announce_action(unit_of_work: UnitOfWork, command: AnnounceAction) -> Announcement:
    calendar = unit_of_work.view.calendar()
    if isinstance(command.action, Action):
        outcomes = [_announce(unit_of_work, command, command.action, calendar)]
    else:
        outcomes = []
        faults = Faults()
        for number, given in enumerate(command.actions, 1):
            with faults.at(command.files.place_of(given) or ("action", number)):
                outcomes.append(_announce(unit_of_work, command, given, calendar))
        faults.refuse_if_any()

    recorded = [
        given
        for given, outcome in zip(command.actions, outcomes, strict=True)
        if outcome.change in ("announced", "amended")
    ]
    command.files.keep_files_of(unit_of_work, recorded)
    unit_of_work.flush()  # So that each action is compared with the others of this commit too.
    live_actions = [outcome.action for outcome in outcomes if outcome.change != "stays withdrawn"]
    _warn_of_actions(unit_of_work, live_actions, calendar)

    first = outcomes[0].action
    rows = () if isinstance(command.action, Action) else tuple(map(_row, outcomes))
    return complete(unit_of_work).receipt(
        Announcement, id=first.id, action=first, needs=first.needs, actions=rows
    )


def _announce(
    unit_of_work: UnitOfWork, command: AnnounceAction, given: Action, calendar: Calendar
) -> _Outcome:
    action = given.in_market(calendar)
    corporate_action = unit_of_work.actions.get_or_new(action.id)
    action = command.files.with_proven_document(unit_of_work, corporate_action, action, given=given)
    if isinstance(command.action, Action):
        corporate_action.announce(action, amend=command.amend)
    else:
        corporate_action.announce_from_a_list(action, amend=command.amend)

    change = "unchanged"
    if corporate_action.pending_events:
        command.files.refuse_a_far_example(unit_of_work, given)
        change = corporate_action.history[-1].verb
    elif corporate_action.status == "withdrawn":
        change = "stays withdrawn"
        unit_of_work.warn(_stays_withdrawn(action.id, corporate_action.replaced_by))
    unit_of_work.save(corporate_action)
    # A repeat keeps the LDT on record, even if the calendar would now give another.
    return _Outcome(replace(action, ldt=corporate_action.action.ldt), change)


def _stays_withdrawn(action_id: str, successor: str | None) -> LedgerWarning:
    if successor:
        why = f"{successor} has replaced it. To go back to it, run: revise {successor} FILE"
    else:
        why = "its terms are the same. To announce it again, add --amend."
    return LedgerWarning(f"{action_id} stays withdrawn, as {why}", "stays_cancelled")


def _row(outcome: _Outcome) -> AnnouncedAction:
    action = outcome.action
    amounts = [f"{key} {text}" for key, text in action.own_terms().items() if text != "0"]
    return AnnouncedAction(
        id=action.id,
        kind=action.kind,
        underlying=action.underlying,
        ldt=action.ldt,
        ex_date=action.ex_date,
        terms=", ".join(amounts),
        needs=action.needs,
        change=outcome.change,
    )


def warn_of_terms(unit_of_work: UnitOfWork, action: Action, calendar: Calendar) -> None:
    _warn_of_actions(unit_of_work, [action], calendar)


def _warn_of_actions(
    unit_of_work: UnitOfWork, actions: Sequence[Action], calendar: Calendar
) -> None:
    view = unit_of_work.view
    actions_by_underlying = {
        underlying: [view.action(row).action for row in view.actions.listed([underlying])]
        for underlying in {action.underlying for action in actions}
    }
    warnings: list[LedgerWarning] = []
    for action in actions:
        warnings += terms_warnings(action, actions_by_underlying[action.underlying], calendar)
    warnings += warnings_of(view, check_underlyings(view, calendar, actions))
    unit_of_work.warn(*_with_few_of_duplicates(warnings))


def _with_few_of_duplicates(warnings: Sequence[LedgerWarning]) -> Iterator[LedgerWarning]:
    """Yield the warnings, with one in place of all those of duplicates that are past the limit."""
    duplicates = 0
    for warning in warnings:
        if warning.code == "duplicate_action":
            duplicates += 1
            if duplicates > _MOST_WARNINGS_OF_DUPLICATES:
                continue
        yield warning
    if duplicates > _MOST_WARNINGS_OF_DUPLICATES:
        left_out = duplicates - _MOST_WARNINGS_OF_DUPLICATES
        message = f"{left_out:,} more warnings of actions that may be one event are not shown."
        yield LedgerWarning(message, "duplicate_action")
