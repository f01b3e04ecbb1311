"""The methods of `Ledger` that make a commit."""

import os
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from typing import Unpack

from ... import results
from ...adapters.files.source import MB, Source
from ...domain import values
from ...domain.actions import Action
from ...domain.actions.factors import checked_inputs
from ...domain.calendar import ClosureDeclared, OpeningDeclared
from ...domain.commits import Command, SourceFile
from ...domain.errors import ExdateError, abbreviate_list
from ...domain.governance.settings import PRESETS
from ...domain.market import Allocation
from ..actions import announce, apply, expire, freeze, reverse
from ..argument_types import DateLike, FigureLike, File
from ..commit.committer import WriteOptions, require_reason
from ..commit.unit_of_work import UnitOfWork
from ..controls import acknowledge
from ..governance import configure
from ..recording import cancel, undo
from ..settlement import close_day, declare
from .recording import RecordingMethods


class Writes(RecordingMethods):
    def cancel(
        self, id: str, *, kind: str | None = None, **signature: Unpack[WriteOptions]
    ) -> results.Cancellation:
        """Cancel a trade, transfer or exercise. It needs a reason."""
        require_reason("cancel", signature)
        id = values.name(id, "the id")
        return self._commit(
            Command("cancel", id).given(first=[id], kind=kind),
            lambda unit: cancel.cancel(unit, id, kind),
            **signature,
        )

    def announce(
        self, action: Action, *, amend: bool = False, **signature: Unpack[WriteOptions]
    ) -> results.Announcement:
        """Record an action's terms. No position moves until `apply`."""
        if not isinstance(action, Action):
            raise ExdateError(
                "announce takes an Action, from read_action or Action.from_terms.",
                "invalid_argument",
            )
        from ...adapters.notices.reader import is_read_from

        # Stored terms must read back, even if someone built them by dataclasses.replace.
        checked = replace(Action.from_terms(action.to_terms()), document=action.document)
        file = action._file if action._file and is_read_from(checked, action._file) else None
        files: list[SourceFile] = []

        def work(unit: UnitOfWork) -> results.Announcement:
            done = announce.announce(unit, action, file, amend=amend)
            files[:] = [
                SourceFile(d.name, d.sha256) for d in [done.action.document] if d and d.sha256
            ]
            return done

        return self._commit(
            Command("announce", checked.id, amend=amend).given(first=[action], amend=amend),
            work,
            files,
            **signature,
        )

    def apply(
        self,
        id: str,
        *,
        close: FigureLike | None = None,
        fx: FigureLike | None = None,
        factor: FigureLike | Fraction | None = None,
        strike_factor: FigureLike | Fraction | None = None,
        allocation: Allocation | None = None,
        insist: bool = False,
        **signature: Unpack[WriteOptions],
    ) -> results.Application:
        """Adjust every position for an announced action.

        `close` and `fx` are LDT's. `factor` and `strike_factor` are the exchange's, if
        it publishes them. `insist` accepts a close or rate that is far from the notice's example,
        or from the ledger's own futures prices. `allocation` is by default the market's.
        """
        id = values.name(id, "the id")
        inputs = checked_inputs(close, fx, factor, strike_factor, allocation or "nearest")
        given = {name: getattr(inputs, name) for name in ("close", "fx", "factor", "strike_factor")}
        return self._commit(
            Command("apply", id).given(first=[id], allocation=allocation, insist=insist, **given),
            lambda unit: apply.apply(unit, id, inputs, allocation, insist=insist),
            **signature,
        )

    def reverse(self, id: str, **signature: Unpack[WriteOptions]) -> results.Receipt:
        """Undo an applied action, which may then be amended and applied anew. It needs a reason."""
        require_reason("reverse", signature)
        id = values.name(id, "the id")
        return self._commit(
            Command("reverse", id).given(first=[id]),
            lambda unit: reverse.reverse(unit, id),
            **signature,
        )

    def withdraw(self, id: str, **signature: Unpack[WriteOptions]) -> results.Receipt:
        """End an action that is not applied, until it is announced again. It needs a reason."""
        require_reason("withdraw", signature)
        id = values.name(id, "the id")
        return self._commit(
            Command("withdraw", id).given(first=[id]),
            lambda unit: reverse.withdraw(unit, id),
            **signature,
        )

    def undo(self, commit: int, **signature: Unpack[WriteOptions]) -> results.Undoing:
        """Take back all that one import, record or cancel did. It needs a reason."""
        require_reason("undo", signature)
        return self._commit(
            Command("undo", commit).given(first=[commit]),
            lambda unit: undo.undo(unit, commit),
            **signature,
        )

    def expire(
        self,
        through: DateLike,
        *,
        amend: bool = False,
        exercise: bool = False,
        **signature: Unpack[WriteOptions],
    ) -> results.Expiry:
        """Close what is left in the contracts that expire up to a date; `amend` moves it back.

        With `exercise`, options that are in the money are exercised and assigned first.
        """
        day = self._day(through)
        return self._commit(
            Command("expire", day, exercise=exercise, amend=amend).given(
                first=[day], exercise=exercise, amend=amend
            ),
            lambda unit: expire.expire(unit, day, exercise=exercise, amend=amend),
            **signature,
        )

    def freeze(self, id: str, **signature: Unpack[WriteOptions]) -> results.Recording:
        """Record an action's present allocation as given, so that no late entry moves it."""
        name = values.name(id, "the id")
        return self._commit(
            Command("freeze", name).given(first=[name]),
            lambda unit: freeze.freeze(unit, name),
            **signature,
        )

    def close_day(
        self, date: DateLike, *, insist: bool = False, **signature: Unpack[WriteOptions]
    ) -> results.DayClose:
        """Fix what is due for a day. `insist` goes ahead despite findings, and needs a reason."""
        day = self._day(date)
        if insist:
            require_reason("close-day --insist", signature)
        return self._commit(
            Command("close-day", day, insist=insist).given(first=[day], insist=insist),
            lambda unit: close_day.close_day(unit, day, insist=insist),
            **signature,
        )

    def declare_closure(
        self, date: DateLike, *, withdraw: bool = False, **signature: Unpack[WriteOptions]
    ) -> results.Receipt:
        """Record that the market is closed on a day, or `withdraw` that."""
        day = self._day(date)
        return self._commit(
            Command("declare-closure", day, withdraw=withdraw).given(
                first=[day], withdraw=withdraw
            ),
            lambda unit: declare.declare(unit, ClosureDeclared, day, withdraw=withdraw),
            **signature,
        )

    def declare_opening(
        self, date: DateLike, *, withdraw: bool = False, **signature: Unpack[WriteOptions]
    ) -> results.Receipt:
        """Record that the market has a session on a weekend or a holiday, or `withdraw` that."""
        day = self._day(date)
        return self._commit(
            Command("declare-opening", day, withdraw=withdraw).given(
                first=[day], withdraw=withdraw
            ),
            lambda unit: declare.declare(unit, OpeningDeclared, day, withdraw=withdraw),
            **signature,
        )

    def configure(
        self,
        preset: File | Mapping[str, object] | None = None,
        file: File | Mapping[str, object] | None = None,
        **signature: Unpack[WriteOptions],
    ) -> results.Configuration:
        """Record the market's settings: a preset's, a TOML file's, or a file's over a preset's.

        A mapping may stand for the file. A file alone changes only the keys that it gives.
        """
        is_a_name = isinstance(preset, str) and preset.isalpha() and not os.path.isfile(preset)
        if file is None and not (is_a_name or preset in list(PRESETS)):
            preset, file = None, preset
        if preset is None and file is None:
            raise ExdateError("give a preset, such as jse, or a file of settings.", "missing_input")
        name, files = None if preset is None else str(preset), []
        given = file if isinstance(file, Mapping) else {}
        if file is not None and not isinstance(file, Mapping):
            with closing(Source(file, MB)) as source:
                given, files = source.toml(), [source.file]
        return self._commit(
            Command("configure", name).given(first=[name, given]),
            lambda unit: configure.configure(unit, name, given),
            files,
            **signature,
        )

    def acknowledge(
        self, *ids: str | Iterable[str], **signature: Unpack[WriteOptions]
    ) -> results.Acknowledgement:
        """Accept findings by their ids, with their present figures. It needs a reason."""
        require_reason("acknowledge", signature)
        each = (id for its in ids for id in ([its] if isinstance(its, str) else its))
        if not (wanted := sorted({values.name(id, "the id").capitalize() for id in each})):
            raise ExdateError("give the id of a finding, as check shows it.", "missing_input")
        return self._commit(
            Command("acknowledge", abbreviate_list(wanted)).given(first=wanted),
            lambda unit: acknowledge.acknowledge(unit, wanted),
            **signature,
        )
