"""The read table of the market's settings."""

import json
from dataclasses import asdict
from decimal import Decimal
from functools import lru_cache

import sqlalchemy as sa

from ..domain.market import DEFAULT_MARKET, Market, Rounding
from .table_reader import TableReader
from .tables import known_at, settings

_MARKET = sa.select(settings.c.market).where(known_at(settings))


class SettingsReader(TableReader):
    TABLE = settings

    def market(self) -> Market:
        """Return the settings in force, which are the defaults until some are recorded."""
        as_json = self._value(_MARKET)
        return DEFAULT_MARKET if as_json is None else market_from_json(as_json)

    def is_configured(self) -> bool:
        """Tell whether any settings are recorded, even if they are the defaults."""
        return self._value(_MARKET) is not None


def market_as_json(market: Market) -> str:
    """Return, as JSON, only the settings that differ from the defaults.

    A later release can then add a setting, and still project an old event to the same text.
    """
    defaults = asdict(DEFAULT_MARKET)
    changed = {key: value for key, value in asdict(market).items() if value != defaults[key]}
    return json.dumps(changed, default=str)


@lru_cache(maxsize=64)
def market_from_json(as_json: str) -> Market:
    """Return the settings that `market_as_json` wrote, with the defaults for any left out."""
    stored = json.loads(as_json)
    stored["tolerance"] = Decimal(stored.get("tolerance", DEFAULT_MARKET.tolerance))
    stored["approval"] = tuple(stored.get("approval", ()))
    stored["stop_on"] = tuple(stored.get("stop_on", ()))
    stored["cash_limit"] = Decimal(stored.get("cash_limit", DEFAULT_MARKET.cash_limit))
    rounding = stored.get("rounding", {})
    strike_tick = rounding.pop("strike_tick", None)
    stored["rounding"] = Rounding(**rounding, strike_tick=strike_tick and Decimal(strike_tick))
    return Market(**stored)
