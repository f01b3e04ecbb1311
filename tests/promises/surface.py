"""The public surface, a fact to a line. Run this module to add new lines to the record."""

import csv
import dataclasses
import inspect
import io
import json
import re
import shlex
import tempfile
import typing
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import exdate
from eventsourcing.application import Application
from exdate import events, results, server
from exdate.adapters.files.parquet_tables import arrow_schema
from exdate.cli import application
from exdate.cli.main import run
from exdate.domain import codes, kinds
from exdate.domain.actions import KINDS
from exdate.projections.data_model import definition as model
from typer.main import get_command

from tests.cli.test_commands import COMMANDS, TOUR

RECORD = Path(__file__).with_name("surface.txt")
_STANDARD_LIBRARY_NAMES = {
    "Annotated",
    "Callable",
    "Decimal",
    "Fraction",
    "dataclass",
    "date",
    "re",
}
_FOR_KINDS_ONLY = {
    "checks",
    "closing_price",
    "covers",
    "expiry_for",
    "in_market",
    "own_terms",
    "terms_warnings",
    "required",
    "new_underlying",
    "reopens",
}
_PRIVATE = _FOR_KINDS_ONLY | {
    "leg",
    "legs",
    "mutate",
    "stored_state",
    "class_version",
    "originator_id",
    "originator_version",
}
# These members of a public class serve the ledger's own rules. Its docstring says so.
_PRIVATE_IN_CLASS = {
    "exdate.Contract": {
        *("changed", "future", "is_call", "is_owed_dividends", "is_quanto"),
        *("mark", "marked_again", "rate_name", "words"),
    },
}

# Release 1.1.0 took these as **keywords, so its record has them without their defaults.
_ONCE_IN_KEYWORDS = {
    *("actor", "reason", "dry_run", "propose", "request_id"),
    *("account", "member", "clearing_member", "underlying", "contract"),
}


def surface():
    return {*_python(), *_kinds(), *_codes(), *_commands(), *_outputs(), *_routes(), *_model()}


def private_members(path):
    """Return the names that are private in a public class, though they have no underscore."""
    return _PRIVATE | _PRIVATE_IN_CLASS.get(path, set())


def _python():
    yield f"exdate.__version__ is a {type(exdate.__version__).__name__}"
    for module in (exdate, events, results, server):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            yield from _class(path, thing) if inspect.isclass(thing) else _function(path, thing)
    for kind, cls in KINDS.items():
        yield from (
            f"terms {kind} {key} {'required' if key in cls.required() else 'optional'}"
            for key in cls.checks()
        )


def _kinds():
    """The names from which the manual tells a host to build a kind of action of its own."""
    for name in vars(kinds).keys() - _STANDARD_LIBRARY_NAMES:
        if not name.startswith("_"):
            yield f"exdate.domain.kinds.{name}"


def _model():
    """The published data model: each table's key, and each column's place and type."""
    for table in (*model.MODEL_TABLES, model.INEXACT_FIGURES):
        yield f"{table.view_name} has the key: {' '.join(table.key) or 'none'}"
        for place, column in enumerate(table.columns):
            arrow_type = arrow_schema(table).field(column.name).type
            yield f"{table.view_name}.{column.name} at {place} is {arrow_type}"


def _codes():
    yield from (f"refusal {code}" for code in typing.get_args(codes.RefusalCode))
    yield from (f"warning {code}" for code in typing.get_args(codes.WarningCode))
    yield from (f"exdate.ExdateError.{name}" for name in vars(exdate.ExdateError()))
    for cls in ("Caution", "LedgerWarning"):
        warning = getattr(results, cls)("", "no_match")
        yield from (f"exdate.results.{cls}.{name}" for name in vars(warning))


def _class(path, cls):
    public = [(name, getattr(m, name)) for m in (exdate, events, results) for name in m.__all__]
    public += [("list", list), ("Exception", Exception), ("Application", Application)]
    yield from (f"{path} is a {name}" for name, base in public if base in cls.__mro__)
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    own = [
        name for base in cls.__mro__ if base.__module__.startswith("exdate") for name in vars(base)
    ]
    for name in {
        *fields,
        *own,
        *vars(
            cls()
            if cls is results.Rows
            else cls(list, None, 0)
            if cls is results.Stream
            else object
        ),
    } - private_members(path):
        if not name.startswith("_"):
            member = getattr(cls, name, None)
            yield from (
                _function(f"{path}.{name}", member)
                if inspect.isroutine(member)
                else [f"{path}.{name}"]
            )
    if (
        hasattr(cls, "__post_init__") and cls is not exdate.Action
    ) or cls is results.Holding:  # Callers build these.
        yield from _function(path, cls)


def _function(path, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    yield f"{path}() requires: {' '.join(p.name for p in parameters if _is_required(p))}".strip()
    for index, p in enumerate(parameters):
        if p.kind is p.VAR_KEYWORD:
            keys = typing.get_args(p.annotation)[0].__annotations__
            yield from (f"{path}({key}=)" for key in keys)
        else:
            place = f" at {index}" * (p.kind is not p.KEYWORD_ONLY)
            default = "" if p.default is p.empty or callable(p.default) else f"={p.default!r}"
            yield f"{path}({p.name}{default}){place}"
            if path.startswith("exdate.Ledger.") and p.name in _ONCE_IN_KEYWORDS:
                yield f"{path}({p.name}=)"


def _is_required(p):
    return p.default is p.empty and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)


def _commands():
    global_options = get_command(application.app).params
    yield from (f"$ exdate {flag}" for p in global_options for flag in p.opts)
    for name, command in COMMANDS.items():
        yield f"$ {name} requires: {' '.join(p.name for p in command.params if p.required)}".strip()
        yield from (
            f"$ {name} {flag} default {p.default}" for p in command.params for flag in p.opts
        )


def _routes():
    """The API by its description, and the console by its paths."""
    with exdate.Ledger.open(":memory:") as ledger:
        app = server.create_app(ledger)
    description = app.openapi()
    yield from (
        f"{method} {route.path}" for route in app.routes for method in route.methods - {"HEAD"}
    )
    for path, operations in description["paths"].items():
        for operation in operations.values():
            yield f"{path} has the operationId {operation['operationId']}"
            parameters = operation.get("parameters", ())
            yield f"{path} requires: {' '.join(p['name'] for p in parameters if p['required'])}".strip()
            yield from (f"{path}?{p['name']}" for p in parameters)
            for kind, body in operation.get("requestBody", {}).get("content", {}).items():
                yield f"{path} takes {kind} {body['schema']['$ref'].rpartition('/')[2]}"
            for reply in operation["responses"]["200"]["content"].values():
                yield f"{path} gives {reply.get('schema', {}).get('$ref', 'a file').rpartition('/')[2]}"
    for name, schema in description["components"]["schemas"].items():
        yield f"schema {name}"
        yield from (f"schema {name}.{field}" for field in schema.get("properties", ()))
        for field, described in schema.get("properties", {}).items():
            for other in re.findall(r"#/components/schemas/(\w+)", json.dumps(described)):
                yield f"schema {name}.{field} holds {other}"
        if schema.get("additionalProperties") is False:  # Callers build these.
            yield f"schema {name} requires: {' '.join(schema.get('required', ()))}".strip()


def _outputs():
    for format in ("json", "csv"):
        with tempfile.TemporaryDirectory() as folder, chdir(folder), redirect_stderr(io.StringIO()):
            _printed(["demo", "."])
            Path("statement.csv").write_text("account,contract,quantity\n")
            for step in map(shlex.split, TOUR.strip().splitlines()):
                database = [] if step[0] == "demo" or "--db" in step else ["--db", "tour.db"]
                out = _printed([*step, *database, "--format", format])
                fields = (
                    _keys(json.loads(out), "")
                    if format == "json"
                    else enumerate(next(csv.reader([out.split("\n")[0]])))
                )
                yield from (f"$ {step[0]} {format} {key} {kind}" for key, kind in fields)


def _printed(arguments):
    with redirect_stdout(io.StringIO()) as out:
        assert run(arguments) < 2
    return out.getvalue()


def _keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            if not re.search(r"action\.action|history\[\]\.action\.", f"{path}.{key}"):
                yield from _keys(inner, f"{path}.{key}")
    elif isinstance(value, list) and value:
        for inner in value:
            yield from _keys(inner, f"{path}[]")
    else:
        yield path, "present"
        if value is not None:
            yield path, type(value).__name__


if __name__ == "__main__":
    recorded = set(RECORD.read_text().splitlines()) if RECORD.exists() else set()
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded | surface())))
