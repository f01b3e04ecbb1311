"""`to_dict` gives the JSON that the HTTP API gives, and the command's JSON has warnings' codes."""

import dataclasses
import json
from datetime import UTC, datetime
from decimal import localcontext
from pathlib import Path
from typing import get_origin, get_type_hints

import pytest
from exdate import Ledger, events, results
from exdate.adapters.store.mapper import MAPPER
from exdate.domain.aggregate import TOPICS
from exdate.operations import QUERIES

from tests.book import EX, FUTURE, LDT, agl, price, trade
from tests.every_query import arguments_for, ask, with_and_without_details
from tests.promises import every_write
from tests.server.serving import TRADE, client

JSON_QUERIES = [query for query in QUERIES.values() if not query.output]


def as_text(content):
    """Return JSON as text, so that a comparison covers the order of the keys too."""
    return json.dumps(content)


def test_every_public_result_type_has_to_dict():
    classes = [getattr(results, name) for name in results.__all__]
    lacking = [
        cls.__name__
        for cls in classes
        if dataclasses.is_dataclass(cls) and not hasattr(cls, "to_dict")
    ]
    assert lacking == ["PreviewedEffect"]  # The caller makes this one. No method returns it.


@pytest.mark.slow
def test_every_querys_answer_and_each_row_give_the_apis_json(answering, folder):
    api = client(answering, folder / "tokens.toml")
    for query, options in with_and_without_details(JSON_QUERIES):
        name = query.name
        arguments = arguments_for(query, answering) | options
        if "file" in arguments:
            upload = (arguments["file"], Path(arguments["file"]).read_bytes())
            page = api.post(f"/v1/{name}", files={"file": upload}).json()
        else:
            page = api.get(f"/v1/{name}", params=arguments).json()

        result = ask(query, answering, **options)
        is_a_list = isinstance(result, results.Rows | results.Stream)
        rows = list(result) if is_a_list else [result]
        assert as_text([row.to_dict() for row in rows]) == as_text(page["rows"]), name
        if is_a_list:
            assert as_text(result.to_dict()) == as_text(page), name


def test_an_answer_from_an_empty_ledger_says_so_as_the_api_does(folder):
    with Ledger.open(":memory:") as ledger:
        page = client(ledger, folder / "tokens.toml").get("/v1/positions").json()
        assert ledger.positions().to_dict() == page
    assert "empty_ledger" in [warning["code"] for warning in page["warnings"]]


def test_a_streams_dict_has_the_warnings_that_come_after_its_rows(answering):
    page = answering.journal(account="NOBODY").to_dict()
    assert [warning["code"] for warning in page["warnings"]] == ["no_match"]


def test_a_receipt_gives_the_apis_json_with_a_code_for_each_warning(folder):
    with Ledger.open(":memory:") as ledger:
        ledger.record([trade(100)])
        ledger.announce(agl())
        api = client(ledger, folder / "tokens.toml", role="writer")
        reply = api.post("/v1/apply", json={"id": agl().id, "close": "779", "dry_run": True})
        applied = ledger.apply(agl().id, close="779", dry_run=True)
        assert as_text(applied.to_dict()) == as_text(reply.json())

        on_a_sunday = TRADE | {"trade_id": "T2", "trade_date": "2022-03-13"}
        reply = api.post("/v1/records?dry_run=true", json={"trades": [on_a_sunday]})
        recorded = ledger.record([trade(100, on="2022-03-13", id="T2")], dry_run=True)
        assert as_text(recorded.to_dict()) == as_text(reply.json())
    assert [list(warning) for warning in reply.json()["warnings"]] == [["code", "message"]]


@pytest.fixture
def prepared(folder):
    every_write.write_input_files(folder)
    with Ledger.open(":memory:", actor="ops") as ledger:
        every_write.prepare(ledger)
        yield ledger


@pytest.mark.slow
def test_every_writes_receipt_is_the_reply_that_the_api_repeats_for_its_request_id(prepared):
    for name, write in every_write.WRITES.items():
        first = write(prepared, reason="because", request_id=name)
        again = write(prepared, reason="because", request_id=name)
        assert isinstance(again, results.Repeat)
        assert as_text(first.to_dict()) == as_text(again.reply) == as_text(again.to_dict()), name


@pytest.mark.slow
def test_every_type_of_event_gives_the_feeds_json(prepared, folder):
    for write in every_write.WRITES.values():
        write(prepared, reason="because")
    prepared.record([every_write.trade("LAST")], request_id="1")
    commits = prepared.feed()
    page = client(prepared, folder / "tokens.toml").get("/v1/feed").json()
    assert as_text([commit.to_dict() for commit in commits]) == as_text(page["rows"])

    fed = {type(event): event for commit in commits for event in commit.events}
    for event in (*fed.values(), *_events_of_the_other_types(fed)):
        ((_, stream, _, topic, state),) = MAPPER.to_rows([event], 0)
        stored = {"topic": topic, "stream": stream, **json.loads(state)}
        assert as_text(event.to_dict()) == as_text(stored)


def _events_of_the_other_types(fed):
    """Yield an event of each type that the feed lacks, with a value of each field's type."""
    value_by_type = {datetime: datetime(2022, 3, 16, tzinfo=UTC)}
    for event in fed.values():
        for name, hint in get_type_hints(type(event)).items():
            value_by_type.setdefault(hint, getattr(event, name))
    for cls in set(TOPICS.values()) - fed.keys():
        hints = get_type_hints(cls)
        fields = {field.name: hints[field.name] for field in dataclasses.fields(cls)}
        yield cls(
            **{
                name: () if get_origin(hint) is tuple else value_by_type.get(hint)
                for name, hint in fields.items()
            }
        )


def test_an_events_dict_is_plain_json_whatever_the_hosts_decimal_context():
    with Ledger.open(":memory:") as ledger:
        ledger.record([trade(100, id="007", price="0.0000001")])
        (commit,) = ledger.feed()
    bought = next(event for event in commit.events if isinstance(event, events.Traded))
    with localcontext(capitals=0):
        assert bought.to_dict() == {
            "topic": "exdate.position.traded",
            "stream": f"position:A:{FUTURE}",
            "schema": 1,
            "version": 1,
            "account": "A",
            "contract": FUTURE,
            "date": "2022-03-15",
            "quantity": 100,
            "price": "1E-7",
            "reference": "007",
        }


@pytest.fixture
def warning_file(folder):
    """A file of trades whose import gives two warnings with different codes."""
    header = "trade_id,trade_date,contract,quantity,price,buyer,seller"
    (folder / "t.csv").write_text(f"{header}\nT1,2022-03-13,{FUTURE},1,779,A,B\n")
    with Ledger.open("exdate.db") as ledger:
        ledger.record([trade(1, on="2022-03-14"), price(LDT), price(EX)])
        ledger.announce(agl())
        ledger.apply(agl().id, close="779")
        ledger.close_day(LDT, insist=True, reason="test")
        return ledger.import_files("t.csv", dry_run=True, reason="late").warnings


def test_the_commands_json_ends_with_the_code_of_each_warning_in_order(exdate, warning_file):
    receipt = json.loads(exdate("import", "t.csv", "--reason", "late", "--format", "json").out)
    assert len({warning.code for warning in warning_file}) > 1
    assert receipt["warnings"] == list(map(str, warning_file))
    assert receipt["warning_codes"] == [warning.code for warning in warning_file]
    assert list(receipt)[-1] == "warning_codes"


def test_a_repeated_request_has_the_codes_of_the_first_ones_warnings(exdate, warning_file):
    command = ["import", "t.csv", "--reason", "late", "--request-id", "1", "--format", "json"]
    first = json.loads(exdate(*command).out)
    again = json.loads(exdate(*command).out)
    assert again["warning_codes"] == first["warning_codes"] != []
    assert [warning["code"] for warning in again["warnings"]] == again["warning_codes"]
