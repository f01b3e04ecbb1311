"""Column names as offices write them. Case, spacing and punctuation do not count."""

import re


def _ids(*things: str) -> str:
    endings = ("id", "no", "nr", "num", "number", "ref", "reference")
    return " ".join(thing + ending for thing in things for ending in endings)


_SYNONYMS = {
    "trade_id": _ids("trade", "deal", "ticket"),
    "transfer_id": _ids("transfer"),
    "exercise_id": _ids("exercise", "assignment"),
    "id": "ref reference",
    "trade_date": "dealdate tradetime tradedatetime tradetimestamp tradedon",
    "date": "businessdate asof asofdate asat timestamp datetime balancedate positiondate pricedate "
    "transferdate exercisedate",
    "contract": "contractcode contractname instrument instrumentcode symbol series",
    "quantity": "qty lots contracts volume noofcontracts numberofcontracts",
    "position": "netposition netquantity netqty balance holding",
    "price": "px tradeprice dealprice",
    "settlement_price": "settlement settle settleprice close closingprice mtm mtmprice",
    "size": "contractsize multiplier nominal",
    "buyer": "buyeraccount buyaccount buyingaccount",
    "seller": "selleraccount sellaccount sellingaccount",
    "side": "buysell bs direction longshort",
    "account": f"acct acc accountcode client clientcode {_ids('account', 'acct', 'acc')}",
    "from_account": "fromacct sourceaccount transferor",
    "to_account": "toacct targetaccount destinationaccount transferee",
    "from": "",
    "to": "",
    "start": "startdate fromdate validfrom effectivefrom effectivedate since",
    "member": "tradingmember membercode tm",
    "clearing_member": "clearingmembercode clearer cm",
}


def plain(header: str) -> str:
    """Without a unit of rand. Any other unit, such as cents, makes it an unknown column."""
    return re.sub(r"\((zar|r|rand)\)|[\W_]+?", "", header.lower().replace("#", "no"))


_TERMS = {word: term for term, words in _SYNONYMS.items() for word in (plain(term), *words.split())}


def term_of(header: str) -> str | None:
    return _TERMS.get(plain(header[:100]))
