"""A drafted layout works, once its blanks are filled in and nothing else is changed."""

import tomllib

import pytest
from exdate import ExdateError

from tests.adapters.fix.messages import A_BUYS, report
from tests.book import FUTURE, refused

DEAL = "trade_id,date,account,contract,quantity,price"
T1 = f"T1,2022-03-14,A,{FUTURE},3,779"
PUT = "26SEP24 SOL PHY 510.5P"


def filled_in(refusal, answers):
    """Return a refusal's draft, with each blank filled from `answers`, which has it by its path."""
    assert "--layout:" in str(refusal), refusal

    def fill(value, path):
        if isinstance(value, dict):
            return {key: fill(inner, [*path, key]) for key, inner in value.items()}
        return answers.pop(".".join(path)) if value in ("", [""]) else value

    layout = fill(tomllib.loads(str(refusal).partition("--layout:")[2]), [])
    assert not answers, f"the draft does not ask for {answers}:\n{refusal}"
    return layout


@pytest.fixture
def settle(ledger, folder):
    """Import a file that is refused, and then again with the draft. Return what is held."""

    def settle(content, answers, layout=None):
        (folder / "t.dat").write_bytes(content.encode() if isinstance(content, str) else content)
        with refused() as caught:
            ledger.import_files("t.dat", layout=layout)
        ledger.import_files("t.dat", layout=filled_in(caught.value, dict(answers)))
        return {position.contract: position.quantity for position in ledger.positions()}

    return settle


def deals(*symbols):
    rows = (f"T{n},2022-03-14,A,{symbol},3,5" for n, symbol in enumerate(symbols))
    return "\n".join([DEAL, *rows])


@pytest.mark.parametrize(
    "symbol",
    [
        "SOL   240926P00510500",
        "O:SOL240926P00510500",
        "-SOL240926P510.5",
        "SOL Sep26'24 510.5 PUT",
        "SOL 26SEP24 510.5 P",
        "SOL 09/26/2024 510.50 P",
        "SOL_092624P510.5",
        "SOL-26SEP24-510.5-P",
        "sol 26 September 2024 put 510.5",
    ],
)
def test_a_usual_symbol_gets_a_template(settle, symbol):
    assert settle(deals(symbol), {"constants.settlement": "PHY"}) == {PUT: 3}


def test_each_kind_of_symbol_gets_its_own_template_or_line(settle):
    text = deals("SOL 26SEP24 510.5 P", "SOL 26SEP24", *["BBB CFD"] * 200, "AGL 220615")
    answers = {"constants.settlement": "PHY", "words.contract.BBB CFD": "16MAR23 BBB CSH CFD RODI"}
    assert settle(text, answers) == {
        PUT: 3,
        "26SEP24 SOL PHY": 3,
        "16MAR23 BBB CSH CFD RODI": 600,
        FUTURE: 3,
    }


def test_one_symbol_that_shows_the_order_of_the_date_decides_it_for_all(settle):
    held = settle(deals("A 06/09/2024", "B 26/09/2024"), {"constants.settlement": "PHY"})
    assert held == {"06SEP24 A PHY": 3, "26SEP24 B PHY": 3}


def test_a_drafted_template_shows_what_it_makes_of_a_symbol(ledger, folder):
    (folder / "t.csv").write_text(deals("-SOL240926P510.5"))
    with refused('check that "-SOL240926P510.5" is 26SEP24 SOL 510.5P'):
        ledger.import_files("t.csv")


CASES = {
    "no account": (
        f"trade_id,date,contract,quantity,price\nT1,2022-03-14,{FUTURE},3,779",
        {"constants.account": "A"},
    ),
    "no date, and a spare column that has no dates": (
        f"trade_id,account,contract,quantity,price,Fee\nT1,A,{FUTURE},3,779,1.5",
        {"constants.trade_date": "2022-03-14"},
    ),
    "an account under an unknown heading": (
        f"{DEAL.replace('account', 'Konto')}\n{T1}",
        {"columns.account": "Konto"},
    ),
    "no id": (
        f"trade_date,account,side,contract,quantity,price\n2022-03-14,A,Buy,{FUTURE},3,779",
        {"id": ["trade_date", "contract"]},
    ),
    "no known heading": (
        "Rapport\nBon;Jour;Valeur;Nombre;Cours\n17;2022-03-14;AGL 15JUN22;3;779,5",
        {
            "columns.trade_id": "Bon",
            "columns.trade_date": "Jour",
            "columns.quantity": "Nombre",
            "columns.price": "Cours",
            "constants.account": "A",
            "constants.settlement": "PHY",
        },
    ),
    "a history that has orders, and no account": (
        "Date,Type,Action,Symbol,Quantity,Average Price,Multiplier,Order #\n"
        "2022-03-14,Trade,BUY_TO_OPEN,AGL 220615,1,779.50,100,901\n"
        "2022-03-15,Trade,BUY_TO_OPEN,AGL 220615,2,780,100,901",
        {
            "id": ["Date", "Order #"],
            "columns.price": "Average Price",
            "constants.account": "A",
            "constants.settlement": "PHY",
        },
    ),
    "symbols under the heading of an underlying": (
        deals("AGL 15JUN22").replace("contract", "Ticker"),
        {"constants.settlement": "PHY"},
    ),
    "symbols under the heading of an underlying, beside an expiry": (
        f"{DEAL.replace('contract', 'Ticker')},Expiry\n{T1.replace(FUTURE, 'AGL15JUN22')},2022-06-15",
        {"constants.settlement": "PHY"},
    ),
    "an underlying, and no expiry": (
        deals("AGL").replace("contract", "Ticker"),
        {"constants.expiry": "2022-06-15", "constants.settlement": "PHY"},
    ),
    "a cash sign": (f"{DEAL}\n{T1.replace('779', '-779')}", {}),
    "a scale": (f"{DEAL},Price Scale\n{T1}00,100", {"price_unit": "cents"}),
    "a remark about cents": (f"{DEAL},Note\n{T1}00,quoted in cents", {"price_unit": "cents"}),
    "a description that looks like an option": (f"{DEAL},Descr\n{T1},hedges the 700 call", {}),
    "a second strike": (f"{DEAL},Strike,Strike Level\n{T1},,5", {}),
    "a title about cancellations": (
        f"Cancelled and live\n{DEAL}\n{T1}",
        {"constants.status": "new"},
    ),
    "many words for a side": (
        "\n".join([f"{DEAL},Sign", *(f"{n}{T1.replace(',3,', ',1,')},w{n}" for n in range(3))]),
        {f"words.side.w{n}": "buy" for n in range(3)},
    ),
}
CASES_WITH_A_LAYOUT = {
    "shares, and no size": (
        f"{DEAL}\n{T1.replace(',3,', ',300,')}",
        {"constants.size": "100"},
        {"quantity_unit": "shares"},
    ),
    "a price for a contract, and a size under an unknown heading": (
        f"{DEAL},Lot\n{T1},100",
        {"columns.size": "Lot"},
        {"price_per": "contract"},
    ),
    "a constant that contradicts the code": (
        f"{DEAL}\n{T1}",
        {},
        {"constants": {"settlement": "CSH"}},
    ),
    "a mapped column that contradicts the code": (
        f"{DEAL},Ends\n{T1},2022-06-16",
        {},
        {"columns": {"expiry": "Ends"}},
    ),
    "a constant in an unknown word": (
        f"{DEAL}\n{T1}",
        {"words.side.Achat": "buy"},
        {"constants": {"side": "Achat"}},
    ),
    "an underlying beside a column of descriptions": (
        f"{DEAL},Stock,Expiry\n{T1.replace(FUTURE, 'Stock Future')},AGL,2022-06-15",
        {},
        {"columns": {"underlying": "Stock"}, "constants": {"settlement": "PHY"}},
    ),
    "a symbol with no day": (
        deals("AGL Jun22"),
        {"constants.expiry": "2022-06-15"},
        {"symbols": ["{underlying}{expiry:%b%y}"], "constants": {"settlement": "PHY"}},
    ),
    "a symbol with no settlement": (
        deals("AGL 220615"),
        {"constants.settlement": "PHY"},
        {"symbols": ["{underlying}{expiry:%y%m%d}"]},
    ),
    "a symbol that the templates miss": (
        deals("AGL 15JUN22"),
        {},
        {"symbols": ["osi"], "constants": {"settlement": "PHY"}},
    ),
    "a FIX symbol": (
        report("571=R1", 3, "55=AGL 15JUN22", A_BUYS),
        {"constants.settlement": "PHY"},
        None,
    ),
    "a FIX symbol beside its terms": (
        report("571=R1", 3, "55=AGL15JUN22|541=20220615|1193=P", A_BUYS),
        {},
        None,
    ),
    "a FIX symbol with no day": (
        report("571=R1", 3, "55=AGLM2", A_BUYS),
        {"words.contract.AGLM2": FUTURE},
        None,
    ),
    "FIX with no account": (
        report("571=R1", 3, sides="552=1|54=1"),
        {"constants.account": "A"},
        None,
    ),
}


@pytest.mark.parametrize("case", [*CASES, *CASES_WITH_A_LAYOUT])
def test_a_draft_settles_its_refusal(settle, case):
    assert settle(*(CASES | CASES_WITH_A_LAYOUT)[case]) == {FUTURE: 3}


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (f"date,contract,price,Quote\n2022-03-14,{FUTURE},779,Buy", {}),
        (f"date,contract,price,Marking\n2022-03-14,{FUTURE},770,779", {}),
        (f"date,contract,size\n2022-03-14,{FUTURE},100", {}),
        (f"date,contract,amount,type,Voided\n2022-03-14,{FUTURE},2,dividend,maybe", {}),
        (
            f"date,contract,amount,type,Status\n2022-03-14,{FUTURE},2,dividend,Paid",
            {"words.status.Paid": "new"},
        ),
    ],
)
def test_a_draft_names_only_fields_that_this_kind_of_table_has(ledger, settle, text, answers):
    settle(text, answers)
    assert len(ledger.commits()) == 1


@pytest.mark.parametrize("account", ["A", None])
def test_a_statement_with_unknown_headings_is_drafted_as_a_statement(ledger, folder, account):
    (folder / "s.csv").write_text("Financial Instrument,Position\nSOL Sep26'24 510.5 PUT,3\n")
    with refused() as caught:
        ledger.reconcile("s.csv", account=account)
    answers = {"constants.settlement": "PHY"} | ({} if account else {"constants.account": "A"})
    (row,) = ledger.reconcile("s.csv", account=account, layout=filled_in(caught.value, answers))
    assert (row.account, row.contract, row.statement) == ("A", PUT, 3)


@pytest.mark.parametrize(
    "text",
    [
        "just some words",
        f"{DEAL}\n{T1}\nNote: trade T1 was cancelled.",
        f"Cancelled dividends\ndate,contract,amount,type\n2022-03-14,{FUTURE},2,dividend",
        "id,trade_date,account,ticker,expiry,delivery,qty,price\n1,2022-03-14,A,AGL,2022-06-15,,3,7",
    ],
)
def test_no_layout_is_drafted_where_none_could_work(ledger, folder, text):
    (folder / "t.csv").write_text(text)
    with pytest.raises(ExdateError) as caught:
        ledger.import_files("t.csv")
    assert "--layout" not in str(caught.value)
