"""Recognises column names as offices write them. Case, spacing and punctuation do not count.

A "term" is our own name for what a column holds: "Qty" and "No. of contracts" both have the term
"quantity". Most terms are fields. Some, such as "volume" and "other_date", only may be, and the
reader of tables decides from the other columns.
"""

import re
from functools import lru_cache

from . import words


def _ids(*things: str) -> str:
    """Return the names for the id of each thing: "tradeid tradeno traderef" and so on."""
    endings = ("id", "no", "nr", "num", "number", "ref", "reference")
    return " ".join(thing + ending for thing in things for ending in endings)


# Names for the entry that a correction replaces, such as "origtrade".
_ORIGINALS = [
    earlier + thing
    for earlier in ("orig", "original", "prev", "previous", "cancelled", "replaced", "corrected")
    for thing in ("", "trade", "deal", "ticket", "exec", "transfer", "exercise")
]
# The other names of each term, in the form that `plain` gives, with spaces between them.
# Every term is also known by its own name.
_SYNONYMS = {
    "trade_id": _ids("trade", "deal", "ticket"),
    "transfer_id": _ids("transfer"),
    "exercise_id": _ids("exercise", "assignment"),
    "cash_id": _ids("cash"),
    "abandonment_id": _ids("abandonment"),
    "id": "ref reference",
    "fill_id": _ids("exec", "execution", "fill", "transaction", "txn"),
    "original_id": f"cancels replaces amends corrects {_ids(*_ORIGINALS)}",
    "trade_date": "dealdate tradetime tradedatetime tradetimestamp tradedon",
    "date": "businessdate asof asofdate asat timestamp datetime balancedate positiondate pricedate "
    "transferdate exercisedate",
    "other_date": "statementdate reportdate valuationdate asatdate transacttime executiontime",
    "contract": "contractcode contractname instrument instrumentcode symbol series",
    "underlying": "underlyingcode underlyingsymbol underlier ticker root share sharecode",
    "expiry": "expirydate expiration expirationdate maturity maturitydate exp expdate",
    "settlement": "settlementtype settlementmethod settlementstyle settletype settlemethod "
    "settlmethod delivery deliverytype phycsh cashphysical physicalcash",
    "strike": "strikeprice strikepx strk exerciseprice exprice",
    "right": "putcall callput putorcall callorput pc cp optiontype opttype optionright",
    "quantity": "qty lots contracts noofcontracts numberofcontracts",
    "volume": "",
    "filled": "filledqty filledquantity qtyfilled quantityfilled fillqty execqty executedqty "
    "executedquantity lastqty tradedqty tradedquantity",
    "position": "netposition netquantity netqty holding",
    "other_position": "net netpos closingposition closingqty closingquantity endposition "
    "openposition positionqty",
    "balance": "",
    "long": "longs longqty longquantity longposition longlots qtylong grosslong",
    "short": "shorts shortqty shortquantity shortposition shortlots qtyshort grossshort",
    "bought": "buyqty buyquantity boughtqty qtybought",
    "sold": "sellqty sellquantity soldqty qtysold",
    "price": "px tradeprice dealprice",
    "settlement_price": "settle settleprice settlepx mtm mtmprice dailysettlement "
    "dailysettlementprice dailysettle officialsettlementprice dsp marktomarketprice",
    "close": "closingprice",
    "currency": "ccy cur curr currencycode pricecurrency priceccy tradecurrency priceunit",
    "actual_expiry": "actualexpirydate fininstrmactlxprydt",
    "open_interest": "oi openint",
    "size": "contractsize multiplier nominal",
    "buyer": "buyeraccount buyaccount buyingaccount",
    "seller": "selleraccount sellaccount sellingaccount",
    "side": "buysell bs direction",
    "long_short": "ls",
    "status": "tradestatus dealstatus state tradestate",
    "account": f"acct acc accountcode client clientcode {_ids('account', 'acct', 'acc')}",
    "from_account": "fromacct sourceaccount transferor",
    "to_account": "toacct targetaccount destinationaccount transferee",
    "gives_up": f"giveup givenup giveuptrade {_ids('giveup', 'giveuptrade')}",
    "from": "",
    "to": "",
    "start": "startdate fromdate validfrom effectivefrom effectivedate since",
    "end": "enddate todate validto validuntil effectiveto until closedon closedate",
    "member": "tradingmember membercode tm",
    "clearing_member": "clearingmembercode clearer cm",
}
_TERMS_WITH_A_UNIT = ("price", "settlement_price", "close", "strike")
# Many other tables have a "Name" or a "Rate" that means something else, so these are kept apart.
_TERMS_OF_RATES = {"name": "name", "ratename": "name", "rate": "rate"}
_MAX_HEADER_LENGTH = 100  # Characters. The rest is ignored.
_BEFORE_A_UNIT = re.compile(r"[ _(\[]+(in )?")  # As in "Price (cents)" and "Price in USD".


def plain(header: str) -> str:
    """Return a column name as it is compared: "Deal #" is "dealno", and "Price (R)" is "price"."""
    return re.sub(r"\((zar|r|rand)\)|[\W_]", "", header.lower().replace("#", "no"))


_TERMS = {
    name: term for term, synonyms in _SYNONYMS.items() for name in (plain(term), *synonyms.split())
}
_TERMS["settlement"] = "settlement_price"  # Unless its cells say PHY or CSH.


def term_of(header: str) -> str | None:
    """Return the term that a column name stands for, or None if it is unknown."""
    return _term_and_unit(header[:_MAX_HEADER_LENGTH])[0]


def rates_term_of(header: str) -> str | None:
    """Return the term that a column name stands for in a table of rates, and in no other."""
    return _TERMS_OF_RATES.get(plain(header[:_MAX_HEADER_LENGTH]))


def unit_of(header: str) -> words.UnitOfMeasure | None:
    """Return the unit that a column name ends with, as in "Price (cents)", or None."""
    return _term_and_unit(header[:_MAX_HEADER_LENGTH])[1]


@lru_cache(maxsize=4096)
def _term_and_unit(header: str) -> tuple[str | None, words.UnitOfMeasure | None]:
    for gap in _BEFORE_A_UNIT.finditer(header):
        term = _TERMS.get(plain(header[: gap.start()]))
        if term in _TERMS_WITH_A_UNIT and (unit := words.unit(header[gap.end() :].rstrip(")] "))):
            return term, unit
    return _TERMS.get(plain(header)), None
