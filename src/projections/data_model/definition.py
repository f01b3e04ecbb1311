"""The tables and columns of the published data model.

Every row has the number of the commit that added it, and no row ever changes. So the rows with
`commit_number <= N` are the ledger as it was known at commit N.

A table is of one of two kinds. In one that is *added up*, a correction is an opposite row. In any
other, the row with the highest `commit_number` for a key holds, unless it is marked `removed`. One
commit adds at most one row for a key.

A release may add a column at the end of a table, or add a table. Any other change needs a new
version of the model, beside this one.
"""

from enum import Enum
from typing import NamedTuple

MODEL = "exdate_v1"
"""The model's name and version. Each view's name starts with it."""

DECIMAL_DIGITS = 38
"""The most digits that a decimal has in DuckDB, Spark and most warehouses."""


class ColumnType(Enum):
    TEXT = "text"
    INTEGER = "integer"
    BOOLEAN = "boolean"
    DATE = "date"
    TIME = "time"
    PRICE = "price"
    SIZE = "size"
    MONEY = "money"


DECIMAL_PLACES = {ColumnType.PRICE: 16, ColumnType.SIZE: 8, ColumnType.MONEY: 18}
"""The places of each type of figure in Parquet, whose decimals have a fixed scale.

The places of a product add up. So a price times a size has 24, which leaves 14 digits for its
whole part.
"""


class ModelColumn(NamedTuple):
    name: str
    type: ColumnType
    meaning: str


class ModelTable:
    """One table of the model.

    Attributes:
        name: Its name, and that of its folder in an export.
        meaning: What one row is.
        key: The columns for which the latest row holds. Empty if the rows are added up.
        columns: Its columns, in order.
    """

    def __init__(
        self, name: str, meaning: str, *columns: ModelColumn, key: tuple[str, ...] = ()
    ) -> None:
        self.name = name
        self.meaning = meaning
        self.key = key
        self.columns = columns

    @property
    def view_name(self) -> str:
        return f"{MODEL}_{self.name}"

    def __repr__(self) -> str:
        return f"ModelTable({self.name!r})"


def _text(name: str, meaning: str) -> ModelColumn:
    return ModelColumn(name, ColumnType.TEXT, meaning)


def _integer(name: str, meaning: str) -> ModelColumn:
    return ModelColumn(name, ColumnType.INTEGER, meaning)


def _date(name: str, meaning: str) -> ModelColumn:
    return ModelColumn(name, ColumnType.DATE, meaning)


def _price(name: str, meaning: str) -> ModelColumn:
    return ModelColumn(name, ColumnType.PRICE, meaning)


def _money(name: str, meaning: str) -> ModelColumn:
    return ModelColumn(name, ColumnType.MONEY, meaning)


_ACCOUNT = _text("account", "The account's code.")
_CONTRACT = _text("contract", "The contract's code.")
_REMOVED = ModelColumn(
    "removed", ColumnType.BOOLEAN, "Whether this commit took it back, so that it no longer counts."
)
_COMMIT_NUMBER = _integer("commit_number", "The commit that added the row.")

MOVEMENTS = ModelTable(
    "movements",
    "One change to one position.",
    _ACCOUNT,
    _CONTRACT,
    _text("underlying", "What it is a contract on, such as AGL."),
    _date("expiry", "The expiry date in the contract's code."),
    _price("strike", "An option's strike. Null for any other contract."),
    _text("option_type", "`call` or `put`. Null for any other contract."),
    _date("business_date", "The day on which the movement takes effect."),
    _text("cause", "Such as `traded` or `closed_out`. A correction has a cause of its own."),
    _integer("quantity", "Contracts. Positive makes the position longer."),
    _price("price", "For one unit of the underlying. Null if it is not known."),
    _text("reference", "The id of the trade, other entry or action, or the date of an expiry."),
    _text("counterpart", "The account, contract or trade at the other end. Null if there is none."),
    _integer("version", "The movement's place in its position's history, from 1."),
    _text("attributes", "A trade's attributes, as JSON. Null if none, and on an opposite row."),
    _COMMIT_NUMBER,
)

DUES = ModelTable(
    "dues",
    "What a close fixed for an account, under one member and one clearing member.\n"
    "A positive amount is paid to the account.",
    _date("business_date", "The day that was closed."),
    _ACCOUNT,
    _text("member", "The trading member that pays or is paid. Null if there is none."),
    _text("clearing_member", "The clearing member that pays or is paid. Null if there is none."),
    _money("variation", "The day's variation margin."),
    _money("cash", "The day's cash entries and distributions, both recorded and computed."),
    _money("correction", "The changes to earlier closed days since the close before."),
    _money("due", "The exact sum of those three."),
    _money(
        "payable",
        "What is paid: `due`, plus any part of a cent carried from the close before, rounded to "
        "the cent. Null for a day closed in stored format 2.",
    ),
    _COMMIT_NUMBER,
)

PRICES = ModelTable(
    "prices",
    "One contract's settlement price for one day.",
    _date("business_date", "The day that the price is for."),
    _CONTRACT,
    _price(
        "price",
        "For one unit of the underlying. Null if the row has only other columns, such as `size`.",
    ),
    ModelColumn(
        "size",
        ColumnType.SIZE,
        "The units of the underlying in one contract. Null if it was not given for this day.",
    ),
    _integer("open_interest", "The market's open contracts. Null if it was not given."),
    _date("actual_expiry", "The day on which it will really expire, if that is not its code's."),
    _REMOVED,
    _COMMIT_NUMBER,
    key=("business_date", "contract"),
)

MEMBERSHIPS = ModelTable(
    "memberships",
    "Whom an account belongs to, from a date until its next membership starts.",
    _ACCOUNT,
    _date("start_date", "The first day. Null means since always."),
    _text("member", "The trading member."),
    _text("clearing_member", "The member that clears for it."),
    _REMOVED,
    _COMMIT_NUMBER,
    key=("account", "start_date"),
)

CASH = ModelTable(
    "cash",
    "One cash entry, such as a fee, or its correction.",
    _text("cash_id", "The source's id for the entry."),
    _date("business_date", "Its date. If the market was closed, the next business day pays it."),
    _ACCOUNT,
    _text("type", "The source's word for it, such as `fee`."),
    _money("amount", "Positive is paid to the account."),
    ModelColumn(
        "is_correction", ColumnType.BOOLEAN, "Whether the row is the opposite of an earlier one."
    ),
    _COMMIT_NUMBER,
)

DISTRIBUTIONS = ModelTable(
    "distributions",
    "A payment from one contract's shorts to its longs, on what they held at the close before.",
    _date("business_date", "Its date. If the market was closed, the next business day pays it."),
    _CONTRACT,
    _text("type", "Such as `dividend` or `funding`."),
    _text("source", "`recorded`, or `computed` by the ledger. Only closed days have the latter."),
    _price("amount", "For each unit of the underlying. Positive is paid to the longs."),
    _REMOVED,
    _COMMIT_NUMBER,
    key=("business_date", "contract", "type", "source"),
)

ACTIONS = ModelTable(
    "actions",
    "A corporate action, as one commit left it.",
    _text("action_id", "The action's id, such as its notice's number."),
    _text("kind", "Such as `special_dividend`."),
    _text("underlying", "The underlying that it is on, or `*` for all."),
    _text("new_underlying", "The underlying that positions are on afterwards. Null if they end."),
    _date("last_day_to_trade", "The day whose closing positions are adjusted."),
    _date("ex_date", "The day on which the adjustment takes effect."),
    _text("status", "`announced`, `applied`, `reversed` or `withdrawn`."),
    _price("close", "The underlying's closing price, if it was applied with one. Otherwise null."),
    _price("fx", "The exchange rate, if it was applied with one. Otherwise null."),
    _text("factor", "The position factor, if it is applied. It is text, as it can be `1/3`."),
    _text("strike_factor", "The strike factor, likewise."),
    _text("terms", "All its terms, as a JSON object with the keys of a terms file."),
    _REMOVED._replace(meaning="Whether it is withdrawn."),
    _COMMIT_NUMBER,
    key=("action_id",),
)

COMMITS = ModelTable(
    "commits",
    "One write to the ledger.",
    _integer("commit_number", "Its number. They run 1, 2, 3, with no gap."),
    ModelColumn("time", ColumnType.TIME, "When it was recorded. Each is later than the last."),
    _text("actor", "Who made it, or who proposed it if there is an approver."),
    _text("approver", "Who approved it. Null if it was not a proposal."),
    _text("reason", "Why. Null if the actor did not say."),
    _text("command", "The write, such as `close-day 2022-03-16`."),
    _text("files", "The name and SHA-256 of each file that it read, as a JSON array."),
    _text("hash", "The SHA-256 that covers this commit and all before it."),
    key=("commit_number",),
)

MODEL_TABLES = (MOVEMENTS, DUES, PRICES, MEMBERSHIPS, CASH, DISTRIBUTIONS, ACTIONS, COMMITS)

INEXACT_FIGURES = ModelTable(
    "inexact_figures",
    "A figure that did not fit its column in an export. It has no view, as views hold any figure.",
    _text("table_name", "The table that the figure is in."),
    _text("column_name", "Its column."),
    _text("exact", "The figure as the ledger has it."),
    _text("written", "The rounded figure that the export has. Null if it was too large."),
    _text("whole_row", "The row that it is in, as a JSON object."),
    _COMMIT_NUMBER,
)
