"""Parses a FIXML document into `Message`s, a block at a time.

Real files often fail the schema and have no namespace. So nothing is validated against the schema,
and an element is known by its local name alone.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat

from ...domain.errors import ExdateError, quoted
from . import tags
from .message import (
    MAX_MESSAGE_BYTES,
    POSITION_REPORT,
    SMALL_MESSAGE_BYTES,
    TRADE_CAPTURE_REPORT,
    Fields,
    Message,
    Side,
    malformed,
    qualifier,
    refuse_if_oversized,
    too_long,
)

MAX_DEPTH = 32
_DEEPEST_READ = 3  # As in TrdCaptRpt/RptSide/Pty.
_END_OF_DOCUMENT = b""

_MSG_TYPE_BY_ELEMENT = {"TrdCaptRpt": TRADE_CAPTURE_REPORT, "PosRpt": POSITION_REPORT}
_ENVELOPE_ELEMENTS = ("FIXML", "Batch")
# A trade's attributes may come from these: a side, its order, and a regulatory timestamp.
_ELEMENTS_KEPT_AS_SENT = ("RptSide", "TrdRptOrdDetl", "TrdRegTS")

# For each element, the tag of each attribute that is read. Some have two spellings in real files.
_REPORT_TAGS = {
    TRADE_CAPTURE_REPORT: {
        "RptID": tags.TRADE_REPORT_ID,
        "RptRefID": tags.TRADE_REPORT_REF_ID,
        "TrdID": tags.TRADE_ID,
        "OrigTrdID": tags.ORIG_TRADE_ID,
        "TransTyp": tags.TRADE_REPORT_TRANS_TYPE,
        "RptTyp": tags.TRADE_REPORT_TYPE,
        "TrdRptStat": tags.TRD_RPT_STATUS,
        "ExecTyp": tags.EXEC_TYPE,
        "MLegRptTyp": tags.MULTI_LEG_REPORTING_TYPE,
        "MLEGRptTyp": tags.MULTI_LEG_REPORTING_TYPE,
        "LastQty": tags.LAST_QTY,
        "LastPx": tags.LAST_PX,
        "TrdDt": tags.TRADE_DATE,
        "Ccy": tags.CURRENCY,
        "PxTyp": tags.PRICE_TYPE,
        "QtyTyp": tags.QTY_TYPE,
        "ExecID": tags.EXEC_ID,
        "MtchID": tags.TRD_MATCH_ID,
        "ReversalInd": tags.REVERSAL_INDICATOR,
    },
    POSITION_REPORT: {
        "RptID": tags.POS_MAINT_RPT_ID,
        "BizDt": tags.CLEARING_BUSINESS_DATE,
        "Acct": tags.ACCOUNT,
        "Rslt": tags.POS_REQ_RESULT,
    },
}
_INSTRUMENT_TAGS = {
    "Sym": tags.SYMBOL,
    "ID": tags.SECURITY_ID,
    "Src": tags.SECURITY_ID_SOURCE,
    "IDSrc": tags.SECURITY_ID_SOURCE,
    "Desc": tags.SECURITY_DESC,
    "SecTyp": tags.SECURITY_TYPE,
    "CFI": tags.CFI_CODE,
    "MatDt": tags.MATURITY_DATE,
    "Mat": tags.MATURITY_DATE,
    "StrkPx": tags.STRIKE_PRICE,
    "Strk": tags.STRIKE_PRICE,
    "StrkMult": tags.STRIKE_MULTIPLIER,
    "PutCall": tags.PUT_OR_CALL,
    "StrkCcy": tags.STRIKE_CURRENCY,
    "SettlMeth": tags.SETTL_METHOD,
    "PxQteCcy": tags.PRICE_QUOTE_CURRENCY,
    "Sfx": tags.SYMBOL_SFX,
    "SubTyp": tags.SECURITY_SUB_TYPE,
}
_HEADER_TAGS = {"PosDup": tags.POSS_DUP_FLAG, "PosRsnd": tags.POSS_RESEND}
_SIDE_TAGS = {
    "Side": tags.SIDE,
    "Acct": tags.ACCOUNT,
    "SideQty": tags.SIDE_LAST_QTY,
    "Ccy": tags.CURRENCY,
}
_PARTY_TAGS = {
    "ID": tags.PARTY_ID,
    "Src": tags.PARTY_ID_SOURCE,
    "IDSrc": tags.PARTY_ID_SOURCE,
    "R": tags.PARTY_ROLE,
}
_QUANTITY_TAGS = {"Typ": tags.POS_TYPE, "Long": tags.LONG_QTY, "Short": tags.SHORT_QTY}
_TRADE_LEG_TAGS = {"LastPx": tags.LAST_PX, "LastQty": tags.LAST_QTY, "Qty": tags.LEG_QTY}
_LEG_INSTRUMENT_TAGS = {
    **_INSTRUMENT_TAGS,
    "Side": tags.LEG_SIDE,
    "Ccy": tags.CURRENCY,
    "RatioQty": tags.LEG_RATIO_QTY,
}

_INSTRUMENT_QUALIFIER_TAGS = {
    "StrkValu": tags.STRIKE_VALUE,
    "Mult": tags.CONTRACT_MULTIPLIER,
    "Cmult": tags.CONTRACT_MULTIPLIER,
    "UOM": tags.UNIT_OF_MEASURE,
    "StrkUOM": tags.STRIKE_UNIT_OF_MEASURE,
    "PxUOM": tags.PRICE_UNIT_OF_MEASURE,
    "PxUOMQty": tags.PRICE_UNIT_OF_MEASURE_QTY,
    "PxQteMeth": tags.PRICE_QUOTE_METHOD,
    "OptAt": tags.OPT_ATTRIBUTE,
    "OptA": tags.OPT_ATTRIBUTE,
    "StrkPxDtrmnMeth": tags.STRIKE_PRICE_DETERMINATION_METHOD,
    "OptPayoutTyp": tags.OPT_PAYOUT_TYPE,
}
# The attributes that are qualifiers, by the path of their element from the message's own.
_QUALIFIER_TAGS_BY_PATH: dict[tuple[str, ...], dict[str, str]] = {
    ("TrdCaptRpt",): {
        "TrdTyp": tags.TRD_TYPE,
        "TrdTyp2": tags.SECONDARY_TRD_TYPE,
        "TrdTyp3": tags.TERTIARY_TRD_TYPE,
        "TrdSubTyp": tags.TRD_SUB_TYPE,
        "MtchStat": tags.MATCH_STATUS,
        "Clrd": tags.CLEARED_INDICATOR,
        "RiskLmtChkStat": tags.RISK_LIMIT_CHECK_STATUS,
        "RejRsn": tags.TRADE_REPORT_REJECT_REASON,
        "TrdContntn": tags.TRADE_CONTINUATION,
        "HistrclRpt": tags.HISTORICAL_REPORT_INDICATOR,
        "OfstInst": tags.OFFSET_INSTRUCTION,
    },
    ("TrdCaptRpt", "Instrmt"): _INSTRUMENT_QUALIFIER_TAGS,
    ("TrdCaptRpt", "TrdPxConds"): {"TrdPxCond": tags.TRADE_PRICE_CONDITION},
    ("TrdCaptRpt", "RptSide"): {
        "TrdSubTyp": tags.TRD_SUB_TYPE,
        "RiskLmtChkStat": tags.RISK_LIMIT_CHECK_STATUS,
        "ClrTrdPxType": tags.SIDE_CLEARING_TRADE_PRICE_TYPE,
    },
    ("TrdCaptRpt", "TrdLeg"): {"PxTyp": tags.PRICE_TYPE, "QtyTyp": tags.QTY_TYPE},
    ("TrdCaptRpt", "TrdLeg", "Leg"): _INSTRUMENT_QUALIFIER_TAGS,
    ("PosRpt",): {
        "ReqTyp": tags.POS_REQ_TYPE,
        "Actn": tags.POS_REPORT_ACTION,
        "MtchStat": tags.MATCH_STATUS,
        "Clrd": tags.CLEARED_INDICATOR,
        "TrdContntn": tags.TRADE_CONTINUATION,
    },
    ("PosRpt", "Instrmt"): _INSTRUMENT_QUALIFIER_TAGS,
    ("PosRpt", "Qty"): {"Stat": tags.POS_QTY_STATUS, "UOM": tags.POS_QTY_UNIT_OF_MEASURE},
}
# Most elements have none of these, and are spared the search by their path.
_QUALIFIER_ATTRIBUTES = frozenset(chain.from_iterable(_QUALIFIER_TAGS_BY_PATH.values()))


def parse_document(blocks: Iterable[bytes], encoding: str | None = None) -> Iterator[Message]:
    """Yield the document's messages. `encoding` takes precedence over the one that it declares.

    The messages before a fault are yielded first, so that the caller can number the faulty one.
    """
    parser = _FixmlParser(encoding)
    bytes_fed = 0
    for block in chain(filter(None, blocks), [_END_OF_DOCUMENT]):
        bytes_fed += len(block)
        try:
            parser.feed(block)
        except ExdateError:
            yield from parser.take_messages()
            raise
        yield from parser.take_messages()
        parser.refuse_long_message(bytes_fed)


class _Envelope(NamedTuple):
    """An open FIXML or Batch element."""

    stated_count: str | None  # Its TotMsg attribute.
    messages_before: int


class _FixmlParser:
    """Builds messages as expat reports the start and the end of each element."""

    def __init__(self, encoding: str | None) -> None:
        self._expat = expat.ParserCreate(encoding)
        self._expat.StartDoctypeDeclHandler = self._refuse_doctype
        self._expat.StartElementHandler = self._start_element
        self._expat.EndElementHandler = self._end_element
        self._envelopes: list[_Envelope] = []
        self._open_message: Message | None = None
        self._path: list[str] = []  # The open elements, from the message's own inwards.
        self._sent_tags: list[str] = []  # The open message's. See `Message`.
        self._sent_texts: list[str] = []
        self._finished_messages: list[Message] = []
        self._message_count = 0
        self._last_message_end = 0  # An offset in bytes.

    def feed(self, block: bytes) -> None:
        try:
            self._expat.Parse(block, block == _END_OF_DOCUMENT)
        except (expat.ExpatError, LookupError, ValueError) as error:  # Or an unusable encoding.
            raise malformed(f"the XML is malformed or cut short: {error}.") from None

    def take_messages(self) -> list[Message]:
        """Return the messages that were finished since the last call."""
        messages = self._finished_messages
        self._finished_messages = []
        return messages

    def refuse_long_message(self, byte_offset: int) -> None:
        if byte_offset - self._last_message_end > MAX_MESSAGE_BYTES:
            raise too_long()

    def _refuse_doctype(self, *_: object) -> None:
        """A DOCTYPE could define entities that expand without limit."""
        raise malformed("FIXML with a DOCTYPE is not read. Take it out.")

    def _start_element(self, qualified_name: str, attributes: dict[str, str]) -> None:
        name = qualified_name.rpartition(":")[2]
        path = self._path
        if len(path) + len(self._envelopes) >= MAX_DEPTH:
            raise ExdateError(
                f"it is nested deeper than the limit of {MAX_DEPTH}.", "limit_exceeded"
            )
        if self._open_message:
            path.append(name)
            if name in _MSG_TYPE_BY_ELEMENT:
                raise malformed(f"a {name} lies inside a {quoted(path[0])}.")
            if len(path) <= _DEEPEST_READ and self._open_message.msg_type in _REPORT_TAGS:
                _read_component(self._open_message, path[1:], attributes)
                if not _QUALIFIER_ATTRIBUTES.isdisjoint(attributes):
                    _read_qualifiers(self._open_message, path, attributes)
                if name in _ELEMENTS_KEPT_AS_SENT:
                    self._keep_as_sent(name, attributes)
        elif name in _ENVELOPE_ELEMENTS:
            self._envelopes.append(_Envelope(attributes.get("TotMsg"), self._message_count))
        else:
            path.append(name)
            msg_type = _MSG_TYPE_BY_ELEMENT.get(name, f"<{name[:40]}>")
            self._sent_tags = list(attributes)
            self._sent_texts = list(attributes.values())
            self._open_message = Message(
                msg_type, sent_tags=self._sent_tags, sent_texts=self._sent_texts
            )
            _fill(self._open_message.fields, _REPORT_TAGS.get(msg_type, {}), attributes)
            if not _QUALIFIER_ATTRIBUTES.isdisjoint(attributes):
                _read_qualifiers(self._open_message, path, attributes)

    def _keep_as_sent(self, name: str, attributes: Mapping[str, str]) -> None:
        """Add an element within the report to its `sent_tags` and `sent_texts`."""
        if name == "TrdRegTS":
            self._sent_tags += tags.TRD_REG_TIMESTAMP, tags.TRD_REG_TIMESTAMP_TYPE
            self._sent_texts += attributes.get("TS", ""), attributes.get("Typ", "")
            return
        if self._path[1:] == ["RptSide"]:
            self._sent_tags.append(tags.SIDE)
            self._sent_texts.append(attributes.get("Side", ""))
        self._sent_tags += attributes
        self._sent_texts += attributes.values()

    def _end_element(self, _: str) -> None:
        if not self._open_message:
            self._check_message_count(self._envelopes.pop())
            return
        name = self._path.pop()
        if self._path:  # The message goes on.
            return
        self.refuse_long_message(self._expat.CurrentByteIndex)
        if self._expat.CurrentByteIndex - self._last_message_end >= SMALL_MESSAGE_BYTES:
            refuse_if_oversized(self._open_message)
        if name != "Hdr":  # A batch's own header is not a message.
            self._finished_messages.append(self._open_message)
            self._message_count += 1
        self._open_message = None
        self._last_message_end = self._expat.CurrentByteIndex

    def _check_message_count(self, envelope: _Envelope) -> None:
        if envelope.stated_count is None:
            return
        count = self._message_count - envelope.messages_before
        # They are compared as text, because TotMsg may not be a number at all.
        if envelope.stated_count.strip().lstrip("0") != str(count).lstrip("0"):
            raise malformed(
                f"its batch has {count} messages, but TotMsg says {quoted(envelope.stated_count)}."
            )


def _read_component(message: Message, path: list[str], attributes: Mapping[str, str]) -> None:
    """Add an element's attributes to the report. `path` leads from the report to the element."""
    match path:
        case ["RptSide", "Pty"]:
            message.sides[-1].parties.append(_fill({}, _PARTY_TAGS, attributes))
        case ["Instrmt"]:
            _fill(message.fields, _INSTRUMENT_TAGS, attributes)
        case ["RptSide"]:
            message.sides.append(Side(_fill({}, _SIDE_TAGS, attributes), []))
        case ["Pty"]:
            message.parties.append(_fill({}, _PARTY_TAGS, attributes))
        case ["Qty"]:
            message.quantities.append(_fill({}, _QUANTITY_TAGS, attributes))
        case ["TrdLeg"]:
            message.legs.append(_fill({}, _TRADE_LEG_TAGS, attributes))
        case ["TrdLeg", "Leg"]:
            _fill(message.legs[-1], _LEG_INSTRUMENT_TAGS, attributes)
        case ["Undly"] if "Sym" in attributes:
            message.fields.setdefault(tags.UNDERLYING_SYMBOL, attributes["Sym"])
        case ["Hdr"]:
            _fill(message.fields, _HEADER_TAGS, attributes)


def _read_qualifiers(message: Message, path: list[str], attributes: Mapping[str, str]) -> None:
    """Add an element's qualifiers to the report. `path` starts with the report's own element."""
    tag_by_attribute = _QUALIFIER_TAGS_BY_PATH.get(tuple(path), {})
    for attribute, text in attributes.items():
        if attribute in tag_by_attribute:
            message.qualifiers.append(qualifier(tag_by_attribute[attribute], text))


def _fill(
    fields: Fields, tag_by_attribute: Mapping[str, str], attributes: Mapping[str, str]
) -> Fields:
    """Copy the attributes that have a tag into `fields`, and return `fields`."""
    for attribute, text in attributes.items():
        tag = tag_by_attribute.get(attribute)
        if tag and fields.setdefault(tag, text) != text:
            raise malformed(f"{tags.label(tag)} is given twice.")
    return fields
