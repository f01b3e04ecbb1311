"""Each kind of slip: a single mistake in one day's inputs.

A slip changes the inputs in place. It raises `LookupError` if the day has nothing that it fits.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from .slip_week import (
    ACCOUNTS,
    CLEARERS,
    DIVIDEND,
    EARLY_EXPIRY,
    SPLIT,
    Inputs,
    Row,
    dividend_row,
    is_option,
)

Slip = Callable[[Inputs], Any]
RowTest = Callable[[Row], bool]


def _any_row(row: Row) -> bool:
    return True


def _of_an_option(row: Row) -> bool:
    return is_option(row["contract"])


def _of_a_future(row: Row) -> bool:
    return not is_option(row["contract"])


def _is_a_dividend(row: Row) -> bool:
    return row["type"] == "dividend"


def _is_funding(row: Row) -> bool:
    return row["type"] == "funding"


def _hundredfold(value: str) -> Decimal:
    return Decimal(value) * 100


def _other_sign(value: str) -> Decimal:
    return -Decimal(value)


def _require_day(given: Inputs, day: date) -> None:
    if given.day != day:
        raise LookupError(given.day)


class Slips:
    """The slips for one day. Iterating gives each with its name."""

    def __init__(self, rng: random.Random, yesterday: Inputs, call_out_of_the_money: str) -> None:
        self._rng = rng
        self._yesterday = yesterday
        self._call_out_of_the_money = call_out_of_the_money
        self._codes = [row["contract"] for row in yesterday.prices]

    def __iter__(self) -> Iterator[tuple[str, Slip]]:
        yield from self._in_trades()
        yield from self._in_prices()
        yield from self._in_actions()
        yield from self._in_dividends_and_funding()
        yield from self._in_other_records()

    def _in_trades(self) -> Iterator[tuple[str, Slip]]:
        cell = self._cell

        def swap_sides(given: Inputs) -> None:
            row = self._rng.choice(given.trades)
            row["buyer"], row["seller"] = row["seller"], row["buyer"]

        def yesterdays_file(given: Inputs) -> None:
            given.trades = self._yesterday.trades

        yield "trade: a digit of its quantity", cell("trades", "quantity", self._digit)
        yield "trade: a digit of its price", cell("trades", "price", self._digit)
        yield "trade: quantity in shares", cell("trades", "quantity", _hundredfold)
        yield "trade: price in cents", cell("trades", "price", _hundredfold, _of_a_future)
        yield "option trade: price in cents", cell("trades", "price", _hundredfold, _of_an_option)
        yield "trade: sides swapped", swap_sides
        yield "trade: another client's account", cell("trades", "buyer", self._other(ACCOUNTS))
        yield "trade: an unknown account", cell("trades", "buyer", "{}0".format)
        yield "trade: another contract", cell("trades", "contract", self._other(self._codes))
        yield "trade: a day out", cell("trades", "trade_date", self._a_day_out)
        yield "trade: row lost", self._lost("trades")
        yield "trade: row doubled", self._doubled_trade("{}")
        yield "trade: doubled, id padded", self._doubled_trade("00{}")
        yield "trade: doubled, new id", self._doubled_trade("X{}")
        yield "trades: yesterday's file", yesterdays_file

    def _in_prices(self) -> Iterator[tuple[str, Slip]]:
        cell = self._cell

        def yesterdays_file(given: Inputs) -> None:
            given.prices = self._yesterday.prices

        def yesterdays_dated_today(given: Inputs) -> None:
            given.prices = [row | {"date": given.day} for row in self._yesterday.prices]

        yield "price: a digit", cell("prices", "price", self._digit)
        yield "price: a digit of its size", cell("prices", "size", self._digit)
        yield "price: in cents", cell("prices", "price", _hundredfold, _of_a_future)
        yield "option's price: in cents", cell("prices", "price", _hundredfold, _of_an_option)
        yield "price: another contract", cell("prices", "contract", self._other(self._codes))
        yield "price: a day out", cell("prices", "date", self._a_day_out)
        yield "price: row lost", self._lost("prices")
        yield "prices: yesterday's file", yesterdays_file
        yield "prices: yesterday's, dated today", yesterdays_dated_today

    def _in_actions(self) -> Iterator[tuple[str, Slip]]:
        cell = self._cell

        def reissued(given: Inputs) -> None:
            _require_day(given, SPLIT)  # That is the day after the dividend.
            terms = self._yesterday.terms | {"id": "reissued", "ex_date": given.day}
            given.reissued = replace(self._yesterday, terms=terms)

        def early_expiry_missed(given: Inputs) -> None:
            _require_day(given, EARLY_EXPIRY)
            given.terms = {}

        def missed_with_no_sign_in_the_prices(given: Inputs) -> None:
            early_expiry_missed(given)
            for row in given.prices:
                row.pop("actual_expiry", None)

        yield "action: a digit of the close", cell("apply", "close", self._digit)
        yield "action: close in cents", cell("apply", "close", _hundredfold)
        yield "action: a digit of the factor", cell("apply", "factor", self._digit)
        yield "action: a digit of the dividend", cell("terms", "special_dividend", self._digit)
        yield "action: a digit of the cash dividend", cell("terms", "cash_dividend", self._digit)
        yield "action: a digit of the ratio", cell("terms", "resultant", self._digit)
        yield "action: Ex-date a day out", cell("terms", "ex_date", self._a_day_out)
        yield "action: an unknown underlying", cell("terms", "underlying", "{}L".format)
        yield "action: reissued for the next day", reissued
        yield "early expiry: not announced", early_expiry_missed
        yield "early expiry: not announced, nor in the prices", missed_with_no_sign_in_the_prices

    def _in_dividends_and_funding(self) -> Iterator[tuple[str, Slip]]:
        def dividend(key: str, change: Callable[[Any], object]) -> Slip:
            return self._cell("distributions", key, change, _is_a_dividend)

        def funding(change: Callable[[Any], object]) -> Slip:
            return self._cell("distributions", "amount", change, _is_funding)

        def special_for_cash(given: Inputs) -> None:
            dividend("amount", lambda _: given.terms["special_dividend"])(given)

        def left_on_a_moved_ex_date(given: Inputs) -> None:
            _require_day(given, DIVIDEND)
            given.earlier_terms = given.terms | {"ex_date": SPLIT}
            given.distributions.append(dividend_row(SPLIT, given.terms["cash_dividend"]))

        yield "typed dividend: the special one for the cash one", special_for_cash
        yield "typed dividend: a digit", dividend("amount", self._digit)
        yield "typed dividend: in cents", dividend("amount", _hundredfold)
        yield "typed dividend: the other sign", dividend("amount", _other_sign)
        yield "typed dividend: on a plain future", dividend("contract", lambda _: "15JUN22 AAA PHY")
        yield "typed dividend: row lost", self._lost("distributions", _is_a_dividend)
        yield "typed dividend: left on a moved Ex-date", left_on_a_moved_ex_date
        yield "typed funding: a digit", funding(self._digit)
        yield "typed funding: in cents", funding(_hundredfold)
        yield "typed funding: the other sign", funding(_other_sign)
        yield "typed funding: row lost", self._lost("distributions", _is_funding)
        yield "rate: a digit", self._cell("rates", "rate", self._digit)
        yield "rate: as a fraction", self._cell("rates", "rate", lambda rate: Decimal(rate) / 100)
        yield "rate: row lost", self._lost("rates")

    def _in_other_records(self) -> Iterator[tuple[str, Slip]]:
        cell = self._cell

        def dividend_on_a_future_too(given: Inputs) -> None:
            _require_day(given, DIVIDEND)
            row = dividend_row(given.day, given.terms["cash_dividend"])
            given.distributions.append(row | {"contract": "15JUN22 AAA PHY"})

        def at_the_unadjusted_price(given: Inputs) -> None:
            transfer = given.transfers[0]
            previous_prices = {row["contract"]: row["price"] for row in self._yesterday.prices}
            transfer["price"] = previous_prices[transfer["contract"]]

        def another_strike(given: Inputs) -> None:
            for row in given.exercises:
                row["contract"] = self._call_out_of_the_money

        def another_strike_with_no_open_interest(given: Inputs) -> None:
            another_strike(given)
            for row in given.prices:
                del row["open_interest"]

        yield "typed dividend: on a plain future as well", dividend_on_a_future_too
        yield "fee: a digit", cell("cash", "amount", self._digit)
        yield "fee: in cents", cell("cash", "amount", _hundredfold)
        yield "fee: a reference number as its amount", cell("cash", "amount", lambda _: -12345678)
        yield "move: an unknown clearer", cell("accounts", "clearing_member", "{}2".format)
        yield "move: another clearer", cell("accounts", "clearing_member", self._other(CLEARERS))
        yield "transfer: LDT's price, unadjusted", at_the_unadjusted_price
        yield "exercise: another strike", another_strike
        yield "exercise: the same, with no open interest", another_strike_with_no_open_interest

    # The ways in which a table goes wrong

    def _cell(
        self, table: str, key: str, change: Callable[[Any], object], wanted: RowTest = _any_row
    ) -> Slip:
        def change_one_cell(given: Inputs) -> None:
            row = self._one_row(given, table, wanted)
            row[key] = change(row[key])

        return change_one_cell

    def _lost(self, table: str, wanted: RowTest = _any_row) -> Slip:
        return lambda given: getattr(given, table).remove(self._one_row(given, table, wanted))

    def _doubled_trade(self, id_format: str) -> Slip:
        def add_a_copy(given: Inputs) -> None:
            row = self._rng.choice(given.trades)
            given.trades.append(row | {"trade_id": id_format.format(row["trade_id"])})

        return add_a_copy

    def _one_row(self, given: Inputs, table: str, wanted: RowTest) -> Row:
        rows = getattr(given, table)
        if isinstance(rows, dict):  # An action's terms, or its inputs.
            return rows
        return self._rng.choice([row for row in rows if wanted(row)])

    # The ways in which a value goes wrong

    def _digit(self, value: object) -> str:
        """Change a digit, drop it, or swap it with the next."""
        rng, text = self._rng, str(value)
        place = rng.choice([place for place, letter in enumerate(text) if letter.isdigit()])
        head, digit, tail = text[:place], text[place], text[place + 1 :]
        changed = head + rng.choice("0123456789") + tail
        typed = rng.choice([changed, head + tail, head + tail[:1] + digit + tail[1:]])
        return typed if typed != text else self._digit(value)

    def _other(self, choices: Sequence[str]) -> Callable[[str], str]:
        return lambda value: self._rng.choice([choice for choice in choices if choice != value])

    def _a_day_out(self, day: date) -> date:
        return day + timedelta(self._rng.choice((-1, 1)))
