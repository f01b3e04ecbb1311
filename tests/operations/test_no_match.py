"""Every query in the catalogue tells a mistyped filter from a real name that has no rows."""

import pytest
from exdate import Cash, Distribution, ExdateError, Ledger, Membership
from exdate.operations import QUERIES

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    THURSDAY,
    price,
    ratio,
    run,
    trade,
    warning_codes,
    warns,
)

MISTYPED = {
    "account": "a",
    "member": "m",
    "clearing_member": "cm",
    "underlying": "ALG",
    "contract": "16JUN22 AGL PHY",
    "id": "t1",
    "actor": "Ops",
    "cause": "trade",
}
# The ledger has each of these, and hardly any query has a row for it.
IDLE = {
    "account": "IDLE",
    "member": "IDLE-M",
    "clearing_member": "IDLE-CM",
    "underlying": "SOL",
    "contract": "15JUN22 SOL PHY",
    "actor": "DOMAIN\\zoë",
}
# A new parameter must be put either here or in `MISTYPED`.
NOT_NAMES = {
    *("date", "ex_date", "as_of", "from_", "to", "known_at", "since", "commit", "limit", "share"),
    *("by", "file", "decimal_mark", "layout", "head", "checkpoint", "signers"),
    *("close", "fx", "factor", "strike_factor", "allocation"),
}
REQUIRED = {"date": EX, "id": "X", "since": 0, "account": "A", "contract": FUTURE, "file": []}
REFUSALS = {"id": "unknown_action", "cause": "invalid_argument"}
QUERIES_WITH_NAMES = {
    name: query
    for name, query in QUERIES.items()
    # A report needs a file to write, and is tested with the rest of a member's report.
    if name != "report" and any(map(query.takes, MISTYPED))
}


def record_a_book(ledger):
    idle = Membership(account="IDLE", member="IDLE-M", clearing_member="IDLE-CM", start=THURSDAY)
    ledger.record([idle, price(THURSDAY, contract=IDLE["contract"])], actor=IDLE["actor"])
    ledger.record(
        [
            Membership(account="A", member="M", clearing_member="CM"),
            trade(10, id="T1"),
            price(LDT),
            Cash(cash_id="C1", date=LDT, account="ONLY CASH", amount=5, type="fee"),
            Distribution(date=LDT, contract="15JUN22 BHG PHY", amount=1, type="dividend"),
        ]
    )
    run(ledger, ratio(2, 1))
    ledger.announce(ratio(2, 1, id="ANNOUNCED", ex_date=EXPIRY))
    return ledger


@pytest.fixture(scope="module")
def book():
    with Ledger.open(":memory:", actor="ops") as ledger:
        yield record_a_book(ledger)


def codes_from(query, ledger, folder, **filters):
    """The codes of a query's warnings, or the code of its refusal."""
    arguments = {p.name: REQUIRED[p.name] for p in query.parameters if p.required} | filters
    if query.name == "preview" and "id" not in filters:
        arguments["id"] = "ANNOUNCED"
    if query.output:
        arguments["output"] = folder / "answer.xml"
    try:
        answer = query.call(ledger, arguments)
        list(answer)  # A stream's warnings are complete only after its last row.
    except ExdateError as error:
        return [error.code]
    return warning_codes(answer)


def each_query_with(names):
    return [
        pytest.param(query, role, id=f"{name} --{role}")
        for name, query in QUERIES_WITH_NAMES.items()
        for role in names
        if query.takes(role)
    ]


def test_each_parameter_that_can_name_something_is_tried():
    for query in QUERIES_WITH_NAMES.values():
        names = {parameter.name for parameter in query.parameters if parameter.type is not bool}
        assert names <= MISTYPED.keys() | NOT_NAMES, query.name


@pytest.mark.parametrize(("query", "role"), each_query_with(MISTYPED))
def test_a_mistyped_filter_is_never_a_silent_empty_answer(book, tmp_path, query, role):
    codes = codes_from(query, book, tmp_path, **{role: MISTYPED[role]})
    assert "no_match" in codes or codes == [REFUSALS.get(role)]


@pytest.mark.parametrize(("query", "role"), each_query_with(IDLE))
def test_a_real_name_with_no_rows_is_not_taken_for_a_typo(book, tmp_path, query, role):
    filters = {role: IDLE[role]}
    if query.name == "explain":
        filters["account"] = "IDLE"
    codes = codes_from(query, book, tmp_path, **filters)
    # These two cannot answer at all without a position, so they refuse.
    assert ("no_match" in codes) == (query.name in ("history", "reconcile"))


def test_a_name_is_known_from_any_kind_of_record(ledger):
    record_a_book(ledger)
    known = [
        *({"account": name} for name in ("B", "IDLE", "ONLY CASH")),
        *({"underlying": name} for name in ("agl", "SOL", "BHG")),
        *({"contract": f"15JUN22 {name} PHY"} for name in ("AGL", "SOL", "BHG")),
        *({"id": id} for id in ("T1", " C1 ", "X", "A", FUTURE)),
    ]
    assert [filters for filters in known if ledger.amendments(**filters).warnings] == []
    for role in ("account", "member", "underlying", "contract", "id"):
        assert warns(ledger.amendments(**{role: MISTYPED[role]}), role, MISTYPED[role])
    by_actor = ledger.journal(actor=IDLE["actor"])
    assert (list(by_actor), by_actor.warnings) == ([], ())


def test_real_names_that_cannot_all_hold_match_nothing(book):
    assert warns(book.amendments(account="A", member="IDLE-M"), "A with IDLE-M")
    assert warns(book.deliveries(EX, underlying="SOL", contract=FUTURE), "is not on SOL")
    assert warns(book.positions(member="M", underlying="SOL"), "no position has had them all")


def test_the_journal_says_where_an_id_is_that_moves_no_position(ledger):
    record_a_book(ledger)

    def warnings(id, **query):
        lines = ledger.journal(id=id, **query)
        assert list(lines) == []
        return " ".join(lines.warnings)

    assert "explain 2022-03-15 --account 'ONLY CASH'" in warnings("C1")
    assert "is a distribution" in warnings(f"{LDT}:15JUN22 BHG PHY:dividend")
    assert "is an account" in warnings("A")
    assert 'has no id "C1"' in warnings("C1", known_at=1)
    assert warnings("T1", from_=THURSDAY) == ""
    ledger.cancel("C1", reason="in error")
    assert "cash entry that was taken back" in warnings("C1")
