"""The Typer application: each module's commands, in the order of the help."""

from typing import Annotated

import typer

from . import audit, closing, demo, queries, questions, serving, writes
from .options import DEFAULT_DB

app = typer.Typer(
    help="A position ledger for listed equity derivatives. Try: exdate demo",
    epilog="Exit status: 0 done; 1 a check found differences; 2 refused, nothing written; 3 a bug.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for module in (demo, writes, closing, queries, questions, audit, serving):
    app.add_typer(module.app)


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
