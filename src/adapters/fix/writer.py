"""Writing PositionReports, as FIXML or as FIX 5.0 SP2 tag=value. Both say the same."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from ...domain.contracts import parse
from ...domain.errors import ExdateError
from ...results import PositionReport
from ..files.output import replacing
from .positions import NO_POSITIONS
from .tagvalue import framed

_MEMBER, _CLEARING_MEMBER, _ACCOUNT, _PROPRIETARY = "1", "4", "24", "D"


class Field(NamedTuple):
    tag: str
    attribute: str
    value: object


class Report(NamedTuple):
    """In the order of the standard's dictionary."""

    heading: list[Field]
    parties: list[list[Field]]
    account: list[Field]
    instrument: list[Field]
    prices: list[Field]
    quantities: list[list[Field]]


class PositionReportBatch(NamedTuple):
    day: date
    commit: int
    time: datetime  # The commit's, so that the same question gives the same file.
    currency: str
    rows: Sequence[PositionReport]


def writer_for(path: Path) -> Callable[[PositionReportBatch], None]:
    if (form := {".xml": _fixml, ".fix": _tag_value}.get(path.suffix.lower())) is None:
        raise ExdateError(
            f"{path}: a position report's name must end in .xml or .fix.", "invalid_argument"
        )

    def write(batch: PositionReportBatch) -> None:
        with replacing(path) as draft, draft.open("wb") as file:
            file.writelines(form(batch))

    return write


def _reports(batch: PositionReportBatch) -> Iterator[Report]:
    def heading(number: int, result: str) -> list[Field]:
        return [
            Field("721", "RptID", f"{batch.day:%Y%m%d}-{batch.commit}-{number}"),
            Field("724", "ReqTyp", "0"),
            Field("727", "TotRpts", len(batch.rows)),
            Field("728", "Rslt", result),
            Field("715", "BizDt", batch.day),
            Field("716", "SetSesID", "EOD"),
        ]

    for number, row in enumerate(batch.rows, 1):
        roles = (
            (row.member, _MEMBER),
            (row.clearing_member, _CLEARING_MEMBER),
            (row.account, _ACCOUNT),
        )
        parties = [
            [Field("448", "ID", name), Field("447", "Src", _PROPRIETARY), Field("452", "R", role)]
            for name, role in roles
            if name
        ]
        prices = [Field("15", "Ccy", batch.currency)]
        if row.price is not None:
            prices += [Field("730", "SetPx", f"{row.price:f}"), Field("731", "SetPxTyp", "1")]
        account = [Field("1", "Acct", row.account)]
        yield Report(
            heading(number, "0"),
            parties,
            account,
            _instrument(row.contract),
            prices,
            list(_quantities(row)),
        )
    if not batch.rows:
        yield Report(heading(0, NO_POSITIONS), [], [], [], [], [])


def _instrument(code: str) -> list[Field]:
    contract, words = parse(code), code.split()[2:]
    strike, kind = contract.strike, "CFD" if "CFD" in words else "FUT"
    fields = [
        Field("55", "Sym", contract.underlying),
        Field("167", "SecTyp", "OPT" if strike else kind),
        Field("541", "MatDt", contract.expiry),
        Field("202", "StrkPx", strike and f"{strike:f}"),
        Field("1193", "SettlMeth", "P" if "PHY" in words else "C" if "CSH" in words else None),
        Field("201", "PutCall", strike and int(contract.is_call)),
        Field("107", "Desc", code),
    ]
    return [field for field in fields if field.value is not None]


def _quantities(row: PositionReport) -> Iterator[list[Field]]:
    """Each step gives its change to the long and to the short side, so both sides add up."""
    steps = {
        "SOD": row.opening,
        "CAA": row.corporate_actions,
        "TQ": row.trades,
        "TRF": row.transfers,
        "EX": row.exercised,
        "AS": row.assigned,
        "TX": row.from_exercises,
        "TA": row.from_assignments,
        "EXP": row.expired,
    }
    held = 0
    for kind, step in steps.items():
        if step or kind == "SOD":
            yield _quantity(kind, held, held + step)
        held += step
    yield _quantity("FIN", 0, row.closing)


def _quantity(kind: str, before: int, after: int) -> list[Field]:
    long, short = max(after, 0) - max(before, 0), max(-after, 0) - max(-before, 0)
    return [Field("703", "Typ", kind), Field("704", "Long", long), Field("705", "Short", short)]


def _fixml(batch: PositionReportBatch) -> Iterator[bytes]:
    def element(name: str, fields: list[Field], end: str = "/>") -> str:
        attributes = "".join(
            f" {field.attribute}={quoteattr(str(field.value))}" for field in fields
        )
        return f"<{name}{attributes}{end}"

    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<FIXML xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2" v="FIX.5.0SP2">\n'
        f'<Batch TotMsg="{len(batch.rows)}">\n'
    ).encode()
    for report in _reports(batch) if batch.rows else ():
        parts = [
            element("PosRpt", report.heading + report.account + report.prices, ">"),
            *(element("Pty", party) for party in report.parties),
            element("Instrmt", report.instrument),
            *(element("Qty", quantity) for quantity in report.quantities),
        ]
        yield f"{''.join(parts)}</PosRpt>\n".encode()
    yield b"</Batch>\n</FIXML>\n"


def _tag_value(batch: PositionReportBatch) -> Iterator[bytes]:
    def group(count: str, entries: list[list[Field]]) -> list[Field]:
        fields = [field for entry in entries for field in entry]
        return [Field(count, "", len(entries)), *fields] if entries else []

    sent = f"{batch.time:%Y%m%d-%H:%M:%S}"
    for number, report in enumerate(_reports(batch), 1):
        header = {"35": "AP", "1128": "9", "49": "EXDATE", "56": "ANY", "34": number, "52": sent}
        body = [
            *report.heading,
            *group("453", report.parties),
            *report.account,
            *report.instrument,
            *report.prices,
            *group("702", report.quantities),
        ]
        pairs = ((tag, f"{v:%Y%m%d}" if isinstance(v, date) else v) for tag, _, v in body)
        yield framed([*header.items(), *pairs]) + b"\n"
