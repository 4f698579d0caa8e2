import pytest

from bannerd.solver import solve
from support.instances import book

NO_ROOM = "It needs 2 slots with 4 free, and none is left."


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (book(2, 4, (5, 1)), "It is 5 tall, but the zone is only 4."),
        (book(2, 4, (1, 3)), "It wants 3 slots, but the zone has only 2."),
        (
            book(2, 4, (4, 2, 1000), (4, 2, 1500)),
            f"Outbid: it offers 1,000.00, and winners pay 1,500.00 on average for that space. {NO_ROOM}",
        ),
        (
            book(2, 4, (4, 2), (1, 2, 1)),
            f"It has no price, so it gets only the space that is left over. {NO_ROOM}",
        ),
        (
            book(2, 4, (3, 1, 9), (4, 2, 10)),
            "It offers a fair 9.00, but does not fit beside the winning combination. "
            "It needs 1 slot with 3 free, and none is left.",
        ),
        (
            book(2, 4, (1, 2, None, "cars"), (3, 1, None, "cars")),
            "Other bids fill the zone better. It needs 2 slots with 1 free and no rival, and only 1 is left.",
        ),
        (
            book(2, 4, (4, 2, 1, None, "guaranteed"), (4, 2, 2, None, "guaranteed")),
            f"Guaranteed, but short: other guaranteed bids take the space. {NO_ROOM}",
        ),
        (
            book(2, 4, (4, 2, 100), (4, 2, 1, None, "guaranteed")),
            f"Guaranteed bids come first, and take the space that it needs. {NO_ROOM}",
        ),
    ],
)
def test_a_loser_is_told_why(instance, reason):
    assert [(loser.name, loser.reason) for loser in solve(instance).rejected] == [("a", reason)]


def test_a_late_bid_is_told_that_the_others_keep_their_slots():
    (loser,) = solve(book(2, 4, (4, 2, 100), (1, 2, 1)), fixed=[["b"], ["b"]]).rejected
    assert loser.reason == f"The ads already placed keep their slots. {NO_ROOM}"


def test_guarantees_are_blamed_only_if_no_price_could_win():
    guarantees = (5, 1, None, None, "guaranteed"), (5, 3, None, None, "guaranteed")
    (loser,) = solve(book(4, 10, (3, 4, 1), (10, 1, 50), *guarantees)).rejected
    assert loser.reason.startswith("It does not fit beside the guaranteed bids and the other winners.")
    assert "a" not in [
        loser.name for loser in solve(book(4, 10, (3, 4, 99), (10, 1, 50), *guarantees)).rejected
    ]
