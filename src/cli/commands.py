"""What all commands share: their common options, the open ledger, and refusals."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Annotated, Any, Literal

import typer

from ..domain.errors import ExdateError, StorageError
from .output import Format, Output, show, without_passwords

app = typer.Typer(
    help="A position ledger for listed equity derivatives. Try: exdate demo",
    epilog="Exit status: 0 done; 1 a check found differences; 2 refused, nothing written; 3 a bug.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

_SECTIONS = ("demo", "writes", "queries", "audit")  # The modules, in the order of the help.
DEFAULT_DB = "exdate.db"
Options = tuple[inspect.Parameter, ...]

ActionId = Annotated[str, typer.Argument(metavar="ID", help="The action's id, such as 111/2022.")]
Date = Annotated[str, typer.Argument(metavar="DATE")]
File = Annotated[str, typer.Argument(metavar="FILE")]


def option(
    name: str, type_: Any, default: Any, metavar: str | None, help: str, **more: Any
) -> Options:
    flag = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=help, **more)
    kind = inspect.Parameter.KEYWORD_ONLY
    return (inspect.Parameter(name, kind, default=default, annotation=Annotated[type_, flag]),)


def text(name: str, metavar: str, help: str, **more: Any) -> Options:
    return option(name, str | None, None, metavar, help, **more)


def switch(name: str, help: str) -> Options:
    return option(name, bool, False, None, help)


def required(name: str, metavar: str, help: str) -> Options:
    return option(name, str, inspect.Parameter.empty, metavar, help)


FORMAT = option("format", Format, "table", None, "How to print the result.")
_DB = text("db", "PATH|URL", f"The ledger. By default $EXDATE_DB, else {DEFAULT_DB}.")
_TIMEOUT = option(
    "timeout", float, 30.0, "SECONDS", "How long to wait for another writer.", min=0, max=86400
)
DRY_RUN = switch("dry_run", "Show what would happen, and store nothing.")
_ACTOR = text("actor", "NAME", "Who does this. By default, your login.", envvar="EXDATE_ACTOR")
WRITE = _ACTOR + text("reason", "TEXT", "Why, for the auditor.") + DRY_RUN
CORRECTION = _ACTOR + required("reason", "TEXT", "Why, for the auditor.") + DRY_RUN
KNOWN_AT = text(
    "known_at", "COMMIT|TIME", "As it was known then. A time with no zone is Johannesburg's."
)
CLOCKS = (
    text("as_of", "DATE", "At the close of this business date. By default, the latest.") + KNOWN_AT
)
UNDERLYING = text("underlying", "CODE", "Only this underlying.")
FILTERS = (
    text("account", "NAME", "Only this account.")
    + text("member", "NAME", "Only this trading member's accounts.")
    + text("clearing_member", "NAME", "Only this clearing member's accounts.")
    + UNDERLYING
    + text("contract", "CODE", "Only this contract.")
)
DECIMAL_MARK = option(
    "decimal_mark", Literal["point", "comma"] | None, None, None, "For figures such as 1,200."
)


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"exdate {version('exdate')}")
        raise typer.Exit


@app.callback()
def _before_any(
    context: typer.Context,
    db: Annotated[
        str, typer.Option(metavar="PATH|URL", envvar="EXDATE_DB", help="The ledger.")
    ] = DEFAULT_DB,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    context.obj = db


def command(
    example: str, options: Options = (), *, creates: bool = False
) -> Callable[[Callable[..., Output]], Callable[..., Output]]:
    """Make a command of a function from the open ledger, its arguments and `options` to output."""
    writes = DRY_RUN[0] in options

    def register(function: Callable[..., Output]) -> Callable[..., Output]:
        def run(
            context: typer.Context,
            db: str | None,
            format: Format,
            timeout: float = 30,
            **given: Any,
        ) -> int:
            from ..ledger.ledger import Ledger

            try:
                with Ledger.open(
                    context.obj if db is None else db, timeout=timeout, create=creates
                ) as ledger:
                    output = function(ledger, **given)
            except ExdateError as error:
                return refuse(error, writes=writes)
            return show(output, format, dry_run=given.get("dry_run", False))

        _, *own = (
            p for p in inspect.signature(function).parameters.values() if p.kind != p.VAR_KEYWORD
        )
        context = inspect.Parameter(
            "context", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=typer.Context
        )
        add(example, run, [context, *own, *options, *FORMAT, *_DB, *_TIMEOUT * writes], function)
        return function

    return register


def add(
    example: str, run: Any, parameters: list[inspect.Parameter], like: Callable[..., Any]
) -> None:
    """The example's first word is the command's name."""
    run.__signature__ = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    epilog = f"\b\nExample:\n  exdate {example}"
    run.section = _SECTIONS.index(like.__module__.rpartition(".")[2])
    app.command(example.split()[0], help=inspect.getdoc(like), epilog=epilog)(run)
    app.registered_commands.sort(key=attrgetter("callback.section"))


def refuse(error: ExdateError, *, writes: bool) -> int:
    message = f"error: {error}"
    # A connection can drop during the commit itself, and then we cannot know.
    if writes and not isinstance(error, StorageError) and not message.endswith("\n"):
        message += "\nNothing was recorded." if "\n" in message else " Nothing was recorded."
    print(without_passwords(message), file=sys.stderr)
    return 2


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
