from exdate.domain.actions.sizes import Reopening, Sizes
from exdate.domain.calendar import EffectiveOrder

from tests.book import EX, FRIDAY, LDT, MONDAY, THURSDAY, call


def test_a_size_holds_until_another_is_given():
    sizes = Sizes({call(7): {LDT: 100, THURSDAY: 125}}, {})
    assert [sizes.on(call(7), day) for day in (MONDAY, LDT, EX, FRIDAY)] == [None, 100, 100, 125]


def test_a_new_series_has_its_old_ones_size_until_it_has_its_own():
    sizes = Sizes(
        {call(8): {MONDAY: 100}, call(2): {FRIDAY: 50}},
        {
            call(4): [Reopening(EffectiveOrder(EX, 3), call(8))],
            call(2): [Reopening(EffectiveOrder(EX, 5), call(4))],
        },
    )
    assert [sizes.on(call(2), day) for day in (LDT, EX, FRIDAY)] == [None, 100, 50]


def test_series_that_come_from_each_other_have_no_size():
    there = Reopening(EffectiveOrder(EX, 3), call(8))
    back = Reopening(EffectiveOrder(THURSDAY, 5), call(4))
    assert Sizes({}, {call(4): [there], call(8): [back]}).on(call(8), FRIDAY) is None
