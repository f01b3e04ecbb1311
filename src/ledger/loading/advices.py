"""The advices that stand. A ledger of an older format has none."""

from collections.abc import Collection
from datetime import date

from ...adapters.store.log import Log
from ...domain.advices import Abandonment, GivenAllocation
from ...projections import advices
from ...projections.advices import A


def dated(log: Log, kind: type[A], after: date, last: date, known: int) -> list[A]:
    return advices.dated(log.session, kind, after, last, known) if log.head.format > 2 else []


def given_in(log: Log, action: str, known: int) -> list[GivenAllocation]:
    return advices.given_in(log.session, action, known) if log.head.format > 2 else []


def abandoned_in(log: Log, codes: Collection[str], known: int) -> list[Abandonment]:
    return advices.abandoned_in(log.session, codes, known) if log.head.format > 2 else []
