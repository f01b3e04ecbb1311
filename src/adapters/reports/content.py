"""What the Ex-date report says, as plain tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ...domain.arithmetic import Exact, to_places
from ...domain.contracts import parse
from ...results import ActionRecord, Adjustment, Replay

_DUES = "account member clearing_member variation cash correction due payable"


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


def verdict(replay: Replay) -> str:
    differs = f"The replay DIFFERS from the record in {len(replay.differences):,} places."
    if replay.damage:
        return f"The log is DAMAGED: {replay.damage}" + (
            f" {differs}" if replay.differences else ""
        )
    if not replay.ok:
        return differs
    count = f"Findings for the day: {len(replay.findings)}."
    if not replay.passed:
        return f"NOT PASSED: an action is due and is not applied. {count}"
    compared = f"{replay.compared:,}" if replay.compared else "its"
    agrees = f"The replay agrees with all {compared} recorded movements."
    if not (replay.adjustments or replay.compared):
        agrees = "No action is applied for this Ex-date, and no adjustment stands."
    if paid := replay.payment:
        dues = f"The {len(paid.dues):,} dues agree with those fixed in commit {paid.commit}."
        agrees = f"{agrees} {dues}" if replay.actions or replay.compared else dues
    return f"{agrees} {count}" if replay.findings else agrees


def checked(replay: Replay) -> str | None:
    if not replay.checked_from:
        return None
    chain = f"Checked the chain from commit {replay.checked_from} to {replay.commit}"
    alone = ", ".join(map(str, replay.checked_alone))
    said = f"{chain}, and these against their own seals: {alone}." if alone else f"{chain}."
    taken = " Variation and cash are worked out again. Corrections and the carry are as recorded."
    return said + taken * bool(replay.payment)


def tables(replay: Replay) -> list[Section]:
    summary = [
        ("Ex-date", replay.ex_date),
        ("Replay", verdict(replay)),
        ("Known at commit", replay.commit),
        ("Head hash (SHA-256)", "not confirmed" if replay.damage else replay.hash),
        ("Evidence", checked(replay)),
    ]
    steps = [(record.id, step) for record in replay.actions for step in record.history]
    totals = [(a.id, t) for a in replay.adjustments for t in a.totals]
    shares = ((a.id, share) for a in replay.adjustments for share in a.shares())
    strikes = {
        (id, parse(t.contract).strike, parse(t.new_contract).strike): None
        for id, t in totals
        if t.new_contract and parse(t.contract).strike
    }
    terms = [row for record in replay.actions for row in terms_of(record)]
    working = [row for adjustment in replay.adjustments for row in working_of(adjustment)]
    return [
        Section("Summary", ("Item", "Value"), summary),
        _of("Findings", "code message", replay.findings),
        _of("Differences", "reference recorded recomputed", replay.differences),
        Section("Terms", ("Action", "Term", "Value"), terms),
        Section("Working", ("Action", "Figure", "Value"), working),
        _by_action("Steps", "step commit time actor reason close fx factor", steps),
        Section("Strike map", ("Action", "Old strike", "New strike"), sorted(strikes)),
        _by_action(
            "Totals",
            "contract new_contract long_before short_before long_after short_after"
            + (" size_before size_after" if any(t.size_after for _, t in totals) else ""),
            totals,
        ),
        *([_of("Dues", _DUES, replay.payment.dues)] if replay.payment else []),
        _of("Expiries", "contract price long short", replay.expiries),
        _of(
            "Later restatements",
            "commit actor reason reference account contract cause movement date price time",
            replay.restatements,
        ),
        _by_action(
            "Accounts",
            "account member contract new_contract before exact after rounding source",
            shares,
        ),
    ]


def _headings(fields: str) -> list[str]:
    return ["FX" if f == "fx" else f.replace("_", " ").capitalize() for f in fields.split()]


def _of(title: str, fields: str, items: Iterable[object]) -> Section:
    names = fields.split()
    return Section(title, _headings(fields), [[getattr(item, n) for n in names] for item in items])


def _by_action(title: str, fields: str, items: Iterable[tuple[str, object]]) -> Section:
    names = fields.split()
    rows = [[id, *(getattr(item, n) for n in names)] for id, item in items]
    return Section(title, ["Action", *_headings(fields)], rows)


def terms_of(record: ActionRecord) -> Iterator[tuple[str, str, object]]:
    action, stored = record.action, record.action.to_terms()
    terms: dict[str, object] = {"status": record.status, "kind": action.kind}
    terms |= {
        key: getattr(action, key) for key in ("underlying", "ldt", "ex_date", *action.own_terms())
    }
    terms |= {"method": action.method} if action.method != "quantity" else {}
    terms["decimal places"] = ", ".join(f"{key} {n}" for key, n in stored["rounding"].items())
    terms |= {f"strike {old:f}, as published": new for old, new in action.strikes.items()}
    if action.document and action.document.sha256:
        terms |= {"source file": action.document.name, "source SHA-256": action.document.sha256}
    return ((action.id, key, value) for key, value in terms.items())


def working_of(a: Adjustment) -> Iterator[tuple[str, str, object]]:
    figures = {
        "Close on LDT": _in_cents(a.close),
        "Exchange rate on LDT": a.fx,
        "Spot price": _in_cents(a.spot),
        "Adjusted price": _in_cents(a.adjusted),
        "Position factor": a.factor,
        "Strike factor": a.strike_factor,
        "Allocation": a.allocation,
    }
    if (a.computed_factor, a.computed_strike_factor) != (a.factor, a.strike_factor):
        figures["Position factor as computed"] = a.computed_factor
        figures["Strike factor as computed"] = a.computed_strike_factor
    return ((a.id, label, value) for label, value in figures.items() if value is not None)


def _in_cents(price: Decimal | Exact | None) -> object:
    """To two places, as notices print prices, where that loses nothing."""
    cents = price and to_places(Fraction(price), 2)
    return cents if cents == price else price
