"""The attributes that a trade gets from its report."""

import pytest
from exdate import Ledger

from tests.adapters.fix.messages import A_BUYS, B_SELLS, LEGS, report, xml
from tests.book import refused, warning_codes

IDS = "571=R1|1003=T1"
TIME = "60=20220315-09:30:00.125"
ISO_TIME = "2022-03-15T09:30:00.125Z"
ORDER_AND_TRADER = {"attributes": {"order_id": "37", "trader": "452=12"}}


@pytest.fixture
def ledger():
    with Ledger.open(":memory:") as ledger:
        yield ledger


def attributes(ledger, account="A"):
    lines = ledger.journal(account=account, cause="traded")
    return [line.attributes for line in lines if not line.undone_by]


@pytest.mark.parametrize(
    ("message", "time"),
    [
        (report(f"{IDS}|{TIME}"), ISO_TIME),
        (report(f"{IDS}|60=20220315-09:30:00"), "2022-03-15T09:30:00Z"),
        (
            report(f"{IDS}|{TIME}|768=2|769=20220315-08:00:00|770=2|769=20220315-09:00:00|770=1"),
            "2022-03-15T09:00:00Z",
        ),
        (report(f"{IDS}|{TIME}|768=1|769=20220315-08:00:00|770=2"), ISO_TIME),
        (
            report(IDS, sides=f"{A_BUYS}|1016=1|1012=20220315-09:00:00|1013=1"),
            "2022-03-15T09:00:00Z",
        ),
        (xml('TrdID="T1" TxnTm="2022-03-15T11:30:00+02:00"'), "2022-03-15T11:30:00+02:00"),
        (xml('TrdID="T1" TxnTm="x"', f'<TrdRegTS Typ="1" TS="{ISO_TIME}"/>'), ISO_TIME),
        (report(f"{IDS}|60=half past nine"), "half past nine"),
        (report(f"{IDS}|{TIME}|60=20220315-10:00:00"), ISO_TIME),
    ],
)
def test_a_trade_gets_its_execution_time(ledger, message, time):
    ledger.import_messages([message])
    assert attributes(ledger) == [{"execution_time": time}]


@pytest.mark.parametrize("time", ["", "|60=", "|60= ", "|60=a\tb", f"|60={'9' * 300}"])
def test_a_report_is_booked_without_a_time_that_cannot_be_kept(ledger, time):
    ledger.import_messages([report(IDS + time)])
    assert attributes(ledger) == [{}]


def test_a_correction_keeps_the_time_at_which_the_trade_was_done(ledger):
    ledger.import_messages([report(f"{IDS}|{TIME}")])
    ledger.import_messages([report("571=R2|1003=T1|487=2|60=20220315-16:00:00", 12)])
    assert attributes(ledger) == [{"execution_time": ISO_TIME}]


def test_each_leg_of_a_spread_gets_the_spreads_time(ledger):
    spread = report(f"{IDS}|442=3|{TIME}", 5, f"55=AGL|167=MLEG|{LEGS}", A_BUYS, "-11")
    ledger.import_messages([spread])
    assert attributes(ledger) == [{"execution_time": ISO_TIME}] * 2


def test_a_trade_that_was_booked_without_its_time_is_a_quiet_repeat(ledger):
    ledger.import_messages([report(IDS)])
    repeat = ledger.import_messages([report(f"{IDS}|{TIME}")], amend=True)
    assert (repeat.commit, repeat.warnings) == (None, ())


def test_a_report_that_comes_twice_with_two_times_is_booked_once_with_a_warning(ledger):
    reports = [report(f"{IDS}|{TIME}"), report(f"{IDS}|60=20220315-10:00:00")]
    assert "attributes_differ" in warning_codes(ledger.import_messages(reports))
    assert attributes(ledger) == [{"execution_time": ISO_TIME}]


def test_each_sides_own_report_gives_that_sides_attributes(ledger):
    reports = [
        report(IDS, sides=f"{A_BUYS}|37=O1|453=1|448=Zoë|452=12"),
        report("571=R2|1003=T1", sides=f"{B_SELLS}|37=O2"),
    ]
    ledger.import_messages(reports, layout=ORDER_AND_TRADER)
    assert attributes(ledger, "A") == [{"order_id": "O1", "trader": "Zoë"}]
    assert attributes(ledger, "B") == [{"order_id": "O2"}]


def test_where_two_sides_differ_an_attribute_is_kept_for_each(ledger):
    sides = "552=2|54=2|1=B|37=O2|58=x|54=1|1=A|37=O1|58=x"
    layout = {"attributes": {"order_id": "37", "text": "58"}}
    ledger.import_messages([report(IDS, sides=sides)], layout=layout)
    assert attributes(ledger) == [{"buyer_order_id": "O1", "seller_order_id": "O2", "text": "x"}]


def test_fixml_is_read_by_tag_or_by_name(ledger):
    message = xml('TrdID="T1" SesID="RTH"', '<Pty ID="ann" R="12"/><TrdRptOrdDetl OrdID="O1"/>')
    layout = {"attributes": {**ORDER_AND_TRADER["attributes"], "session": "SesID"}}
    ledger.import_messages([message], layout=layout)
    assert attributes(ledger) == [{"order_id": "O1", "session": "RTH", "trader": "ann"}]


def test_a_layout_may_say_where_the_execution_time_is(ledger):
    layout = {"attributes": {"execution_time": "5001"}}
    ledger.import_messages([report(f"{IDS}|{TIME}|5001=093000")], layout=layout)
    assert attributes(ledger) == [{"execution_time": "093000"}]


def test_an_attribute_that_no_report_has_is_warned_of(ledger):
    receipt = ledger.import_messages([report(f"{IDS}|37=O1")], layout=ORDER_AND_TRADER)
    assert "no report has the layout's attribute trader (452=12)." in receipt.warnings


def test_a_tables_heading_is_refused_as_a_place_in_a_report(ledger):
    with refused("attributes.order_id", "must be a tag"):
        ledger.import_messages([report(IDS)], layout={"attributes": {"order_id": "Order no"}})
