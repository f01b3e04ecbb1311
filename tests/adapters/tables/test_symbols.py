"""Tables whose contracts are another system's symbols, and whose prices are amounts of cash."""

import zipfile
from decimal import Decimal

import pytest
from exdate import Ledger

from tests.book import refused, warning_codes, warns

SCREEN = "{underlying} {expiry:%b%d'%y} {strike} {right}"
SHORT = "{underlying}{expiry:%y%m%d}{right}{strike}"
MONTHLY = "{underlying} {expiry:%b%y}"
HISTORY = """\
Date,Type,Action,Symbol,Quantity,Average Price,Multiplier,Order #
2024-05-23,Trade,SELL_TO_OPEN,XYZ   240926P00465000,2,220.00,100,77
2024-05-23,Trade,BUY_TO_OPEN,XYZ   240926P00510500,1,-615.00,100,77
2024-01-03,Money Movement,,,0,,,
"""
HISTORY_LAYOUT = {
    "id": ["Order #", "Symbol"],
    "symbols": ["osi"],
    "price_sign": "ignore",
    "price_per": "contract",
    "only": {"Type": ["Trade"]},
    "columns": {"side": "Action", "price": "Average Price"},
    "constants": {"account": "A", "settlement": "PHY"},
}


@pytest.fixture
def load(ledger, folder):
    def load(text, **layout):
        (folder / "t.csv").write_text(text)
        return ledger.import_files("t.csv", layout=layout)

    return load


@pytest.fixture
def book(ledger, load):
    """Import a trade for each row, which gives the symbol and then any further columns."""

    def book(templates, *rows, headings="", constants=None, **layout):
        lines = [f"T{n},2021-01-04,A,1,5,{row}" for n, row in enumerate(rows)]
        header = f"trade_id,trade_date,account,quantity,price,Symbol,{headings}".rstrip(",")
        constants = {"settlement": "PHY"} if constants is None else constants
        load("\n".join([header, *lines]), symbols=templates, constants=constants, **layout)
        return [position.contract for position in ledger.positions()]

    return book


def trades(ledger):
    return [(line.contract, line.quantity, line.price) for line in ledger.journal()]


def test_a_brokers_history_is_booked_at_the_price_of_one_share(ledger, load):
    result = load(HISTORY, **HISTORY_LAYOUT)
    assert result.warnings == ()
    assert sorted(trades(ledger)) == [
        ("26SEP24 XYZ PHY 465P", -2, Decimal("2.2")),
        ("26SEP24 XYZ PHY 510.5P", 1, Decimal("6.15")),
    ]


def test_an_id_has_the_contracts_code_however_its_symbol_is_spelt(ledger, load):
    load(HISTORY, **HISTORY_LAYOUT)
    assert "77/26SEP24 XYZ PHY 465P" in {line.reference for line in ledger.journal()}
    assert load(HISTORY.replace("XYZ   ", "xyz"), **HISTORY_LAYOUT).commit is None


def test_a_cancellation_finds_its_trade_by_an_id_that_has_a_symbol(ledger, load):
    text = (
        "Deal No,Date,Account,Symbol,Qty,Price,Action\n"
        "1,2024-05-23,A,XYZ240926P465,2,5,New\n"
        "1,2024-05-23,A,XYZ240926P470,3,5,New\n"
        "1,,,XYZ 240926 P 465,,,Cancel\n"
    )
    load(text, id=["Deal No", "Symbol"], symbols=[SHORT], constants={"settlement": "PHY"})
    assert [(p.contract, p.quantity) for p in ledger.positions()] == [("26SEP24 XYZ PHY 470P", 3)]


@pytest.mark.parametrize(
    ("template", "symbol", "code"),
    [
        (SCREEN, "AAA Jan15'21 155 PUT", "15JAN21 AAA PHY 155P"),
        (SCREEN, " aaa  JAN 15 '21 162.50call", "15JAN21 AAA PHY 162.5C"),
        (f"-{SHORT}", "-SOL220125C260", "25JAN22 SOL PHY 260C"),
        (f"-{SHORT}", "'-SOL220125C.5", "25JAN22 SOL PHY 0.5C"),
        ("OSI", "SOL1  240926P00510500", "26SEP24 SOL1 PHY 510.5P"),
        ("osi", "9618I 240926C00000500", "26SEP24 9618I PHY 0.5C"),
        ("osi", "ABCDEF240926C12345678", "26SEP24 ABCDEF PHY 12345.678C"),
        ("{underlying} {expiry:%d %B %Y}", "M&M 05 september 2024", "05SEP24 M&M PHY"),
        ("{expiry:%m/%d/%Y} {underlying}", "06/15/2022 BAJAJ-AUTO", "15JUN22 BAJAJ-AUTO PHY"),
        ("{underlying}{expiry:%L%y%d}", "AGLM2215", "15JUN22 AGL PHY"),
        (SHORT.replace("strike", "strike/8"), "AGL220615C21", "15JUN22 AGL PHY 2.625C"),
        ("{expiry:%y%m%d}{underlying}{strike:3}{right}", "220615AB1155C", "15JUN22 AB1 PHY 155C"),
        ("{underlying} {expiry:%d%b%y} {settlement}", "AGL 15Jun22 phy", "15JUN22 AGL PHY"),
        (SCREEN, "15JUN22 AGL CSH DN", "15JUN22 AGL CSH DN"),
    ],
)
def test_a_template_takes_a_symbol_apart(book, template, symbol, code):
    assert book([template], symbol) == [code]


@pytest.mark.parametrize(
    ("template", "symbol", "cause"),
    [
        (SCREEN, "AAA Jan5'21 155 PUT", "fits no template"),
        (SCREEN, "AAA CFD Jan15'21 155 PUT", "fits no template"),
        (SCREEN, "AAA Jan15'21 1 155 PUT", "fits no template"),
        (SCREEN, "AAA Jan15'21 0 PUT", "fits no template"),
        (SCREEN, "15JUN22 AGL", "fits no template"),
        (SCREEN, "AAA Feb30'21 155 PUT", "no such day"),
        ("osi", "SOL240926P510", "fits no template"),
        ("{underlying}{expiry:%y%m%d}", "SOL240926C00100120", "fits no template"),
        (SHORT.replace("strike", "strike/100"), "SOL240926P510.5", "fits no template"),
        (SHORT.replace("strike", "strike/3"), "SOL240926P100", "no exact decimal"),
        ("{expiry:%y%m%d}{underlying}{strike}{right}", "220615AB155C", "in two ways"),
        (MONTHLY, "AGL Jun22", "does not give its whole expiry"),
        ("{underlying} FUT", "AGL FUT", "does not give its expiry"),
        ("{underlying}{expiry:%y%m%d}{right}", "AGL220615C", "does not give its strike"),
        ("{underlying}{expiry:%y%m%d}@{strike}", "AGL220615@7", "does not give its right"),
    ],
)
def test_a_symbol_that_is_not_certain_is_refused_by_name(ledger, book, template, symbol, cause):
    with refused("t.csv line 2", f'"{symbol}"', cause, ledger=ledger):
        book([template], symbol)


def test_templates_are_tried_in_order(book):
    templates = ["{underlying} {expiry:%d%m%y}", "{underlying} {expiry:%y%m%d}", SCREEN]
    assert book(templates, "A 220623", "B 320615", "C Jan15'21 5 P") == [
        "15JAN21 C PHY 5P",
        "15JUN32 B PHY",
        "22JUN23 A PHY",
    ]


@pytest.mark.parametrize(
    ("template", "headings", "row", "code"),
    [
        (MONTHLY, "Expiry", "AGL Jun22,2022-06-15", "15JUN22 AGL PHY"),
        ("{underlying}", "Expiry,Strike,Put/Call", "AGL,2022-06-15,700,P", "15JUN22 AGL PHY 700P"),
        ("{expiry:%y%m%d}{right}{strike}", "Underlying", "220615C7,agl", "15JUN22 AGL PHY 7C"),
        (
            SHORT,
            "Root,Expiry,Strike,P/C",
            "AGL220615C7,AGL,6/15/22,7.00,Call",
            "15JUN22 AGL PHY 7C",
        ),
        (SHORT, "Root,Expiry,Strike,P/C", "AGL220615C7,,,,", "15JUN22 AGL PHY 7C"),
    ],
)
def test_a_part_that_the_symbol_lacks_comes_from_a_column(book, template, headings, row, code):
    assert book([template], row, headings=headings) == [code]


@pytest.mark.parametrize(
    ("template", "heading", "row"),
    [
        (SHORT, "Underlying", "AGL220615C7,BHG"),
        (SHORT, "Expiry", "AGL220615C7,2022-06-16"),
        (SHORT, "Strike", "AGL220615C7,700"),
        (SHORT, "Put/Call", "AGL220615C7,Put"),
        (SHORT, "Kind", "AGL220615C7,Future"),
        (MONTHLY, "Expiry", "AGL Jun22,2022-09-15"),
        ("{underlying}{expiry:%y%m%d}", "Put/Call", "AGL220615,Call"),
    ],
)
def test_a_column_that_contradicts_the_symbol_is_refused(book, template, heading, row):
    with refused(heading, "does not agree"):
        book([template], row, headings=heading)


def test_a_constant_serves_only_the_symbols_that_lack_its_part(book):
    constants = {"settlement": "CSH", "expiry": "2022-06-15"}
    assert book([SCREEN, "{underlying} FUT"], "A FUT", "B Jan15'21 5 P", constants=constants) == [
        "15JAN21 B CSH 5P",
        "15JUN22 A CSH",
    ]


def test_a_constant_that_no_symbol_needs_must_agree_with_them(book):
    with refused("the layout's underlying", "does not agree"):
        book([SHORT], "AGL220615C7", constants={"settlement": "PHY", "underlying": "BHG"})


def test_a_listed_symbol_takes_precedence_over_templates_and_constants(book):
    listed = {"BBB CFD": "18MAR21 BBB CSH CFD RODI", "AAA Jan15'21 5 P": "15JAN21 AAA PHY 5P CA1"}
    assert book([SCREEN], "BBB CFD", "AAA  JAN15'21 5 P", words={"contract": listed}) == [
        "15JAN21 AAA PHY 5P CA1",
        "18MAR21 BBB CSH CFD RODI",
    ]


def test_a_layouts_words_apply_to_the_parts_of_a_symbol(book):
    words = {"underlying": {"BRK B": "BRKB"}, "right": {"CE": "call"}}
    assert book([SCREEN], "BRK B Jan15'21 155 CE", words=words) == ["15JAN21 BRKB PHY 155C"]


def test_beside_prices_in_cents_the_unit_of_a_symbols_strike_must_be_given(book):
    with refused("AGL220615C70000", "strike_unit"):
        book([SHORT], "AGL220615C70000", price_unit="cents")
    codes = book([SHORT], "AGL220615C70000", price_unit="cents", strike_unit="cents")
    assert codes == ["15JUN22 AGL PHY 700C"]


def test_a_source_with_decimal_commas_may_have_them_in_its_strikes(book):
    with refused("fits no template"):
        book([SHORT], "AGL220615C1.200", decimal_mark="comma")
    assert book([SHORT], '"AGL220615C7,5"', decimal_mark="comma") == ["15JUN22 AGL PHY 7.5C"]


def test_an_options_symbol_beside_an_expiry_is_not_taken_for_an_underlying(book):
    with refused("SOL240926P00510500", 'symbols = ["osi"]'):
        book([], "SOL240926P00510500,2024-09-26", headings="Expiry")


# Prices


def test_a_contracts_price_and_a_quantity_of_shares_use_the_same_size(ledger, load):
    text = "trade_id,date,account,contract,quantity,price\nT,2022-03-14,A,15JUN22 AGL PHY,30,7790\n"
    load(text, price_per="contract", quantity_unit="shares", constants={"size": 10})
    assert trades(ledger) == [("15JUN22 AGL PHY", 3, 779)]


def test_a_settlement_price_for_a_whole_contract_keeps_its_size(ledger, load):
    text = "date,contract,price,size\n2022-03-14,15JUN22 AGL PHY,(7795000),100\n"
    load(text, price_per="contract", price_sign="ignore", price_unit="cents")
    assert [(row.price, row.size) for row in ledger.prices()] == [(Decimal("779.5"), 100)]


@pytest.mark.parametrize(
    ("size", "cause"), [("3", "divide exactly"), ("0", "no size"), ("", "no size")]
)
def test_a_price_that_its_size_does_not_divide_is_refused(load, size, cause):
    with refused("line 2", cause):
        load(HISTORY.replace("220.00,100", f"220.00,{size}"), **HISTORY_LAYOUT)


def test_a_sign_that_is_all_that_shows_the_side_is_not_ignored(load):
    text = (
        "trade_id,date,account,contract,quantity,price\n"
        "T1,2022-03-14,A,15JUN22 AGL PHY,1,-779\n"
        "T2,2022-03-14,A,15JUN22 AGL PHY,1,780\n"
    )
    with refused("line 3", "no column gives a side"):
        load(text, price_sign="ignore")


def test_a_table_with_a_size_and_no_price_has_nothing_to_divide(ledger, load):
    load(
        "date,account,contract,quantity,size\n2022-03-14,A,15JUN22 AGL PHY,3,100\n",
        price_per="contract",
    )
    assert [position.quantity for position in ledger.positions()] == [3]


def test_an_amount_is_not_divided_by_a_size(load):
    text = "date,contract,amount,type\n2022-03-14,15JUN22 AGL CSH DN,200,dividend\n"
    with refused("price_per is for prices"):
        load(text, price_per="contract")


# Statements that name no account

POSITIONS = "Instrument,Position\nAAA Jan15'21 155 PUT,3\nNET Jan15'21 162.5 CALL,-2\n"
POSITIONS_LAYOUT = {"symbols": [SCREEN], "constants": {"settlement": "PHY"}}


def reconcile(ledger, folder, text, **options):
    (folder / "s.csv").write_text(text)
    breaks = ledger.reconcile("s.csv", layout=POSITIONS_LAYOUT, **options)
    return [(row.account, row.statement) for row in breaks]


def test_a_statement_with_no_account_is_that_of_the_one_asked_about(ledger, folder):
    assert reconcile(ledger, folder, POSITIONS + "Total,1\n", account="A") == [("A", 3), ("A", -2)]
    with refused("lacks a column for account"):
        reconcile(ledger, folder, POSITIONS)


def test_a_statements_own_accounts_are_only_filtered(ledger, folder):
    text = "Account,Instrument,Position\nA,AAA Jan15'21 155 PUT,3\nB,AAA Jan15'21 155 PUT,4\n"
    assert reconcile(ledger, folder, text, account="A") == [("A", 3)]
    with refused('"Portfolio"', "looks as if it gives the account"):
        reconcile(ledger, folder, text.replace("Account", "Portfolio"), account="A")


def test_one_account_is_not_given_to_several_tables(ledger, folder):
    with zipfile.ZipFile(folder / "s.zip", "w") as archive:
        archive.writestr("a.csv", POSITIONS)
        archive.writestr("b.csv", POSITIONS.replace(",3", ",4"))
    with refused("may not all be A's", 'account = "A"'):
        ledger.reconcile("s.zip", layout=POSITIONS_LAYOUT, account="A")


@pytest.mark.parametrize(
    "last_row", ["BBB Jan15'21 5 PUT,", "NET Jan15'21 5 PUT,x", "\"BBB Jan15'21 5 PUT,3"]
)
def test_a_bad_last_row_with_a_symbol_is_not_skipped_as_a_footer(ledger, folder, last_row):
    with refused("line 4"):
        reconcile(ledger, folder, POSITIONS + last_row, account="A")


# An underlying beside a contract

BESIDE = (
    "trade_id,date,account,quantity,price,Stock,Expiry,Instrument\n"
    "T,2022-03-14,A,1,5,AGL,2022-06-15,{}\n"
)
MAPS_UNDERLYING = {"columns": {"underlying": "Stock"}, "constants": {"settlement": "PHY"}}
REAL_CAUSE = '"Instrument" was taken as the whole contract'


def test_a_column_that_displaces_the_layouts_underlying_is_named(load):
    with refused(REAL_CAUSE, '"Stock"', 'ignore = ["Instrument"]'):
        load(BESIDE.format("Stock Future"), **MAPS_UNDERLYING)


def test_beside_real_codes_the_unused_underlying_refuses_only_a_strict_ledger(load):
    result = load(BESIDE.format("15JUN22 AGL PHY"), **MAPS_UNDERLYING)
    assert warning_codes(result) == ["column_ignored"]
    assert warns(result, REAL_CAUSE)
    with Ledger.open(":memory:") as strict:
        strict.configure({"strict": True})
        with refused(REAL_CAUSE):
            strict.import_files("t.csv", layout=MAPS_UNDERLYING)


def test_two_accounts_cannot_supply_a_missing_account_column(exdate, folder):
    (folder / "b.csv").write_text("date,account,contract,quantity\n2022-03-15,B,15JUN22 AGL PHY,3")
    exdate("import", "b.csv")
    (folder / "s.csv").write_text("contract,quantity\n15JUN22 AGL PHY,3\n")
    refusal = exdate("reconcile", "s.csv", "--account", "A", "--account", "B", status=2)
    assert "lacks a column for account" in refusal.err
    exdate("reconcile", "s.csv", "--account", "B", "--account", "B")
    # Where the statement names its accounts, the last --account is the filter.
    exdate("reconcile", "b.csv", "--account", "A", "--account", "B")
