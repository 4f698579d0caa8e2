import signal
from contextlib import closing
from threading import Event

import pytest

from bannerd.daemon.actions import plans
from bannerd.daemon.actions.sales import deals
from bannerd.daemon.planning import Planner
from bannerd.daemon.selling import unattended
from bannerd.daemon.selling.booking.deciding import decide
from bannerd.daemon.selling.unattended import Booker
from bannerd.daemon.solving import InProcess, SolverChild, SolverFailed
from support.clock import utc
from support.daemon import wait_for
from support.databases import DIALECTS
from support.selling import april


@pytest.fixture
def states_at(seller, clock):
    """Lets the daemon look at that time, and returns the states of the deals."""
    booker = Booker(seller.database, InProcess(), clock)

    def look(time):
        clock.set(time)
        booker.book_what_is_due()
        return seller.states()

    return look


@pytest.mark.parametrize(
    ("zone", "offer", "due"),
    [
        ({}, {}, "2027-03-31 23:00"),
        ({"lead_seconds": 86_400}, {}, "2027-03-31 00:00"),
        ({"timezone": "Asia/Tokyo"}, {}, "2027-03-31 14:00"),
        ({}, {"hours": "Sat 09:00-12:00"}, "2027-04-03 08:00"),
        ({"timezone": "America/New_York"}, {"decide_on": "2027-03-10"}, "2027-03-10 05:00"),
    ],
)
@pytest.mark.slow
def test_an_offer_is_decided_when_it_is_due_and_no_sooner(seller, clock, states_at, zone, offer, due):
    seller.zone("z", **zone)
    seller.offer("offer", 10, ["z"], **offer)
    assert deals.get_deal(seller.context, "offer").due_at == utc(due)
    clock.set(due)
    clock.advance(-1)
    assert states_at(f"{clock():%F %T}") == {"offer": "offered"}
    assert states_at(due) == {"offer": "booked"}


def test_an_offer_is_decided_before_it_first_runs_also_beside_standard_bids(seller):
    seller.bid("regular", price=1)
    seller.offer("offer", 100, hours="Sat 09:00-12:00")
    assert deals.get_deal(seller.context, "offer").due_at == utc("2027-04-03 08:00")


@pytest.mark.parametrize(
    ("dialect", "edit"),
    [
        *((dialect, "UPDATE bids SET price = 11") for dialect in DIALECTS),
        ("sqlite", "UPDATE deals SET advertiser = 'Fern'"),
        ("sqlite", "INSERT INTO creatives (bid_id, caption) SELECT id, 'Hello' FROM bids"),
    ],
)
@pytest.mark.slow
def test_an_offer_is_not_decided_within_a_minute_of_an_edit(seller, states_at, edit):
    seller.offer("offer", 10, decide_on="2027-03-01")
    assert states_at("2027-03-01 12:00:59") == {"offer": "offered"}
    seller.sql(edit)
    assert states_at("2027-03-01 12:01:59") == {"offer": "offered"}
    assert states_at("2027-03-01 12:02:00") == {"offer": "booked"}


def test_all_offers_are_weighed_and_only_those_that_are_due_are_decided(seller, states_at):
    seller.offer("soon", 10, **april(1, 20))
    seller.offer("later", 90, **april(10, 30))
    assert states_at("2027-03-31 23:00") == {"soon": "declined", "later": "offered"}
    assert states_at("2027-04-09 23:00") == {"soon": "declined", "later": "booked"}


def test_offers_that_cannot_be_weighed_hold_up_no_other(seller, states_at):
    seller.offer("empty", 10, [], decide_on="2027-03-01")
    seller.offer("endless", 10, last_day="2099-01-01")
    seller.offer("sound", 10)
    assert states_at("2027-04-01 00:00") == {"empty": "offered", "endless": "offered", "sound": "booked"}


def test_a_planner_that_lost_a_race_gives_the_next_decision_its_full_time(seller, clock):
    seconds = []

    class Overtaken(InProcess):
        def call(self, function, question, *arguments, timeout):
            seconds.append(question.seconds)
            if len(seconds) == 1:
                seller.book()
            return function(question, *arguments)

    booker = Booker(seller.database, Overtaken(), clock)
    for name in ("first", "second"):
        seller.offer(name, 10, height=5, decide_on="2027-03-01")
        clock.advance(120)
        booker.book_what_is_due()
        booker.book_what_is_due()
    assert seconds == [unattended.SEARCH_SECONDS] * 2


@pytest.mark.slow
def test_a_search_that_is_killed_is_followed_by_a_greedy_choice_in_a_new_child(seller, clock):
    class Doomed(SolverChild):
        def call(self, function, *arguments, timeout):
            if function is decide:
                return super().call(signal.raise_signal, signal.SIGKILL, timeout=timeout)
            return super().call(function, *arguments, timeout=timeout)

    seller.offer("offer", 10, decide_on="2027-03-01")
    clock.advance(120)
    with closing(Doomed()) as child:
        Booker(seller.database, child, clock).book_what_is_due()
    assert seller.states() == {"offer": "booked"}
    assert "taken greedily. The solver was killed" in plans.general_warnings(seller.context)[0]


def test_if_even_the_greedy_choice_fails_that_is_recorded_and_tried_again_in_a_minute(seller, clock):
    class Broken(InProcess):
        def call(self, *_arguments, timeout):
            raise SolverFailed("The solver could not be started.")

    seller.offer("offer", 10, decide_on="2027-03-01")
    booker = Booker(seller.database, Broken(), clock)
    for seconds in (120, 59, 1):
        clock.advance(seconds)
        booker.book_what_is_due()
    assert seller.sql("SELECT count(*) FROM bookings") == [(2,)]
    assert "could not be decided" in plans.general_warnings(seller.context)[0]


@pytest.mark.slow
def test_plans_are_made_while_booking_takes_its_time_and_the_booked_deal_then_airs(
    seller, clock, monkeypatch
):
    searching, may_end, answer = Event(), Event(), unattended.answer

    def slow_answer(runner, question):
        assert isinstance(runner, SolverChild)
        searching.set()
        may_end.wait(120)
        return answer(runner, question)

    monkeypatch.setattr(unattended, "answer", slow_answer)
    zone = seller.zone("z")
    seller.offer("offer", 10, ["z"], height=5, first_day="2027-03-01")
    clock.advance(120)
    planner = Planner(seller.database, solvers=1, clock=clock)
    planner.start()
    try:
        assert searching.wait(120)
        other = seller.zone("new")
        seller.bid("regular", zone="new", price=1)
        wait_for(lambda: other.in_force() and "regular" in other.winners())
        may_end.set()
        wait_for(lambda: zone.in_force() and "offer" in zone.winners())
    finally:
        may_end.set()
        planner.stop()
