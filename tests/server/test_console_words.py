"""The console speaks in its own words, and leaves its users' words alone."""

import ast
import re
from pathlib import Path

import pytest
from exdate.domain.errors import LedgerWarning
from exdate.operations import QUERIES, WRITES
from exdate.presentation.glossary import TERMS_BY_TOPIC, term_for
from exdate.server.console.sentences import sentence

from tests.book import EX, LDT, trade
from tests.server.page_text import rows_of, words_of
from tests.server.serving import client

SOURCE = Path(__file__).parents[2] / "src"
COMMANDS = "|".join([*QUERIES, *WRITES, "rebuild"])
NOT_FOR_A_PAGE = re.compile(
    rf"(?<![\w-])--[a-z]|\b[Rr]un:? (exdate|{COMMANDS})\b|Idempotency-Key|Authorization|Retry-After"
)

# What no page shows: the command's help and examples, the description of the API, the server's log,
# and the operations that need a file on the server's machine.
NEVER_ON_A_PAGE = (
    "cli/",
    "operations/",
    "sql/postgresql/",
    "server/console/rewordings.py",
    "server/openapi.py",
    "server/proxy_warnings.py",
    "adapters/files/ssh_signatures.py",
    "ledger/audit/export.py",
    "ledger/audit/signing.py",
)
ABOUT_WHAT_NO_PAGE_HAS = re.compile(r"--checkpoint|--record takes no|Add --record|^Retry-After$")

# The pieces from which the source builds a message, each with a message that it is a piece of.
WHOLE_MESSAGES = {
    "--date-order": 'date "1/2/22" could be 2022-02-01 (--date-order dmy). Give that option.',
    "--decimal-mark": 'price "1,000" could be 1 (--decimal-mark comma). Give that option.',
    "--close": "X: --close 77900 is far from AGL's futures. If it is right, add --insist.",
    " --insist": "close-day 2022-03-16 --insist",
    " (--insist)": "Close overridden (--insist)",
    "close-day --insist": "close-day --insist needs a reason.",
    "--X": "expire 2022-06-15 --exercise --amend",
    "--X X": "acknowledge --code missing_price --underlying AGL --as-of 2022-03-16",
    "X X --reason TEXT": "If it is right, run: acknowledge F20220316-3fa9c1e207 --reason TEXT",
    "If it is right, run: acknowledge": "If it is right, run: acknowledge F1 --reason TEXT",
    "explain X --account X": "It is in that account's due: see explain 2022-03-15 --account A.",
    "history --account X --contract X": "see history --account A --contract '15JUN22 AGL PHY'.",
}


def texts_in(node):
    """Yield each string in some code, except docstrings. "X" stands for what is filled in."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts_in(child)


def test_the_console_has_words_for_every_flag_that_a_message_mentions():
    messages = [
        WHOLE_MESSAGES.get(text, text)
        for path in SOURCE.rglob("*.py")
        if not path.relative_to(SOURCE).as_posix().startswith(NEVER_ON_A_PAGE)
        for text in texts_in(ast.parse(path.read_text()))
        if NOT_FOR_A_PAGE.search(text) and not ABOUT_WHAT_NO_PAGE_HAS.search(text)
    ]
    assert len(messages) > 100
    assert [text for text in map(sentence, messages) if NOT_FOR_A_PAGE.search(text)] == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("there is no action X. Run: apply X", "There is no action X. Apply X."),
        ("To try another, give --fx.", "To try another, give “Exchange rate”."),
        (
            "Reused from the earlier application: --close, --strike-factor.",
            "Reused from the earlier application: “Closing price”, “Strike factor”.",
        ),
        ("Undid commit 3, import a.csv --amend.", "Undid commit 3, import a.csv (amending)."),
        (LedgerWarning("price_jump: it moved.", "price_jump"), "Price jump: it moved."),
    ],
)
def test_a_message_is_said_in_the_consoles_words(message, shown):
    assert sentence(message) == shown


@pytest.mark.parametrize(
    "message",
    [
        "cents-right.csv line 2: it is empty.",
        "the fees.csv: it is empty.",
        "no data line 2: it is empty.",
        "a holds 5 of them.",
        "alpha--insist holds 5, and --amend holds 6.",
        'It was done with the reason "If it is right, add --insist. Run verify."',
    ],
)
def test_a_users_text_in_a_message_is_left_as_it_was_typed(message):
    assert sentence(message) == message


def test_a_reason_is_shown_as_typed_beside_a_command_in_words(ledger, writer):
    reason = "ops said: Correct it with import --amend"
    ledger.record([trade(99, id="T1")], amend=True, reason=reason)
    assert rows_of(writer.get("/commits"))[0][-2:] == ["record (amending)", reason]


def test_a_refused_files_name_keeps_its_case(writer):
    page = words_of(writer.post("/import", files={"files": ("cents-right.csv", b"a,b\n1,2\n")}))
    assert "cents-right.csv" in page
    assert "Cents-right" not in page


def test_no_template_changes_the_case_of_a_message():
    for template in (SOURCE / "server/console/pages").glob("*.html"):
        assert not re.search(r"\[0\] *\| *upper|message *\| *capitalize", template.read_text())


@pytest.mark.parametrize(
    ("address", "told"),
    [
        ("/positions?limit=x", '“Limit” is "x", but it must be a whole number.'),
        ("/positions?limit=0", '“Limit” is "0", but it must be at least 1.'),
        ("/journal?back_dated=so", '“Back-dated” is "so", but it must be true or false.'),
        ("/open-interest?by=x", '“By” is "x", but it must be '),
        ("/positions?known_at=x", '“Known at” "x" is neither a commit'),
        ("/preview?id=111/2022&fx=x", '“Exchange rate” "x" is not a plain number'),
        ("/commit", "“Number” is needed."),
    ],
)
def test_a_wrong_filter_is_refused_under_its_label(writer, address, told):
    assert told in words_of(writer.get(address))


def test_no_page_of_a_troubled_ledger_speaks_in_flags(ledger, writer):
    ledger.configure("jse")
    ledger.record([trade(5, id="T2", price=7790)])
    ledger.undo(
        ledger.acknowledge(code="off_market_price", as_of=LDT, reason="ok").commit, reason="no"
    )
    ledger.close_day(LDT, insist=True, reason="late")
    ledger.record([trade(99, id="T1")], amend=True, reason="a slip")
    ledger.apply("111/2022", close=77900, insist=True, reason="sure")
    ledger.close_day(EX, insist=True, reason="late")
    to_visit = [
        "/",
        "/check?all=true",
        "/amendments",
        "/journal?id=A",
        "/verify?run=yes",
        "/nowhere",
    ]
    seen = set(to_visit)
    while to_visit:
        address = to_visit.pop()
        response = writer.get(address)
        if "html" not in response.headers["content-type"]:
            continue
        assert not NOT_FOR_A_PAGE.search(words_of(response)), address
        for link in re.findall(r'<a [^>]*href="(/[^"#]*)', response.text):
            # One page of each kind and set of filters is enough, but each commit is different.
            kind = link if link.startswith("/commit?") else re.sub(r"=[^&]*", "", link)
            if kind not in seen and "format=" not in link:
                seen.add(kind)
                to_visit.append(link.replace("&amp;", "&"))
    assert len(seen) > 50


def test_headings_and_filters_lead_to_the_glossary(writer):
    linked = set(
        re.findall(r'href="/glossary#([\w-]+)"', writer.get(f"/statement?date={LDT}").text)
    )
    assert {"known-at", "commit", "variation", "due"} <= linked
    assert linked <= set(re.findall(r'<dt id="([\w-]+)"', writer.get("/glossary").text))


def test_every_term_that_a_template_names_is_in_the_glossary():
    markup = "".join(page.read_text() for page in (SOURCE / "server/console/pages").glob("*.html"))
    names = re.findall(r"""\bterm\(["']([^"']+)""", markup)
    assert "known at" in names
    assert [name for name in names if not term_for(name)] == []


def test_no_word_has_two_meanings():
    for terms in TERMS_BY_TOPIC.values():
        for term in terms:
            assert all(term_for(form) is term for form in (term.name, *term.also))


@pytest.mark.parametrize("token", [{"member": "M"}, {"allow": ["records"], "role": "writer"}])
def test_any_token_may_read_the_glossary(ledger, tokens, token):
    assert client(ledger, tokens, **token).get("/glossary").status_code == 200
