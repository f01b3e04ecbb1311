"""A sentence that is added to a notice is never passed over: it is refused, or it is quoted."""

from dataclasses import replace

import pytest
from exdate import read_action

from tests.adapters.notices.test_notices import EXPECTED, FORMS, SAMPLE_NOTICE, SPLIT, notice
from tests.book import refused
from tests.server.serving import client

# The notice has the LDT 13 June 2025, the Ex-date 17 June, and dividends of R12.345 and R2.50.
OTHER_VALUES = {
    "ex_date": [
        "The corporate action will take effect on 24 June 2025.",
        "The Ex-date has been moved to 20 June 2025.",
        "The ex date is 2025-06-20.",
        "Ex-dividend date: 20/06/2025.",
        "The shares will now trade ex dividend from Friday, June 20th.",
        "The share goes ex on the 20th of June.",
        "The Ex-date is the twentieth of June.",
        "The Ex-date is the 20th.",
        "20-Jun-25 is the new Ex-date.",
        "Ex-date 20JUN25.",
        "The Ex-date is 17 June 2026.",
        "The Ex-date has been brought forward by a day.",
        "The Ex-date will be one day later.",
        "The Ex-date is to be confirmed.",
        "The Ex-date has moved from 17 June 2025.",
        "The Ex-date is no longer 17 June 2025.",
        "The company has changed the Ex-date.",
        "17 June 2025 (Ex-date) has been changed to 24 June.",
        "The adjustment will take place on 24 June 2025 instead.",
        "The Ex-date is 20 June 2025, and the record date is 24 June 2025.",
        "The Ex-date previously announced is changed to 20 June 2025.",
        "The Ex-date for the dividend payment is 20 June 2025.",
    ],
    "ldt": [
        "The last day to trade is 19 June 2025.",
        "LDT: 19.06.2025.",
        "The last trading day has been moved.",
        "The shares trade cum dividend until 19 Jun. 2025.",
        "Positions held on 12 June 2025 are the ones that count.",
        "The example assumes 12 June 2025 (LDT).",
    ],
    "special_dividend": [
        "The special dividend has been increased to 1 500 cents.",
        "The special dividend is R15.",
        "The special dividend is now 15.00.",
        "Special dividend: ZAR 15,50.",
        "The special dividend is 250 cents.",
        "The special dividend is 12.345 USD.",
        "The board has raised the dividend to fifteen rand.",
        "The special dividend has been halved.",
        "The company has reduced the special dividend by 10%.",
        "1500c will be paid as the special dividend.",
        "Shareholders will now get R15.",
        "The special payment is R15.",
        "Special dividend (ZAR): 15.00",
        "The special dividend is R2.50 and the cash dividend is R12.345.",
        "The amount should read 1500c.",
    ],
    "cash_dividend": ["The ordinary dividend was corrected to R3.", "The cash dividend is nil."],
}
CALLING_OFF = [
    "No adjustment will be made to KRO positions.",
    "The company has decided not to proceed.",
    "The board resolved not to go ahead with it.",
    "The company won\u2019t be proceeding.",
    "The issuer is unable to proceed.",
    "The special dividend will not be paid.",
    "No adjustment will be made.",
    "The company no longer intends to pay it.",
    "The company will not be paying the dividend.",
    "The plan has been shelved.",
    "The dividend falls away.",
    "The record date is 20 June 2025, but the dividend has been cancelled.",
    "The action has been called-off.",
    "The dividend with the record date 20 June 2025 is suspended.",
    "The record date of 20 June 2025 has been cancelled.",
    "The record date, 20 June 2025, has been postponed indefinitely.",
    "The record date is 20 June 2025, but it has since been withdrawn.",
    "The dividend had the record date 20 June 2025, but has since been withdrawn.",
    "The record date is 20 June 2025, but the board has withdrawn the special dividend.",
    "The record date was 20 June 2025, but Karoo has decided not to proceed.",
    "The record date was 20 June 2025, but Karoo has cancelled.",
    "Transfers and the dividend are suspended until the record date, 20 June 2025.",
    "Transfers are suspended until the record date, 20 June 2025, and the offer has lapsed.",
    "The record date is 20 June 2025. Everything is on hold.",
    "Cancelled: record date 20 June 2025.",
]
RECORD_DATES = [
    "No transfers take place from 18 June 2025 to 20 June 2025 (record date).",
    "Dematerialisation is suspended until the record date, 20 June 2025.",
    "Between the Ex-date and the record date, 20 June 2025, transfers will be suspended.",
    "Removals between the registers will not take place until the record date, 20 June 2025.",
    "Dividend mandates that are cancelled before the record date, 20 June 2025, are ignored.",
    "Holders of deferred shares on the record date, 20 June 2025, do not qualify.",
    "The record date for the dividend is 20 June 2025, and certificates will be replaced.",
    "The record date is 20 June 2025, and the dividend has not been cancelled.",
    "The company has postponed the record date to 23 June 2025.",
    "The company has suspended transfers until the record date, 20 June 2025.",
    "Record date: 20 June 2025; last day to withdraw an election: 25 June 2025.",
    "The record date is 20 June 2025.",
    "Record date: 2025-06-20.",
    "The record date, which follows the Ex-date, is 20 June 2025.",
    "The record date is 20 June 2025, three days after the Ex-date.",
    "The record date has been moved to 23 June 2025.",
    "The record date has been postponed to 23 June 2025.",
    "The record date for the special dividend is 20 June 2025.",
    "The record date for the special dividend has been changed to 23 June 2025.",
    "The record date for the dividend of 1 234.5 cents per share is 20 June 2025.",
    "The dividend is payable to holders on the register at close of business on 20 June 2025.",
    "Holders at close of business on 20 June 2025 (Record date) are paid on 23 June 2025.",
    "The record date is at close of business on Friday, 20 June 2025.",
    "The record date and the Ex-date are 20 June 2025 and 17 June 2025 respectively.",
    "The LDT, Ex-date and record date are 13, 17 and 20 June 2025.",
    "LDT 13 June 2025, Ex-date 17 June 2025, record date 20 June 2025, payment 23 June 2025.",
    "The Ex-date is unchanged, and the record date is 20 June 2025.",
    "The dividend will now be paid on 23 June 2025, with the record date 20 June 2025.",
    "The record date for positions that are adjusted on the Ex-date is 20 June 2025.",
    "The record date is 20 June 2025 (Ex-date + 3).",
    "For this adjustment, 20 June 2025 is the record date.",
]
UNKNOWN = [
    "The board is having second thoughts.",
    "This is subject to approval by the Reserve Bank.",
    "No adjustment will be made to index futures.",
    "The special dividend will not be paid in shares.",
    "Members who are unable to proceed should call the JSE.",
    "A briefing will be held on 11 June 2025.",
    "A briefing will take place on 11 June 2025.",
    "This notice is effective from 9 June 2025.",
    "The initial margin amount is R5 000 per contract.",
    "Options are excluded.",
    "No adjustment will be made for the cash dividend.",
    "Adjustments will not apply to all contracts where KRO is the underlying share.",
    "Additional contracts will be created at an initial value of 5.",
    "The positions will be adjusted by the following factor only if the vote passes.",
    "The Ex-date has not changed.",
    "The special dividend remains 1 234.5 cents.",
    "Die dividend is teruggetrek.",
    "配当は中止されました.",
]


def with_sentence(sentence, text=None):
    """Yield a notice with a sentence in its letterhead, in its body, and at its end."""
    text = text or notice()
    yield text.replace("Number:", f". {sentence}\nNumber:")
    yield text.replace("Events such as", f". {sentence}\n\nEvents such as")
    yield f"{text}\n{sentence}"


@pytest.mark.parametrize(
    ("term", "sentence"), [(term, each) for term in OTHER_VALUES for each in OTHER_VALUES[term]]
)
def test_a_sentence_that_gives_a_term_another_value_is_refused(read, term, sentence):
    for text in with_sentence(sentence):
        with refused(f'{term} = ""') as caught:
            read(text)
        assert caught.value.code == "unclear_notice"


@pytest.mark.parametrize("sentence", ["The ratio is 5 for 1.", "It is now a 4:1 split."])
def test_a_sentence_that_gives_another_ratio_is_refused(read, sentence):
    with refused(sentence, 'resultant = ""'):
        read(notice(SPLIT, "SUB-DIVISION", sentence))


def test_a_distant_name_of_a_date_does_not_hide_a_moved_adjustment(read):
    paragraph_without_a_full_stop = "See the note that was issued " + "and so on " * 25
    sentence = "The adjustments will be made on 24 June 2025."
    with refused('ex_date = ""'):
        read(f"{notice()}\n{paragraph_without_a_full_stop}\n\n{sentence}")


@pytest.mark.parametrize("sentence", CALLING_OFF)
def test_a_notice_that_says_that_it_is_off_is_refused(read, sentence):
    for text in with_sentence(sentence):
        with refused("call an action off"):
            read(text)


@pytest.mark.parametrize("sentence", RECORD_DATES + UNKNOWN)
def test_any_other_sentence_is_quoted_and_the_terms_stay(read, sentence):
    for text in list(with_sentence(sentence))[1:]:
        found = read(text)
        assert found == EXPECTED
        (warning,) = found.document.warnings
        assert sentence in warning


def test_words_in_the_middle_of_a_long_table_are_quoted(read):
    rows = "".join(f"18SEP25 KRO PHY {strike}C Single Stock\n" for strike in range(100, 130))
    (warning,) = read(notice(example=f"{rows}Not these ones\n{rows}")).document.warnings
    assert '"Not these ones' in warning


def test_a_dividend_in_the_notice_of_a_split_is_quoted(read):
    sentence = "Karoo Capital has declared a cash dividend of 250 cents per share."
    (warning,) = read(notice(SPLIT, "SUB-DIVISION", sentence)).document.warnings
    assert sentence in warning


@pytest.mark.parametrize("words", ["DRAFT TREATMENT OF", "NO TREATMENT OF"])
def test_words_that_are_added_to_the_subject_are_quoted(read, words):
    (warning,) = read(notice().replace("TREATMENT OF", words)).document.warnings
    assert words in warning


def test_a_second_working_of_the_factor_is_quoted(read):
    (warning,) = read(notice() + "Position factor = 1.5").document.warnings
    assert "Position factor = 1.5" in warning


def test_unread_sentences_past_fifty_are_only_counted(read):
    text = notice() + "".join(f"Remark {number} follows. " for number in range(60))
    warnings = read(text).document.warnings
    assert len(warnings) == 51
    assert "10 more sentences" in warnings[-1]


@pytest.mark.parametrize("form", FORMS)
def test_the_sample_notice_has_no_unread_text(read, form):
    assert read(FORMS[form](SAMPLE_NOTICE.read_text())).document.warnings == ()


def test_the_real_notices_have_no_unread_text(ledger, notices):
    for path in notices.glob("*.txt"):
        warnings = ledger.announce(read_action(path)).warnings
        assert "unread_text" not in [warning.code for warning in warnings]


def test_a_record_date_after_the_last_line_of_a_real_notice_is_only_quoted(read, notices):
    sentence = "Dematerialisation is suspended until the record date, 18 March 2022."
    for path in notices.glob("*.txt"):
        found = read(f"{path.read_text()}\n\n{sentence}")
        assert sentence in found.document.warnings[-1]


@pytest.mark.parametrize("page_number", [1, 2])
def test_a_page_number_on_the_line_of_an_amount_never_joins_it(read, page_number):
    text = SAMPLE_NOTICE.read_text().replace("749.885", f"\n\f{page_number} 749.885", 1)
    with refused("special_dividend cannot be read for certain"):
        read(text)


def unread(warnings):
    return [warning for warning in warnings if warning.code == "unread_text"]


def test_each_step_of_an_action_repeats_its_unread_text(ledger, read, folder):
    (warning,) = unread(ledger.announce(read(notice() + UNKNOWN[0])).warnings)
    assert UNKNOWN[0] in warning
    assert unread(ledger.preview("42/2025", close=1250).warnings) == [warning]
    assert unread(ledger.apply("42/2025", close=1250).warnings) == [warning]
    (folder / "new.txt").write_text(notice().replace("42/2025", "45/2025") + UNKNOWN[1])
    (warning,) = unread(ledger.revise("42/2025", "new.txt", reason="reissued").warnings)
    assert UNKNOWN[1] in warning


def test_unread_text_is_shown_over_http_and_in_the_console(ledger, folder):
    api = client(ledger, folder / "tokens.toml", role="writer")
    file = {"file": ("notice.txt", (notice() + "See <b>below</b>.").encode())}
    warnings = api.post("/v1/announce", files=file).json()["warnings"]
    assert any("See <b>below</b>." in str(warning) for warning in warnings)
    for page in ("/action", "/preview"):
        assert "See &lt;b&gt;below" in api.get(page, params={"id": "42/2025"}).text.split("<pre")[0]


def test_a_proposal_from_before_unread_text_still_keeps_its_file(ledger, read):
    action = read(notice() + UNKNOWN[0])
    as_a_release_read_it = replace(action, document=replace(action.document, warnings=()))
    proposal = ledger.announce(as_a_release_read_it, propose=True).proposal
    ledger.approve(proposal, actor="checker")
    assert ledger.document("42/2025").sha256 == action.document.sha256
