"""The choice of offers, against brute force."""

import signal
import threading
from decimal import Decimal

import pytest

from bannerd.solver import Bid
from bannerd.solver.paper.generator import priced_book
from bannerd.solver.season import Line, Moment, Offer, Season, check_choice, choose_greedily, choose_offers
from support.seasons import best_value, fits, small_season, true_value

HALF_A_CENT = Decimal("0.005")
LONG = small_season(3, offers=300, days=40)


def one_moment(slots, height, *terms, bids=()):
    """Offers named a, b, c and so on, from tuples of worth, height and frequency."""
    named = {chr(97 + number): offer for number, offer in enumerate(terms)}
    lines = [
        Line(name=name, offer=name, height=tall, frequency=often) for name, (_, tall, often) in named.items()
    ]
    offers = [Offer(name=name, worth=worth) for name, (worth, _, _) in named.items()]
    return Season(offers=offers, moments=[Moment(slots=slots, height=height, lines=lines, bids=list(bids))])


def checked_value(season, choice):
    value = check_choice(season, choice.booked, choice.packings, choice.baselines)
    assert abs(value - choice.value) <= HALF_A_CENT
    return value


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_a_small_season_is_solved_and_proved(seed):
    season = small_season(seed)
    choice = choose_offers(season, time_limit=60, threads=1 + seed % 2)
    assert checked_value(season, choice) == true_value(season, choice.booked) == best_value(season)
    assert choice.optimal


@pytest.mark.parametrize("choose", [choose_greedily, lambda season: choose_offers(season, time_limit=0)])
@pytest.mark.slow
def test_without_time_the_choice_can_run_and_the_bound_holds(choose):
    for season in map(small_season, range(30)):
        choice = choose(season)
        checked_value(season, choice)
        assert true_value(season, choice.booked) is not None
        assert choice.bound >= best_value(season) - HALF_A_CENT


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.slow
def test_required_offers_are_booked_if_they_fit_and_excluded_ones_never(seed):
    season = small_season(seed)
    choice = choose_offers(season, time_limit=60, required=["offer 0"], excluded=["offer 1"])
    required = ["offer 0"] if true_value(season, ["offer 0"]) is not None else []
    assert [name for name in choice.booked if name in ("offer 0", "offer 1")] == required
    assert checked_value(season, choice) == best_value(season, required, ["offer 1"])


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.slow
def test_a_declined_offer_is_told_just_where_it_does_not_fit(seed):
    season = small_season(seed)
    choice = choose_offers(season, time_limit=60)

    def blocked(name, others):
        return [
            number
            for number, moment in enumerate(season.moments)
            if name in {line.offer for line in moment.lines}
            and not fits(
                moment.slots,
                moment.height,
                [
                    *(line for line in moment.lines if line.offer in {name, *others}),
                    *(bid for bid in moment.bids if bid.kind == "guaranteed"),
                ],
            )
        ]

    for declined in choice.declined:
        assert set(declined.sold_out) <= set(blocked(declined.name, []))
        assert set(declined.crowded) <= set(blocked(declined.name, choice.booked))
        assert bool(declined.crowded) == bool(blocked(declined.name, choice.booked))


def test_two_small_offers_beat_the_large_one_that_came_first():
    choice = choose_offers(one_moment(2, 4, (10, 3, 2), (6, 2, 2), (7, 4, 1), (5, 2, 2)))
    assert (choice.booked, choice.value, choice.bound, choice.first_come_value) == (["b", "d"], 11, 11, 10)
    assert [(offer.name, offer.crowded, offer.displaced_by) for offer in choice.declined] == [
        ("a", [0], ["b", "d"]),
        ("c", [0], ["b", "d"]),
    ]


@pytest.mark.parametrize(("worth", "booked", "value"), [(7, [], 0), (9, ["a"], 1)])
def test_an_offer_must_be_worth_more_than_the_standard_bid_that_it_displaces(worth, booked, value):
    choice = choose_offers(
        one_moment(1, 4, (worth, 3, 1), bids=[Bid(name="x", height=2, frequency=1, price=8)])
    )
    assert (choice.booked, choice.value) == (booked, value)
    assert choice.loss + sum(offer.loss for offer in choice.declined) == 8


def test_an_offer_worth_nothing_is_booked_if_it_costs_nothing_and_a_required_one_even_at_a_loss():
    assert choose_offers(one_moment(1, 4, (5, 3, 1), (0, 1, 1))).booked == ["a", "b"]
    season = one_moment(1, 4, (1, 3, 1), bids=[Bid(name="x", height=2, frequency=1, price=8)])
    assert choose_offers(season, time_limit=0, required=["a"]).value == -7


def test_a_season_without_offers_or_moments_is_solved():
    assert choose_offers(Season(offers=[], moments=[])).optimal
    assert choose_offers(Season(offers=[Offer(name="a", worth=3)], moments=[])).value == 3


@pytest.mark.parametrize("ctrl_c", [False, True])
def test_a_stop_or_ctrl_c_gives_the_best_choice_so_far(ctrl_c):
    stop, seen = threading.Event(), []

    def end_at_once(progress):
        if not seen:
            signal.raise_signal(signal.SIGINT) if ctrl_c else stop.set()
        seen.append(progress)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        choice = choose_offers(LONG, time_limit=1e6, stop=stop, on_progress=end_at_once)
    finally:
        signal.signal(signal.SIGINT, before)
    checked_value(LONG, choice)
    assert choice.bound >= choice.value >= seen[0].value > 0


def test_a_failing_callback_leaves_no_thread_behind():
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        choose_offers(LONG, time_limit=1e6, on_progress=lambda progress: 1 / 0)
    assert set(threading.enumerate()) <= before


def test_it_is_never_worse_than_its_start():
    season = small_season(1, offers=30, bids=0)
    best = choose_offers(season, time_limit=60)
    assert choose_offers(season, time_limit=0, start=best.booked).value == best.value > best.first_come_value


@pytest.mark.parametrize(
    ("options", "message"),
    [({"time_limit": -1}, "time_limit is -1"), ({"required": ["z"]}, '"z" is not an offer')],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        choose_offers(one_moment(1, 1, (1, 1, 1)), **options)


def test_standard_bids_never_leave_an_offer_without_room():
    crowd = priced_book(200, 180, kind="sidebar", seed=0)
    season = one_moment(crowd.slots, crowd.height, (1, 250, 18), bids=crowd.bids)
    choice = choose_offers(season, time_limit=0, required=["a"])
    assert choice.booked == ["a"]
    assert choice.doubt > 0
    checked_value(season, choice)
