"""How PostgreSQL writes each of the portable expressions. A list parameter is an array."""

from typing import Any

from sqlalchemy.ext.compiler import compiles

from ..expressions import among, as_bytes, as_line, joined, last_part, list_rows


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
