"""Most tables are of plain trades. A block of those is built a column at a time, which is faster.

This refuses nothing. A block that has anything unusual is left to `Rows`, which reads each row.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ....domain import contracts, values
from ....domain.entries import Trade
from ....domain.frozen import builder

_TERMS = {"trade_id", "trade_date", "contract", "quantity", "price"}
PLAIN = (_TERMS | {"buyer", "seller"}, _TERMS | {"account", "side"})


def plain_trades(columns: Mapping[str, Sequence[Any]]) -> list[Trade] | None:
    """Each column has refused its empty and bad cells, apart from plain ids."""
    ids, days, codes = columns["trade_id"], columns["trade_date"], columns["contract"]
    quantities, prices = columns["quantity"], columns["price"]
    if "side" in columns:
        sides = list(zip(columns["account"], columns["side"], strict=True))
        buyers = [account if side == 1 else None for account, side in sides]
        sellers = [account if side == -1 else None for account, side in sides]
    else:
        buyers, sellers = list(columns["buyer"]), list(columns["seller"])
    is_plain = (
        all(map(any, zip(buyers, sellers, strict=True)))
        and "".join(ids).isascii()
        and max(map(len, ids)) <= values.MAX_NAME
        and min(quantities) > 0
        and all(d <= contracts.parse(c).expiry for c, d in set(zip(codes, days, strict=True)))
    )
    if not is_plain:
        return None
    return list(map(builder(Trade), ids, days, codes, quantities, prices, buyers, sellers))
