"""The two queries whose lines add up to a statement's `cash`."""

from datetime import date
from decimal import Decimal

import pytest
from exdate import Cash, Ledger, Membership, Price
from exdate.ledger.reporting import paid_distributions
from exdate.ledger.view import paging

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    call,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
    warns,
)
from tests.ledger.settlement.cfds import (
    CFD,
    DIVIDEND_ON_100,
    NEUTRAL,
    distribution,
    ordinary,
    prices,
    rates,
)
from tests.server.serving import client

SATURDAY = date(2022, 3, 19)
TUESDAY = date(2022, 3, 22)  # Monday 21 March is a holiday.


def fee(id, on, account="A", amount=-25):
    return Cash(cash_id=id, date=on, account=account, amount=amount, type="fee")


def membership(account, member, start=None):
    return Membership(account=account, member=member, clearing_member=f"C{member}", start=start)


def fields(lines, names):
    return [tuple(getattr(line, name) for name in names.split()) for line in lines]


def read(stream):
    """A stream's lines, and the codes of the warnings that it has after them."""
    return list(stream), warning_codes(stream)


@pytest.fixture
def valued(monkeypatch):
    """The days that `distributions` values, each with its contracts."""
    calls = []
    marks_of = paid_distributions.marks_of

    def note_and_value(view, contracts, previous, day):
        calls.append((day, set(contracts)))
        return marks_of(view, contracts, previous, day)

    monkeypatch.setattr(paid_distributions, "marks_of", note_and_value)
    return calls


# Cash entries


def test_cash_lists_each_entry_as_last_amended_with_its_party_and_commit(ledger):
    ledger.record([membership("A", "M"), fee("F1", LDT), fee("F2", LDT), fee("F3", MONDAY, "B")])
    ledger.record([fee("F1", EX, amount=-30)], amend=True, actor="desk", reason="wrong tariff")
    ledger.cancel("F2", reason="waived")
    names = "date cash_id member clearing_member amount commit actor reason"
    assert fields(ledger.cash(), names) == [
        (MONDAY, "F3", None, None, -25, 1, "ops", None),
        (EX, "F1", "M", "CM", -30, 2, "desk", "wrong tariff"),
    ]
    assert fields(ledger.cash(known_at=1, from_=LDT, to=LDT), "cash_id") == [("F1",), ("F2",)]


def test_cash_of_a_day_with_no_session_is_listed_where_the_statement_pays_it(ledger):
    ledger.record([membership("A", "M"), membership("A", "N", TUESDAY), fee("F1", SATURDAY)])
    lines = ledger.cash(from_=TUESDAY, to=TUESDAY)
    assert fields(lines, "date entry_date member amount") == [(TUESDAY, SATURDAY, "N", -25)]
    assert fields(ledger.statement(TUESDAY), "member cash") == [("N", -25)]
    assert list(ledger.cash(member="M")) == []


def test_a_period_that_ends_before_its_cash_is_due_says_so(ledger):
    ledger.record([fee("F1", SATURDAY)])
    lines = ledger.cash(from_=MONDAY, to=SATURDAY)
    assert read(lines) == ([], ["market_closed"])
    assert warns(lines, "due on 2022-03-22")
    assert read(ledger.cash(to=FRIDAY)) == ([], [])


def test_a_declared_closure_moves_cash_to_the_next_session_from_its_own_commit(ledger):
    ledger.record([fee("F1", THURSDAY)])
    ledger.declare_closure(THURSDAY)
    assert fields(ledger.cash(), "date") == [(FRIDAY,)]
    assert fields(ledger.cash(known_at=1), "date") == [(THURSDAY,)]


def test_cash_is_the_same_however_it_is_cut_into_pages(ledger, monkeypatch):
    days = (MONDAY, LDT, FRIDAY, SATURDAY, TUESDAY)
    ledger.record([fee(f"{day}{account}", day, account) for day in days for account in "AB"])
    whole = list(ledger.cash())
    monkeypatch.setattr(paging, "ROWS_IN_A_PAGE", 1)
    assert list(ledger.cash()) == whole
    assert len(whole) == 10


def test_a_change_to_a_closed_day_is_listed_with_a_warning(ledger):
    ledger.record([trade(1, CFD, MONDAY), *prices(MONDAY, LDT), fee("F1", LDT)])
    ledger.close_day(LDT)
    ledger.record([fee("F2", LDT, "B")], reason="late")
    assert read(ledger.cash())[1] == ["closed_day_changed"]
    assert read(ledger.cash(account="A"))[1] == []
    assert read(ledger.distributions())[1] == []
    ledger.record([distribution(1, on=LDT)], reason="late")
    assert read(ledger.distributions())[1] == ["closed_day_changed"]
    assert read(ledger.distributions(from_=EX))[1] == []


def test_a_period_that_ends_before_it_starts_is_refused(ledger):
    for query in (ledger.cash, ledger.distributions):
        with refused("after the last"):
            query(from_=EX, to=LDT)


# Distributions


def test_a_recorded_distribution_has_a_line_for_each_holder_at_the_close_before(ledger):
    ledger.record([membership("A", "M"), trade(100, CFD), trade(7, CFD, EX, "C"), *prices(LDT)])
    ledger.record([distribution("2.5")])
    names = "date account member clearing_member contract type per_share quantity size amount"
    assert fields(ledger.distributions(), names) == [
        (EX, "A", "M", "CM", CFD, "dividend", Decimal("2.5"), 100, 100, 25_000),
        (EX, "B", None, None, CFD, "dividend", Decimal("2.5"), -100, 100, -25_000),
    ]
    (line,) = ledger.distributions(account="A")
    assert (line.source, line.reference) == ("recorded", f"{EX}:{CFD}:dividend")


def test_a_computed_dividend_names_its_action_until_a_recorded_one_takes_its_place(ledger):
    ledger.record([trade(100, NEUTRAL), trade(100), price(LDT, contract=NEUTRAL), price(LDT)])
    applied_in = run(ledger, ordinary()).commit
    ledger.record([distribution(18, contract=NEUTRAL)])
    names = "contract source amount"
    then = ledger.distributions(account="A", known_at=applied_in)
    assert fields(then, f"{names} reference") == [(NEUTRAL, "computed", DIVIDEND_ON_100, "D")]
    assert fields(ledger.distributions(account="A"), names) == [(NEUTRAL, "recorded", 180_000)]


def test_a_dividend_under_a_new_name_is_listed_under_the_code_that_was_held(ledger):
    ledger.record([trade(100, CFD), *prices(LDT)])
    run(ledger, action("name_change", into="NEW"))
    run(ledger, ordinary(underlying="NEW"))
    lines = ledger.distributions(account="A", underlying="AGL")
    assert fields(lines, "contract amount") == [(CFD, DIVIDEND_ON_100)]


def test_funding_over_a_weekend_is_listed_with_its_working(ledger):
    ledger.record([trade(100, CFD, FRIDAY), *prices(FRIDAY, TUESDAY), *rates(FRIDAY)])
    (line,) = ledger.distributions(account="A")
    # 779 * 7.3% * 4 / 365 is 0.6232 for each of 10,000 shares.
    assert (line.date, line.type, line.source, line.amount) == (
        TUESDAY,
        "funding",
        "computed",
        -6232,
    )
    assert line.working == "-(price 779 * RODI 7.3% * 4 / 365 days)"


def test_funding_goes_past_the_latest_data_only_if_the_period_does(ledger):
    ledger.record([trade(1, CFD, MONDAY), *prices(MONDAY, LDT), *rates(MONDAY, LDT)])
    assert fields(ledger.distributions(account="A"), "date") == [(LDT,)]
    assert fields(ledger.distributions(account="A", from_=EX), "date") == [(EX,)]
    assert fields(ledger.distributions(account="A", to=EX), "date") == [(LDT,), (EX,)]


def test_a_cfd_that_nobody_expires_is_not_listed_for_centuries(ledger):
    cfd = "17MAR22 AGL CSH CFD RODI"
    ledger.record([trade(1, cfd, MONDAY), *rates(date(1922, 3, 14))])
    lines = ledger.distributions(account="A", from_="1900-01-01", to="2199-12-31")
    assert [line.date for line in lines] == [LDT, EX, THURSDAY, FRIDAY]


@pytest.mark.parametrize(
    ("facts", "missing", "code"),
    [
        ([*prices(LDT), *rates(MONDAY)], "RODI rate on 2022-03-15", "missing_rate"),
        ([*prices(MONDAY), *rates(LDT)], "settlement price on 2022-03-15", "missing_price"),
        (
            [Price(date=LDT, contract=CFD, price=1), distribution(1)],
            "contract size",
            "missing_size",
        ),
    ],
)
def test_a_distribution_that_lacks_a_figure_has_a_line_with_no_amount(ledger, facts, missing, code):
    ledger.record([trade(100, CFD), *facts])
    lines, codes = read(ledger.distributions(account="A", to=EX))
    assert fields(lines, "date quantity amount missing") == [(EX, 100, None, missing)]
    assert codes == [code]


def test_a_recorded_distribution_that_pays_nobody_is_a_warning(ledger):
    ledger.record([trade(1, call(700)), price(LDT, 9, call(700))])
    run(ledger, ratio(2, 1))
    ledger.record([distribution(1, contract=call(350))])  # The code from after the action.
    lines = ledger.distributions()
    assert read(lines) == ([], ["distribution_not_paid"])
    assert warns(lines, call(350), "2022-03-16")
    assert read(ledger.distributions(contract=call(700))) == ([], [])


def test_a_dividend_that_is_due_and_not_applied_is_a_warning(ledger):
    ledger.record([trade(100, CFD), trade(1, buyer="C", seller="D"), *prices(LDT)])
    ledger.announce(ordinary())
    assert read(ledger.distributions(to=EX)) == ([], ["action_not_applied"])
    assert read(ledger.distributions(to=EX, account="C")) == ([], [])
    assert read(ledger.distributions(to=LDT)) == ([], [])


def test_a_distribution_of_a_day_with_no_session_is_listed_where_the_statement_pays_it(ledger):
    ledger.record([trade(1, CFD), *prices(LDT), distribution(2, on=SATURDAY)])
    lines = ledger.distributions(from_=TUESDAY, to=TUESDAY)
    assert fields(lines, "account amount") == [("A", 200), ("B", -200)]
    assert fields(ledger.statement(TUESDAY), "account cash") == [("A", 200), ("B", -200)]
    assert read(ledger.distributions(to=SATURDAY)) == ([], ["market_closed"])


def test_a_long_period_values_only_the_days_and_contracts_that_pay(ledger, valued):
    other = "15JUN22 SOL CSH DN"
    ledger.record([trade(1, code, MONDAY) for code in (FUTURE, NEUTRAL, other, CFD)])
    run(ledger, ratio(2, 1, ex_date=LDT))
    run(ledger, ordinary())
    ledger.record([distribution(1, on=FRIDAY, contract=other), *rates(MONDAY, name="SABOR")])
    assert list(ledger.distributions(from_="2012-01-01", to="2032-01-01"))
    assert valued == [(EX, {NEUTRAL, CFD}), (FRIDAY, {other})]


# Over HTTP


@pytest.fixture
def served():
    """A is M's until Wednesday, and then N's. B is always N's."""
    week = (MONDAY, LDT, EX, THURSDAY, FRIDAY)
    with Ledger.open(":memory:", actor="ops") as ledger:
        ledger.record([membership("A", "M"), membership("A", "N", THURSDAY), membership("B", "N")])
        ledger.record([trade(1, CFD, MONDAY), *prices(*week, TUESDAY), *rates(*week)])
        days = (*week, SATURDAY, TUESDAY)
        ledger.record([fee(f"{day}{account}", day, account) for day in days for account in "AB"])
        ledger.record([distribution(1, on=SATURDAY), distribution(1, contract="15JUN22 SOL PHY")])
        yield ledger


@pytest.mark.slow
@pytest.mark.parametrize("query", ["cash", "distributions"])
def test_the_apis_pages_make_up_the_whole_answer(served, folder, query):
    api = client(served, folder / "tokens.toml")
    rows = []
    url = f"/v1/{query}?limit=3"
    while url:
        page = api.get(url).json()
        rows += page["rows"]
        url = page["next"]
    assert rows == [line.to_dict() for line in getattr(served, query)()]
    assert len(rows) > 9


@pytest.mark.slow
def test_a_member_sees_an_account_only_on_the_days_that_it_had_it(served, folder):
    api = client(served, folder / "tokens.toml", member="M")
    cash = api.get("/v1/cash").json()
    assert [(row["date"], row["account"], row["actor"]) for row in cash["rows"]] == [
        (str(day), "A", None) for day in (MONDAY, LDT, EX)
    ]
    paid = api.get("/v1/distributions").json()
    assert [(row["date"], row["account"]) for row in paid["rows"]] == [
        (str(LDT), "A"),
        (str(EX), "A"),
    ]
    assert paid["warnings"] == []


def test_an_amount_below_a_millionth_is_listed_exactly(ledger):
    ledger.record([fee("F1", LDT, amount="-0.00000015")])

    assert fields(ledger.cash(), "amount") == [(Decimal("-0.00000015"),)]
