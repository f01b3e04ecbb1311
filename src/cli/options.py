"""The arguments and options that several commands take, and the ledger that they name."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from ..domain.errors import ExdateError, StorageError
from . import output

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger
    from ..ledger.queries.view import Filters

DEFAULT_DB = "exdate.db"
TIMEOUT = 30.0

ActionId = Annotated[str, Argument(metavar="ID", help="The action's id, such as 111/2022.")]
Date = Annotated[str, Argument(metavar="DATE")]
File = Annotated[str, Argument(metavar="FILE")]

Format = Annotated[output.Format, Option(help="How to print the result.")]
Db = Annotated[
    str | None,
    Option(
        metavar="PATH|URL",
        show_default=False,
        help=f"The ledger. By default $EXDATE_DB, else {DEFAULT_DB}.",
    ),
]
DateOrder = Annotated[
    Literal["dmy", "mdy", "ymd"] | None, Option(help="For dates such as 03/04/2022.")
]
Layout = Annotated[str | None, Option(metavar="FILE", help="How to read this source, as TOML.")]
DecimalMark = Annotated[Literal["point", "comma"] | None, Option(help="For figures such as 1,200.")]

# Writes
Timeout = Annotated[
    float, Option(metavar="SECONDS", min=0, max=86400, help="How long to wait for another writer.")
]
DryRun = Annotated[bool, Option("--dry-run", help="Show what would happen, and store nothing.")]
Actor = Annotated[
    str | None,
    Option(metavar="NAME", envvar="EXDATE_ACTOR", help="Who does this. By default, your login."),
]
Reason = Annotated[str | None, Option(metavar="TEXT", help="Why, for the auditor.")]

# The two clocks
AsOf = Annotated[
    str | None,
    Option(metavar="DATE", help="At the close of this business date. By default, all dates."),
]
KnownAt = Annotated[
    str | None,
    Option(
        metavar="COMMIT|TIME", help="As it was known then. A time with no zone is Johannesburg's."
    ),
]

From = Annotated[str | None, Option("--from", metavar="DATE", help="The first business date.")]
To = Annotated[str | None, Option(metavar="DATE", help="The last business date.")]
By = Annotated[Literal["account", "member", "clearing-member"], Option(help="What to total.")]

# Filters
Account = Annotated[str | None, Option(metavar="NAME", help="Only this account.")]
Member = Annotated[str | None, Option(metavar="NAME", help="Only this trading member's accounts.")]
ClearingMember = Annotated[
    str | None, Option(metavar="NAME", help="Only this clearing member's accounts.")
]
Underlying = Annotated[str | None, Option(metavar="CODE", help="Only this underlying.")]
Contract = Annotated[str | None, Option(metavar="CODE", help="Only this contract.")]


def example(arguments: str) -> str:
    """The end of a command's help."""
    return f"\b\nExample:\n  exdate {arguments}"


def filters(
    account: str | None,
    member: str | None,
    clearing_member: str | None,
    underlying: str | None,
    contract: str | None,
) -> "Filters":
    return {
        "account": account,
        "member": member,
        "clearing_member": clearing_member,
        "underlying": underlying,
        "contract": contract,
    }


def reading(db: str | None, timeout: float = TIMEOUT, *, create: bool = False) -> "Ledger":
    from ..ledger.ledger import Ledger  # Not at the top, so that help stays quick.

    return Ledger.open(DEFAULT_DB if db is None else db, timeout=timeout, create=create)


@contextmanager
def writing(db: str | None, timeout: float, *, create: bool = False) -> Iterator["Ledger"]:
    """The ledger, for a command whose refusal should say that nothing was recorded."""
    try:
        with reading(db, timeout, create=create) as ledger:
            yield ledger
    except StorageError:  # A connection can drop during the commit itself, and then we cannot know.
        raise
    except ExdateError as error:
        error.add_note("Nothing was recorded.")
        raise
