"""`reconcile --record` can need approval, and can be proposed."""

import pytest
from exdate.results import Holding, ReplacedHolding

from tests.book import FUTURE, LDT, finding_codes, price, refused, trade
from tests.server.serving import client
from tests.server.test_console_forms import confirmation

AGREES = [Holding("A", FUTURE, 100), Holding("B", FUTURE, -100)]
AS_A_FILE = f"date,account,contract,quantity\n{LDT},A,{FUTURE},100\n{LDT},B,{FUTURE},-100\n"


@pytest.fixture
def ledger(ledger):
    """A recorded statement says that A holds 90, and the ledger says 100."""
    ledger.record([trade(100), price(LDT)])
    ledger.record_statement([Holding("A", FUTURE, 90), Holding("B", FUTURE, -100)], LDT)
    ledger.configure({"approval": ["reconcile"]})
    return ledger


def test_one_person_cannot_clear_a_difference_from_a_statement(ledger):
    with refused("reconcile", "--propose", ledger=ledger):
        ledger.reconcile(AGREES, as_of=LDT, record=True)
    number = ledger.reconcile(AGREES, as_of=LDT, record=True, propose=True).proposal
    assert finding_codes(ledger, as_of=LDT) == ["statement_differs"]
    assert "before 90, after 100" in ledger.proposals()[0].would_do

    receipt = ledger.approve(number, actor="risk")
    assert receipt.replaced == (ReplacedHolding("A", FUTURE, 90, 100),)
    assert finding_codes(ledger, as_of=LDT) == []
    assert ledger.verify().ok


def test_comparing_and_a_dry_run_need_no_approval(ledger):
    head = ledger.status().commit
    assert ledger.reconcile(AGREES, as_of=LDT) == []
    dry_run = ledger.reconcile(AGREES, as_of=LDT, record=True, propose=True, dry_run=True)
    assert (dry_run.proposal, ledger.status().commit) == (None, head)


def test_a_comparison_cannot_be_proposed(ledger):
    with refused("--record", ledger=ledger):
        ledger.reconcile(AGREES, as_of=LDT, propose=True)


def test_a_proposed_statement_and_its_approval_are_safe_to_retry(ledger):
    options = {"as_of": LDT, "record": True, "propose": True, "request_id": "p", "account": "A"}
    numbers = [ledger.reconcile(AGREES, **options).proposal for _ in range(2)]
    assert numbers == [4, 4]
    first, retry = (ledger.approve(4, actor="risk", request_id="a") for _ in range(2))
    assert (retry.commit, retry.replaced) == (first.commit, first.replaced)


def test_a_proposed_statement_cannot_overrule_one_that_its_approver_was_not_shown(ledger):
    stale = ledger.record_statement(AGREES, LDT, propose=True).proposal
    newer = ledger.record_statement([Holding("A", FUTURE, 80)], LDT, account="A", propose=True)
    ledger.approve(newer.proposal, actor="risk")
    with refused("something other than what was shown", ledger=ledger):
        ledger.approve(stale, actor="risk")


def test_a_statement_is_proposed_over_http_and_in_the_console(ledger, folder):
    writer = client(ledger, folder / "tokens.toml", role="writer")
    file = {"file": ("s.csv", AS_A_FILE)}
    assert writer.post("/v1/reconcile?record=true", files=file).status_code == 403
    assert writer.post("/v1/reconcile?record=true&propose=true", files=file).json()["proposal"] == 4

    page = writer.post("/reconcile", data={"as_of": str(LDT)}, files=file)
    assert "It overrules an earlier statement" in page.text
    writer.post("/reconcile", data=confirmation(page) | {"propose": "yes"})
    assert [proposal.proposal for proposal in ledger.proposals()] == [4, 5]
    ledger.approve(5, actor="risk")
    assert [file.name for file in ledger.commits(limit=1)[0].files] == ["s.csv"]


def test_the_command_says_that_a_statement_is_only_proposed(exdate, folder):
    (folder / "s.csv").write_text(AS_A_FILE)
    exdate("configure", "jse")
    printed = exdate("reconcile", "s.csv", "--record", "--propose", status=1).out
    assert "exdate approve 2" in printed
    assert "on record" not in printed
