"""How SQLite writes each of the portable expressions. A list parameter is a JSON array."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles

from ..expressions import (
    among,
    as_bytes,
    as_date,
    as_figure,
    as_line,
    as_time,
    is_readable_json,
    joined,
    json_value,
    last_part,
    likely,
    list_rows,
    negated_figure,
)


@compiles(among, "sqlite")
def _among(element: among, compiler: Any, **options: Any) -> str:
    column, parameter = (compiler.process(clause, **options) for clause in element.clauses)
    return f"{column} IN (SELECT value FROM json_each({parameter}))"


@compiles(list_rows, "sqlite")
def _list_rows(element: list_rows, compiler: Any, **options: Any) -> str:
    parameter = compiler.process(element.clauses, **options)
    return f"json_each({parameter})"


@compiles(as_bytes, "sqlite")
def _as_bytes(element: as_bytes, compiler: Any, **options: Any) -> str:
    column = compiler.process(element.clauses, **options)
    return f"CAST({column} AS BLOB)"


@compiles(as_line, "sqlite")
def _as_line(element: as_line, compiler: Any, **options: Any) -> str:
    # SQLite lets any column hold a value of any type, so each value's type is checked.
    names = []
    type_checks = []
    for column in element.clauses:
        name = compiler.process(column, **options)
        expected_type = "integer" if isinstance(column.type, sa.Integer) else "text"
        names.append(name)
        type_checks.append(f"typeof({name}) = '{expected_type}'")
    line = " || '\t' || ".join(names)
    return f"CASE WHEN {' AND '.join(type_checks)} THEN {line} ELSE '' END"


@compiles(joined, "sqlite")
def _joined(element: joined, compiler: Any, **options: Any) -> str:
    # There is no ORDER BY, because SQLite walks a range of keys in their order. The result is only
    # hashed, so any other order could fail a check, but never pass one.
    text, _key = (compiler.process(clause, **options) for clause in element.clauses)
    return f"CAST(group_concat({text}, '') AS BLOB)"


@compiles(last_part, "sqlite")
def _last_part(element: last_part, compiler: Any, **options: Any) -> str:
    column = compiler.process(element.clauses, **options)
    # SQLite cannot search from the right, but it can trim every character that is not a colon.
    up_to_the_last_colon = f"rtrim({column}, replace({column}, ':', ''))"
    return f"substr({column}, length({up_to_the_last_colon}) + 1)"


# SQLite has no types for dates, times or decimals. They stay text, which is exact.


@compiles(as_date, "sqlite")
def _as_date(element: as_date, compiler: Any, **options: Any) -> str:
    return f"nullif({compiler.process(element.clauses, **options)}, '')"


@compiles(as_time, "sqlite")
def _as_time(element: as_time, compiler: Any, **options: Any) -> str:
    text: str = compiler.process(element.clauses, **options)
    return text


@compiles(as_figure, "sqlite")
def _as_figure(element: as_figure, compiler: Any, **options: Any) -> str:
    # With the cast, `strike = 700` compares with the text '700'. Without it, that is never true.
    return f"CAST(nullif({compiler.process(element.clauses, **options)}, '') AS TEXT)"


@compiles(negated_figure, "sqlite")
def _negated_figure(element: negated_figure, compiler: Any, **options: Any) -> str:
    text = compiler.process(element.clauses, **options)
    return (
        f"CAST(CASE WHEN {text} IN ('', '0') THEN nullif({text}, '') "
        f"WHEN substr({text}, 1, 1) = '-' THEN substr({text}, 2) ELSE '-' || {text} END AS TEXT)"
    )


@compiles(likely, "sqlite")
def _likely(element: likely, compiler: Any, **options: Any) -> str:
    return f"likely({compiler.process(element.clauses, **options)})"


@compiles(is_readable_json, "sqlite")
def _is_readable_json(element: is_readable_json, compiler: Any, **options: Any) -> str:
    return "1"


@compiles(json_value, "sqlite")
def _json_value(element: json_value, compiler: Any, **options: Any) -> str:
    document, *keys = (compiler.process(clause, **options) for clause in element.clauses)
    return f"json_extract({document}, '$.{'.'.join(keys)}')"
