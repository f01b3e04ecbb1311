"""Each kind of action in a sentence, and its working as a notice sets it out."""

from dataclasses import fields

import pytest
from exdate import Ledger
from exdate.domain.actions.terms import KINDS
from exdate.presentation.action_in_words import rounding_sentences, what_happens, working_lines
from exdate.presentation.settings_wording import settings_explained
from exdate.results import Market

from tests.book import LDT, action, agl, price, run, trade

SENTENCES = {
    "special_dividend": (
        {"special_dividend": "7.5"},
        "AGL pays a special dividend of ZAR 7.50 a share.",
    ),
    "ordinary_dividend": (
        {"cash_dividend": "1.24"},
        "AGL pays an ordinary dividend of ZAR 1.24 a share.",
    ),
    "capital_reduction": (
        {"amount": "2", "cash_dividend": "1"},
        "AGL returns capital of ZAR 2.00 a share, and a cash dividend of ZAR 1.00 a share.",
    ),
    "subdivision": ({"resultant": 10, "source": 1}, "AGL's shares are split: every 1 becomes 10."),
    "consolidation": (
        {"resultant": 7, "source": 10},
        "AGL's shares are consolidated: every 10 become 7.",
    ),
    "lot_revision": (
        {"resultant": 2, "source": 1},
        "The contracts on AGL are resized: every 1 becomes 2.",
    ),
    "capitalisation_issue": ({"new": 1, "held": 3}, "AGL issues free shares: 1 for every 3 held."),
    "rights_issue": (
        {"new": 4, "held": 11, "price": "13.7"},
        "AGL offers new shares at 13.70: 4 for every 11 held.",
    ),
    "merger": (
        {"into": "BHG", "resultant": 3, "source": 2},
        "AGL merges into BHG: of its shares, every 2 become 3.",
    ),
    "name_change": ({"into": "NEW"}, "AGL is renamed NEW."),
    "unbundling": ({"into": "BSK"}, "AGL is unbundled, and its contracts move to the basket BSK."),
    "early_expiry": ({}, "Every contract on AGL expires early, at the close of 2022-03-15."),
    "takeover": ({"price": "800"}, "AGL is taken over at 800.00 a share."),
    "expiry_change": (
        {"expiry": "2022-06-15", "new_expiry": "2022-06-14"},
        "The contracts on AGL that expire on 2022-06-15 now expire on 2022-06-14.",
    ),
}


def test_every_kind_that_comes_with_exdate_has_its_own_sentence():
    built_in = {kind for kind, cls in KINDS.items() if cls.__module__.startswith("exdate.")}
    assert built_in == SENTENCES.keys()


@pytest.mark.parametrize("kind", SENTENCES)
def test_an_action_reads_as_a_sentence_and_has_a_report(kind, folder):
    terms, sentence = SENTENCES[kind]
    assert what_happens(action(kind, **terms)) == sentence
    with Ledger.open("book.db") as ledger:
        ledger.record([trade(10), price(LDT)])
        run(ledger, action(kind, **terms))
        assert ledger.report("2022-03-16", "r.html").passed
    assert sentence.replace("'", "&#39;") in (folder / "r.html").read_text()


def calculations(folder, terms, **inputs):
    with Ledger.open(folder / "book.db") as ledger:
        return {
            line.figure: line.calculation for line in working_lines(run(ledger, terms, **inputs))
        }


def test_a_dividend_is_worked_as_in_its_notice(folder):
    assert calculations(folder, agl()) == {
        "Closing price": "779.00",
        "Spot price": "779.00 - 17.697286 = 761.30",
        "Adjusted price": "761.30 - 7.49885 = 753.80",
        "Position factor": "761.30 / 753.80 = 1.00995",
        "Strike factor": "753.80 / 761.30 = 0.99015",
        "New position": "old position * 1.00995",
        "New strike": "old strike * 0.99015",
    }


def test_a_foreign_dividend_shows_its_exchange_rate(folder):
    terms = action("special_dividend", special_dividend="0.21", cash_dividend="0.1", currency="USD")
    lines = calculations(folder, terms, close="163.64", fx="18.8313")
    assert lines["Spot price"] == "163.64 - 0.10 * 18.8313 = 161.76"
    assert lines["Adjusted price"] == "161.76 - 0.21 * 18.8313 = 157.81"


def test_a_rights_issue_shows_its_average_price(folder):
    terms = action("rights_issue", new=4, held=11, price="13.70")
    lines = calculations(folder, terms, close="17.89")
    assert lines["Adjusted price"] == "(11 * 17.89 + 4 * 13.70) / (11 + 4) = 16.77"


def test_a_published_factor_is_shown_beside_the_computed_one(folder):
    lines = calculations(folder, agl(), factor="1.01")
    assert lines["Position factor, as computed"] == "761.30 / 753.80 = 1.00995"
    assert lines["Position factor"] == "1.01"


def test_a_subtracted_dividend_shows_its_amount_and_no_factor(folder):
    assert calculations(folder, agl(method="subtract")) == {
        "Amount": "7.49885 + 17.697286 = 25.196136",
        "New strike": "",
    }


def test_a_ratio_of_shares_is_not_said_to_be_rounded(folder):
    with Ledger.open("book.db") as ledger:
        adjustment = run(ledger, action("capitalisation_issue", new=1, held=3))
    assert working_lines(adjustment)[0].calculation == "(3 + 1) / 3 = 4/3"
    assert rounding_sentences(adjustment)[0].startswith("Decimal places: strikes 2.")


def test_every_setting_is_explained():
    explained = [key for key, _, meaning in settings_explained(Market()) if meaning]
    assert explained == [setting.name for setting in fields(Market)]
