"""The parameters that several operations take."""

from dataclasses import replace
from typing import Literal

from ..domain.market import Allocation
from .operation import FigureParameter, FileParameter, Parameter


def flag(name: str, help: str) -> Parameter:
    return Parameter(name, metavar=None, help=help, type=bool, default=False)


def required(parameter: Parameter, help: str) -> Parameter:
    """Return the parameter as an option that must be given, with other help."""
    return replace(parameter, required=True, help=help)


def argument(parameter: Parameter) -> Parameter:
    """Return the parameter as a required positional argument."""
    return replace(parameter, required=True, positional=True)


def day(name: str, help: str) -> Parameter:
    return Parameter(name, "DATE", help, example="2022-03-16")


DATE = argument(day("date", "A business date."))
ACTION = argument(Parameter("id", "ID", "The action's id, such as 111/2022.", example="111/2022"))

# A question has two clocks: the business date that it is about, and the commit at which the ledger
# is read. A late trade changes the answer for an old date, but never the answer at an old commit.
AS_OF = day("as_of", "At the close of this business date. By default, every date counts.")
KNOWN_AT = Parameter(
    "known_at",
    "COMMIT|TIME",
    "Leave out all that was recorded after this commit or time. A time with no zone is in the "
    "market's zone.",
)
CLOCKS = (AS_OF, KNOWN_AT)
TO = day("to", "The last business date.")
PERIOD = (day("from_", "The first business date."), TO)

# Filters
ACCOUNT = Parameter("account", "NAME", "Only this account.")
MEMBER = Parameter("member", "NAME", "Only this trading member's accounts.")
CLEARING_MEMBER = Parameter("clearing_member", "NAME", "Only this clearing member's accounts.")
UNDERLYING = Parameter("underlying", "CODE", "Only this underlying.")
CONTRACT = Parameter("contract", "CODE", "Only this contract.", example="15JUN22 AGL PHY")
HOLDERS = (ACCOUNT, MEMBER, CLEARING_MEMBER)
FILTERS = (*HOLDERS, UNDERLYING, CONTRACT)
DETAILS = flag(
    "details", "Add the member, clearing member, underlying, expiry, strike and option type."
)
BY = Parameter(
    "by", None, "What to total.", Literal["account", "member", "clearing-member"], "account"
)

# What an action is applied with. LDT is its last day to trade.
ACTION_INPUTS = (
    Parameter(
        "close",
        "PRICE",
        "The underlying's official closing price on LDT, such as 779.00. Not in cents.",
        FigureParameter,
    ),
    Parameter(
        "fx",
        "RATE",
        "The price of one unit of the dividend's currency on LDT, in the market's currency.",
        FigureParameter,
    ),
    Parameter(
        "factor",
        "FACTOR",
        "The position factor, if the exchange publishes it. It replaces the computed one.",
        FigureParameter,
    ),
    Parameter(
        "strike_factor",
        "FACTOR",
        "The strike factor, if the exchange publishes it. It replaces the computed one.",
        FigureParameter,
    ),
    Parameter(
        "allocation",
        None,
        "How to round to whole contracts: each account by itself (nearest), each side's total "
        "(balanced), or each side's total within each member (member). By default, as configured.",
        Allocation,
    ),
    flag("insist", "Accept a closing price or exchange rate that is far from the one expected."),
)

# Files
LAYOUT = Parameter(
    "layout",
    "FILE",
    "How to read this source's columns: a TOML file, or nse for the built-in layout.",
    FileParameter,
)
DECIMAL_MARK = Parameter(
    "decimal_mark",
    None,
    "The decimal mark, where a figure such as 1,200 is ambiguous.",
    Literal["point", "comma"],
)

# Every write takes these. Over HTTP, the actor is the token's name.
ACTOR = Parameter("actor", "NAME", "Who does this. By default, your login.")
REASON = Parameter("reason", "TEXT", "Why, for the auditor.")
PROPOSE = flag("propose", "Store only what it would do, for someone else to approve.")
REQUEST_ID = Parameter(
    "request_id", "ID", "Your id for this request. If it is sent again, nothing more is recorded."
)
DRY_RUN = flag("dry_run", "Show what would happen, and store nothing.")
