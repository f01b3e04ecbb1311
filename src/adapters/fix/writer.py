"""Writes PositionReports, as FIXML or as FIX 5.0 SP2 tag=value.

Each report is built once as fields, and then written in either form, so both say the same.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from ...domain import contracts
from ...domain.errors import ExdateError
from ...results import PositionReport
from ..files.output_files import replacing
from . import tags
from .framing import encode_message
from .message import POSITION_REPORT
from .positions import END_OF_DAY_QTY, NO_POSITIONS_FOUND

# Values of PartyRole.
_EXECUTING_FIRM = "1"
_CLEARING_FIRM = "4"
_CUSTOMER_ACCOUNT = "24"

_PROPRIETARY = "D"  # A value of PartyIDSource.
_POSITIONS = "0"  # A value of PosReqType.
_VALID_REQUEST = "0"  # A value of PosReqResult.
_FINAL_PRICE = "1"  # A value of SettlPriceType.
_START_OF_DAY_QTY = "SOD"  # A value of PosType.
_FIX_50_SP2 = "9"  # A value of ApplVerID.


class PositionReportBatch(NamedTuple):
    """The positions of one business day, as they were known at a commit."""

    day: date
    commit: int
    time: datetime  # The commit's, so that the same question gives the same file.
    currency: str
    rows: Sequence[PositionReport]


class _Field(NamedTuple):
    tag: str
    fixml_attribute: str
    value: object


class _ReportFields(NamedTuple):
    """The fields of one PositionReport, in the order of the standard's dictionary."""

    heading: list[_Field]
    parties: list[list[_Field]]
    account: list[_Field]
    instrument: list[_Field]
    prices: list[_Field]
    quantities: list[list[_Field]]


def writer_for(path: Path) -> Callable[[PositionReportBatch], None]:
    """Return a function that writes a batch to `path`, in the form that its suffix names."""
    encode = {".xml": _as_fixml, ".fix": _as_tag_value}.get(path.suffix.lower())
    if encode is None:
        raise ExdateError(
            f"{path}: a position report's name must end in .xml or .fix.", "invalid_argument"
        )

    def write(batch: PositionReportBatch) -> None:
        with replacing(path) as draft, draft.open("wb") as file:
            file.writelines(encode(batch))

    return write


def _reports(batch: PositionReportBatch) -> Iterator[_ReportFields]:
    for report_number, row in enumerate(batch.rows, 1):
        yield _ReportFields(
            heading=_heading(batch, report_number, _VALID_REQUEST),
            parties=_parties(row),
            account=[_Field(tags.ACCOUNT, "Acct", row.account)],
            instrument=_instrument(row.contract),
            prices=_prices(row, batch.currency),
            quantities=_quantities(row),
        )


def _report_of_no_positions(batch: PositionReportBatch) -> _ReportFields:
    heading = _heading(batch, 0, NO_POSITIONS_FOUND)
    return _ReportFields(heading, parties=[], account=[], instrument=[], prices=[], quantities=[])


def _heading(batch: PositionReportBatch, report_number: int, request_result: str) -> list[_Field]:
    return [
        _Field(
            tags.POS_MAINT_RPT_ID, "RptID", f"{batch.day:%Y%m%d}-{batch.commit}-{report_number}"
        ),
        _Field(tags.POS_REQ_TYPE, "ReqTyp", _POSITIONS),
        _Field(tags.TOTAL_NUM_POS_REPORTS, "TotRpts", len(batch.rows)),
        _Field(tags.POS_REQ_RESULT, "Rslt", request_result),
        _Field(tags.CLEARING_BUSINESS_DATE, "BizDt", batch.day),
        _Field(tags.SETTL_SESS_ID, "SetSesID", "EOD"),
    ]


def _parties(row: PositionReport) -> list[list[_Field]]:
    name_by_role = {
        _EXECUTING_FIRM: row.member,
        _CLEARING_FIRM: row.clearing_member,
        _CUSTOMER_ACCOUNT: row.account,
    }
    return [
        [
            _Field(tags.PARTY_ID, "ID", name),
            _Field(tags.PARTY_ID_SOURCE, "Src", _PROPRIETARY),
            _Field(tags.PARTY_ROLE, "R", role),
        ]
        for role, name in name_by_role.items()
        if name
    ]


def _prices(row: PositionReport, currency: str) -> list[_Field]:
    fields = [_Field(tags.CURRENCY, "Ccy", currency)]
    if row.price is not None:
        fields.append(_Field(tags.SETTL_PRICE, "SetPx", f"{row.price:f}"))
        fields.append(_Field(tags.SETTL_PRICE_TYPE, "SetPxTyp", _FINAL_PRICE))
    return fields


def _instrument(code: str) -> list[_Field]:
    contract = contracts.parse(code)
    words_after_underlying = code.split()[2:]
    security_type = "CFD" if "CFD" in words_after_underlying else "FUT"
    strike = put_or_call = settl_method = None
    if contract.strike:
        security_type = "OPT"
        strike = f"{contract.strike:f}"
        put_or_call = "1" if contract.is_call else "0"
    if "PHY" in words_after_underlying:
        settl_method = "P"
    elif "CSH" in words_after_underlying:
        settl_method = "C"
    fields = [
        _Field(tags.SYMBOL, "Sym", contract.underlying),
        _Field(tags.SECURITY_TYPE, "SecTyp", security_type),
        _Field(tags.MATURITY_DATE, "MatDt", contract.expiry),
        _Field(tags.STRIKE_PRICE, "StrkPx", strike),
        _Field(tags.SETTL_METHOD, "SettlMeth", settl_method),
        _Field(tags.PUT_OR_CALL, "PutCall", put_or_call),
        _Field(tags.SECURITY_DESC, "Desc", code),
    ]
    return [field for field in fields if field.value is not None]


def _quantities(row: PositionReport) -> list[list[_Field]]:
    """Return the opening position, each cause of a change in it, and the closing position.

    Each cause gives its change to the long side and to the short side, so both sides add up.
    Selling 130 from a long position of 100 is a long of -100 and a short of 30.
    """
    change_by_pos_type = {
        "CAA": row.corporate_actions,
        "TQ": row.trades,
        "TRF": row.transfers,
        "EX": row.exercised,
        "AS": row.assigned,
        "TX": row.from_exercises,  # The futures that exercised options opened.
        "TA": row.from_assignments,  # The futures that assigned options opened.
        "EXP": row.expired,
    }
    quantities = [_quantity(_START_OF_DAY_QTY, 0, row.opening)]
    position = row.opening
    for pos_type, change in change_by_pos_type.items():
        if change:
            quantities.append(_quantity(pos_type, position, position + change))
            position += change
    quantities.append(_quantity(END_OF_DAY_QTY, 0, row.closing))
    return quantities


def _quantity(pos_type: str, net_before: int, net_after: int) -> list[_Field]:
    """Return the change in the long and short sides. From a `net_before` of 0, it is a position."""
    long_change = max(net_after, 0) - max(net_before, 0)
    short_change = max(-net_after, 0) - max(-net_before, 0)
    return [
        _Field(tags.POS_TYPE, "Typ", pos_type),
        _Field(tags.LONG_QTY, "Long", long_change),
        _Field(tags.SHORT_QTY, "Short", short_change),
    ]


def _as_fixml(batch: PositionReportBatch) -> Iterator[bytes]:
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<FIXML xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2" v="FIX.5.0SP2">\n'
        f'<Batch TotMsg="{len(batch.rows)}">\n'
    ).encode()
    for report in _reports(batch):
        elements = [
            f"<PosRpt{_attributes(report.heading + report.account + report.prices)}>",
            *(f"<Pty{_attributes(party)}/>" for party in report.parties),
            f"<Instrmt{_attributes(report.instrument)}/>",
            *(f"<Qty{_attributes(quantity)}/>" for quantity in report.quantities),
            "</PosRpt>\n",
        ]
        yield "".join(elements).encode()
    yield b"</Batch>\n</FIXML>\n"


def _attributes(fields: list[_Field]) -> str:
    return "".join(f" {field.fixml_attribute}={quoteattr(str(field.value))}" for field in fields)


def _as_tag_value(batch: PositionReportBatch) -> Iterator[bytes]:
    """Yield a message on each line. With no positions, yield one report that says so."""
    sending_time = f"{batch.time:%Y%m%d-%H:%M:%S}"
    reports = _reports(batch) if batch.rows else iter([_report_of_no_positions(batch)])
    for sequence_number, report in enumerate(reports, 1):
        fields: list[tuple[str, object]] = [
            (tags.MSG_TYPE, POSITION_REPORT),
            (tags.APPL_VER_ID, _FIX_50_SP2),
            (tags.SENDER_COMP_ID, "EXDATE"),
            (tags.TARGET_COMP_ID, "ANY"),
            (tags.MSG_SEQ_NUM, sequence_number),
            (tags.SENDING_TIME, sending_time),
        ]
        body = [
            *report.heading,
            *_repeating_group(tags.NO_PARTY_IDS, report.parties),
            *report.account,
            *report.instrument,
            *report.prices,
            *_repeating_group(tags.NO_POSITIONS, report.quantities),
        ]
        for tag, _, value in body:
            fields.append((tag, f"{value:%Y%m%d}" if isinstance(value, date) else value))
        yield encode_message(fields) + b"\n"


def _repeating_group(count_tag: str, entries: list[list[_Field]]) -> list[_Field]:
    if not entries:
        return []
    count = _Field(count_tag, "", len(entries))  # FIXML has no counts.
    return [count, *(field for entry in entries for field in entry)]
