"""Quotes that do not pair up are let through in a footer, and nowhere else."""

import re

import pytest

from tests.book import FUTURE, holds, refused

ROW = f"T2,2022-03-15,A,{FUTURE},5,779"


@pytest.fixture
def load(ledger, folder):
    def load(*last_lines):
        header = "trade_id,trade_date,account,contract,quantity,price"
        lines = [header, f"T1,2022-03-15,A,{FUTURE},10,779", *last_lines, ""]
        (folder / "t.csv").write_text("\n".join(lines))
        return ledger.import_files("t.csv")

    return load


@pytest.mark.parametrize(
    "footer",
    [
        ['"For the client only."', "", '"Printed on" 15/03/2022, 6:29 PM'],
        ['"Prices are not guaranteed.', "Ask your broker for details."],
        ['"Source": the back office', '"See the "terms" on our site."', "", ""],
    ],
)
def test_a_footer_is_skipped_however_it_is_quoted(ledger, load, footer):
    (reading,) = load(*footer).readings
    assert holds(ledger) == {FUTURE: 10}
    assert [skip.reason for skip in reading.skips] == ["a footer"] * 2


@pytest.mark.parametrize(
    "lines",
    [
        [ROW.replace("T2", '"T2"x')],
        [f'"{ROW}'],
        [f'{ROW},"a note'],
        ['"The second trade,2022-03-15,A,AGLM22,5,779'],
        ['"Saved on" 15 March by Ann', ROW],
        ['"Saved on 15 March by Ann', ROW],
        ['"Saved on" 15 March by Ann', *[""] * 300, ROW],
    ],
)
def test_bad_quoting_in_or_above_a_row_is_refused_with_one_line_number(ledger, load, lines):
    with refused("a quoted cell does not end properly", ledger=ledger) as caught:
        load(*lines)
    assert re.findall(r"line \d+", str(caught.value)) == ["line 3"]


def test_a_badly_quoted_footer_is_still_checked_for_what_it_says(load):
    with refused("line 3", "cents"):
        load('"Note": all prices are in cents.')
