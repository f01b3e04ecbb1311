"""`to_arrow` gives every query's rows exactly, with types that follow from the row's class."""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal, localcontext
from types import MappingProxyType

import pyarrow as pa
import pytest
from exdate import Ledger
from exdate.domain.json_form import as_json
from exdate.operations import QUERIES
from exdate.results import Rows, Stream, arrow_tables
from exdate.results.arrow_tables import arrow_table

from tests.book import EX, FUTURE, LDT, price, refused, trade
from tests.every_query import ask, with_and_without_details


@dataclass(frozen=True)
class Figure:
    amount: Decimal | None = None
    quantity: int = 0


def figures(*amounts):
    return Rows([Figure(amount and Decimal(amount)) for amount in amounts])


def assert_same_as_json(arrow_value, json_value):
    """Assert that a value from an Arrow table says exactly what the JSON of its row does."""
    match arrow_value, json_value:
        case str(), dict():  # An action's terms.
            assert json.loads(arrow_value) == json_value
        case list(), dict():  # A map.
            assert dict(arrow_value) == json_value
        case dict(), dict():
            assert list(arrow_value) == list(json_value)
            assert_same_as_json(list(arrow_value.values()), list(json_value.values()))
        case list(), list():
            for arrow_item, json_item in zip(arrow_value, json_value, strict=True):
                assert_same_as_json(arrow_item, json_item)
        case Decimal(), str():
            assert arrow_value == Decimal(json_value)
        case date(), str():
            assert arrow_value.isoformat() == json_value
        case _:
            assert (type(arrow_value), arrow_value) == (type(json_value), json_value)


@pytest.mark.slow
def test_every_querys_table_has_its_json_and_the_schema_of_an_empty_answer(answering):
    import duckdb
    import polars

    for query, options in with_and_without_details(QUERIES.values()):
        if query.name == "market":  # Settings are no rows.
            continue
        result = ask(query, answering, **options)
        table = result.to_arrow()
        rows = list(query.csv_rows(result))
        assert_same_as_json(table.to_pylist(), json.loads(as_json(rows)))
        if isinstance(result, Rows | Stream):
            assert issubclass(result.row_type, query.row)
            assert arrow_table([], result.row_type).schema == table.schema, query.name

        shape = (len(rows), table.num_columns)
        assert table.to_pandas().shape == polars.DataFrame(table).shape == shape
        assert duckdb.from_arrow(table).shape == shape


def test_an_empty_answer_has_real_types_for_dates_times_figures_and_text():
    with Ledger.open(":memory:") as ledger:
        schema = ledger.journal().to_arrow().schema
    assert [
        schema.field(name).type for name in ("date", "time", "price", "quantity", "member")
    ] == [
        pa.date32(),
        pa.timestamp("us", "UTC"),
        pa.decimal128(38, 10),
        pa.int64(),
        pa.string(),
    ]


def test_an_empty_answer_with_details_has_their_columns():
    with Ledger.open(":memory:") as ledger:
        assert "strike" not in ledger.positions().to_arrow().column_names
        assert "strike" in ledger.positions(details=True).to_arrow().column_names
        assert "strike" in ledger.journal(details=True).to_arrow().column_names


@pytest.mark.slow
def test_pandas_polars_and_duckdb_keep_an_accounts_zeros_and_a_prices_digits():
    import duckdb
    import polars

    long_price = Decimal("1234567890.12345678901234567891")
    now = datetime(2022, 3, 16, 8, 0, 0, 123456, UTC)
    with Ledger.open(":memory:", clock=lambda: now) as ledger:
        ledger.record([trade(1, buyer="007", price=long_price)])
        table = ledger.journal(account="007").to_arrow()
    table = table.select(["account", "price", "date", "time"])
    expected = ("007", long_price, LDT, now)
    assert tuple(table.to_pandas().iloc[0]) == expected
    assert polars.DataFrame(table).row(0) == expected
    assert duckdb.from_arrow(table).project("account, price, date").fetchall() == [expected[:3]]


def test_a_factor_that_is_no_finite_decimal_is_given_exactly_as_text(answering):
    answering.apply("THIRDS", factor="4/3", strike_factor="0.75")
    table = answering.actions().to_arrow()
    assert table["factor"].to_pylist() == ["1.00995", "4/3"]


@pytest.mark.parametrize(
    ("amounts", "places"),
    [
        (["1.5", None, "0", "-1E+3"], 10),
        (["0.000000000001", "100"], 12),
        (["9" * 30, "-0.5"], 8),
        (["-0." + "0" * 37 + "1"], 38),
        (["1." + "0" * 20], 10),
    ],
)
def test_a_column_has_ten_places_unless_its_figures_need_another_number(amounts, places):
    rows = figures(*amounts)
    with localcontext(prec=3):
        column = rows.to_arrow()["amount"]
    assert column.type == pa.decimal128(38, places)
    assert column.to_pylist() == [row.amount for row in rows]


def test_a_late_row_that_needs_more_places_gets_them(monkeypatch):
    monkeypatch.setattr(arrow_tables, "_ROWS_IN_A_PART", 1)
    rows = figures("1.5", "0.000000000001", "2")
    assert rows.to_arrow()["amount"].to_pylist() == [row.amount for row in rows]


def test_a_figure_inside_a_list_gets_the_places_that_it_needs_too(monkeypatch):
    @dataclass(frozen=True)
    class Grouped:
        parts: tuple[Figure, ...]

    monkeypatch.setattr(arrow_tables, "_ROWS_IN_A_PART", 1)
    groups = [tuple(figures("1.5", None)), (), tuple(figures("0.000000000001"))]
    column = Rows(map(Grouped, groups)).to_arrow()["parts"].to_pylist()
    assert [tuple(Figure(**part) for part in parts) for parts in column] == groups


@pytest.mark.parametrize("rows_in_a_part", [1, 2])
def test_figures_that_no_decimal_column_holds_are_refused_by_name(monkeypatch, rows_in_a_part):
    monkeypatch.setattr(arrow_tables, "_ROWS_IN_A_PART", rows_in_a_part)
    with refused('"amount" needs 30 digits before the point and 9 after'):
        figures("9" * 30, "0.000000001").to_arrow()


def test_a_whole_number_beyond_64_bits_is_refused_by_name():
    with refused('"quantity"', "64 bits"):
        Rows([Figure(quantity=2**63)]).to_arrow()


def test_a_mapping_is_a_map_of_text():
    @dataclass(frozen=True)
    class Tagged:
        tags: Mapping[str, str] | None

    rows = Rows([Tagged(MappingProxyType({"order": "007"})), Tagged({}), Tagged(None)])
    column = rows.to_arrow()["tags"]
    assert column.type == pa.map_(pa.string(), pa.string())
    assert column.to_pylist() == [[("order", "007")], [], None]


def test_rows_of_several_classes_have_the_columns_of_all(answering):
    (row,) = answering.find_facts("007").to_arrow().to_pylist()
    assert (row["cash_id"], row["amount"], row["quantity"]) == ("007", Decimal("-12.345"), None)


def test_a_checklists_table_has_its_steps(answering):
    checklist = answering.checklist()
    assert checklist.to_arrow()["name"].to_pylist() == [step.name for step in checklist.steps]


def test_without_pyarrow_the_refusal_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with Ledger.open(":memory:") as ledger, refused("exdate[arrow]"):
        ledger.record([price(EX, contract=FUTURE)])
        ledger.prices().to_arrow()
