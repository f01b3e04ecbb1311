"""A notice's warnings are stored as text, and their opening words give them their codes."""

from dataclasses import replace

from exdate.results import Document

from tests.book import ratio


def test_a_stored_warning_keeps_its_code(ledger):
    stored = ('the notice has text that was not read: "Maybe."', "the example is a cent out.")
    action = replace(ratio(2, 1), document=Document("notice.txt", "", warnings=stored))
    codes = [warning.code for warning in ledger.announce(action).warnings]
    assert codes[:2] == ["unread_text", "doubtful_notice"]
