import json
import pickle
from datetime import date
from decimal import Decimal

import pytest

from bannerd.daemon.book import Bid
from bannerd.daemon.selling import load_market, quote
from bannerd.db.history.changes import read_stamps
from bannerd.solver.paper.generator import priced_book
from support.books import ZoneUnderTest
from support.clock import utc

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])


@pytest.fixture
def zone(database, clock):
    return ZoneUnderTest(database, clock, algorithm="auto", solve_seconds=1)


def ask(zone, height, frequency, name="sale", seconds=1.0, **terms):
    with zone.database.read() as connection:
        market = load_market(connection, zone.name, zone.clock())
    bid = Bid(name=name, height=height, frequency=frequency, **terms)
    return quote(pickle.loads(pickle.dumps(market)), bid, seconds)


def sell_out(zone):
    zone.bid("dear", 5, 4, price=100)
    zone.bid("cheap", 5, 4, price=40)


def test_a_bid_that_fits_unsold_space_wins_at_any_price(zone):
    zone.bid("dear", 5, 4, price=100)
    answer = ask(zone, 5, 4)
    assert (answer.verdict, answer.price, answer.proved) == ("fits", Decimal("0.01"), True)
    assert answer.starts_at == utc("2027-03-02 00:00")


@pytest.mark.slow
def test_it_fits_if_the_winners_can_move_up(zone):
    zone.bid("a", 5, 2, price=10)
    zone.bid("b", 5, 2, price=10)
    zone.edit(algorithm="subset-lslf")  # Which spreads them over all four slots.
    zone.plan()
    zone.edit(algorithm="auto")
    assert ask(zone, 10, 2).verdict == "fits"


def test_a_quote_names_what_it_displaces_and_a_cent_more_than_that_earns(zone):
    sell_out(zone)
    answer = ask(zone, 5, 4)
    assert [(bid.name, bid.price) for bid in answer.displaced] == [("cheap", 40)]
    assert (answer.break_even, answer.price, answer.proved) == (40, Decimal("40.01"), True)


SPRING = {"first_day": "2027-03-25", "last_day": "2027-05-02"}


@pytest.mark.parametrize(
    ("rival", "terms", "price"),
    [
        ((24, "day"), {"price_per": "month"}, "744.01"),
        ((24, "day"), {"price_per": "week"}, "168.01"),
        ((24, "day"), {"price_per": "horizon"}, "24.01"),
        ((24, "day"), {"price_per": "month", "last_day": "2027-05-02"}, "744.01"),
        ((24, "day"), {"price_per": "month", **SPRING}, "744.01"),
        ((24, "day"), {"price_per": "flight", **SPRING}, "936.01"),
        ((720, "month"), {"price_per": "day", **SPRING}, "24.01"),
        ((24, "day"), {"price_per": "day", "hours": "Mon-Fri 00:00-06:00, Sat", **SPRING}, "24.01"),
    ],
)
@pytest.mark.slow
def test_a_quoted_price_wins_on_each_day_whatever_the_units(database, clock, rival, terms, price):
    clock.set("2027-03-24 12:00")
    zone = ZoneUnderTest(database, clock, algorithm="auto", solve_seconds=1)
    zone.bid("full", 10, 4, price=rival[0], price_per=rival[1])
    answer = ask(zone, 10, 4, **terms)
    assert (answer.price, answer.proved) == (Decimal(price), True)
    assert "horizon" not in answer.answer
    zone.bid(
        "sale",
        10,
        4,
        **Bid(name="sale", height=10, frequency=4, price=price, **terms).model_dump(
            include={"price", *terms}
        ),
    )
    for day in ["03-25", "04-10", "05-01"] if "last_day" in terms else ["03-25"]:
        clock.set(f"2027-{day} 01:00")
        zone.plan()
        assert zone.winners().keys() == {"sale"}


def test_a_monthly_quote_without_a_last_day_warns_of_longer_months(zone, clock):
    sell_out(zone)
    assert ask(zone, 10, 4, price_per="month").warnings == []
    clock.set("2027-04-10")
    assert "wins on 2027-04-11" in ask(zone, 10, 4, price_per="month").warnings[0]


def test_a_rival_is_displaced_though_there_is_space(zone):
    zone.bid("dear", 1, 4, price=100, category="cars")
    assert ask(zone, 1, 1, category="Cars").price == Decimal("100.01")


def test_any_price_outbids_bids_that_have_none(zone):
    zone.bid("free", 10, 4)
    answer = ask(zone, 5, 1)
    assert (answer.verdict, answer.price, answer.break_even) == ("displaces", Decimal("0.01"), 0)


def test_guaranteed_bids_leave_no_room_until_their_flight_ends(zone):
    zone.bid("sold", 6, 3, kind="guaranteed", last_day=date(2027, 3, 9))
    answer = ask(zone, 6, 2)
    assert (answer.verdict, answer.price, answer.proved) == ("no_room", None, True)
    later = ask(zone, 6, 2, first_day=date(2027, 3, 10))
    assert (later.verdict, later.starts_at) == ("fits", utc("2027-03-10 00:00"))


def test_a_guaranteed_sale_that_fits_tomorrow_is_checked_over_its_whole_flight(zone):
    zone.bid("sold", 10, 4, kind="guaranteed", first_day=date(2027, 5, 1))
    answer = ask(zone, 5, 1, kind="guaranteed")
    assert (answer.verdict, answer.tightest_day) == ("no_room", date(2027, 5, 1))
    assert answer.warnings[0].startswith("Oversold on 2027-05-01")


@pytest.mark.parametrize(("algorithm", "seed"), [("auto", 1), ("auto", 2), ("lsmf", 3), ("ga-lsmf", 4)])
@pytest.mark.slow
def test_a_bid_at_the_quoted_price_wins_when_the_planner_runs(zone, algorithm, seed):
    book = priced_book(40, 30, categories=8 * (seed == 2), seed=seed)
    zone.edit(height=book.height, slots=book.slots, algorithm=algorithm, solve_seconds=1.5)
    for bid in book.bids:
        zone.bid(**bid.model_dump())
    answer = ask(zone, 250, 10)
    assert answer.break_even < answer.price < sum(bid.price for bid in book.bids) / 4
    zone.bid("sale", 250, 10, price=answer.price)
    zone.plan()
    assert "sale" in zone.winners()


def test_a_loser_learns_the_price_that_wins_and_nothing_changes(zone, cli, db_url):
    sell_out(zone)
    zone.bid("loser", 5, 4, price=10)
    with zone.database.read() as connection:
        before = read_stamps(connection)
    answer = json.loads(cli("quote", "--zone", "side", "--bid", "loser", "--json", "--db", db_url).out)
    with zone.database.read() as connection:
        assert read_stamps(connection) == before
    assert answer["price"] == 40.01
    zone.sql("UPDATE bids SET price = 40.01 WHERE name = 'loser'")
    zone.plan()
    assert zone.winners().keys() == {"dear", "loser"}


def test_the_command_answers_in_words(zone, cli, db_url):
    sell_out(zone)
    out = cli("quote", "--zone", "side", "--height", "5px", "--share", "100%", "--db", db_url).out
    assert 'It displaces "cheap", which costs 40.00 a day. It wins at 40.01 a day or more.' in out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--height 5", "Give --height with --share"),
        ("--height 11 --share 25%", "is 10 tall"),
        ("--height 5 --share 120%", "at most 100%"),
        ("--height 5 --frequency 1 --last-day 2020-01-01", "no time to come"),
        ("--bid nobody", 'no valid bid "nobody"'),
    ],
)
def test_a_bad_question_gets_one_line(zone, cli, db_url, flags, cause):
    result = cli("quote", "--zone", "side", *flags.split(), "--db", db_url)
    assert result.status != 0
    assert cause in result.err
