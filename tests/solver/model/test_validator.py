from decimal import Decimal

import pytest

from bannerd.solver import InvalidSchedule, check_schedule
from support.instances import book

BOOK = book(3, 5, (2, 2, "1.10", "cars"), (2, 1, 2, "cars"), (4, 1), (1, 1, "0.20"), rivals=[("d", "a")])


def test_the_value_is_revenue_to_the_cent():
    assert check_schedule(BOOK, [["a"], ["a"], ["c", "d"]]) == Decimal("1.30")


def test_without_prices_the_value_is_area():
    assert check_schedule(book(2, 5, (2, 2), (3, 1), (1, 1)), [["a", "b"], ["a"]]) == 7


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        ([[], []], "has 2 slots, but the zone has 3"),
        ([[], [], ["z"]], 'Slot 2 holds "z", which is not a bid'),
        ([["a", "a"], [], []], 'Slot 0 holds "a" more than once'),
        ([[], ["b", "c"], []], "Slot 1 is filled to 6, but the zone's height is 5"),
        ([["a"], [], []], '"a" is in 1 slots, but its frequency is 2'),
        ([["a"], ["a"], ["a"]], '"a" is in 3 slots, but its frequency is 2'),
        ([["a"], ["a", "b"], []], 'Slot 1 holds the rivals "a" and "b"'),
        ([["a"], [], ["a", "d"]], 'Slot 2 holds the rivals "a" and "d"'),
    ],
)
def test_each_broken_rule_is_named(slots, message):
    with pytest.raises(InvalidSchedule, match=message):
        check_schedule(BOOK, slots)
