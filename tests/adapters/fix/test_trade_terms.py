"""The contract, figures and accounts of a trade, and the legs of a spread."""

from decimal import Decimal

import pytest

from tests.adapters.fix.messages import A_SELLS, LEG_REPORTS, LEGS, SPREAD, report, xml
from tests.book import FUTURE, call, holds, refused


@pytest.mark.parametrize(
    ("instrument", "layout", "contract"),
    [
        ("55=AGL|461=OPASCS|541=20220615|202=700.50", {}, "15JUN22 AGL CSH 700.5P"),
        ("55=AGL|167=OPT|200=202207|541=20220615|202=77700|947=ZAC|201=1|1193=P", {}, call(777)),
        ("55=AGL|167=FUT|541=20220615|202=0|201=0|1193=P", {}, FUTURE),
        ("55=15JUN22 AGL CSH DN", {}, "15JUN22 AGL CSH DN"),
        ("55=AGL|107=15jun22 agl phy ca1|541=20220615", {}, "15JUN22 AGL PHY CA1"),
        ("55=AGLM2|48=AGL|22=8|461=FFSPSX|541=20220615", {}, FUTURE),
        ("55=1004567", {"words": {"contract": {"1004567": FUTURE}}}, FUTURE),
        (
            "48=GB00|22=4|541=20220615",
            {"words": {"underlying": {"GB00": "AGL"}}, "constants": {"settlement": "PHY"}},
            FUTURE,
        ),
        ("55=AGL|354=8|355=|32=999||541=20220615|1193=P", {}, FUTURE),
    ],
)
def test_the_contract_comes_from_a_code_the_fields_or_the_layout(
    ledger, load, instrument, layout, contract
):
    load(report("571=R1", instrument=instrument), layout=layout)
    assert holds(ledger) == {contract: 10}


def test_cents_are_converted_and_the_account_is_the_party_with_an_accounts_role(ledger, load):
    side = "552=1|54=5|453=2|448=M|452=1|448=Zo\xeb|452=24|78=1|79=OTHER"
    load(report("571=R1|15=ZAC", "5000.000000000000", sides=side, price=".52000000"))
    (line,) = ledger.journal()
    assert (line.account, line.quantity, line.price) == ("Zo\xeb", -5000, Decimal("0.0052"))
    load(
        xml(inside='<Alloc><Pty R="24" ID="OTHER"/></Alloc>').replace(
            'Acct="A">', '><Pty R="38" ID="A"/>'
        )
    )
    assert holds(ledger) == {FUTURE: 10}


@pytest.mark.parametrize(
    "messages",
    [
        [SPREAD],
        [SPREAD, *LEG_REPORTS],
        [*LEG_REPORTS, SPREAD],
        [report("571=S|442=3", 5, "167=MLEG"), *LEG_REPORTS],
    ],
)
def test_a_spreads_legs_are_booked_once(ledger, load, messages):
    load(*messages)
    assert holds(ledger) == {FUTURE: 5, "15SEP22 AGL PHY": -5}
    assert load(*messages).commit is None


@pytest.mark.parametrize(("whose", "june"), [("buyer", -5), ("own", 5)])
def test_a_sold_spread_needs_to_say_whose_sides_its_legs_give(ledger, load, whose, june):
    sold = report("571=S|442=3", 5, LEGS, A_SELLS)
    with refused("leg_sides"):
        load(sold)
    load(sold, layout={"leg_sides": whose})
    assert holds(ledger) == {FUTURE: june, "15SEP22 AGL PHY": -june}
