"""The advices that stand. A ledger of an older format has none."""

from collections.abc import Collection
from datetime import date

from ....adapters.store.log import Log
from ....domain.facts.abandonments import Abandonment
from ....domain.facts.advice_events import WITH_AN_ID
from ....domain.facts.allocations import GivenAllocation
from ....domain.facts.cash import Cash
from ....projections.by_session import facts
from ....projections.by_session.facts import A


def dated(log: Log, kind: type[A], after: date, last: date, known: int) -> list[A]:
    return facts.dated(log.session, kind, after, last, known) if log.head.format > 2 else []


def given_in(log: Log, action: str, known: int) -> list[GivenAllocation]:
    return facts.given_in(log.session, action, known) if log.head.format > 2 else []


def abandoned_in(log: Log, codes: Collection[str], known: int) -> list[Abandonment]:
    return facts.abandoned_in(log.session, codes, known) if log.head.format > 2 else []


def with_id(log: Log, id: str, known: int) -> list[Cash | Abandonment]:
    kinds = WITH_AN_ID if log.head.format > 2 and id.isprintable() else ()
    found = (its for kind in kinds for _, its in facts.versions(log.session, kind, [id]))
    standing = (its.fact.advice for its in found if its.commit <= known < its.ended)
    return [its for its in standing if isinstance(its, Cash | Abandonment)]
