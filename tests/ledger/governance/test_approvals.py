"""A second person's say, and safe retries."""

from decimal import Decimal
from pathlib import Path

from exdate import Amend, Cancel, Cash, GivenAllocation, read_action
from exdate.domain.governance.approvals import WRITES
from exdate.results import Repeat

from tests.book import EX, FUTURE, LDT, agl, held, price, refused, trade
from tests.server.serving import client

SAMPLE = Path(__file__).parents[3] / "src/cli/sample"


def guard(ledger, *writes):
    ledger.record([trade(100, id="T"), price(LDT), price(EX, 755)])
    ledger.announce(agl())
    ledger.configure({"approval": list(writes)})
    return ledger


def test_a_listed_write_waits_for_someone_else(ledger):
    guard(ledger, "apply")
    with refused("--propose", ledger=ledger):
        ledger.apply("111/2022", close=779)
    assert ledger.apply("111/2022", close=779, dry_run=True).changed
    number = ledger.apply("111/2022", close=779, propose=True, reason="per notice").proposal
    (waiting,) = ledger.proposals()
    assert waiting.proposal == number
    assert "1.00995" in waiting.would_do
    assert held(ledger)["A"] == 100
    with refused("another must approve", ledger=ledger):
        ledger.approve(number, actor="OPS")
    ledger.record([trade(1, on=EX, price=755)])  # It has no bearing on the adjustment.
    assert ledger.approve(number, actor="risk").factor == Decimal("1.00995")
    (commit,) = ledger.commits(limit=1)
    assert (commit.actor, commit.approver, commit.reason) == ("ops", "risk", "per notice")
    assert held(ledger)["A"] == 102
    assert list(ledger.proposals()) == []
    with refused("was approved", ledger=ledger):
        ledger.approve(number, actor="risk")
    assert ledger.verify().ok and ledger.replay(EX).ok


def test_a_proposal_that_would_now_do_something_else_is_refused(ledger):
    number = guard(ledger, "apply").apply("111/2022", close=779, propose=True).proposal
    ledger.record([trade(1)])
    with refused("something other than what was shown", ledger=ledger):
        ledger.approve(number, actor="risk")
    ledger.reject(number)
    assert [p.status for p in ledger.proposals(all=True)] == ["rejected"]


def test_every_write_can_be_proposed_and_approved(ledger):
    def done(write, *arguments, **options):
        with refused("--propose", ledger=ledger):
            write(*arguments, **options, reason="r")
        number = write(*arguments, **options, reason="r", propose=True).proposal
        return ledger.approve(number, actor="risk")

    ledger.configure({"approval": list(WRITES)})
    done(ledger.import_files, *(SAMPLE / name for name in ("trades.csv", "prices.csv")))
    fee = Cash(cash_id="F", date=LDT, account="A", amount=Decimal("1.5"), type="fee")
    done(
        ledger.record,
        [trade(2, id="N", price=9), Amend(trade(3, id="N", price=9)), fee, Cancel("T4")],
    )
    done(
        ledger.acknowledge, [f.id for f in ledger.check(as_of=LDT) if f.code == "off_market_price"]
    )
    done(ledger.undo, done(ledger.cancel, "N").commit)
    done(ledger.announce, read_action(SAMPLE / "notice.txt"))
    assert ledger.document("111/2022").content == (SAMPLE / "notice.txt").read_bytes()
    done(ledger.close_day, LDT)
    done(ledger.apply, "111/2022", factor="1.00995")
    for write in (ledger.freeze, ledger.reverse, ledger.withdraw):
        done(write, "111/2022")
    done(ledger.declare_closure, "2022-03-18")
    done(ledger.declare_opening, "2022-03-19")
    done(ledger.expire, "2022-06-15", exercise=True)
    done(ledger.configure, {"approval": [], "tolerance": Decimal("0.1")})
    assert ledger.market().approval == () and ledger.rebuild().ok


def test_no_way_in_gets_round_it(ledger, folder):
    guard(ledger, "cancel", "closed-days", "freeze").close_day(LDT)
    open_day = ledger.record([trade(1, on=EX, id="U")]).commit
    (folder / "c.csv").write_text(
        "trade_id,trade_date,contract,quantity,price,buyer,seller,action\nU,,,,,,,cancel"
    )
    row = GivenAllocation(action="111/2022", account="A", contract=FUTURE, before=100, after=100)
    for way in (
        lambda: ledger.import_files("c.csv"),
        lambda: ledger.record([Cancel("U")]),
        lambda: ledger.undo(open_day, reason="r"),
        lambda: ledger.record([price(LDT, 780)], amend=True, reason="r"),
        lambda: ledger.record([row]),
        lambda: ledger.configure({"approval": []}, reason="r"),
    ):
        with refused("--propose", ledger=ledger):
            way()
    api = client(ledger, folder / "tokens.toml", role="writer")
    assert api.post("/v1/cancel", json={"id": "U", "reason": "r"}).status_code == 403
    number = api.post("/v1/cancel", json={"id": "U", "reason": "r", "propose": True}).json()[
        "proposal"
    ]
    assert api.post("/v1/approve", json={"proposal": number}).json()["code"] == "own_proposal"


def test_a_retry_after_a_reversal_does_nothing(ledger, folder):
    api, key = (
        client(guard(ledger), folder / "tokens.toml", role="writer"),
        {"Idempotency-Key": "k"},
    )
    first = api.post("/v1/apply", json={"id": "111/2022", "close": "779"}, headers=key).json()
    ledger.reverse("111/2022", reason="wrong close")
    again = api.post("/v1/apply", json={"id": "111/2022", "close": "779"}, headers=key)
    assert again.status_code == 200
    assert again.json() == first
    assert held(ledger)["A"] == 100
    assert (
        api.post("/v1/apply", json={"id": "111/2022", "close": "780"}, headers=key).status_code
        == 409
    )
    repeat = ledger.apply("111/2022", close=779, request_id="k")
    assert isinstance(repeat, Repeat)
    assert repeat.commit == first["commit"]
    assert repeat.changed is False


def test_a_request_id_knows_its_records_and_its_files(exdate):
    for format in ("table", "csv", "json", "table"):
        assert (
            "1"
            in exdate(
                "import", str(SAMPLE / "trades.csv"), "--request-id", "a", "--format", format
            ).out
        )
    assert (
        "another request"
        in exdate("import", str(SAMPLE / "prices.csv"), "--request-id", "a", status=2).err
    )


def test_an_approved_expiry_expires(ledger):
    number = guard(ledger, "expire").expire("2022-06-15", propose=True).proposal
    assert [its.long for its in ledger.approve(number, actor="risk").contracts] == [100]
    assert held(ledger) == {}


def test_an_import_shows_its_rows_and_goes_stale_with_what_it_amends(ledger):
    guard(ledger, "import", "acknowledge")
    one, other = (
        ledger.record([price(EX, n)], amend=True, propose=True).proposal for n in (756, 757)
    )
    assert "at 756" in ledger.proposals()[0].would_do
    ledger.approve(other, actor="risk")
    with refused("something other than what was shown", ledger=ledger):
        ledger.approve(one, actor="risk")
    with refused("--propose", ledger=ledger):
        ledger.close_day(EX, insist=True, reason="the action is not applied")
