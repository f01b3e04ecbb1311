"""The types with which an operation is declared: its parameters, its result and who may see it.

The command line, the HTTP API and the console are all built from these declarations.

A member is a firm that has accounts: a trading member or a clearing member. The server lets a
member's token see only that firm's accounts, in the way that `ForMembers` declares.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from ..presentation.description import Arguments, Block, Describe
from ..presentation.listings import Listing
from ..results import Receipt, Stream

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger


class Job(Enum):
    """What an operation is for. Each value is a heading in `exdate --help`, in this order.

    The manual's list of commands and the console's menu of writes have the same headings.
    """

    DAY = "The day"
    CORPORATE_ACTIONS = "Corporate actions"
    CORRECTIONS = "Corrections"
    QUESTIONS = "Questions"
    AUDIT = "Audit"
    ADMINISTRATION = "Administration"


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
    example: str | None = None  # A value to show in the OpenAPI document.
    most: int | None = None  # If given, the server takes only a number from 1 to this.
    for_members: bool = True  # Whether a member's token may give it.
    is_local: bool = False  # It names a file of this machine, so the server does not take it.

    @property
    def key(self) -> str:
        """Return the name as users spell it. Python cannot name an argument `from`."""
        return self.name.rstrip("_")


@dataclass(frozen=True)
class Visible:
    """What a member may see of one type of row. Any other field is left empty."""

    row: Any  # The row's dataclass.
    fields: str  # The names of the visible fields, with spaces between.
    # The name of a date field. A row is left out unless its account was the member's on that date.
    owned_on: str | None = None
    # The name of a field that holds a `Party`, or None. A row whose money is paid by the member, or
    # to it, is kept whatever `owned_on` says: the account may have been moved away since.
    paid_by: str | None = None
    # By field, a test that a row must pass for that field to be visible.
    only_if: Mapping[str, Callable[[Any], bool]] = field(default_factory=dict)

    @cached_property
    def hidden(self) -> set[str]:
        return {declared.name for declared in fields(self.row)} - set(self.fields.split())


@dataclass(frozen=True)
class ForMembers:
    """How a member's question is narrowed, and what it sees of the answer.

    An account can move between members, so each value of `narrowed_by` says which date counts:

    public    None, because the answer holds no account. The query is not filtered. (`prices`)
    rows      Each row's own date. The query is filtered by member, and a row is kept only if its
              account was the member's on that date. (`journal`)
    account   Each row's own date, for a query that takes one account and has no filter by member.
              It is refused unless the account has been the member's at some time. (`history`)
    date      The dates that are asked about. The query is filtered by member. (`positions`)
    ldt       As `date`, for the last day to trade of the action that is asked about. (`allocation`)
              If it takes `as_of`, an account must be the member's on that date too. (`preview`)
    ex_date   As `date`, for every date up to the day that is asked about. (`report`)
    """

    narrowed_by: Literal["public", "rows", "account", "date", "ldt", "ex_date"]
    visible: Sequence[Visible]  # A row of any other type is left out, also inside another.


@dataclass(frozen=True, kw_only=True)
class Operation:
    """The declaration of one thing that the ledger can be asked to do.

    One that is neither a `Query` nor a `Write` is only for whoever has the database itself.
    """

    name: str
    job: Job
    help: str  # Its first paragraph is the summary in `exdate --help`.
    example: str = ""  # Its arguments on the command line.
    parameters: Sequence[Parameter] = ()
    # The CSV's fields, with spaces between. New ones go at the end. A table for people has columns
    # of its own, in `Query.listing`.
    columns: str | Callable[[Arguments], str]
    csv_rows_field: str | None = None  # The field of the result that holds the CSV's rows.
    csv_rows_from: Callable[[Any], Sequence[Any]] | None = None  # Or what makes them of the result.
    describe: Describe | None = None  # How its result reads, unless a listing or a receipt says.
    run: Callable[..., Any] | None = None  # Called in place of the method of the same name.
    progress: str | None = None  # The label of its progress bar.
    may_prompt: bool = False  # It may ask on the terminal, so nothing else is drawn there.
    failed: Callable[[Any], bool] = lambda _: False  # Whether a result means exit status 1.
    # Whether every call may change the database, and so can be a dry run. `writes` answers for one
    # call, and also covers a query that a flag turns into a write.
    changes: bool = False
    creates: bool = False  # Whether it creates the ledger if there is none.
    # The name under which the OpenAPI description publishes its request's body, where that is not
    # the default. The default for "close-day" is "CloseDay".
    body: str | None = None

    def call(self, ledger: "Ledger", given: Arguments) -> Any:
        """Run the operation. An argument that is None is left to the method's own default."""
        keywords = {name: value for name, value in given.items() if value is not None}
        positional = [
            keywords.pop(parameter.name, None)
            for parameter in self.parameters
            if parameter.positional
        ]
        if self.run:
            return self.run(ledger, *positional, **keywords)
        method = getattr(ledger, self.name.replace("-", "_"))
        return method(*positional, **keywords)

    def csv_columns(self, given: Arguments) -> list[str]:
        names = self.columns if isinstance(self.columns, str) else self.columns(given)
        return names.split()

    def csv_rows(self, result: Any) -> Any:
        if self.csv_rows_from:
            return self.csv_rows_from(result)
        if self.csv_rows_field:
            return getattr(result, self.csv_rows_field)
        return result if isinstance(result, list | Stream) else [result]

    def input_files(self, given: Arguments) -> list[str]:
        """Return the arguments of a call that name a file for it to read."""
        paths = []
        for parameter in self.parameters:
            value = given.get(parameter.name)
            is_a_file = parameter.metavar == "FILE" or parameter.type is FileParameter
            if value and is_a_file and parameter.name != "output":
                paths += value if isinstance(value, list) else [value]
        return paths

    def writes(self, given: Arguments) -> bool:
        """Return whether a call with these arguments may change the database."""
        return self.changes

    def takes(self, name: str) -> bool:
        return any(parameter.name == name for parameter in self.parameters)


@dataclass(frozen=True, kw_only=True)
class Write(Operation):
    """An operation that makes a commit, with an actor and a reason. Only a writer may call it."""

    receipt: type = Receipt  # The class of its result, for the server's schema.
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

    row: type  # The class of each row of its answer, for the server's schema.
    detailed_row: type | None = None  # The subclass of `row` that the flag `details` asks for.
    for_members: ForMembers | None = None
    listing: Listing | None = None  # Its table for people, on a terminal and in the console.
    output: OutputFile | None = None
    paged: bool = True  # Whether the server sends its rows a page at a time.
    writes_if: str | None = None  # The flag that makes it a write, which only a writer may give.
    # For rows in date order, the name of the parameter that gives the first date, such as "from_".
    # The server sets it to the date at which a page starts, to avoid reading earlier days again.
    first_date: str | None = None

    def writes(self, given: Arguments) -> bool:
        return bool(self.writes_if and given.get(self.writes_if))
