"""Changing the market's settings."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, Self

from ...adapters.files.source import MB, Source
from ...domain.commits import SourceFile
from ...domain.errors import ExdateError
from ...domain.governance.settings import PRESETS, MarketSettings, differences, with_settings
from ...results import Configuration
from ..argument_types import File
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..recording.facts import invalidate_dependents

SettingsLike = File | Mapping[str, object] | None


@dataclass(frozen=True)
class ConfigureMarket(Command[Configuration]):
    name: ClassVar[str] = "configure"
    result_type: ClassVar = Configuration

    preset: str | None
    settings: Mapping[str, object]  # Laid over the preset's, or else over the present ones.
    files: tuple[SourceFile, ...] = ()

    @classmethod
    def of(cls, preset: SettingsLike, file: SettingsLike) -> Self:
        """Build the command, reading any file. A file alone may be given in the preset's place."""
        if file is None and not _names_a_preset(preset):
            file = preset
            preset = None
        if preset is None and file is None:
            raise ExdateError("give a preset, such as jse, or a file of settings.", "missing_input")
        preset_name = None if preset is None else str(preset)
        if file is None or isinstance(file, Mapping):
            return cls(preset_name, file or {})
        with closing(Source(file, MB)) as source:
            return cls(preset_name, source.toml(), (source.file,))

    def source_files(self, result: Configuration) -> Sequence[SourceFile]:
        return self.files

    def arguments(self) -> dict[str, Any]:
        return {"first": [self.preset, self.settings]}


def _names_a_preset(given: SettingsLike) -> bool:
    """Tell whether an argument is meant as a preset's name, and not as a file or settings.

    A bare word that is no file counts too, so that a mistyped preset is refused as one.
    """
    if not isinstance(given, str):
        return False
    return given in PRESETS or (given.isalpha() and not os.path.isfile(given))


@handler_of(ConfigureMarket)
def configure_market(unit_of_work: UnitOfWork, command: ConfigureMarket) -> Configuration:
    settings = unit_of_work.log.replay(MarketSettings())
    old = settings.market
    new = with_settings(old, command.preset, command.settings)
    is_first_commit = unit_of_work.commit_number == 1
    settings.configure(
        new,
        is_in_use=_is_in_use(unit_of_work),
        may_loosen=is_first_commit or unit_of_work.has_reason,  # Weaker controls need a reason.
    )
    unit_of_work.save(settings)
    facts = unit_of_work.view.facts
    # `book` says whether the ledger has a whole market or one member's side of it, and that decides
    # which shorts are assigned when options are abandoned.
    if new.book != old.book:
        invalidate_dependents(unit_of_work, facts.abandonments(date.min, date.max))
    if new.day_count != old.day_count:  # It counts for all funding, including that of closed days.
        rates = [rate for rate, _ in facts.rates_with_commits(date.min, date.max)]
        invalidate_dependents(unit_of_work, rates)
    changed_keys = tuple(differences(old, new))
    return complete(unit_of_work).receipt(Configuration, market=new, changed_keys=changed_keys)


def _is_in_use(unit_of_work: UnitOfWork) -> bool:
    """Tell whether the ledger has any business in it, after which some settings are fixed."""
    view = unit_of_work.view
    return bool(
        view.positions.accounts()
        or view.prices.contracts()
        or view.actions.listed()
        or view.facts.cash(date.min, date.max)
        or unit_of_work.context.last_closed > date.min
    )
