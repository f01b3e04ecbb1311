"""A database's errors, as refusal codes and as causes that an operator can act on."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ..domain.codes import RefusalCode


class Failure(NamedTuple):
    """A database's error, in an operator's words.

    The message is the ledger's name and then the cause, so "it" in a cause is the database:
    "book.db: it is not an exdate ledger."
    """

    code: RefusalCode
    cause: str  # It may hold the placeholders `{timeout}` and `{driver_message}`.

    def describe(self, timeout: float, driver_message: str) -> str:
        """Return the cause with its placeholders filled in."""
        # Not by `str.format`, because a cause may quote a name that has braces in it.
        cause = self.cause.replace("{timeout}", f"{timeout:g}")
        return cause.replace("{driver_message}", driver_message)


BUSY = Failure(
    "busy", "another writer held the lock for the whole time-out of {timeout} s. Try again"
)
BUSY_FOR_WANT_OF_A_STANDBY = Failure(
    "busy",
    "its synchronous standby is not confirming commits, so an earlier write still held the lock "
    "after {timeout} s. Bring the standby back, and try again",
)
SUM_TOO_LARGE = Failure(
    "limit_exceeded",
    f"some quantities add up to more than {2**63 - 1:,}, which is the most that the database can "
    "count. If they are recorded already, take them back with cancel or undo",
)
DISK_FULL = Failure(
    "disk_full", "the disk is full or cannot be written. Free some space and try again"
)
NO_LEDGER = Failure("no_ledger", "it is not an exdate ledger")
MISSING_TABLE = Failure("damaged", "{driver_message}. If it is a read table, rebuild restores it")
WRITE_CONFLICT = Failure(
    "write_conflict", "another writer came between. Try again in a new transaction"
)
DEMOTED = Failure(
    "storage_failed", "it has become read-only, as in a failover. Try again: exdate reconnects"
)
CONSTRAINT_VIOLATED = Failure(
    "damaged", "the read tables do not agree with the log. Run verify, and then rebuild"
)
CORRUPT = Failure(
    "damaged", "it is damaged: {driver_message}. Run verify, which says whether rebuild repairs it"
)
NOT_UTF8 = Failure("damaged", "it holds text that is not UTF-8")


class Failed(Exception):
    """A failure that exdate detected itself. It is reported in the same way as a driver's error."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.cause)
        self.failure = failure


class FailureTranslator(ABC):
    """Recognises the errors of a database's driver."""

    @property
    @abstractmethod
    def driver_error(self) -> type[Exception]:
        """The base class of all the driver's errors."""

    @abstractmethod
    def translate(self, error: Exception) -> Failure | None:
        """Return what an error means, or None if there is nothing to add to its own message."""

    def means(self, error: Exception, code: RefusalCode) -> bool:
        """Return whether an error of the driver's, or a `Failed`, is reported under a code."""
        failure = error.failure if isinstance(error, Failed) else self.translate(error)
        return failure is not None and failure.code == code

    @abstractmethod
    def is_missing_savepoint(self, error: Exception) -> bool:
        """Return whether an error says that a savepoint does not exist."""
