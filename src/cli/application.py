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
from ..results import Repeat, Stream
from . import answers, demo, receipts, serving
from .options import DEFAULT_DB, TIMEOUT, Db, FormatOption, Timeout, example, reading, writing
from .output import Shown, progress_bar, show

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
                return show(operation, given, result, answers.of(operation, given, result), format)
        if isinstance(result, Repeat):  # It has no rows of its own.
            bare = replace(operation, part=None, columns="commit changed")
            said = f"This request was carried out in commit {result.commit}. Nothing was done now."
            return show(bare, given, result, Shown([said]), format)
        view = receipts.of if isinstance(operation, Write) else answers.of
        return show(operation, given, result, view(operation, given, result), format)

    own: list[tuple[str, Any, Any]] = [("format", FormatOption, "table"), ("db", Db, None)]
    own += [("timeout", Timeout, TIMEOUT)] if DRY_RUN in _parameters(operation) else []
    command.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=hint, default=usual)
            for name, hint, usual in [*map(_typed, _parameters(operation)), *own]
        ]
    )
    return command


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
    """Its name, annotation and default, as Typer reads them from a function."""
    if p.positional:
        how = typer.Argument(metavar=p.metavar, help=p.help)
    else:
        flag, variable = f"--{p.key.replace('_', '-')}", "EXDATE_ACTOR" if p is ACTOR else None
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
