"""A finding's id does not depend on any wording that people see.

The expected ids are those of release 1.1.0, as in `tests/promises/test_stored_finding_ids.py`.
"""

from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from exdate import Cash
from exdate.domain.controls import book_rules, completeness_rules, finding_ids
from exdate.domain.controls.finding import date_in, make_finding
from exdate.domain.valuation.variation import Mark, Marks, MissingFigure, PositionDay

DAY = date(2022, 3, 15)
NEXT_DAY = date(2022, 3, 16)
CFD = "16MAR23 AGL CSH CFD RODI"


def price_jump(problem="It jumped.", price="1168.50", **subject):
    return make_finding(
        "price_jump", problem, "Check.", frozen_id_parts=[Decimal(price)], **subject
    )


def test_a_reworded_message_keeps_the_id():
    assert price_jump("It rose.").id == price_jump("It went up.").id


def test_another_figure_gives_another_id():
    assert price_jump(price="1168.50").id != price_jump(price="1168.51").id


def test_an_id_names_its_day():
    assert date_in(price_jump(date=DAY).id) == DAY


def test_a_finding_that_spans_days_has_one_id_on_all_of_them():
    (id,) = {price_jump(date=day, spans_days=True).id for day in (DAY, NEXT_DAY)}
    assert date_in(id) is None


def test_a_new_description_of_cash_keeps_the_id(monkeypatch):
    monkeypatch.setattr(Cash, "__str__", lambda cash: "a reworded payment")
    cash = Cash(cash_id="C1", date=DAY, account="C", amount="-50.00", type="fee")
    (finding,) = book_rules.cash_without_clearer(DAY, [cash], "ZAR")
    assert finding.message.startswith("a reworded payment")
    assert finding.id == "F20220315-26692fa1f0"


def test_a_new_description_of_a_missing_figure_keeps_the_id(monkeypatch):
    reworded = MissingFigure("missing_size", "lot size")
    monkeypatch.setattr(PositionDay, "missing", lambda position: [reworded])
    marks = Marks(Mark(date(2022, 3, 14), None, None), Mark(DAY, Decimal(780), None))
    position = PositionDay("A", CFD, 10, 10, (), marks)
    (finding,) = completeness_rules.missing_figures(DAY, [position])
    assert "lot size" in finding.message
    assert finding.id == "F20220315-b8912f27c2"


@pytest.mark.parametrize(
    ("value", "text"),
    [(Fraction(2), "2"), (Fraction(20199, 20000), "1.00995"), (Fraction(779, 3), "779/3")],
)
def test_a_fraction_is_hashed_as_a_decimal_where_it_has_one(value, text):
    assert finding_ids.decimal_or_fraction(value) == text
