"""PostgreSQL databases, and clients, whose encoding is not UTF-8."""

import uuid
from decimal import Decimal

import psycopg
import pytest
from exdate import Cash, Distribution, Ledger, Membership
from exdate.projections.data_model.definition import MODEL_TABLES

from tests.book import EX, FUTURE, LDT, held, price, ratio, refused, run, trade
from tests.server.serving import TRADE, client

# In WIN1252 the euro sign comes before every accented letter, and in Unicode after them all.
NAMES = {
    "WIN1252": ["Müller", "€uro", "Žižek", "ÿ", "Zed", "Fund €"],
    "LATIN1": ["Müller", "Åsa", "ÿ", "Zed", "Ødegård", "Fund ÷"],
    "SQL_ASCII": ["Müller", "€uro", "株式", "😀", "Zed", "Fund €"],
    "EUC_JP": ["株式", "会社", "かな", "Müller", "Zed", "Fund 〒"],
}


def new_database(server, encoding):
    name = f"d{uuid.uuid4().hex}"
    with psycopg.connect(server.url(), autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} ENCODING {encoding} LOCALE 'C' TEMPLATE template0")
    return server.url(name)


def trade_close_and_split(ledger, names):
    """Make each kind of write. The first of a close's dues has many bytes to a character."""
    first, *_, last = names
    accounts = [*names, f"A{'ü' * 20}"]
    ledger.record(
        [
            *(trade(7, buyer=name, id=name) for name in accounts),
            *(Membership(account=name, member=name, clearing_member=first) for name in accounts),
            price(LDT),
            price(EX),
            Cash(cash_id=last, date=LDT, account=first, amount="1.50", type=last),
            Distribution(date=LDT, contract=FUTURE, amount="0.25", type="coupé"),
        ],
        request_id=last,
    )
    ledger.close_day(LDT, insist=True, reason=last)
    run(ledger, ratio(2, 1, id=last))
    ledger.cancel(first, reason=last)
    ledger.close_day(EX, insist=True, reason=last)


@pytest.mark.slow
@pytest.mark.parametrize("encoding", NAMES)
def test_a_ledger_gives_the_same_answers_in_any_encoding(server, folder, encoding):
    names = NAMES[encoding]
    url = new_database(server, encoding)
    with Ledger.open(url) as ledger, Ledger.open(":memory:") as on_sqlite:
        trade_close_and_split(ledger, names)
        trade_close_and_split(on_sqlite, names)
        assert held(ledger)[names[1]] == 14
        assert ledger.positions() == on_sqlite.positions()
        assert ledger.statement(EX) == on_sqlite.statement(EX)
        assert [line.account for line in ledger.accounts()][1:] == sorted(names)

        assert ledger.verify().problem is None
        assert ledger.replay(LDT).passed
        assert ledger.report(EX, "report.xlsx").passed
        ledger.export("warehouse")
        assert ledger.rebuild().ok
        head = ledger.backup("copy.db").hash
    with Ledger.open(new_database(server, encoding)) as restored:
        restored.restore("copy.db")
        assert restored.verify(head=head).ok

    with psycopg.connect(url, client_encoding="utf8") as analyst:
        for table in MODEL_TABLES:
            assert analyst.execute(f"SELECT * FROM {table.view_name}").fetchall()
        cash = analyst.execute("SELECT type, amount FROM exdate_v1_cash").fetchall()
        paid = analyst.execute("SELECT type, amount FROM exdate_v1_distributions").fetchall()
    assert cash == [(names[-1], Decimal("1.50"))]
    assert paid == [("coupé", Decimal("0.25"))]


@pytest.mark.parametrize(
    ("encoding", "text"), [("WIN1252", "Łódź"), ("EUC_JP", "😀"), ("EUC_JP", "a¦b")]
)
def test_text_that_the_encoding_lacks_or_would_change_is_refused(server, folder, encoding, text):
    with Ledger.open(new_database(server, encoding)) as ledger:
        ledger.record([trade(1)])
        for write in (
            lambda: ledger.record([trade(1, buyer=text)]),
            lambda: ledger.record([trade(1, buyer=f"{text}{n}") for n in range(9)]),
            lambda: ledger.record([trade(1)], reason=text),
        ):
            with refused("cannot hold this text", encoding, ledger=ledger) as caught:
                write()
            assert caught.value.code == "unsupported_database"
        api = client(ledger, folder / "tokens.toml", role="writer")
        reply = api.post("/v1/records", json={"trades": [TRADE | {"buyer": text}]})
        assert "encoding" in reply.json()["message"]
        assert ledger.verify().ok


@pytest.mark.parametrize("place", ["url", "options", "environment", "role"])
def test_a_client_encoding_that_is_set_elsewhere_changes_nothing(server, monkeypatch, place):
    url = new_database(server, "UTF8")
    if place == "url":
        url += "&client_encoding=latin1"
    elif place == "options":
        url += "&options=-cclient_encoding%3Dlatin1"
    elif place == "environment":
        monkeypatch.setenv("PGCLIENTENCODING", "LATIN1")
    else:
        with psycopg.connect(url, autocommit=True) as admin:
            role_here = f"postgres IN DATABASE {admin.info.dbname}"
            admin.execute(f"ALTER ROLE {role_here} SET client_encoding = 'LATIN1'")
    with Ledger.open(url) as ledger:
        ledger.record([trade(1, buyer="株式", seller="Müller")])
        assert held(ledger) == {"株式": 1, "Müller": -1}
        assert ledger.verify().ok
