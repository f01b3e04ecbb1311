"""The Typer application. It has a command for each operation in the catalogue."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ..adapters.files.output_files import refuse_an_input, refuse_before_the_work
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
from ..operations.parameters import ACCOUNT, ACTOR, DRY_RUN, PROPOSE, REASON, REQUEST_ID
from ..presentation.description import Arguments, Description
from ..results import Repeat, Stream
from . import demo, serving
from .answer_files import OUTPUT, answer_path, describe_saving, save_answer
from .grouped_help import CommandsByJob
from .options import (
    DEFAULT_DB,
    TIMEOUT,
    Db,
    FormatOption,
    Timeout,
    example_epilog,
    open_for_writing,
    open_ledger,
)
from .printing import Format, progress_bar, show
from .receipts import describe_receipt, describe_repeat

# The command line takes these as text, and leaves the ledger to check them.
_TYPER_TYPES: dict[Any, Any] = {
    FigureParameter: str,
    PresetParameter: str,
    FileParameter: str,
    list[FileParameter]: list[str],
}


def _command(operation: Operation) -> Callable[..., int]:
    """Return a function that runs the operation, with a signature for Typer to read.

    In that function, and wherever it is passed, `given` is the user's arguments by their names.
    """

    def command(format: FormatOption, db: Db, timeout: Timeout = TIMEOUT, **given: Any) -> int:
        answer_file = _take_answer_file(operation, given)
        if _counts_its_accounts(operation):
            given["account"] = _last_account(given["account"])
        opener = open_for_writing if operation.writes(given) else open_ledger
        with opener(db, timeout, create=operation.creates) as ledger:
            # Only now, with the ledger open, are its files known. A query may take long, or write.
            if answer_file:
                refuse_before_the_work(answer_file, operation.input_files(given))
            elif given.get("output"):
                refuse_an_input(Path(given["output"]), operation.input_files(given))
            bar = nullcontext() if operation.may_prompt else progress_bar(operation.progress)
            with bar as progress:
                # If there is no bar to update, `progress` is None and `call` leaves it out.
                result = operation.call(ledger, given | {"progress": progress})
            if isinstance(result, Stream):  # It is fetched as it is printed, so needs the ledger.
                return _show_result(operation, given, result, format, answer_file)
        return _show_result(operation, given, result, format, answer_file)

    parameters = list(_parameters(operation))
    if _counts_its_accounts(operation):
        parameters[parameters.index(ACCOUNT)] = replace(ACCOUNT, type=list[str] | None)
    keywords = [_typer_keyword(parameter) for parameter in parameters]
    keywords.append(_keyword("format", FormatOption, "table"))
    keywords.append(_keyword("db", Db, None))
    if DRY_RUN in parameters:  # It may write, and so may wait for another writer.
        keywords.append(_keyword("timeout", Timeout, TIMEOUT))
    command.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    return command


def _counts_its_accounts(operation: Operation) -> bool:
    """Tell whether `--account` may also say whose a statement is, which only one account can."""
    return operation.name == "reconcile"


def _last_account(accounts: list[str] | None) -> str | None:
    """Return the last `--account`, which is the one that counts, as with any repeated option."""
    from ..ledger.controls.reconcile import LastOfSeveralAccounts  # Here, so that help stays quick.

    if not accounts:
        return None
    return accounts[0] if len(set(accounts)) == 1 else LastOfSeveralAccounts(accounts[-1])


def _saves_its_answer(operation: Operation) -> bool:
    """Tell whether an operation takes the `--output` that `answer_files` describes."""
    return isinstance(operation, Query) and not (operation.output or operation.takes("output"))


def _take_answer_file(operation: Operation, given: dict[str, Any]) -> Path | None:
    """Remove that `--output` from the arguments, since the ledger takes none, and return it."""
    name = given.pop("output") if _saves_its_answer(operation) else None
    return None if name is None else answer_path(name)


def _show_result(
    operation: Operation, given: Arguments, result: Any, format: Format, answer_file: Path | None
) -> int:
    if isinstance(result, Repeat):  # Its CSV says only that nothing changed.
        without_rows = replace(
            operation, csv_rows_field=None, csv_rows_from=None, columns="commit changed"
        )
        return show(without_rows, given, result, describe_repeat(result), format)
    description = _describe(operation, given, result)
    if answer_file and isinstance(operation, Query):
        with progress_bar(None):
            saved = save_answer(operation, given, result, answer_file)
        description = describe_saving(description, result, saved)
    return show(operation, given, result, description, format)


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
    """Yield an operation's own parameters, and then those that all of its kind take."""
    yield from operation.parameters
    if isinstance(operation, Query) and operation.output:
        yield Parameter("output", "FILE", operation.output.help, required=True)
    if _saves_its_answer(operation):
        yield OUTPUT
    if isinstance(operation, Write):
        yield from (ACTOR, replace(REASON, required=operation.needs_reason), PROPOSE, REQUEST_ID)
    if operation.changes:
        yield DRY_RUN
    if isinstance(operation, Query) and operation.writes_if:  # As `reconcile --record` does.
        yield from (REQUEST_ID, ACTOR, REASON, PROPOSE, DRY_RUN)


def _typer_keyword(parameter: Parameter) -> inspect.Parameter:
    """Return a parameter of the catalogue in the form that Typer reads from a function."""
    if parameter.positional:
        declaration = typer.Argument(metavar=parameter.metavar, help=parameter.help)
    else:
        declaration = typer.Option(
            f"--{parameter.key.replace('_', '-')}",
            metavar=parameter.metavar,
            help=parameter.help,
            envvar="EXDATE_ACTOR" if parameter is ACTOR else None,
        )
    value_type = _TYPER_TYPES.get(parameter.type, parameter.type)
    default = inspect.Parameter.empty if parameter.required else parameter.default
    return _keyword(parameter.name, Annotated[value_type, declaration], default)


def _keyword(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default
    )


def _catalogue_commands() -> typer.Typer:
    commands = typer.Typer()
    for name, operation in CATALOGUE.items():
        epilog = example_epilog(f"{name} {operation.example}")
        register = commands.command(
            name, help=operation.help, epilog=epilog, rich_help_panel=operation.job.value
        )
        register(_command(operation))
    return commands


app = typer.Typer(
    cls=CommandsByJob,
    help="A position ledger for listed equity derivatives. Try: exdate demo",
    epilog=(
        "Exit status: 0 done; 1 a check failed; 2 refused or failed; 3 a bug. After status 2, "
        "nothing was written, unless the error says that the write is or may be stored."
    ),
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for commands in (_catalogue_commands(), serving.app, demo.app):
    app.add_typer(commands)


def _print_version(context: typer.Context, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:  # That is set while a shell completes a line.
        from importlib.metadata import version

        print(f"exdate {version('exdate')}")
        raise typer.Exit


@app.callback()
def _global_options(
    context: typer.Context,
    db: Annotated[
        str, typer.Option(metavar="PATH|URL", envvar="EXDATE_DB", help="The ledger.")
    ] = DEFAULT_DB,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    # A --db before the command's name becomes the default of the command's own --db.
    context.default_map = {str(context.invoked_subcommand): {"db": db}}
