"""A file can be given as bytes or as an open file, and is the same file whichever way it comes."""

import gzip
import io
import os
from contextlib import ExitStack, suppress
from hashlib import sha256
from pathlib import Path

import pytest
from exdate import ExdateError, Ledger, Upload, read_action, read_actions

from tests.book import FUTURE, LDT, held, trade

HEADER = "trade_id,trade_date,contract,quantity,price,buyer,seller\r\n"
# Windows' encoding and line ends, both of which reading it as text would change.
TRADES = f"{HEADER}T1,{LDT},{FUTURE},5,779,Zoë,B\r\n".encode("cp1252")
NOTICE = (Path(__file__).parents[2] / "src/cli/sample/notice.txt").read_bytes()
TABLE = (
    b"id,kind,underlying,ex_date,resultant,source\n"
    b"S1,subdivision,AGL,2022-03-16,2,1\nS2,subdivision,SOL,2022-03-17,3,1\n"
)


def pipe_with(content, mode, **options):
    reading_end, writing_end = os.pipe()
    os.write(writing_end, content)
    os.close(writing_end)
    return open(reading_end, mode, **options)


WAYS = {
    "bytes": lambda path: path.read_bytes(),
    "bytearray": lambda path: bytearray(path.read_bytes()),
    "in memory": lambda path: io.BytesIO(path.read_bytes()),
    "binary file": lambda path: path.open("rb"),
    "text file": lambda path: path.open(encoding="cp1252"),
    "binary pipe": lambda path: pipe_with(path.read_bytes(), "rb"),
    "text pipe": lambda path: pipe_with(path.read_bytes(), "r", encoding="cp1252"),
    "upload": lambda path: Upload("another name.csv", path.read_bytes()),
}


@pytest.fixture
def ledger():
    with Ledger.open(":memory:", actor="ops") as ledger:
        yield ledger


@pytest.fixture(params=WAYS)
def given(request, folder):
    """Turns content into a file argument, in each of the ways in turn."""
    with ExitStack() as open_files:

        def given(content):
            path = folder / f"{sha256(content).hexdigest()[:8]}.dat"
            path.write_bytes(content)
            file = WAYS[request.param](path)
            return open_files.enter_context(file) if isinstance(file, io.IOBase) else file

        yield given


def saved(content, name="first.txt"):
    Path(name).write_bytes(content)
    return name


def files_of_last_commit(ledger):
    return [(file.name, file.sha256) for file in ledger.commits(limit=1)[0].files]


def refusal_of(call, *arguments):
    with pytest.raises(ExdateError) as caught:
        call(*arguments)
    return caught.value


def test_an_import_records_the_hash_of_the_files_own_bytes(ledger, given):
    ledger.import_files(given(TRADES))
    assert held(ledger) == {"Zoë": 5, "B": -5}
    assert [digest for _, digest in files_of_last_commit(ledger)] == [sha256(TRADES).hexdigest()]


@pytest.mark.parametrize("propose", [False, True])
@pytest.mark.parametrize(
    ("method", "content"),
    [("import_files", TRADES), ("announce", NOTICE), ("announce", TABLE)],
    ids=["trades", "notice", "table of actions"],
)
def test_the_same_bytes_are_the_same_request(ledger, given, method, content, propose):
    write = getattr(ledger, method)
    first = write(saved(content), request_id="R", propose=propose)
    again = write(given(content), request_id="R", propose=propose)
    assert (again.commit, again.proposal) == (first.commit, first.proposal)
    assert len(ledger.commits()) == 1


def test_the_same_notice_is_a_repeat_under_any_name(ledger, given):
    ledger.announce(read_action(saved(NOTICE)))
    assert not ledger.announce(given(NOTICE)).changed


def test_a_revision_with_the_same_bytes_is_the_same_request(ledger, given):
    ledger.announce(TABLE)
    revised = TABLE.replace(b",2,1", b",4,1")
    first = ledger.revise("S1", saved(revised), request_id="R")
    assert ledger.revise("S1", given(revised), request_id="R").commit == first.commit


def test_other_bytes_under_the_same_name_are_another_request(ledger):
    ledger.announce(Upload("actions.csv", TABLE), request_id="R")
    with pytest.raises(ExdateError) as caught:
        ledger.announce(Upload("actions.csv", TABLE + b"\n"), request_id="R")
    assert caught.value.code == "request_id_reused"


def test_a_proposed_notice_is_approved_and_kept_byte_for_byte(ledger, given):
    proposal = ledger.announce(given(NOTICE), propose=True).proposal
    ledger.approve(proposal, actor="second")
    assert ledger.document("111/2022").content == NOTICE


def test_a_table_of_actions_is_read(given):
    assert [action.id for action in read_actions(given(TABLE))] == ["S1", "S2"]


def test_a_statement_and_its_layout_are_read(ledger, given):
    ledger.record([trade(5)])
    statement = given(f"who,contract,quantity\nA,{FUTURE},5\nB,{FUTURE},-4\n".encode())
    layout = given(b'[columns]\naccount = "who"\n')
    assert [row.account for row in ledger.reconcile(statement, layout=layout)] == ["B"]


def test_settings_are_read(ledger, given):
    assert ledger.configure(given(b"strict = true\n")).changed_keys == ("strict",)


def test_a_commit_records_the_name_that_the_file_has_or_is_given(ledger, folder):
    with open(folder / saved(TRADES, "own.csv"), "rb") as file:
        ledger.import_files(file, gzip.compress(TRADES), Upload("in/given.csv", TRADES))
    assert [name for name, _ in files_of_last_commit(ledger)] == ["own.csv", "upload", "given.csv"]


def test_two_files_with_no_name_are_both_imported(ledger):
    receipt = ledger.import_files(TRADES, TRADES.replace(b"T1", b"T2"))
    assert held(ledger)["B"] == -10
    readings = [(reading.source, reading.used) for reading in receipt.readings]
    assert readings == [("upload", 1), ("upload (2)", 1)]


@pytest.mark.parametrize("content", [TRADES, b"not a table"], ids=["recorded", "refused"])
@pytest.mark.parametrize("mode", ["rb", "r"])
def test_the_callers_file_is_left_open(ledger, folder, mode, content):
    with open(saved(content), mode) as file:
        with suppress(ExdateError):
            ledger.import_files(file)
        assert not file.closed


def test_text_is_read_in_the_encoding_that_the_caller_opened_it_with(ledger, folder):
    polish = TRADES.decode("cp1252").replace("Zoë", "Łódź")
    with open(saved(polish.encode("cp1250")), encoding="cp1250") as file:
        ledger.import_files(file)
    assert held(ledger) == {"Łódź": 5, "B": -5}


def test_text_in_memory_is_the_same_file_as_its_utf_8(ledger):
    text = TRADES.decode("cp1252")
    for file in (io.StringIO(text), Upload("trades.csv", text), text.encode()):
        assert ledger.import_files(file, request_id="R").commit == 1


@pytest.mark.parametrize("read_a_line", [next, io.TextIOWrapper.readline])
def test_a_text_file_is_read_from_where_its_reader_stopped(ledger, read_a_line):
    with pipe_with(b"sent by the gateway\r\n" + TRADES, "r", encoding="cp1252") as file:
        read_a_line(file)
        ledger.import_files(file)
    assert held(ledger) == {"Zoë": 5, "B": -5}


def test_a_file_that_was_read_to_its_end_is_refused(ledger):
    file = io.BytesIO(TRADES)
    ledger.import_files(file, dry_run=True)
    assert str(refusal_of(ledger.import_files, file)) == "upload is empty."


def test_a_pipe_that_has_more_to_come_is_not_taken_for_a_whole_file(ledger):
    reading_end, writing_end = os.pipe()
    os.set_blocking(reading_end, False)
    with open(reading_end, "rb") as file, open(writing_end, "wb", buffering=0) as sender:
        sender.write(TRADES)
        assert refusal_of(ledger.import_files, file).code == "unreadable_file"
    assert ledger.commits() == []


def test_a_file_that_cannot_be_read_is_refused(ledger, folder):
    with open("out.csv", "wb") as file:
        assert str(refusal_of(ledger.import_files, file)) == "out.csv is not open for reading."
    assert refusal_of(ledger.import_files, file).code == "unreadable_file"  # It is closed now.


def test_what_is_no_file_is_refused(ledger):
    assert refusal_of(ledger.import_files, 5).code == "invalid_argument"
    assert refusal_of(Upload, TRADES, "trades.csv").code == "invalid_argument"
