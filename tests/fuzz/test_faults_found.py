"""Inputs like those with which fuzzing found a fault. Each is now read or refused under a cap."""

import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from exdate import ExdateError, Ledger, read_actions

from tests import capped
from tests.adapters.fix.messages import report
from tests.adapters.tables.workbooks import workbook
from tests.fuzz.cases import zipped
from tests.fuzz.seeds import RECORDED_TRADES

pytestmark = [pytest.mark.external, pytest.mark.slow]


def import_file(content, layout=None):
    with Ledger.open(":memory:") as ledger:
        return ledger.import_files(BytesIO(content), layout=layout).commit


def announce(content):
    with Ledger.open(":memory:") as ledger:
        return [str(text) for text in ledger.announce(read_actions(BytesIO(content))).warnings]


def test_reading_stops_once_a_file_has_very_many_faults():
    with pytest.raises(ExdateError, match=r"19980 more faults\. Reading stopped") as refusal:
        capped.call(import_file, b"<FIXML>%b</FIXML>" % (b"<TrdCaptRpt/>" * 500_000))
    assert str(refusal.value).count("Reading stopped") == 1


def test_a_zip_whose_member_starts_before_the_file_does_is_refused():
    archive = zipped({"a.csv": RECORDED_TRADES})
    with pytest.raises(ExdateError, match=r"a\.csv"):
        capped.call(import_file, archive[:40] + archive[60:])


def test_titles_of_brackets_are_passed_over():
    assert capped.call(import_file, (b"(" * 30_000 + b"\n") * 3 + RECORDED_TRADES) == 1


def test_a_long_run_of_digits_that_is_no_number_is_refused():
    terms = 'id = "N"\nkind = "takeover"\nunderlying = "A"\nex_date = 2022-03-16\nprice = "{}x"'
    with pytest.raises(ExdateError, match="not a plain number"):
        capped.call(announce, terms.format("1" * 100_000).encode())


def test_a_table_of_one_letter_rows_is_refused():
    with pytest.raises(ExdateError):
        capped.call(import_file, RECORDED_TRADES + b"r\n" * 50_000 + RECORDED_TRADES)


def test_terms_that_are_padded_with_blank_lines_are_refused_for_what_they_lack():
    with pytest.raises(ExdateError, match="ex_date"):
        capped.call(announce, b'{"kind": "takeover"' + b"\n" * 100_000 + b"}")


def test_an_actions_date_that_is_a_long_run_of_times_is_refused():
    row = b"N,takeover,A,1,%b\n" % (b"1:11" * 8000)
    with pytest.raises(ExdateError, match="ex_date"):
        capped.call(announce, b"id,kind,underlying,price,ex_date\n" + row * 3)


def test_a_draft_does_not_repeat_a_long_heading_in_full():
    with pytest.raises(ExdateError, match="one of: ") as refusal:
        capped.call(import_file, b"a,b,%b\n1,2,3\n" % (b"x " * 10_000))
    assert len(str(refusal.value)) < 10_000


@pytest.mark.parametrize(
    ("id_tags", "words"), [(["75" * 400_000], "has no tag 7575"), (["75"] * 100_000, "500 tags")]
)
def test_a_layouts_long_id_is_not_repeated_for_every_message(id_tags, words):
    with pytest.raises(ExdateError, match=words) as refusal:
        capped.call(import_file, report("571=R1") * 1000, {"id": id_tags})
    assert len(str(refusal.value)) < 50_000


def test_a_json_number_with_an_impossible_exponent_is_refused():
    with pytest.raises(ExdateError, match="not valid JSON"):
        capped.call(announce, b'{"price": 1e9999999999999999999}')


def test_a_table_of_one_action_under_many_ids_draws_few_warnings_or_is_refused():
    header = b"id,kind,underlying,ex_date,resultant,source\n"
    rows = [b"N%d,subdivision,AAA,2022-03-16,5,2\n" % number for number in range(2000)]
    warnings = capped.call(announce, header + b"".join(rows[:40]))
    assert len(warnings) == 101
    assert "not shown" in warnings[-1]
    with pytest.raises(ExdateError, match="limit of 200"):
        capped.call(announce, header + b"".join(rows))


def test_thousands_of_columns_with_one_heading_are_not_all_named():
    header, rows = RECORDED_TRADES.split(b"\n", 1)
    with pytest.raises(ExdateError, match="and 2,993 more could each be the buyer") as refusal:
        capped.call(import_file, header + b",buyer" * 3000 + b"\n" + rows)
    assert len(str(refusal.value)) < 10_000


def test_a_workbook_that_lists_one_sheet_many_times_is_refused():
    rows = [line.split(",") for line in RECORDED_TRADES.decode().splitlines()]
    with ZipFile(BytesIO(workbook(rows))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    listing = re.findall(rb"<sheet .*?/>", parts["xl/workbook.xml"])[-1]
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(listing, listing * 2000)
    with pytest.raises(ExdateError, match="two of its sheets are the same part"):
        capped.call(import_file, zipped(parts))
