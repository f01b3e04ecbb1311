"""A quanto's price is in another currency, so it says nothing about the underlying's close."""

from tests.book import EX, LDT, agl, book, finding_codes, price, refused, run

QUANTO = "17MAR22 AGL CSH QUANTO"


def test_a_close_is_not_compared_with_a_quantos_price(ledger):
    ledger.record([*book(QUANTO, A=1), price(LDT, 52, QUANTO), price(EX, 51, QUANTO)])
    assert run(ledger, agl()).close == 779
    assert "implausible_factor" not in finding_codes(ledger, as_of=EX)


def test_a_close_in_the_quantos_currency_is_refused(ledger):
    ledger.record([price(LDT, 52, QUANTO), price(LDT, 779)])
    with refused("far from AGL's futures, lately at 779"):
        run(ledger, agl(), close=52)
