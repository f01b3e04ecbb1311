"""The FIX tags that are read or written, under the names that the standard gives them.

A tag is kept as text, as it is on the wire, so that parsing converts nothing.
"""

from functools import lru_cache

# The header
MSG_TYPE = "35"
POSS_DUP_FLAG = "43"
POSS_RESEND = "97"
APPL_VER_ID = "1128"
SENDER_COMP_ID = "49"
TARGET_COMP_ID = "56"
MSG_SEQ_NUM = "34"
SENDING_TIME = "52"

# The ids of a TradeCaptureReport
TRADE_REPORT_ID = "571"
TRADE_REPORT_REF_ID = "572"
TRADE_ID = "1003"
ORIG_TRADE_ID = "1126"
EXEC_ID = "17"
TRD_MATCH_ID = "880"

# What a TradeCaptureReport asks for
TRADE_REPORT_TRANS_TYPE = "487"
EXEC_TYPE = "150"
TRADE_REPORT_TYPE = "856"
TRD_RPT_STATUS = "939"
REVERSAL_INDICATOR = "700"
MULTI_LEG_REPORTING_TYPE = "442"

# Qualifiers that may say that a report is not an ordinary, final one
TRD_TYPE = "828"
SECONDARY_TRD_TYPE = "855"
TERTIARY_TRD_TYPE = "2896"
TRADE_TYPES = (TRD_TYPE, SECONDARY_TRD_TYPE, TERTIARY_TRD_TYPE)  # These take the same values.
TRD_SUB_TYPE = "829"
MATCH_STATUS = "573"
CLEARED_INDICATOR = "1832"
RISK_LIMIT_CHECK_STATUS = "2343"
TRADE_REPORT_REJECT_REASON = "751"
TRADE_PRICE_CONDITION = "1839"
TRADE_CONTINUATION = "1937"
HISTORICAL_REPORT_INDICATOR = "2303"
OFFSET_INSTRUCTION = "1849"
POS_QTY_STATUS = "706"
POS_REPORT_ACTION = "2364"

# Qualifiers that may give a figure another unit, or the contract other terms
STRIKE_VALUE = "968"
CONTRACT_MULTIPLIER = "231"
UNIT_OF_MEASURE = "996"
STRIKE_UNIT_OF_MEASURE = "1698"
PRICE_UNIT_OF_MEASURE = "1191"
PRICE_UNIT_OF_MEASURE_QTY = "1192"
PRICE_QUOTE_METHOD = "1196"
SIDE_CLEARING_TRADE_PRICE_TYPE = "1598"
POS_QTY_UNIT_OF_MEASURE = "1836"
OPT_ATTRIBUTE = "206"
STRIKE_PRICE_DETERMINATION_METHOD = "1478"
OPT_PAYOUT_TYPE = "1482"

# The terms of a trade
TRADE_DATE = "75"
LAST_QTY = "32"
LAST_PX = "31"
PRICE_TYPE = "423"
QTY_TYPE = "854"
CURRENCY = "15"

# When a trade was done
TRANSACT_TIME = "60"
TRD_REG_TIMESTAMP = "769"
TRD_REG_TIMESTAMP_TYPE = "770"
SIDE_TRD_REG_TIMESTAMP = "1012"
SIDE_TRD_REG_TIMESTAMP_TYPE = "1013"

# The instrument
SYMBOL = "55"
SYMBOL_SFX = "65"
SECURITY_ID = "48"
SECURITY_ID_SOURCE = "22"
SECURITY_DESC = "107"
SECURITY_TYPE = "167"
SECURITY_SUB_TYPE = "762"
CFI_CODE = "461"
MATURITY_DATE = "541"
STRIKE_PRICE = "202"
STRIKE_MULTIPLIER = "967"
STRIKE_CURRENCY = "947"
PUT_OR_CALL = "201"
SETTL_METHOD = "1193"
PRICE_QUOTE_CURRENCY = "1524"
UNDERLYING_SYMBOL = "311"

# The sides of a trade
NO_SIDES = "552"
SIDE = "54"
ACCOUNT = "1"
SIDE_LAST_QTY = "1009"
SIDE_CURRENCY = "1154"

# The parties of a side or of a position
NO_PARTY_IDS = "453"
PARTY_ID = "448"
PARTY_ID_SOURCE = "447"
PARTY_ROLE = "452"

# The legs of a spread
NO_LEGS = "555"
LEG_SYMBOL = "600"
LEG_SIDE = "624"
LEG_QTY = "687"
LEG_RATIO_QTY = "623"

# A PositionReport
POS_MAINT_RPT_ID = "721"
POS_REQ_TYPE = "724"
TOTAL_NUM_POS_REPORTS = "727"
POS_REQ_RESULT = "728"
CLEARING_BUSINESS_DATE = "715"
SETTL_SESS_ID = "716"
SETTL_PRICE = "730"
SETTL_PRICE_TYPE = "731"
NO_POSITIONS = "702"
POS_TYPE = "703"
LONG_QTY = "704"
SHORT_QTY = "705"

# The names that refusals use. Any other tag is given by its number alone.
_NAMES = {
    ACCOUNT: "Account",
    SECURITY_ID_SOURCE: "SecurityIDSource",
    LAST_PX: "LastPx",
    LAST_QTY: "LastQty",
    SECURITY_ID: "SecurityID",
    SIDE: "Side",
    SYMBOL: "Symbol",
    TRADE_DATE: "TradeDate",
    SECURITY_DESC: "SecurityDesc",
    EXEC_TYPE: "ExecType",
    SECURITY_TYPE: "SecurityType",
    PUT_OR_CALL: "PutOrCall",
    STRIKE_PRICE: "StrikePrice",
    PRICE_TYPE: "PriceType",
    MULTI_LEG_REPORTING_TYPE: "MultiLegReportingType",
    CFI_CODE: "CFICode",
    TRADE_REPORT_TRANS_TYPE: "TradeReportTransType",
    MATURITY_DATE: "MaturityDate",
    NO_SIDES: "NoSides",
    TRADE_REPORT_ID: "TradeReportID",
    TRADE_REPORT_REF_ID: "TradeReportRefID",
    LEG_SIDE: "LegSide",
    REVERSAL_INDICATOR: "ReversalIndicator",
    POS_TYPE: "PosType",
    LONG_QTY: "LongQty",
    SHORT_QTY: "ShortQty",
    CLEARING_BUSINESS_DATE: "ClearingBusinessDate",
    QTY_TYPE: "QtyType",
    TRADE_REPORT_TYPE: "TradeReportType",
    TRD_RPT_STATUS: "TrdRptStatus",
    TRADE_ID: "TradeID",
    SIDE_LAST_QTY: "SideLastQty",
    SETTL_METHOD: "SettlMethod",
    STRIKE_MULTIPLIER: "StrikeMultiplier",
    TRD_TYPE: "TrdType",
    SECONDARY_TRD_TYPE: "SecondaryTrdType",
    TERTIARY_TRD_TYPE: "TertiaryTrdType",
    TRD_SUB_TYPE: "TrdSubType",
    MATCH_STATUS: "MatchStatus",
    CLEARED_INDICATOR: "ClearedIndicator",
    RISK_LIMIT_CHECK_STATUS: "RiskLimitCheckStatus",
    TRADE_REPORT_REJECT_REASON: "TradeReportRejectReason",
    TRADE_PRICE_CONDITION: "TradePriceCondition",
    TRADE_CONTINUATION: "TradeContinuation",
    HISTORICAL_REPORT_INDICATOR: "HistoricalReportIndicator",
    OFFSET_INSTRUCTION: "OffsetInstruction",
    POS_QTY_STATUS: "PosQtyStatus",
    POS_REQ_TYPE: "PosReqType",
    POS_REPORT_ACTION: "PosReportAction",
    STRIKE_VALUE: "StrikeValue",
    STRIKE_UNIT_OF_MEASURE: "StrikeUnitOfMeasure",
    PRICE_UNIT_OF_MEASURE: "PriceUnitOfMeasure",
    PRICE_UNIT_OF_MEASURE_QTY: "PriceUnitOfMeasureQty",
    PRICE_QUOTE_METHOD: "PriceQuoteMethod",
    SIDE_CLEARING_TRADE_PRICE_TYPE: "SideClearingTradePriceType",
    POS_QTY_UNIT_OF_MEASURE: "PosQtyUnitOfMeasure",
    OPT_ATTRIBUTE: "OptAttribute",
    STRIKE_PRICE_DETERMINATION_METHOD: "StrikePriceDeterminationMethod",
    OPT_PAYOUT_TYPE: "OptPayoutType",
}

# FIXML's names, where a reader of the XML might not guess them from the standard's.
_FIXML_NAMES = {
    MATURITY_DATE: "MatDt",
    STRIKE_PRICE: "StrkPx",
    NO_SIDES: "RptSide",
    TRADE_DATE: "TrdDt",
    TRD_RPT_STATUS: "TrdRptStat",
    SECONDARY_TRD_TYPE: "TrdTyp2",
    MATCH_STATUS: "MtchStat",
    STRIKE_MULTIPLIER: "StrkMult",
    STRIKE_VALUE: "StrkValu",
}


@lru_cache(maxsize=256)
def label(tag: str) -> str:
    """Return a tag as a refusal names it: "LastPx (31)", "TradeDate (75, TrdDt)" or "tag 453"."""
    if tag not in _NAMES:
        return f"tag {tag}"
    if tag in _FIXML_NAMES:
        return f"{_NAMES[tag]} ({tag}, {_FIXML_NAMES[tag]})"
    return f"{_NAMES[tag]} ({tag})"


CENT_CURRENCIES = ("ZAC", "ZAX")
"""The values of Currency that mean hundredths of ZAR, in which the JSE may quote."""
