"""Lists the commands in `exdate --help` under the heading of each job, with whole summaries."""

from inspect import cleandoc
from typing import Any

from typer.core import TyperGroup

from ..operations.operation import Job


class CommandsByJob(TyperGroup):
    """The `exdate` command. Each of its subcommands names its `Job` as its `rich_help_panel`.

    Typer groups by that name only when it draws the help with Rich, which is slow to load.
    """

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        for command in self.commands.values():
            # Without this, Typer cuts a summary off with "...", also in a shell's completions.
            command.short_help = _first_paragraph(command.help or "")

    def by_job(self) -> dict[Job, dict[str, Any]]:
        """Map each job to its commands, by name. A command that names no job is a ValueError."""
        groups: dict[Job, dict[str, Any]] = {job: {} for job in Job}
        for name, command in self.commands.items():
            job = Job(getattr(command, "rich_help_panel", None))
            groups[job][name] = command
        return groups

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Write a section for each job. The arguments' types are private to Typer."""
        name_width = max(map(len, self.commands))  # So that all the sections line up.
        for job, commands in self.by_job().items():
            rows = [
                (name.ljust(name_width), command.short_help) for name, command in commands.items()
            ]
            with formatter.section(job.value):
                formatter.write_dl(rows)


def _first_paragraph(text: str) -> str:
    paragraph, _, _ = cleandoc(text).partition("\n\n")
    return " ".join(paragraph.split())
