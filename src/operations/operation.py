"""What the declaration of an operation says."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from ..presentation.description import Arguments, Block, Describe
from ..presentation.listings import Listing
from ..results import Receipt, Stream

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger


class FigureParameter:
    """The type of an exact number: text, or in JSON also a whole number."""


class FileParameter:
    """The type of an input file: a path on the command line, and an upload over HTTP."""


class PresetParameter:
    """The type of a preset's name. On the command line, a file may stand in its place."""


@dataclass(frozen=True)
class Parameter:
    """One parameter of an operation, named as in the `Ledger` method, which checks its value."""

    name: str
    metavar: str | None
    help: str
    type: Any = str  # Or int, bool, a Literal, a list, or one of the three above.
    default: Any = None
    required: bool = False
    positional: bool = False  # On the command line, and in the call of the method.
    example: str | None = None
    most: int | None = None  # The largest number that the server takes.
    for_members: bool = True
    is_local: bool = False  # It names a file of this machine, so the server does not take it.

    @property
    def key(self) -> str:
        """Return the name as users spell it. Python cannot name an argument `from`."""
        return self.name.rstrip("_")


@dataclass(frozen=True)
class Visible:
    """What a member may see of one type of row. Any other field is left empty."""

    row: Any
    fields: str
    owned_on: str | None = None  # The row's date, on which its account must be the member's.
    only_if: Mapping[str, Callable[[Any], bool]] = field(default_factory=dict)  # By field.

    @cached_property
    def hidden(self) -> set[str]:
        return {declared.name for declared in fields(self.row)} - set(self.fields.split())


@dataclass(frozen=True)
class ForMembers:
    """How a member's question is narrowed, and what it sees of the answer.

    public    the answer holds no account
    rows      each row is held against the membership on its own date
    account   the same, for the one account that is asked about
    date      the accounts are those that the member had on the dates asked about
    ldt       the same, on the LDT of the action that is asked about
    """

    narrowed_by: Literal["public", "rows", "account", "date", "ldt"]
    visible: Sequence[Visible]  # A row of any other type is left out, also inside another.


@dataclass(frozen=True, kw_only=True)
class Operation:
    """The declaration of one thing that the ledger can be asked to do.

    One that is neither a `Query` nor a `Write` is only for whoever has the database itself.
    """

    name: str
    help: str
    example: str = ""  # Its arguments on the command line.
    parameters: Sequence[Parameter] = ()
    columns: str | Callable[[Arguments], str]  # The CSV's fields. New ones go at the end.
    part: str | None = None  # The field of the result that holds the CSV's rows.
    describe: Describe | None = None  # How its result reads, unless a listing or a receipt says.
    run: Callable[..., Any] | None = None  # Where it is not just the method of the same name.
    progress: str | None = None  # The label of its progress bar.
    failed: Callable[[Any], bool] = lambda _: False  # A check found differences.
    changes: bool = False  # The database. It takes the lock, and can be a dry run.
    creates: bool = False  # The ledger, if there is none.
    body: str | None = None  # The name of its request's schema, where that is not its own.

    def call(self, ledger: "Ledger", given: Arguments) -> Any:
        rest = {name: value for name, value in given.items() if value is not None}
        first = [rest.pop(p.name, None) for p in self.parameters if p.positional]
        if self.run:
            return self.run(ledger, *first, **rest)
        return getattr(ledger, self.name.replace("-", "_"))(*first, **rest)

    def csv_columns(self, given: Arguments) -> list[str]:
        return (self.columns if isinstance(self.columns, str) else self.columns(given)).split()

    def csv_rows(self, result: Any) -> Any:
        if self.part:
            return getattr(result, self.part)
        return result if isinstance(result, list | Stream) else [result]

    def writes(self, given: Arguments) -> bool:
        return self.changes

    def takes(self, name: str) -> bool:
        return any(parameter.name == name for parameter in self.parameters)


@dataclass(frozen=True, kw_only=True)
class Write(Operation):
    """An operation that makes a commit, with an actor and a reason. Only a writer may call it."""

    receipt: type = Receipt
    # What it did, from its receipt and what was asked, where the receipt's type does not say.
    outcome: Callable[[Any, Arguments], Block] | None = None
    needs_reason: bool = False
    changes: bool = True


@dataclass(frozen=True)
class OutputFile:
    """A file that a query makes. The command writes it to `--output`; the server sends it."""

    help: str
    suffixes: tuple[str, ...] = ()  # To choose from. The first is the server's default.


@dataclass(frozen=True, kw_only=True)
class Query(Operation):
    """An operation that any reader may call. A member's token may if it has `for_members`."""

    row: type
    for_members: ForMembers | None = None
    listing: Listing | None = None
    output: OutputFile | None = None
    paged: bool = True  # By the server.
    writes_if: str | None = None  # The flag that makes it a write, which only a writer may give.
    first_date: str | None = None  # In a streamed answer, the parameter that a next page resumes.

    def writes(self, given: Arguments) -> bool:
        return bool(self.writes_if and given.get(self.writes_if))
