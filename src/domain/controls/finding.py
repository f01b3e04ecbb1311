"""What a finding says, how it is recognised again, and when it stops a close."""

import datetime
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import get_args

from ..codes import AdvisoryCode, FindingCode
from ..contracts import parse
from ..errors import FAULTS_SHOWN, LedgerWarning
from ..json_form import JsonForm
from ..market import Market
from ..money_format import format_money
from .finding_ids import IdPart, finding_id

CANNOT_BE_ACKNOWLEDGED = (
    "action_not_applied",
    "missing_price",
    "missing_size",
    "missing_rate",
    "not_expired",
)
"""These cannot be acknowledged. Only correcting the ledger clears them."""

HOW_TO_ACKNOWLEDGE = "If it is right, run: acknowledge"
"""How the last sentence of a finding's message starts, if the finding can be acknowledged."""

ADVISORY_CODES = frozenset(get_args(AdvisoryCode))

_ADVISORIES_SHOWN = 10  # Of each code, in one receipt.
_ALWAYS_STOP_A_CLOSE = ("action_missing", *CANNOT_BE_ACKNOWLEDGED, "closed_series_held")
# The keys of a dict serve as an ordered set: a code keeps the place of its first mention.
_GRAVEST_FIRST = dict.fromkeys([*_ALWAYS_STOP_A_CLOSE, "unbalanced", *get_args(FindingCode)])
_RANK = {code: rank for rank, code in enumerate(_GRAVEST_FIRST)}


@dataclass(frozen=True, slots=True)
class Finding(JsonForm):
    """Something in the ledger that no correct day has, such as a trade far from the market.

    It stays open until its cause is corrected, or someone acknowledges its `id` with a reason.
    A field that does not apply to its code is None, or empty.

    Attributes:
        code: The kind of problem, such as "price_jump". docs/reference/codes.md lists them.
        message: What is wrong, and what to do. It is for people, and its wording may change.
        stops_close: Whether `close_day` refuses while it is open, unless told to insist.
        date: The business date that it is about.
        contract: The code of the contract that it is about.
        action: The id of the corporate action that it is about.
        accounts: The accounts that it concerns, sorted.
        id: What `acknowledge` takes. The same figures give the same id, and new ones a new id.
        underlying: The code of the underlying that it is about.
        reference: The id of the trade, transfer or other entry that it is about.
        amount: The money at stake, in the market's currency. It is never negative.
        acknowledged_by: The actor who acknowledged it.
        acknowledged_in: The number of the commit that acknowledged it.
        reason: Why it was acknowledged.
        advisory: True if this is only unusual, and a correct day can have it. An advisory stops no
            close and changes no exit status. The setting `stop_on` makes one a finding.
    """

    code: FindingCode
    message: str
    stops_close: bool
    date: datetime.date | None = None
    contract: str | None = None
    action: str | None = None
    accounts: tuple[str, ...] = ()
    id: str = ""
    underlying: str | None = None
    reference: str | None = None
    amount: Decimal | None = None
    acknowledged_by: str | None = None
    acknowledged_in: int | None = None
    reason: str | None = None
    advisory: bool = False


def make_finding(
    code: FindingCode,
    problem: str,
    remedy: str,
    *,
    frozen_id_parts: Sequence[IdPart],
    date: datetime.date | None = None,
    spans_days: bool = False,
    contract: str | None = None,
    underlying: str | None = None,
    action: str | None = None,
    accounts: Iterable[str] = (),
    reference: str | None = None,
    amount: Decimal | None = None,
    currency: str = "",
) -> Finding:
    """Build a finding, with its message and its id.

    The id depends on `code`, `frozen_id_parts`, `date`, `contract`, `action` and `reference`. What
    a released rule gives for those must never change: see `finding_ids`.

    Args:
        problem: A sentence that says what is wrong. It is free to change, as is `remedy`.
        frozen_id_parts: The figures that an acknowledgement accepts.
        spans_days: Leave the date out of the id, so that one acknowledgement covers later days too.
        amount: The money at stake, in `currency`. Its sign is dropped.
    """
    id = finding_id(
        code,
        frozen_id_parts,
        day=None if spans_days else date,
        contract=contract,
        action=action,
        reference=reference,
    )
    at_stake = None if amount is None else amount.copy_abs()
    sentences = [problem]
    if at_stake:
        sentences.append(f"The amount at stake is {format_money(at_stake, currency)}.")
    sentences.append(remedy)
    if code not in CANNOT_BE_ACKNOWLEDGED:
        sentences.append(f"{HOW_TO_ACKNOWLEDGE} {id} --reason TEXT")
    if contract and not underlying:
        underlying = parse(contract).underlying
    return Finding(
        code=code,
        message=" ".join(sentences),
        stops_close=code in _ALWAYS_STOP_A_CLOSE,
        date=date,
        contract=contract,
        action=action,
        accounts=tuple(sorted(set(accounts))),
        id=id,
        underlying=underlying,
        reference=reference,
        amount=at_stake,
    )


def date_in(id: str) -> datetime.date | None:
    """Return the date that a finding's id starts with, if it has one."""
    prefix = id.partition("-")[0]  # Such as "F20220316".
    try:
        return datetime.date.fromisoformat(prefix[1:])
    except ValueError:
        return None


def in_order(findings: Iterable[Finding], market: Market) -> list[Finding]:
    """Return each finding once, as the settings grade it: the gravest first, advisories last."""
    by_id: dict[str, Finding] = {}
    for finding in findings:
        if finding.id not in by_id:
            by_id[finding.id] = _graded(finding, market)
    return sorted(by_id.values(), key=lambda finding: (finding.advisory, _RANK[finding.code]))


def _graded(finding: Finding, market: Market) -> Finding:
    """On a strict ledger, every finding stops a close. So does an advisory that `stop_on` lists."""
    if finding.code in ADVISORY_CODES:
        is_a_finding = market.stops_on(finding.code)
        return replace(finding, stops_close=is_a_finding, advisory=not is_a_finding)
    return replace(finding, stops_close=True) if market.strict else finding


def as_warning(finding: Finding) -> LedgerWarning:
    """Return a finding as a write's warning. Its code must be one that is a `WarningCode` too."""
    message = f"{finding.code}: {finding.message}"
    return LedgerWarning(message, finding.code)  # type: ignore[arg-type]


def as_warnings(found: Sequence[Finding]) -> list[LedgerWarning]:
    """Return the first few findings and advisories as warnings, and count the rest.

    Advisories are limited code by code, so that many of one kind cannot hide one of another.
    """
    findings = [finding for finding in found if finding.code not in ADVISORY_CODES]
    warnings = list(map(as_warning, findings[:FAULTS_SHOWN]))
    if len(findings) > FAULTS_SHOWN:
        more = len(findings) - FAULTS_SHOWN
        warnings.append(LedgerWarning(f"and {more} more findings. Run check.", "finding_open"))

    advisories = [finding for finding in found if finding.code in ADVISORY_CODES]
    for code, count in Counter(advisory.code for advisory in advisories).items():
        with_the_code = [advisory for advisory in advisories if advisory.code == code]
        warnings += map(as_warning, with_the_code[:_ADVISORIES_SHOWN])
        if count > _ADVISORIES_SHOWN:
            the_rest = f"and {count - _ADVISORIES_SHOWN} more. Run check --all."
            warnings.append(as_warning(replace(with_the_code[-1], message=the_rest)))
    return warnings
