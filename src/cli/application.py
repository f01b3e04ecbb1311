"""The Typer application. It has a command for each operation in the catalogue."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Any

import typer

from ..operations import CATALOGUE
from ..operations.operation import (
    FigureParameter,
    FileParameter,
    Operation,
    Parameter,
    PresetParameter,
    Query,
    Write,
)
from ..operations.parameters import ACTOR, DRY_RUN, PROPOSE, REASON, REQUEST_ID
from ..presentation.description import Arguments, Description
from ..results import Repeat, Stream
from . import demo, serving
from .options import DEFAULT_DB, TIMEOUT, Db, FormatOption, Timeout, example, reading, writing
from .output import Format, progress_bar, show
from .receipts import describe_receipt, describe_repeat

_AS_TEXT: dict[Any, Any] = {
    FigureParameter: str,
    PresetParameter: str,
    FileParameter: str,
    list[FileParameter]: list[str],
}


def _command(operation: Operation) -> Callable[..., int]:
    def command(format: FormatOption, db: Db, timeout: Timeout = TIMEOUT, **given: Any) -> int:
        opened = writing if operation.writes(given) else reading
        with opened(db, timeout, create=operation.creates) as ledger:
            with progress_bar(operation.progress) as progress:
                result = operation.call(ledger, given | {"progress": progress})
            if isinstance(result, Stream):  # It is fetched as it is printed.
                return _show_result(operation, given, result, format)
        return _show_result(operation, given, result, format)

    own: list[tuple[str, Any, Any]] = [("format", FormatOption, "table"), ("db", Db, None)]
    if DRY_RUN in _parameters(operation):  # It may write, and so may wait for another writer.
        own.append(("timeout", Timeout, TIMEOUT))
    command.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=hint, default=usual)
            for name, hint, usual in [*map(_typed, _parameters(operation)), *own]
        ]
    )
    return command


def _show_result(operation: Operation, given: Arguments, result: Any, format: Format) -> int:
    if isinstance(result, Repeat):  # Its CSV says only that nothing changed.
        without_rows = replace(operation, part=None, columns="commit changed")
        return show(without_rows, given, result, describe_repeat(result), format)
    return show(operation, given, result, _describe(operation, given, result), format)


def _describe(operation: Operation, given: Arguments, result: Any) -> Description:
    """Describe a result as its operation declares."""
    if operation.describe:
        return operation.describe(result, given)
    if isinstance(operation, Write):
        return describe_receipt(operation, given, result)
    if isinstance(operation, Query) and operation.listing:
        return operation.listing.describe(result, given)
    raise TypeError(f"The declaration of {operation.name} does not say how its result is shown.")


def _parameters(operation: Operation) -> Iterator[Parameter]:
    yield from operation.parameters
    if isinstance(operation, Query) and operation.output:
        yield Parameter("output", "FILE", operation.output.help, required=True)
    if isinstance(operation, Write):
        yield from (ACTOR, replace(REASON, required=operation.needs_reason), PROPOSE, REQUEST_ID)
    elif isinstance(operation, Query) and operation.writes_if:
        yield REQUEST_ID
    if operation.changes:
        yield DRY_RUN
    if isinstance(operation, Query) and operation.writes_if:
        yield from (ACTOR, REASON, DRY_RUN)


def _typed(p: Parameter) -> tuple[str, Any, Any]:
    """Return a parameter's name, annotation and default, as Typer reads them from a function."""
    if p.positional:
        how = typer.Argument(metavar=p.metavar, help=p.help)
    else:
        flag = f"--{p.key.replace('_', '-')}"
        variable = "EXDATE_ACTOR" if p is ACTOR else None
        how = typer.Option(flag, metavar=p.metavar, help=p.help, envvar=variable)
    hint = Annotated[_AS_TEXT.get(p.type, p.type), how]  # type: ignore[valid-type]
    return p.name, hint, inspect.Parameter.empty if p.required else p.default


def _catalogue() -> typer.Typer:
    commands = typer.Typer()
    for name, operation in CATALOGUE.items():
        ending = example(f"{name} {operation.example}")
        commands.command(name, help=operation.help, epilog=ending)(_command(operation))
    return commands


app = typer.Typer(
    help="A position ledger for listed equity derivatives. Try: exdate demo",
    epilog="Exit status: 0 done; 1 a check failed; 2 refused, nothing written; 3 a bug.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for commands in (demo.app, _catalogue(), serving.app):
    app.add_typer(commands)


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
    context.default_map = {str(context.invoked_subcommand): {"db": db}}
