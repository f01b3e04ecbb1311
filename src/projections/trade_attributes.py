"""The read table of trades' attributes, which has a row for each `Traded` movement with any."""

import json
from collections.abc import Collection, Mapping

import sqlalchemy as sa

from ..domain.positions.attributes import NO_ATTRIBUTES, Attributes
from ..sql import among
from .movements import RecordedMovement
from .table_reader import ONE_ROW, TableReader
from .tables import movements, trade_attributes

_movement = movements.c
_stored = trade_attributes.c

_ANY_ROW = sa.select(_stored.version).limit(ONE_ROW)
# A subquery, and not a join, so that no planner starts by scanning all the attributes.
_TEXT_OF_MOVEMENT = sa.select(_stored.attributes).where(
    _stored.account == _movement.account,
    _stored.contract == _movement.contract,
    _stored.version == _movement.version,
)
_OF_TRADES = sa.select(
    _movement.account, _movement.contract, _movement.version, _TEXT_OF_MOVEMENT.scalar_subquery()
).where(among(_movement.reference, "references"))


class RecordedAttributes:
    """The attributes of the movements of some trades."""

    def __init__(self, texts: Mapping[tuple[str, str, int], str]) -> None:
        self._texts = texts  # As JSON, by a movement's account, contract and version.

    def __bool__(self) -> bool:
        return bool(self._texts)

    def of(self, movement: RecordedMovement) -> Attributes:
        """Return a movement's attributes. They are empty for any movement but a trade's."""
        text = self._texts.get((movement.leg.account, movement.leg.contract, movement.version))
        return Attributes(json.loads(text)) if text else NO_ATTRIBUTES


class AttributeReader(TableReader):
    TABLE = trade_attributes

    def of_trades(self, trade_ids: Collection[str]) -> RecordedAttributes:
        """Return the attributes of every movement of these trades, whether current or corrected."""
        if not trade_ids or not self._rows(_ANY_ROW):  # Many ledgers have none at all.
            return RecordedAttributes({})
        rows = self._run(_OF_TRADES, references=trade_ids)
        return RecordedAttributes(
            {(account, code, version): text for account, code, version, text in rows if text}
        )
