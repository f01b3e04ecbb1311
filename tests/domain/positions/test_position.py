"""The position aggregate, with no database."""

from decimal import Decimal

import pytest
from exdate import Balance, Exercise, Transfer, events
from exdate.domain.actions.adjustment import adjust, movements
from exdate.domain.actions.factors import Inputs
from exdate.domain.actions.lifecycle import CorporateAction
from exdate.domain.aggregate import TOPICS
from exdate.domain.positions.movements import Leg
from exdate.domain.positions.position import Position
from exdate.domain.values import MAX_QUANTITY

from tests.book import EX, EXPIRY, FUTURE, LDT, MONDAY, agl, call, refused, trade


def history(position):
    return [(type(e), e.date, e.quantity, e.price) for e in position.pending_events]


def test_a_position_trades_is_closed_out_at_zero_and_is_reopened():
    """AGL's special dividend: 100 calls at 700 become 101 at 693.11."""
    old_series = Position("ALPHA", call(700))
    new_series = Position("ALPHA", call("693.11"))

    old_series.trade(120, on=MONDAY, price=Decimal(90), trade_id="T1")
    old_series.trade(-20, on=LDT, price=Decimal(95), trade_id="T2")
    assert old_series.quantity == 100

    old_series.close_out(100, on=EX, action_id="111/2022", successor=new_series.contract)
    new_series.reopen(101, on=EX, action_id="111/2022", predecessor=old_series.contract)

    assert old_series.quantity == 0
    assert history(old_series) == [
        (events.Traded, MONDAY, 120, 90),
        (events.Traded, LDT, -20, 95),
        (events.ClosedOut, EX, -100, 0),
    ]
    assert new_series.quantity == 101
    assert history(new_series) == [(events.Reopened, EX, 101, 0)]


def test_an_applied_action_asks_for_that_close_out_and_reopening():
    action = CorporateAction("111/2022")
    action.announce(agl(), amend=False)
    assert action.status == "announced"
    applied = action.apply_to_positions(Inputs(close=Decimal(779)), insist=False)
    assert action.status == "applied"

    positions = {code: Position("ALPHA", code) for code in (call(700), call("693.11"))}
    (series,) = adjust(applied, {call(700): {"ALPHA": 100}}, members={}, sizes={})
    for leg in movements(applied, series):
        positions[leg.contract].post(leg)

    assert history(positions[call(700)]) == [(events.ClosedOut, EX, -100, 0)]
    assert history(positions[call("693.11")]) == [(events.Reopened, EX, 101, 0)]


def test_a_correction_is_an_opposite_movement_with_the_same_date():
    position = Position("A", FUTURE)
    position.trade(10, on=MONDAY, price=Decimal(779), trade_id="T1")
    (traded,) = position.collect_events()

    position.correct(traded.leg, traded.version, events.Cancelled)

    assert history(position) == [(events.Cancelled, MONDAY, -10, 779)]
    assert position.pending_events[0].undoes == 1
    assert position.quantity == 0


def test_a_position_resumes_from_its_snapshot():
    position = Position("A", FUTURE, version=7, quantity=30)
    position.expire(30, on=EXPIRY, price=Decimal(800))
    assert position.pending_events[0].version == 8
    assert position.quantity == 0


def test_its_events_replay_to_the_same_position():
    position = Position("A", FUTURE)
    position.trade(100, on=LDT, price=Decimal(779), trade_id="T1")
    position.add_contracts(1, on=EX, action_id="111/2022")
    replayed = None
    for event in position.collect_events():
        replayed = event.mutate(replayed)
    assert repr(replayed) == f"Position(account='A', contract='{FUTURE}', version=2, quantity=101)"


def test_a_position_has_a_largest_size():
    position = Position("A", FUTURE, version=1, quantity=MAX_QUANTITY)
    with refused("cannot exceed"):
        position.trade(1, on=LDT, price=Decimal(1), trade_id="T1")
    assert position.pending_events == []


def one_leg_of_each_cause():
    moved = {"date": LDT, "contract": FUTURE, "quantity": 3, "from_account": "A", "to_account": "B"}
    exercised = {"exercise_id": "E", "date": LDT, "account": "A", "contract": call(700)}
    entries = [
        trade(5, id="T"),
        Balance(date=LDT, account="A", contract=FUTURE, quantity=-4, price=7),
        Transfer(transfer_id="X", price=8, **moved),
        Transfer(transfer_id="G", gives_up="T", **moved),
        Exercise(quantity=2, **exercised),
        Exercise(quantity=-2, **exercised),
    ]
    zero, day = Decimal(0), str(EXPIRY)
    derived = [
        Leg(events.ContractsAdded, "A", FUTURE, EX, 1, zero, "X"),
        Leg(events.ClosedOut, "A", FUTURE, EX, -9, Decimal(850), "X", None),
        Leg(events.Reopened, "A", call(350), EX, 18, zero, "X", call(700)),
        Leg(events.ExercisedAtExpiry, "A", call(700), EXPIRY, -2, zero, day, FUTURE),
        Leg(events.AssignedAtExpiry, "B", call(700), EXPIRY, 2, zero, day, FUTURE),
        Leg(events.DeliveredAtExpiry, "A", FUTURE, EXPIRY, 2, Decimal(700), day, call(700)),
        Leg(events.Expired, "A", FUTURE, EXPIRY, -2, None, day),
    ]
    return [leg for entry in entries for leg in entry.legs()] + derived


@pytest.mark.parametrize("leg", one_leg_of_each_cause(), ids=lambda leg: leg.cause.verb)
def test_a_legs_verb_records_just_that_leg(leg):
    position = Position(leg.account, leg.contract)
    position.post(leg)
    assert position.pending_events == [leg.cause(1, leg)]


def test_every_movement_but_a_correction_has_a_verb():
    movement_classes = {cls for cls in TOPICS.values() if issubclass(cls, events.Movement)}
    corrections = {cls for cls in movement_classes if issubclass(cls, events.Correction)}
    assert {leg.cause for leg in one_leg_of_each_cause()} == movement_classes - corrections


def test_a_movement_prints_its_own_fields():
    position = Position("A", FUTURE)
    position.trade(10, on=LDT, price=Decimal(779), trade_id="T1")
    position.correct(position.pending_events[0].leg, 1, events.Amended)
    traded, amended = map(repr, position.pending_events)
    assert traded == (
        f"Traded(version=1, account='A', contract='{FUTURE}', date=datetime.date(2022, 3, 15), "
        "quantity=10, price=Decimal('779'), reference='T1', counterpart=None)"
    )
    assert amended.startswith("Amended(version=2, account='A', ")
    assert amended.endswith("counterpart=None, undoes=1)")
