"""An early expiry, a split and a renaming, on NSE's own daily files and on small samples.

NSE's files are not ours to include, so their tests skip without them. The samples are made up.
"""

import csv
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import pytest
from exdate import Balance, Membership

from benchmarks import nse
from tests.book import action, finding_codes, holds, refused, run, trade, warning_codes

HEADINGS = (
    "TradDt,FinInstrmTp,FinInstrmId,TckrSymb,XpryDt,FininstrmActlXpryDt,StrkPric,OptnTp,SttlmPric,"
    "OpnIntrst,NewBrdLotQty"
)
ITC_DAYS = [date(2025, 1, day) for day in (1, 2, 3, 6, 7)]
_, _, ITC_LDT, ITC_EX, _ = ITC_DAYS
ITC_FUTURE = "30JAN25 ITC PHY"
DEMERGER = {"kind": "early_expiry", "underlying": "ITC", "ex_date": ITC_EX}


class Listed(NamedTuple):
    """One row of a daily file, read apart from the ledger."""

    series_id: str
    price: Decimal
    open_interest: int


@pytest.fixture
def real_files():
    folder = nse.FOLDER / "actions"
    if not folder.is_dir():
        pytest.skip("NSE's files may not be redistributed, and are not beside the checkout")
    return folder


@pytest.fixture
def india(ledger):
    ledger.configure("nse")
    ledger.record(Membership(account=name, member="M", clearing_member="CM") for name in "AB")
    return ledger


def listed_in(path):
    listed = {}
    for row in csv.DictReader(path.read_text().splitlines()):
        code = f"{date.fromisoformat(row['XpryDt']):%d%b%y} {row['TckrSymb']} PHY".upper()
        if row["OptnTp"]:
            code += f" {Decimal(row['StrkPric']).normalize():f}{row['OptnTp'][0]}"
        open_interest = int(row["OpnIntrst"]) // int(row["NewBrdLotQty"])
        listed[code] = Listed(row["FinInstrmId"], Decimal(row["SttlmPric"]), open_interest)
    return listed


def sample(folder, name, *rows):
    path = folder / name
    path.write_text("\n".join([HEADINGS, *rows]))
    return path


def buy(quantity, contract, day, price):
    sides = ("A", "B") if quantity > 0 else ("B", "A")
    return trade(abs(quantity), contract, day, *sides, price=str(price))


def bring_in_open_interest(ledger, path, day):
    """A is long the whole open interest, and B is short."""
    ledger.configure({"book": "market"})
    ledger.import_files(path, layout="nse")
    ledger.record(
        Balance(date=day, account=account, contract=code, quantity=quantity, price=row.price)
        for code, row in listed_in(path).items()
        for account, quantity in (("A", row.open_interest), ("B", -row.open_interest))
        if quantity
    )


def trade_to_open_interest(ledger, path, day):
    """Trade at the day's fair prices until A holds the published open interest."""
    listed = listed_in(path)
    held = holds(ledger, as_of=day)
    assert held.keys() <= listed.keys()
    trades = []
    for code, row in listed.items():
        price = row.price
        if day == ITC_LDT and not code.endswith("PHY"):  # The row has the share's price.
            above_strike = price - Decimal(code.split()[-1][:-1])
            price = max(above_strike if code.endswith("C") else -above_strike, Decimal("0.05"))
        if change := row.open_interest - held.get(code, 0):
            trades.append(buy(change, code, day, price))
    ledger.record(trades)
    ledger.import_files(path, layout="nse")


def due_to_a(ledger, day):
    return sum(due.due for due in ledger.statement(day, account="A"))


def close_cleanly(ledger, day):
    assert finding_codes(ledger, as_of=day) == []
    ledger.close_day(day)


# An early expiry


@pytest.mark.slow
def test_a_holder_of_itc_closes_all_five_days_and_pays_nothing_after_the_expiry(india, real_files):
    calls, puts = f"{ITC_FUTURE} 470C", f"{ITC_FUTURE} 470P"
    first = listed_in(real_files / "ITC-2025-01-01.csv")
    quantities = {ITC_FUTURE: 10, calls: 3, puts: 2}
    india.record(
        buy(held, code, ITC_DAYS[0], first[code].price) for code, held in quantities.items()
    )
    for day in ITC_DAYS:
        imported = india.import_files(real_files / f"ITC-{day}.csv", layout="nse")
        if day < ITC_LDT:
            assert warning_codes(imported) == ["early_expiry_expected"]
        if day == ITC_LDT:
            assert warning_codes(imported) == ["action_missing"]
            assert run(india, action(**DEMERGER)).warnings == ()
        close_cleanly(india, day)
    futures = 10 * 1600 * (Decimal("481.60") - Decimal("488.65"))
    exercised = 3 * 1600 * (Decimal("481.60") - 470)
    assert [due_to_a(india, day) for day in ITC_DAYS[2:]] == [futures + exercised, 0, 0]
    assert [row.shares for row in india.deliveries(ITC_LDT, account="A")] == [13 * 1600]
    assert india.replay(ITC_LDT).passed and india.replay(ITC_EX).passed


def test_ten_itc_futures_are_never_carried_into_the_new_contract_in_silence(india, real_files):
    india.configure({"strict": False}, reason="lenient")
    india.record([buy(10, ITC_FUTURE, ITC_LDT, "481.60")])
    india.import_files(*(real_files / f"ITC-{day}.csv" for day in (ITC_LDT, ITC_EX)), layout="nse")
    carried = india.end_of_day(ITC_EX, account="A")
    assert (carried[0].variation, warning_codes(carried)) == (-592_000, ["action_missing"])
    with refused("action_missing"):
        india.close_day(ITC_EX)


@pytest.mark.slow
def test_the_whole_market_in_itc_closes_all_five_days(india, real_files):
    india.configure({"book": "market"})
    india.announce(action(**DEMERGER))
    for day in ITC_DAYS:
        trade_to_open_interest(india, real_files / f"ITC-{day}.csv", day)
        if day == ITC_LDT:
            india.apply("X")
        assert list(india.check(as_of=day, all=True)) == []
        india.close_day(day)
    assert india.replay(ITC_LDT).passed and india.replay(ITC_EX).passed


def test_a_sample_of_an_early_expiry_closes_with_no_finding(india, folder):
    ldt = sample(
        folder,
        "ldt.csv",
        "2025-01-03,STF,1,ITC,2025-01-30,2025-01-03,,,500,1000,100",
        "2025-01-03,STO,2,ITC,2025-01-30,2025-01-03,480,CE,500,300,100",
    )
    ex = sample(folder, "ex.csv", "2025-01-06,STF,1,ITC,2025-01-30,2025-01-30,,,300,400,200")
    india.configure({"book": "market"})
    trade_to_open_interest(india, ldt, ITC_LDT)
    run(india, action(**DEMERGER))
    close_cleanly(india, ITC_LDT)
    trade_to_open_interest(india, ex, ITC_EX)
    close_cleanly(india, ITC_EX)
    assert [row.shares for row in india.deliveries(ITC_LDT, account="A")] == [1300]
    assert (holds(india), due_to_a(india, ITC_EX)) == ({ITC_FUTURE: 2}, 0)


# A split and a renaming


def clear_across(ledger, before, after, terms):
    """Clear a whole market across an action, which must move each series as the exchange did."""
    bring_in_open_interest(ledger, before, terms.ldt)
    applied = run(ledger, terms)
    new_codes = {row.series_id: code for code, row in listed_in(after).items()}
    assert {totals.contract: totals.new_contract for totals in applied.totals} == {
        code: new_codes[row.series_id]
        for code, row in listed_in(before).items()
        if row.open_interest
    }
    trade_to_open_interest(ledger, after, terms.ex_date)
    close_cleanly(ledger, terms.ex_date)
    assert ledger.replay(terms.ex_date).passed


def variation_of_a(ledger, day, contract):
    return sum(row.variation for row in ledger.end_of_day(day, account="A", contract=contract))


SPLIT = action("subdivision", resultant=5, source=1, underlying="KOTAKBANK", ex_date="2026-01-14")
RENAMING = action("name_change", into="LTM", underlying="LTIM", ex_date="2026-02-27")


@pytest.mark.slow
def test_kotakbanks_split_gives_the_exchanges_strikes_and_size(india, real_files):
    files = [real_files / f"KOTAKBANK-2026-01-{day}.csv" for day in (13, 14)]
    clear_across(india, *files, SPLIT)
    future = "27JAN26 KOTAKBANK PHY"
    carried = listed_in(files[0])[future].open_interest
    assert variation_of_a(india, SPLIT.ex_date, future) == carried * -11_680


@pytest.mark.slow
def test_ltims_series_all_move_to_its_new_name(india, real_files):
    files = [real_files / "LTIM-2026-02-26.csv", real_files / "LTM-2026-02-27.csv"]
    clear_across(india, *files, RENAMING)
    assert {code.split()[1] for code in holds(india)} == {"LTM"}


def test_a_sample_of_a_split_closes_with_no_finding(india, folder):
    before = sample(
        folder,
        "before.csv",
        "2026-01-13,STF,1,KOTAKBANK,2026-01-27,2026-01-27,,,2000,4000,400",
        "2026-01-13,STO,2,KOTAKBANK,2026-01-27,2026-01-27,2020,CE,30,800,400",
    )
    after = sample(
        folder,
        "after.csv",
        "2026-01-14,STF,1,KOTAKBANK,2026-01-27,2026-01-27,,,399,20000,2000",
        "2026-01-14,STO,2,KOTAKBANK,2026-01-27,2026-01-27,404,CE,5,4000,2000",
    )
    clear_across(india, before, after, SPLIT)
    assert due_to_a(india, SPLIT.ex_date) == 10 * (399 * 2000 - 2000 * 400)


def test_a_sample_of_a_renaming_closes_with_no_finding(india, folder):
    before = sample(
        folder, "before.csv", "2026-02-26,STF,1,LTIM,2026-03-30,2026-03-30,,,4500,300,150"
    )
    after = sample(folder, "after.csv", "2026-02-27,STF,1,LTM,2026-03-30,2026-03-30,,,4510,300,150")
    clear_across(india, before, after, RENAMING)
    assert due_to_a(india, RENAMING.ex_date) == 2 * 150 * 10
