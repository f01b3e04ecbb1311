"""Request ids: what a retry returns, and what counts as the same request."""

import pickle
from dataclasses import dataclass, fields, replace
from pathlib import Path

import pytest
from exdate import Ledger, Price, Trade, read_action, results
from exdate.ledger.commit.stored_arguments import STORED_RECORDS, encode_arguments
from exdate.results import Receipt, Repeat

from tests.book import EX, EXPIRY, FUTURE, LDT, agl, call, held, refused, trade

SAMPLE = Path(__file__).parents[3] / "src/cli/sample"

OFF_MARKET = "1500"


def finding_ids(ledger):
    return [finding.id for finding in ledger.check(all=True) if finding.code == "off_market_price"]


WRITES = {
    "record": lambda ledger, **how: ledger.record([trade(1, id="N")], **how),
    "import_files": lambda ledger, **how: ledger.import_files(SAMPLE / "accounts.csv", **how),
    "cancel": lambda ledger, **how: ledger.cancel("T2", **how),
    "undo": lambda ledger, **how: ledger.undo(2, **how),
    "announce": lambda ledger, **how: ledger.announce(
        replace(read_action(SAMPLE / "notice.txt"), id="N"), **how
    ),
    "apply": lambda ledger, **how: ledger.apply("111/2022", close=779, **how),
    "withdraw": lambda ledger, **how: ledger.withdraw("111/2022", **how),
    "expire": lambda ledger, **how: ledger.expire(EXPIRY, **how),
    "close_day": lambda ledger, **how: ledger.close_day(LDT, insist=True, **how),
    "configure": lambda ledger, **how: ledger.configure(
        {"tolerance": "0.1", "approval": ["freeze"]}, **how
    ),
    "acknowledge": lambda ledger, **how: ledger.acknowledge(finding_ids(ledger), **how),
    "declare_closure": lambda ledger, **how: ledger.declare_closure("2022-04-01", **how),
}


@pytest.fixture
def ledger(ledger):
    ledger.record([trade(100, id="T1"), trade(3, id="T2", price=OFF_MARKET), trade(60, call(700))])
    ledger.record([Price(date=LDT, contract=FUTURE, price=779, size=100)])
    ledger.announce(agl())
    return ledger


def own_fields(result, receipt_type):
    shared = {field.name for field in fields(Receipt)}
    return {f.name: getattr(result, f.name) for f in fields(receipt_type) if f.name not in shared}


@pytest.mark.parametrize("propose", [False, True])
@pytest.mark.parametrize("name", WRITES)
def test_a_retry_has_the_declared_type_and_the_first_results_own_fields(ledger, name, propose):
    first, again = (
        WRITES[name](ledger, request_id="r", reason="why", propose=propose) for _ in range(2)
    )
    assert not isinstance(first, Repeat)
    assert isinstance(again, Repeat) and isinstance(again, type(first))
    assert own_fields(again, type(first)) == own_fields(first, type(first))
    assert (again.commit, again.proposal) == (first.commit, first.proposal)
    assert (again.changed, again.restated, again.warnings) == (False, (), ())
    assert pickle.loads(pickle.dumps(again)).commit == first.commit


def test_a_retried_apply_shows_the_shares_of_its_first_time(ledger):
    first = ledger.apply("111/2022", close=779, request_id="r")
    ledger.record([trade(500)])
    ledger.reverse("111/2022", reason="again")
    again = ledger.apply("111/2022", close=779, request_id="r")
    assert str(again.factor) == "1.00995"
    assert list(again.shares()) == list(first.shares())
    assert held(ledger, as_of=EX)["A"] == 603


def test_a_retried_approval_has_the_type_of_the_write(ledger):
    number = ledger.apply("111/2022", close=779, propose=True).proposal
    first, again = (ledger.approve(number, actor="other", request_id="r") for _ in range(2))
    assert isinstance(again, Repeat) and isinstance(again, results.Application)
    assert again.totals == first.totals


def test_a_retried_statement_has_its_breaks(ledger):
    statement = [results.Holding("A", FUTURE, 1)]
    first, again = (
        ledger.record_statement(statement, LDT, account="A", request_id="r") for _ in range(2)
    )
    assert [row.difference for row in first.breaks] == [102, 60]
    assert isinstance(again, Repeat) and again.breaks == first.breaks


class ReadOnce:
    """Iterable, and no iterator."""

    def __init__(self, items):
        self._items = iter(items)

    def __iter__(self):
        yield from self._items


class SizedAndReadOnce(ReadOnce):
    def __len__(self):
        return 2

    def __contains__(self, item):
        return False


class Indexed:
    def __init__(self, items):
        self._items = items

    def __getitem__(self, index):
        return self._items[index]


@pytest.mark.parametrize("options", [{}, {"request_id": "r"}, {"propose": True}])
@pytest.mark.parametrize("container", [ReadOnce, SizedAndReadOnce, Indexed, iter])
def test_records_that_can_be_read_only_once_are_all_stored(tmp_path, container, options):
    with Ledger.open(tmp_path / "new.db") as ledger:
        receipt = ledger.record(container([trade(1), trade(2)]), **options)
        if receipt.proposal:
            ledger.approve(receipt.proposal, actor="other")
        assert held(ledger) == {"A": 3, "B": -3}


def test_a_notice_whose_warnings_are_reworded_is_the_same_request(ledger):
    def warned(text, **terms):
        action = replace(read_action(SAMPLE / "notice.txt"), id="N", **terms)
        return replace(action, document=replace(action.document, warnings=(text,)))

    first = ledger.announce(warned("the example is a cent out"), request_id="r")
    assert (
        ledger.announce(warned("its example differs by 0.01"), request_id="r").commit
        == first.commit
    )
    with refused("another request"):
        ledger.announce(warned("its example differs by 0.01", ex_date=EXPIRY), request_id="r")


def test_a_new_field_enters_a_requests_digest_only_when_it_is_used(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class LaterTrade(Trade):
        trader: str | None = None

    monkeypatch.setitem(STORED_RECORDS, LaterTrade, STORED_RECORDS[Trade])
    released = trade(1, id="T1")
    given = {field.name: getattr(released, field.name) for field in fields(Trade)}
    assert encode_arguments({"first": [LaterTrade(**given)]}) == encode_arguments(
        {"first": [released]}
    )
    assert '"trader": "X"' in encode_arguments({"first": [LaterTrade(**given, trader="X")]})


def test_two_actors_can_both_count_their_requests_from_one(ledger):
    east, west = [trade(1, id="EAST")], [trade(2, id="WEST")]
    first = ledger.record(east, actor="east", request_id="1")
    second = ledger.record(west, actor="west", request_id="1")
    assert (first.changed, second.changed) == (True, True)
    for actor in ("east", "west", "a third"):  # The same request is a repeat, whoever sends it.
        repeats = [ledger.record(records, actor=actor, request_id="1") for records in (east, west)]
        assert all(isinstance(repeat, Repeat) for repeat in repeats)
        assert [repeat.commit for repeat in repeats] == [first.commit, second.commit]
    for actor, receipt in (("east", first), ("west", second)):
        with refused(f"another request, in commit {receipt.commit}", ledger=ledger):
            ledger.record([trade(3)], actor=actor, request_id="1")
    assert ledger.verify().ok


def test_the_id_of_an_approval_is_the_approvers_and_not_the_proposers(ledger):
    proposal = ledger.cancel("T2", reason="why", actor="maker", propose=True).proposal
    ledger.approve(proposal, actor="checker", request_id="1")
    with refused("another request", ledger=ledger):
        ledger.record([trade(3)], actor="checker", request_id="1")
    assert ledger.record([trade(3)], actor="maker", request_id="1").changed
