"""Reading actions from made-up notices in the JSE's layout, from real ones, and from TOML."""

import io
import re
import subprocess
import sys
import textwrap
import tomllib
from contextlib import suppress
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from exdate import Action, ExdateError, read_action
from fpdf import FPDF
from pypdf import PdfWriter

from tests.book import action, refused

NOTICE = """MARKET NOTICE
Tel +27 11 555 0100. Reg No: 2001/012345/06
Number: 42/2025
Date: 2 June 2025
SUBJECT: TREATMENT OF KAROO CAPITAL (PTY) LTD (KRO) CORPORATE ACTION \u2013 {subject} \u2013 17 JUNE 2025 (EX-DATE)
Designation: Operations

Events such as mergers, take-overs and rights issues can lead to an adjustment.

Karoo Capital (KRO) {terms}. Changes are therefore made to KRO positions on 17 June 2025 (Ex-date), \
for whatever stands at close of business on 13 June 2025 (LDT).

Contract Code\tType
18SEP25 KRO PHY\tSingle Stock
18SEP25 KRO CSH CFD RODI\tCFD
18SEP25 KRO PHY 120.5C\tSingle Stock

{example}
"""
EXAMPLE = """Example: take it that the closing price on 13 June 2025 (LDT) is 1 250.00, and so:
Spot price = 1 250.00 - 2.50 = 1 247.50
Adjusted price = 1 247.50 \u2013 12.345 = 1 235.16
Position factor = 1 247.50 / 1 235.16 = 1.009991
2. OPTIONS"""
DIVIDENDS = "has declared a special dividend of 1 234.5 cents per share and a cash dividend of 250 cents per share"
SPLIT = "shareholders will receive 3 shares for every 1 share held"
SAMPLE_NOTICE = Path(__file__).parents[3] / "src/cli/sample/notice.txt"
HEADING = {
    "id": "42/2025",
    "underlying": "KRO",
    "ex_date": date(2025, 6, 17),
    "ldt": date(2025, 6, 13),
}
EXPECTED = action("special_dividend", special_dividend="12.345", cash_dividend="2.5", **HEADING)


def notice(terms=DIVIDENDS, subject="SPECIAL DIVIDEND AND CASH DIVIDEND", example=EXAMPLE):
    return NOTICE.format(subject=subject, terms=terms, example=example)


def pdf(text, pages=1):
    document = FPDF()
    document.core_fonts_encoding = "cp1252"
    document.set_font("helvetica", size=11)
    for _ in range(pages):
        document.add_page()
    document.rect(5, 5, 9, 9)
    document.multi_cell(
        120, 6, text.replace("\t", "   ").encode("cp1252", "ignore").decode("cp1252")
    )
    return bytes(document.output())


def wrapped(text, width):
    """Break lines between words."""
    return "\n".join(
        textwrap.fill(line, width, break_long_words=False) for line in text.splitlines()
    )


def chopped(text, width):
    """Break lines at a fixed width, even inside words and figures."""
    lines = text.splitlines()
    return "\n".join(line[i : i + width] for line in lines for i in range(0, len(line) or 1, width))


FORMS = {
    "text": lambda text: text,
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252", "replace"),
    "utf-16": lambda text: text.encode("utf-16"),
    "no markdown": lambda text: text.replace("**", ""),
    "one line": lambda text: " ".join(text.split()),
    "pdf": pdf,
    **{f"wrapped at {n}": lambda text, n=n: wrapped(text, n) for n in (1, 23, 72)},
}


@pytest.mark.parametrize("form", FORMS)
def test_a_notice_reads_alike_in_any_form(read, form):
    found = read(FORMS[form](notice()))
    assert found == EXPECTED
    assert found.document.example_close == 1250
    assert found.document.warnings == ()
    assert found.document.contracts == (
        "18SEP25 KRO PHY",
        "18SEP25 KRO CSH CFD RODI",
        "18SEP25 KRO PHY 120.5C",
    )


@pytest.mark.parametrize("form", FORMS)
def test_the_real_notices_read_alike_in_any_form(read, notices, form):
    for path in notices.glob("*.txt"):
        found, clean = read(FORMS[form](path.read_text("utf-8"))), read_action(path)
        assert found == clean
        for note in ("example_close", "example_fx", "contracts", "warnings"):
            assert getattr(found.document, note) == getattr(clean.document, note)


@pytest.mark.slow
def test_the_real_notices_lines_may_break_inside_words_and_figures(read, notices):
    for text in (path.read_text("utf-8") for path in notices.glob("*.txt")):
        clean = read(text)
        assert [width for width in range(20, 100, 3) if read(chopped(text, width)) != clean] == []


@pytest.mark.slow
def test_one_break_anywhere_is_read_rightly_or_refused(read):
    for text in (notice(example=""), notice(SPLIT.replace("3", "30"), "SUB-DIVISION", "")):
        clean, found = read(text), []
        for at in range(len(text)):
            with suppress(ExdateError):
                found.append(read(f"{text[:at]}\n{text[at:]}"))
        assert all(one == clean for one in found)
        assert len(found) > 0.8 * len(text)


def test_wrapping_hides_no_contradiction(read):
    for text in (
        notice().replace("17 JUNE", "18 JUNE"),
        notice(DIVIDENDS + " and a consolidation too"),
    ):
        for width in range(10, 90):
            with refused():
                read(wrapped(text, width))


def test_a_real_notices_dividend_in_cents_is_read_in_whole_units(notices):
    assert read_action(notices / "111-2022-AGL.txt").special_dividend == Decimal("7.49885")


def test_the_real_notices_examples_give_their_fx_rates(notices):
    documents = {path.stem: read_action(path).document for path in notices.glob("*.txt")}
    rates = {
        name: str(document.example_fx)
        for name, document in documents.items()
        if document.example_fx
    }
    assert rates == {
        "251-2022-9618I": "15.8415",
        "133-2024-HSBAI": "18.8313",
        "150-2024-BABAI": "18.33",
    }


def test_the_one_slip_in_the_real_notices_is_warned_of(notices):
    actions = map(read_action, notices.glob("*.txt"))
    (warning,) = [warning for found in actions for warning in found.document.warnings]
    assert "481.84" in warning
    assert "481.85" in warning


@pytest.mark.parametrize(
    ("special", "cash", "expected"),
    [
        ("R12.345", "R 2.50", ("12.345", "2.5", "ZAR")),
        ("12.345 rand", "250c", ("12.345", "2.5", "ZAR")),
        ("1,234.5 cents", "1,250 cents", ("12.345", "12.5", "ZAR")),
        ("1234,5 cents", "ZAR 2,50", ("12.345", "2.5", "ZAR")),
        ("0.21 USD", "US$1", ("0.21", "1", "USD")),
        ("21 US cents", "USD 0.1", ("0.21", "0.1", "USD")),
        ("35.5 pence", "\xa31.20", ("0.355", "1.2", "GBP")),
        ("50 GBp", "1 GBP", ("0.5", "1", "GBP")),
        ("\u20ac1.5", "40 euro cents", ("1.5", "0.4", "EUR")),
        ("1 200 JPY", "30 JPY", ("1200", "30", "JPY")),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_amounts_are_read_in_any_unit_with_either_dividend_first(
    read, special, cash, expected, order
):
    parts = [f"a special dividend of {special} per share", f"a cash dividend of {cash} per share"]
    found = read(notice("has declared " + " and ".join(parts[::order])))
    assert (str(found.special_dividend), str(found.cash_dividend), found.currency) == expected


@pytest.mark.parametrize(
    ("subject", "terms", "kind", "resultant", "source"),
    [
        ("SUB-DIVISION", "3 KRO shares for every 2 KRO shares", "subdivision", 3, 2),
        ("SHARE SPLIT", "four (4) new shares for every one (1) share", "subdivision", 4, 1),
        ("SUB-DIVISION", "5 shares for each existing KRO share", "subdivision", 5, 1),
        ("CONSOLIDATION", "1 KRO share for every 1,000 KRO shares", "consolidation", 1, 1000),
        ("REVERSE SPLIT", "0.85 shares for each 1 share", "consolidation", "0.85", 1),
    ],
)
def test_a_ratio_is_read_however_it_is_worded(read, subject, terms, kind, resultant, source):
    found = read(notice(f"shareholders will receive {terms} held", subject, ""))
    assert found == action(kind, resultant=resultant, source=source, **HEADING)


def test_a_worked_example_that_does_not_follow_is_warned_of(read):
    (slip,) = read(notice().replace("1.009991", "1.019991")).document.warnings
    assert "1.019991" in slip and "1.009991" in slip
    example = "Example: Position on LDT: +100. Position on Ex Date: +200"
    assert "200" in read(notice(SPLIT, "SUB-DIVISION", example)).document.warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (notice().replace("17 JUNE", "18 JUNE"), ["contradicts", "2025-06-18", "2025-06-17"]),
        (notice().replace("LTD (KRO)", "LTD (KRP)"), ["contradicts", "KRP", "KRO"]),
        (notice(subject="SUB-DIVISION"), ["contradicts", "subdivision"]),
        (notice(SPLIT, "CONSOLIDATION"), ["contradicts", "consolidation"]),
        (notice(SPLIT, "SUB-DIVISION", "Resultant (2) / Source (1)"), ["3 / 1", "2 / 1"]),
        (notice(SPLIT.replace("3", "3 additional"), "SUB-DIVISION"), ["resultant"]),
        (notice(SPLIT.replace("1 share", "two shares"), "SUB-DIVISION"), ["resultant"]),
        (notice().replace("to KRO", "to ABC"), ["underlying", "ABC"]),
        (notice().replace("Number: 42/2025", ""), ["id cannot"]),
        (notice().replace("13 June", "31 June"), ["ldt cannot"]),
        (notice().replace("1 234.5 cents", "an amount to follow"), ["special_dividend cannot"]),
        (notice().replace("1 234.5 cents", "12.345"), ["special_dividend cannot"]),
        (notice().replace("1 234.5 cents", "$12"), ["special_dividend cannot"]),
        (
            notice().replace("250 cents per share", "250 cents per 100 shares"),
            ["cash_dividend cannot"],
        ),
        (notice().replace("250 cents", "1 USD"), ["currency", "USD", "ZAR"]),
        (notice(DIVIDENDS + ", to be converted to ZAR"), ["special_dividend cannot"]),
        (notice(DIVIDENDS + ", or a special dividend of R9 per share"), ["12.345", "9"]),
        (notice(DIVIDENDS.split(" and ")[0]), ["cash_dividend cannot"]),
        (
            notice(
                "has declared a special dividend of 1,250 cents per share", "SPECIAL DIVIDEND", ""
            ).replace("120.5C", "120C"),
            ["special_dividend cannot"],
        ),
        (notice(subject="SPECIAL DIVIDEND AND CONSOLIDATION"), ["several actions"]),
        (notice(DIVIDENDS + ", and a consolidation of 9 for 10"), ['"consolidation"']),
        (notice(DIVIDENDS + ", with a distribution of 20 cents per share"), ["20 cents per share"]),
        (notice().replace("SUBJECT: ", "SUBJECT: CANCELLATION OF "), ["CANCELLATION"]),
        (notice(SPLIT + ", in addition to it", "SUB-DIVISION"), ["in addition"]),
        (notice(SPLIT.replace("3", "3 NEWCO"), "SUB-DIVISION"), ["NEWCO"]),
        (
            notice(example="").replace("1 234.5", "749,885").replace("250 c", "1 769,7286 c"),
            ["749,885"],
        ),
        ("Minutes of the canteen committee", ["id cannot", "no known kind"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_what_is_not_certain_is_refused_with_a_draft_that_cannot_pass_as_it_is(read, text, words):
    with refused("notice.txt", *words) as caught:
        read(text)
    with refused():
        Action.from_terms(tomllib.loads(str(caught.value).split("\n\n")[1], parse_float=Decimal))


@pytest.mark.parametrize(
    ("subject", "kind", "terms"),
    [
        ("RIGHTS OFFER", "rights_issue", {"new": 1, "held": 4, "price": 9}),
        ("CAPITALISATION ISSUE", "capitalisation_issue", {"new": 1, "held": 4}),
        ("CAPITAL REDUCTION", "capital_reduction", {"amount": 1}),
        ("MERGER", "merger", {"into": '"ABC"', "resultant": 1, "source": 2}),
        ("CHANGE OF NAME", "name_change", {"into": '"ABC"'}),
        ("UNBUNDLING", "unbundling", {"into": '"BSK1"'}),
        ("TAKE-OVER", "takeover", {"price": 9}),
    ],
)
def test_another_kind_is_named_and_its_draft_can_be_completed(read, subject, kind, terms):
    with refused(f"announces a {kind}") as caught:
        read(notice("has made an announcement", subject, ""))
    draft = str(caught.value).split("\n\n")[1]
    for key, value in terms.items():
        draft = draft.replace(f'{key} = ""', f"{key} = {value}")
    found = read(draft, "terms.toml")
    assert found.kind == kind
    assert found.ex_date == HEADING["ex_date"]
    assert found.id == "42/2025"


@pytest.mark.parametrize(
    ("sentence", "is_live"),
    [
        ("The dividend has been postponed.", False),
        ("This notice is hereby retracted.", False),
        ("The payment was can-\ncelled.", False),
        ("The company will not proceed with it.", False),
        ("Please disregard the above, which is replaced by a later notice.", False),
        ("The adjustment of positions will be cancelled.", False),
        ("All open orders will be cancelled on LDT. Withholding tax applies.", True),
    ],
)
def test_a_notice_that_calls_an_action_off_anywhere_is_not_announced(read, sentence, is_live):
    text = SAMPLE_NOTICE.read_text()
    for whole in (f"{sentence}\n\n{text}", f"{text}\n\n{sentence}"):
        if is_live:
            assert read(whole).id == "111/2022"
        else:
            with refused("call an action off", "withdraw"):
                read(whole)


@pytest.mark.external
def test_an_encrypted_pdf_that_needs_no_password_is_read_in_silence(folder):
    text = SAMPLE_NOTICE.read_text()
    for name, password in (("open.pdf", ""), ("locked.pdf", "secret")):
        writer = PdfWriter(clone_from=io.BytesIO(pdf(text)))
        writer.encrypt(password, "owner", algorithm="AES-256")
        writer.write(name)
    assert read_action("open.pdf").id == "111/2022"
    with refused("needs a password"):
        read_action("locked.pdf")
    Path("damaged.pdf").write_bytes(re.sub(rb"startxref\s+\d+", b"startxref\n9", pdf(text)))
    program = "import exdate; print(exdate.read_action('damaged.pdf').id)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("111/2022\n", "")


def test_a_pdf_that_cannot_be_read_is_refused_with_the_reason(read):
    for content, cause in (
        (pdf(""), "scanned"),
        (pdf("x", pages=51), "51 pages"),
        (b"%PDF-1.4 cut", "as a PDF"),
    ):
        with refused("n.pdf", cause):
            read(content, "n.pdf")


TERMS = """# Müller's terms
id = "42/2025"
kind = "special_dividend"
underlying = "kro"
ex_date = 2025-06-17
special_dividend = 12.345
cash_dividend = "2.50"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_terms_are_read_exactly_in_any_encoding(read, encoding, line_end):
    # The 16th is a holiday, so LDT is Friday the 13th.
    assert read(TERMS.replace("\n", line_end).encode(encoding), "terms.txt") == EXPECTED


def test_terms_pasted_from_a_document_are_read(read):
    assert read(TERMS.replace(" = ", "\xa0= ") + '[rounding]\nprice = "2"', "t.toml") == EXPECTED


def test_bad_terms_name_their_file_and_place(read):
    with refused("t.toml", "line 6"):
        read(TERMS.replace("12.345", "12,345"), "t.toml")
    with refused("t.toml", "special_dividend", "30 digits"):
        read(TERMS.replace("12.345", "1e999999999"), "t.toml")
    with refused("missing.toml", "No such file"):
        read_action("missing.toml")
