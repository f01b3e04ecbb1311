"""How PostgreSQL writes each of the portable expressions. A list parameter is an array."""

from typing import Any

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

# PostgreSQL refuses a whole JSON document that has an escaped NUL anywhere, as in a file's name. So
# that escape is swapped for an escaped space while the JSON is parsed, and is then swapped back.
# The first pair keeps text that already looks like the stand-in apart from it.
_STAND_INS = (
    (r"E'\\u0020'", r"E'\\u0020s'"),
    (r"E'\\u0000'", r"E'\\u0020n'"),
)


@compiles(among, "postgresql")
def _among(element: among, compiler: Any, **options: Any) -> str:
    column, parameter = (compiler.process(clause, **options) for clause in element.clauses)
    return f"{column} = ANY({parameter})"


@compiles(list_rows, "postgresql")
def _list_rows(element: list_rows, compiler: Any, **options: Any) -> str:
    parameter = compiler.process(element.clauses, **options)
    return f"json_array_elements_text(to_json({parameter}::text[]))"


@compiles(as_bytes, "postgresql")
def _as_bytes(element: as_bytes, compiler: Any, **options: Any) -> str:
    column = compiler.process(element.clauses, **options)
    return f"convert_to({column}, 'UTF8')"


@compiles(as_line, "postgresql")
def _as_line(element: as_line, compiler: Any, **options: Any) -> str:
    names = [compiler.process(column, **options) for column in element.clauses]
    line = " || '\t' || ".join(names)
    return f"coalesce({line}, '')"


@compiles(joined, "postgresql")
def _joined(element: joined, compiler: Any, **options: Any) -> str:
    text, key = (compiler.process(clause, **options) for clause in element.clauses)
    return f"string_agg({text}, '' ORDER BY {key})"


@compiles(last_part, "postgresql")
def _last_part(element: last_part, compiler: Any, **options: Any) -> str:
    column = compiler.process(element.clauses, **options)
    return f"reverse(split_part(reverse({column}), ':', 1))"


@compiles(as_date, "postgresql")
def _as_date(element: as_date, compiler: Any, **options: Any) -> str:
    # A cast from text depends on the setting DateStyle, so PostgreSQL will not index it.
    text = f"nullif({compiler.process(element.clauses, **options)}, '')"
    year = f"substr({text}, 1, 4)::integer"
    month = f"substr({text}, 6, 2)::integer"
    day = f"substr({text}, 9, 2)::integer"
    return f"make_date({year}, {month}, {day})"


@compiles(as_time, "postgresql")
def _as_time(element: as_time, compiler: Any, **options: Any) -> str:
    return f"CAST({compiler.process(element.clauses, **options)} AS timestamptz)"


@compiles(as_figure, "postgresql")
def _as_figure(element: as_figure, compiler: Any, **options: Any) -> str:
    return f"CAST(nullif({compiler.process(element.clauses, **options)}, '') AS numeric)"


@compiles(negated_figure, "postgresql")
def _negated_figure(element: negated_figure, compiler: Any, **options: Any) -> str:
    return f"-{compiler.process(as_figure(*element.clauses), **options)}"


@compiles(likely, "postgresql")
def _likely(element: likely, compiler: Any, **options: Any) -> str:
    return f"({compiler.process(element.clauses, **options)})"


@compiles(is_readable_json, "postgresql")
def _is_readable_json(element: is_readable_json, compiler: Any, **options: Any) -> str:
    document = compiler.process(element.clauses, **options)
    return rf"(getdatabaseencoding() <> 'SQL_ASCII' OR strpos({document}, E'\\u') = 0)"


@compiles(json_value, "postgresql")
def _json_value(element: json_value, compiler: Any, **options: Any) -> str:
    document, *keys = (compiler.process(clause, **options) for clause in element.clauses)
    for escape, stand_in in _STAND_INS:
        document = f"replace({document}, {escape}, {stand_in})"
    value = f"({document}::json #>> '{{{','.join(keys)}}}')"
    for escape, stand_in in reversed(_STAND_INS):
        value = f"replace({value}, {stand_in}, {escape})"
    return value
