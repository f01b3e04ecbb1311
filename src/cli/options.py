"""The options that belong to the command line itself, and the ledger that they name."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ..domain.errors import ExdateError, StorageError
from . import printing

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger

DEFAULT_DB = "exdate.db"
TIMEOUT = 30.0  # The default of --timeout: how many seconds to wait for another writer.

FormatOption = Annotated[printing.Format, Option(help="How to print the result.")]
Db = Annotated[
    str | None,
    Option(
        metavar="PATH|URL",
        show_default=False,
        help=f"The ledger. By default $EXDATE_DB, else {DEFAULT_DB}.",
    ),
]
Timeout = Annotated[
    float, Option(metavar="SECONDS", min=0, max=86400, help="How long to wait for another writer.")
]


def example_epilog(arguments: str) -> str:
    """Return the end of a command's help. The backspace stops Typer from rewrapping it."""
    return f"\b\nExample:\n  exdate {arguments}".rstrip()


def open_ledger(db: str | None, timeout: float = TIMEOUT, *, create: bool = False) -> "Ledger":
    from ..ledger.ledger import Ledger  # Not at the top, so that help stays quick.

    return Ledger.open(DEFAULT_DB if db is None else db, timeout=timeout, create=create)


@contextmanager
def open_for_writing(db: str | None, timeout: float, *, create: bool = False) -> Iterator["Ledger"]:
    """Open the ledger, and add "Nothing was recorded." to any refusal in the block."""
    try:
        with open_ledger(db, timeout, create=create) as ledger:
            yield ledger
    except StorageError:  # The connection may have dropped during the commit, which may be stored.
        raise
    except ExdateError as error:
        error.add_note("Nothing was recorded.")
        raise
