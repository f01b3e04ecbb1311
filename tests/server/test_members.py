"""A member's token is told nothing of anyone else. Everything of the others' is spelled SECRET."""

import re
from pathlib import Path

import pytest
from exdate import Balance, Cash, Distribution, Membership, Price, Transfer, read_action

from tests.book import EX, FRIDAY, FUTURE, LDT, MONDAY, THURSDAY, call, trade
from tests.server.serving import client

PUBLIC = ("actions", "document", "prices", "rates")
NARROWED = (
    *("journal", "history", "accounts", "positions", "open-interest", "changes", "reconcile"),
    *(
        "end-of-day",
        "statement",
        "position-report",
        "allocation",
        "explain",
        "deliveries",
        "cash",
        "distributions",
        "sizes",
        "report",
    ),
)
# Longer than a time's microseconds or a reply's length, so that neither can spell it by chance.
SECRET_FIGURE = 7_717_313
DAY = str(THURSDAY)
REQUIRED_VALUES = {
    "date": DAY,
    "ex_date": str(EX),
    "id": "111/2022",
    "since": 0,
    "number": 1,
    "contract": FUTURE,
}


def membership(account, member, start=None):
    clearer = "CLEAR" if member == "M" else "SECRET-CLEARER"
    return Membership(account=account, member=member, clearing_member=clearer, start=start)


@pytest.fixture
def ledger(ledger):
    """LEFT goes to the other member on the Ex-date."""
    signed = {"actor": "SECRET-ACTOR", "reason": "SECRET reason"}
    other = "15JUN22 SECRET PHY"
    ledger.record(
        [
            *(membership(account, "M") for account in ("MINE", "LEFT")),
            *(membership(account, "SECRET-MEMBER") for account in ("SECRET-A", "SECRET-B")),
            membership("LEFT", "SECRET-MEMBER", EX),
            trade(100, buyer="MINE", seller="SECRET-A"),
            trade(5, buyer="LEFT", seller="SECRET-A"),
            trade(SECRET_FIGURE, on=EX, buyer="LEFT", seller="SECRET-B", id="SECRET-1"),
            trade(SECRET_FIGURE, other, buyer="SECRET-A", seller="SECRET-B", id="SECRET-2"),
            trade(1, call(777), on=THURSDAY, buyer="SECRET-A", seller="SECRET-B", id="SECRET-3"),
            Transfer(
                transfer_id="X",
                date=LDT,
                contract=FUTURE,
                quantity=1,
                from_account="MINE",
                to_account="SECRET-B",
            ),
            Balance(date=FRIDAY, account="SECRET-NEW", contract=FUTURE, quantity=1),
            Distribution(date=THURSDAY, contract=FUTURE, amount=1, type="dividend"),
            Distribution(date=THURSDAY, contract=other, amount=1, type="SECRET"),
            Price(date=LDT, contract=FUTURE, price=779, size=100),
            *(
                Cash(
                    cash_id=account,
                    date=THURSDAY,
                    account=account,
                    amount=SECRET_FIGURE,
                    type="SECRET",
                )
                for account in ("LEFT", "SECRET-A")
            ),
        ],
        **signed,
    )
    ledger.announce(read_action(Path(__file__).parents[2] / "src/cli/sample/notice.txt"), **signed)
    ledger.apply("111/2022", close=779, **signed)
    ledger.close_day(LDT, insist=True, **signed)
    ledger.cancel("X", **signed)
    return ledger


def request_every_route(api):
    """Every route and method, asked plainly and in each way that could reach for more."""
    description = api.get("/openapi.json").json()["paths"]
    for route in api.app.routes:
        api_path = description.get(route.path) or description.get(f"/v1{route.path}", {})
        is_required = {
            p["name"]: p["required"] for op in api_path.values() for p in op.get("parameters", ())
        }
        is_required = is_required or {"/action": {"id": True}, "/commit": {"number": True}}.get(
            route.path, {}
        )
        needed = {
            name: REQUIRED_VALUES.get(name, "MINE") for name in is_required if is_required[name]
        }
        variations = [
            {},
            *({"account": account} for account in ("LEFT", "SECRET-A")),
            *({"member": "SECRET-MEMBER"}, {"clearing_member": "SECRET-CLEARER"}),
            *({"date": str(LDT)}, {"date": str(MONDAY), "to": str(FRIDAY)}, {"as_of": str(EX)}),
            {"date": "2022-06-15"},
            *({"by": "member"}, {"known_at": 1}, {"limit": 1}, {"actor": "SECRET-ACTOR"}),
        ]
        for variation in variations:
            if not variation.keys() <= is_required.keys():
                continue
            for method in route.methods - {"HEAD"}:
                statement = (
                    {"files": {"file": "account,contract,quantity\n"}}
                    if "reconcile" in route.path
                    else {}
                )
                for csv in [{}] + [{"format": "csv"}] * (not route.path.startswith("/v1/")):
                    yield (
                        route.path,
                        variation,
                        api.request(
                            method, route.path, params=needed | variation | csv, **statement
                        ),
                    )


def shows_secret_figure(reply):
    without_hashes = re.sub("[0-9a-f]{12,}", "", reply)
    return str(SECRET_FIGURE) in without_hashes or f"{SECRET_FIGURE:,}" in without_hashes


@pytest.mark.slow
@pytest.mark.parametrize("limit", [{"member": "M"}, {"clearing_member": "CLEAR"}], ids=str)
def test_no_route_tells_a_member_of_anyone_else(ledger, folder, limit):
    answered = set()
    for path, variation, response in request_every_route(
        client(ledger, folder / "tokens.toml", **limit)
    ):
        reply = response.text + str(response.headers)
        for typed in filter(lambda value: isinstance(value, str), variation.values()):
            reply = reply.replace(typed, "")  # A form shows what was typed into it.
        assert "SECRET" not in reply, (path, variation)
        assert not shows_secret_figure(reply), (path, variation)
        assert response.status_code < 500
        answered |= (
            {path.removeprefix("/v1/")} if response.status_code == 200 and "/v1/" in path else set()
        )
    assert answered == {*PUBLIC, *NARROWED, "health"}


@pytest.mark.slow
def test_the_same_walk_shows_a_full_reader_the_secrets(ledger, folder):
    api = client(ledger, folder / "t.toml")
    replies = [(path, response.text) for path, _, response in request_every_route(api)]
    paths_with_secrets = {path for path, text in replies if "SECRET" in text}
    assert {"/", "/action", "/commit", *(f"/v1/{name}" for name in NARROWED)} <= paths_with_secrets
    paths_with_figure = {path for path, text in replies if shows_secret_figure(text)}
    assert {"/v1/positions", "/positions"} <= paths_with_figure


def test_a_member_sees_its_accounts_by_the_membership_on_each_date(ledger, folder):
    api = client(ledger, folder / "tokens.toml", member="M")

    def rows(question, *fields):
        return [tuple(map(row.get, fields)) for row in api.get(f"/v1/{question}").json()["rows"]]

    assert rows(f"positions?as_of={LDT}", "account", "quantity") == [("LEFT", 5), ("MINE", 100)]
    assert rows("positions", "account", "quantity") == [("MINE", 101)]
    assert rows(f"history?account=LEFT&contract={FUTURE}", "date", "movement") == [(str(LDT), 5)]
    assert rows("journal?account=LEFT", "quantity", "counterparty") == [(5, None)]
    unknown, others = (
        api.get(f"/v1/history?account={a}&contract={FUTURE}") for a in ("NOBODY", "SECRET-A")
    )
    assert unknown.status_code == 403
    assert unknown.text == others.text


def test_a_member_is_warned_of_what_it_is_not_shown_and_of_no_more(ledger, folder):
    api = client(ledger, folder / "tokens.toml", member="M")

    def codes(response):
        return [warning["code"] for warning in response.json()["warnings"]]

    statement = {"file": f"account,contract,quantity\nMINE,{FUTURE},101\nMNIE,{FUTURE},5\n"}
    assert codes(api.post("/v1/reconcile", files=statement)) == ["lines_left_out"]
    assert codes(api.get(f"/v1/history?account=LEFT&contract={FUTURE}")) == ["lines_left_out"]
    assert codes(api.get(f"/v1/statement?date={LDT}")) == ["finding_overridden"]
    ledger.record([trade(1, "15JUN22 SOL PHY", FRIDAY, buyer="LEFT", seller="SECRET-A")])
    held, never = (
        api.get(f"/v1/journal?account=LEFT&underlying={underlying}")
        for underlying in ("SOL", "BHG")
    )
    assert held.text == never.text


def test_an_account_that_was_listed_by_mistake_is_not_shown_at_an_earlier_commit(ledger, folder):
    ledger.record([membership("MINE", "SECRET-MEMBER")], amend=True, reason="it never was theirs")
    api = client(ledger, folder / "tokens.toml", member="M")
    for question in ("positions?", "open-interest?", f"statement?date={LDT}&", "changes?since=0&"):
        assert api.get(f"/v1/{question}known_at=5").status_code == 403
    for question in ("journal?known_at=5", "accounts?known_at=5", f"statement?date={EX}"):
        assert "MINE" not in api.get(f"/v1/{question}").text


def test_a_new_route_is_refused_until_someone_decides(ledger, folder):
    api = client(ledger, folder / "tokens.toml", member="M")
    api.app.add_api_route("/v1/new", lambda: "SECRET")
    assert api.get("/v1/new").status_code == 404
