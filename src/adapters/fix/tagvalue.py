"""Parses one tag=value message, which `framing` has found, into a `Message`.

Tag=value has no brackets. A repeating group is a field that counts its entries, followed by the
entries, each of which opens with the same tag. So "552=2|54=1|1=A|54=2|1=B" is two sides.

No refusal repeats what a message holds, because a Logon may have a password.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import compress, zip_longest

from ...domain.errors import ExdateError
from . import tags
from .framing import SOH
from .message import (
    POSITION_REPORT,
    SMALL_MESSAGE_BYTES,
    TRADE_CAPTURE_REPORT,
    Fields,
    Message,
    Side,
    malformed,
    qualifier,
    refuse_if_oversized,
)

_MSG_TYPE_FIELD = re.compile(r"35=\w{1,3}", re.ASCII)
_FIELDS_BEFORE_BODY = 3  # BeginString, BodyLength and MsgType.
_LONGEST_CACHED_FRAME = 8_000  # In bytes. The tags of a few hundred huge ones would fill memory.

# A data field, such as EncodedText (355), may hold SOH. So it follows a field that gives its
# length, such as EncodedTextLen (354). Most have the tag after their length's.
_LENGTH_TAGS_JUST_BEFORE_DATA = """
    90 95 212 348 350 352 354 356 358 360 362 364 445 618 621 1184 1277 1280 1282 1397 1401
    1403 1468 1578 1620 1664 1733 1871 1874 2072 2074 2111 2179 2287 2351 2481 2637 2651
    2665 2715 2718 2721 2797 40004 40008 40978 40980 40982 40984 40986 40988 41083 41101
    41107 41256 41320 41324 41458 41476 41482 41653 41710 41806 41811 41873 41969 42025
    42171 42451 42652 42947
"""
_DATA_TAG_BY_LENGTH_TAG = {
    **{tag: str(int(tag) + 1) for tag in _LENGTH_TAGS_JUST_BEFORE_DATA.split()},
    "93": "89",
    "1525": "1527",
    "1678": "1697",
    "2372": "2371",
    "2494": "2493",
    "2522": "2521",
    "43110": "42486",
    "43109": "42684",
    "43111": "42982",
    "2802": "2801",
    "2809": "2808",
    "2815": "2814",
}

# The groups whose counts are checked: the tag that counts each, and the tag that opens its entries.
_OPENING_TAG_BY_COUNT_TAG = {
    tags.NO_SIDES: tags.SIDE,
    tags.NO_PARTY_IDS: tags.PARTY_ID,
    tags.NO_LEGS: tags.LEG_SYMBOL,
    tags.NO_POSITIONS: tags.POS_TYPE,
    "711": tags.UNDERLYING_SYMBOL,  # NoUnderlyings
    "802": "523",  # NoPartySubIDs
    "753": "707",  # NoPosAmt
    "78": "79",  # NoAllocs
    "136": "137",  # NoMiscFees
    "454": "455",  # NoSecurityAltID
    "539": "524",  # NoNestedPartyIDs
    "576": "577",  # NoClearingInstructions
    "627": "628",  # NoHops
    "756": "757",  # NoNested2PartyIDs
    "768": "769",  # NoTrdRegTimestamps
    "1116": "1117",  # NoRootPartyIDs
    "1907": "1903",  # NoRegulatoryTradeIDs
}
_COUNT_TAG_BY_OPENING_TAG = {opening: count for count, opening in _OPENING_TAG_BY_COUNT_TAG.items()}

# A leg's fields are kept under the tags that they would have in a trade of their own.
_KEPT_TAG_BY_LEG_TAG = {
    tags.LEG_SYMBOL: tags.SYMBOL,
    "602": tags.SECURITY_ID,  # LegSecurityID
    "603": tags.SECURITY_ID_SOURCE,  # LegSecurityIDSource
    "620": tags.SECURITY_DESC,  # LegSecurityDesc
    "609": tags.SECURITY_TYPE,  # LegSecurityType
    "608": tags.CFI_CODE,  # LegCFICode
    "611": tags.MATURITY_DATE,  # LegMaturityDate
    "612": tags.STRIKE_PRICE,  # LegStrikePrice
    "2181": tags.STRIKE_MULTIPLIER,  # LegStrikeMultiplier
    "1358": tags.PUT_OR_CALL,  # LegPutOrCall
    "942": tags.STRIKE_CURRENCY,  # LegStrikeCurrency
    "2192": tags.SETTL_METHOD,  # LegSettlMethod
    "1528": tags.PRICE_QUOTE_CURRENCY,  # LegPriceQuoteCurrency
    "556": tags.CURRENCY,  # LegCurrency
    "637": tags.LAST_PX,  # LegLastPx
    "1418": tags.LAST_QTY,  # LegLastQty
    tags.LEG_QTY: tags.LEG_QTY,
    tags.LEG_SIDE: tags.LEG_SIDE,
    tags.LEG_RATIO_QTY: tags.LEG_RATIO_QTY,
}

_MESSAGE_TAGS = (
    tags.POSS_DUP_FLAG,
    tags.POSS_RESEND,
    tags.TRADE_REPORT_ID,
    tags.TRADE_REPORT_REF_ID,
    tags.TRADE_ID,
    tags.ORIG_TRADE_ID,
    tags.EXEC_ID,
    tags.TRD_MATCH_ID,
    tags.TRADE_REPORT_TRANS_TYPE,
    tags.TRADE_REPORT_TYPE,
    tags.TRD_RPT_STATUS,
    tags.EXEC_TYPE,
    tags.REVERSAL_INDICATOR,
    tags.MULTI_LEG_REPORTING_TYPE,
    tags.LAST_QTY,
    tags.LAST_PX,
    tags.TRADE_DATE,
    tags.PRICE_TYPE,
    tags.QTY_TYPE,
    tags.POS_MAINT_RPT_ID,
    tags.CLEARING_BUSINESS_DATE,
    tags.POS_REQ_RESULT,
    tags.SYMBOL,
    tags.SYMBOL_SFX,
    tags.SECURITY_ID,
    tags.SECURITY_ID_SOURCE,
    tags.SECURITY_DESC,
    tags.SECURITY_TYPE,
    tags.SECURITY_SUB_TYPE,
    tags.CFI_CODE,
    tags.MATURITY_DATE,
    tags.STRIKE_PRICE,
    tags.STRIKE_MULTIPLIER,
    tags.PUT_OR_CALL,
    tags.STRIKE_CURRENCY,
    tags.SETTL_METHOD,
    tags.PRICE_QUOTE_CURRENCY,
)
_SIDE_TAGS = (tags.SIDE, tags.ACCOUNT, tags.SIDE_LAST_QTY, tags.CURRENCY, tags.SIDE_CURRENCY)

_MESSAGE_QUALIFIER_TAGS = (
    *tags.TRADE_TYPES,
    tags.TRD_SUB_TYPE,
    tags.MATCH_STATUS,
    tags.CLEARED_INDICATOR,
    tags.RISK_LIMIT_CHECK_STATUS,
    tags.TRADE_REPORT_REJECT_REASON,
    tags.TRADE_PRICE_CONDITION,
    tags.TRADE_CONTINUATION,
    tags.HISTORICAL_REPORT_INDICATOR,
    tags.OFFSET_INSTRUCTION,
    tags.POS_QTY_STATUS,
    tags.POS_REQ_TYPE,
    tags.POS_REPORT_ACTION,
    tags.STRIKE_VALUE,
    tags.CONTRACT_MULTIPLIER,
    tags.UNIT_OF_MEASURE,
    tags.STRIKE_UNIT_OF_MEASURE,
    tags.PRICE_UNIT_OF_MEASURE,
    tags.PRICE_UNIT_OF_MEASURE_QTY,
    tags.PRICE_QUOTE_METHOD,
    tags.SIDE_CLEARING_TRADE_PRICE_TYPE,
    tags.POS_QTY_UNIT_OF_MEASURE,
    tags.OPT_ATTRIBUTE,
    tags.STRIKE_PRICE_DETERMINATION_METHOD,
    tags.OPT_PAYOUT_TYPE,
)
# A side's or a leg's qualifier is kept under the tag that the message's own would have.
_KEPT_TAG_BY_QUALIFIER_TAG = {
    **{tag: tag for tag in _MESSAGE_QUALIFIER_TAGS},
    "1008": tags.TRD_SUB_TYPE,  # SideTrdSubType
    "2344": tags.RISK_LIMIT_CHECK_STATUS,  # SideRiskLimitCheckStatus
    "686": tags.PRICE_TYPE,  # LegPriceType
    "1591": tags.QTY_TYPE,  # LegQtyType
    "2182": tags.STRIKE_VALUE,  # LegStrikeValue
    "614": tags.CONTRACT_MULTIPLIER,  # LegContractMultiplier
    "999": tags.UNIT_OF_MEASURE,  # LegUnitOfMeasure
    "2183": tags.STRIKE_UNIT_OF_MEASURE,  # LegStrikeUnitOfMeasure
    "1421": tags.PRICE_UNIT_OF_MEASURE,  # LegPriceUnitOfMeasure
    "1422": tags.PRICE_UNIT_OF_MEASURE_QTY,  # LegPriceUnitOfMeasureQty
    "2195": tags.PRICE_QUOTE_METHOD,  # LegPriceQuoteMethod
    "613": tags.OPT_ATTRIBUTE,  # LegOptAttribute
    "2186": tags.STRIKE_PRICE_DETERMINATION_METHOD,  # LegStrikePriceDeterminationMethod
    "2193": tags.OPT_PAYOUT_TYPE,  # LegOptPayoutType
}

# Every tag that is read, and the part of a message that it belongs to.
_OWNER_BY_TAG = {
    **dict.fromkeys(_MESSAGE_TAGS, "message"),
    **dict.fromkeys(_SIDE_TAGS, "side"),
    **dict.fromkeys((tags.PARTY_ID, tags.PARTY_ID_SOURCE, tags.PARTY_ROLE), "party"),
    **dict.fromkeys((tags.POS_TYPE, tags.LONG_QTY, tags.SHORT_QTY), "quantity"),
    **dict.fromkeys(_KEPT_TAG_BY_LEG_TAG, "leg"),
    **dict.fromkeys(_KEPT_TAG_BY_QUALIFIER_TAG, "qualifier"),
    tags.UNDERLYING_SYMBOL: "underlying",
}


def parse_frame(frame: str) -> Message:
    """Parse a frame from `split_frames`. Of any message but a report, only the type is read."""
    # The extra SOH lets a frame that has too few fields be split too.
    begin_string, _, msg_type_field, rest = f"{frame}{SOH}".split(SOH, _FIELDS_BEFORE_BODY)
    if not _MSG_TYPE_FIELD.fullmatch(msg_type_field):
        raise malformed("its third field is not MsgType (35).")
    message = Message(msg_type_field[3:], has_trade_ids=begin_string.startswith("8=FIXT"))
    body = rest[:-1]  # Without the extra SOH. Its last field still ends in one.
    if not body or message.msg_type not in (TRADE_CAPTURE_REPORT, POSITION_REPORT):
        return message

    body_tags, texts = _tags_and_texts(body[:-1].split(SOH))
    if len(frame) <= _LONGEST_CACHED_FRAME:
        is_count, is_read = _cached_masks(body_tags)
        _cached_check_group_counts(body_tags, tuple(compress(texts, is_count)))
    else:
        is_count, is_read = _count_and_read_masks(body_tags)
        _check_group_counts(body_tags, tuple(compress(texts, is_count)))
    if not frame.isascii():
        texts = list(map(_decoded, texts))
    _fill(message, compress(body_tags, is_read), compress(texts, is_read))
    message.sent_tags = body_tags
    message.sent_texts = texts
    if len(frame) >= SMALL_MESSAGE_BYTES:
        refuse_if_oversized(message)
    return message


def _count_and_read_masks(body_tags: tuple[str, ...]) -> tuple[list[bool], list[bool]]:
    """Return whether each field counts a group, and whether each is read."""
    is_count = [tag in _OPENING_TAG_BY_COUNT_TAG for tag in body_tags]
    is_read = [tag in _OWNER_BY_TAG for tag in body_tags]
    return is_count, is_read


def _tags_and_texts(fields: list[str]) -> tuple[tuple[str, ...], list[str]]:
    """Split each "tag=value" in two. Data fields and their lengths are left out."""
    body_tags: list[str] = []
    texts: list[str] = []
    remaining_fields = iter(fields)
    for field in remaining_fields:
        tag, equals_sign, text = field.partition("=")
        if tag in _DATA_TAG_BY_LENGTH_TAG:
            _skip_data_field(tag, text, remaining_fields)
        elif equals_sign and tag.isdigit() and tag[0] != "0":
            body_tags.append(tag)
            texts.append(text)
        else:
            field_number = _FIELDS_BEFORE_BODY + len(body_tags) + 1
            raise malformed(f"its field {field_number} is not a tag and a value.")
    return tuple(body_tags), texts


def _skip_data_field(length_tag: str, length_text: str, remaining_fields: Iterator[str]) -> None:
    """Consume the data field after a length. Each SOH within it has split it into another piece."""
    stated_length = _parse_count(length_tag, length_text)
    tag, _, first_piece = next(remaining_fields, "").partition("=")
    length = len(first_piece)
    while length < stated_length and (piece := next(remaining_fields, None)) is not None:
        length += len(SOH) + len(piece)
    data_tag = _DATA_TAG_BY_LENGTH_TAG[length_tag]
    if tag != data_tag or length != stated_length:
        raise malformed(f"tag {length_tag} does not give the length of a tag {data_tag} after it.")


def _parse_count(tag: str, text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise malformed(f"{tags.label(tag)} is not a count.")
    return int(text)


def _check_group_counts(body_tags: tuple[str, ...], count_texts: tuple[str, ...]) -> None:
    """Refuse a group with more or fewer entries than its count.

    A group runs until the same group starts again, as the parties do in each side, or to the end.
    """
    count_tag_by_opening_tag = dict(_COUNT_TAG_BY_OPENING_TAG)
    entries_due: dict[str, int] = {}  # By the group's count tag.
    remaining_counts = iter(count_texts)
    for tag, next_tag in zip_longest(body_tags, body_tags[1:]):
        if tag in _OPENING_TAG_BY_COUNT_TAG:
            if entries_due.get(tag):
                raise _wrong_count(tag)
            entries_due[tag] = _parse_count(tag, next(remaining_counts))
            if tag == tags.NO_LEGS and entries_due[tag] and next_tag in _KEPT_TAG_BY_LEG_TAG:
                # A venue may give no LegSymbol, and open each leg with another of its fields.
                count_tag_by_opening_tag[str(next_tag)] = tag
        elif tag in count_tag_by_opening_tag:
            count_tag = count_tag_by_opening_tag[tag]
            if not entries_due.get(count_tag):
                raise _wrong_count(count_tag)
            entries_due[count_tag] -= 1
    for count_tag, missing_entries in entries_due.items():
        if missing_entries:
            raise _wrong_count(count_tag)


# A feed has few sequences of tags, so each is looked at once. A refusal is not remembered.
_cached_masks = lru_cache(maxsize=256)(_count_and_read_masks)
_cached_check_group_counts = lru_cache(maxsize=256)(_check_group_counts)


def _wrong_count(count_tag: str) -> ExdateError:
    return malformed(
        f"{tags.label(count_tag)} is missing, or is not the number of its group's entries."
    )


def _fill(message: Message, body_tags: Iterable[str], texts: Iterable[str]) -> None:
    """Put each field in the message itself, or in the latest entry of its group.

    This runs for every field of every report, so it is one loop with few calls.
    """
    parties = message.parties  # Once a side has opened, that side's.
    leg_opening_tag = None  # The first tag of the first leg.
    destination: Fields | None
    for tag, text in zip(body_tags, texts, strict=True):
        owner = _OWNER_BY_TAG[tag]
        if owner == "message":
            destination = message.fields
        elif owner == "side":
            if tag == tags.SIDE:
                parties = []
                message.sides.append(Side({}, parties))
            # Before any side, an Account or a Currency is the whole message's.
            destination = message.sides[-1].fields if message.sides else message.fields
        elif owner == "party":
            if tag == tags.PARTY_ID:
                parties.append({})
            destination = parties[-1] if parties else None
        elif owner == "quantity":
            if tag == tags.POS_TYPE:
                message.quantities.append({})
            destination = message.quantities[-1] if message.quantities else None
        elif owner == "leg":
            leg_opening_tag = leg_opening_tag or tag
            if tag == leg_opening_tag:
                message.legs.append({})
            destination = message.legs[-1]
            tag = _KEPT_TAG_BY_LEG_TAG[tag]
        elif owner == "qualifier":
            message.qualifiers.append(qualifier(_KEPT_TAG_BY_QUALIFIER_TAG[tag], text))
            continue
        else:  # Of several underlyings, only the first is kept.
            message.fields.setdefault(tag, text)
            continue
        if destination is None or destination.setdefault(tag, text) != text:
            raise malformed(f"{tags.label(tag)} is given twice, or outside its group.")


def _decoded(text: str) -> str:
    """Read a value's bytes as UTF-8 if they are valid as that, and else as FIX's own Latin-1."""
    try:
        return text.encode("latin-1").decode()
    except UnicodeError:
        return text
