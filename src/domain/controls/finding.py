"""What a finding says, how it is known again, and when it stops a close."""

import datetime
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from hashlib import sha256
from typing import get_args

from ..aggregate import Event
from ..codes import FindingCode
from ..contracts import parse
from ..errors import ExdateError, LedgerWarning
from ..market import Market

MUST_BE_MENDED = ("action_not_applied", "missing_price", "missing_size", "not_expired")
_ALWAYS_STOP = (*MUST_BE_MENDED, "closed_series_held")
_IN_ORDER = dict.fromkeys([*_ALWAYS_STOP, "unbalanced", *get_args(FindingCode)])
_RANK = {code: rank for rank, code in enumerate(_IN_ORDER)}


@dataclass(frozen=True, slots=True)
class Finding:
    code: FindingCode
    message: str
    stops_close: bool
    date: datetime.date | None = None
    contract: str | None = None
    action: str | None = None
    accounts: tuple[str, ...] = ()
    id: str = ""  # The same figures always give the same one.
    underlying: str | None = None
    reference: str | None = None  # The id of the entry that it is about.
    amount: Decimal | None = None  # The money at stake, where that is known.
    acknowledged_by: str | None = None
    acknowledged_in: int | None = None  # The commit.
    reason: str | None = None


def finding(
    code: FindingCode,
    what: str,
    remedy: str,
    figures: Sequence[object],
    *,
    date: datetime.date | None = None,
    lasts: bool = False,
    contract: str | None = None,
    underlying: str | None = None,
    action: str | None = None,
    accounts: Iterable[str] = (),
    reference: str | None = None,
    amount: Decimal | None = None,
) -> Finding:
    """Its id rests on its subject and its `figures`, and on its date unless it `lasts` for days."""
    texts = (f"{its:f}" if isinstance(its, Decimal) else str(its) for its in figures)
    said = "\n".join([code, contract or "", action or "", reference or "", *texts])
    day = f"{date:%Y%m%d}" if date and not lasts else ""
    id = f"F{day}-{sha256(said.encode()).hexdigest()[:10]}"
    at_stake = f" {amount.copy_abs():f} is at stake." if amount else ""
    way_out = "" if code in MUST_BE_MENDED else f" If it is right: acknowledge {id} --reason TEXT"
    return Finding(
        code=code,
        message=f"{what}{at_stake} {remedy}{way_out}",
        stops_close=code in _ALWAYS_STOP,
        date=date,
        contract=contract,
        action=action,
        accounts=tuple(sorted(set(accounts))),
        id=id,
        underlying=underlying or (contract and parse(contract).underlying),
        reference=reference,
        amount=None if amount is None else amount.copy_abs(),
    )


def date_in(id: str) -> datetime.date | None:
    """The day on which to look for the finding with this id."""
    with suppress(ValueError):
        return datetime.date.fromisoformat(id.partition("-")[0][1:])
    return None


def in_order(findings: Iterable[Finding], market: Market) -> list[Finding]:
    """Each once, the gravest first. On a strict ledger, every one stops a close."""
    distinct: dict[str, Finding] = {}
    for its in findings:
        distinct.setdefault(its.id, replace(its, stops_close=True) if market.strict else its)
    return sorted(distinct.values(), key=lambda its: _RANK[its.code])


def as_warning(its: Finding) -> LedgerWarning:
    return LedgerWarning(f"{its.code}: {its.message}", its.code)  # type: ignore[arg-type]


def stream_of(id: str) -> str:
    return f"finding:{id}"


@dataclass(frozen=True, slots=True)
class FindingAcknowledged(Event):
    """Someone accepts these very figures. The commit has their name and their reason."""

    TOPIC = "exdate.finding.acknowledged"

    finding: Finding
    withdrawn: bool = False  # By an undo.

    @property
    def originator_id(self) -> str:
        return stream_of(self.finding.id)


def acknowledged(its: Finding, version: int) -> FindingAcknowledged:
    if its.code in MUST_BE_MENDED:
        raise ExdateError(
            f"{its.id} is {its.code}, which cannot be acknowledged: {its.message}", "must_be_mended"
        )
    return FindingAcknowledged(version, its)
