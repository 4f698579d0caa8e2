"""Whatever happens at the same moment, a decision is stored whole, and oversells no day."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from bannerd.daemon.actions.sales import deals
from bannerd.daemon.selling.booking import committing
from bannerd.daemon.selling.unattended import Booker
from bannerd.daemon.solving import InProcess
from support.databases import DIALECTS

KILLED_WHILE_COMMITTING = """
import os, signal, sys
from bannerd.daemon.selling.booking import committing, proposal
from bannerd.db import Database
committing.keep_packings = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
committing.commit(Database(sys.argv[1]), proposal.Proposal.model_validate_json(sys.stdin.read()), None)
"""


class Interrupted(InProcess):
    """Lets something happen between each search and its commit."""

    def __init__(self, *events):
        self._events = list(events)

    def call(self, function, *arguments, timeout):
        reply = super().call(function, *arguments, timeout=timeout)
        if self._events:
            self._events.pop(0)()
        return reply


def book(seller, *events):
    return committing.book(seller.database, Interrupted(*events), seller.clock, None, 5)


@pytest.fixture
def rivals(seller, clock):
    seller.offer("cheap", 10, decide_on="2027-03-01")
    seller.offer("dear", 20, decide_on="2027-03-01")
    clock.advance(120)


@pytest.mark.usefixtures("rivals")
@pytest.mark.parametrize("dialect", DIALECTS)
def test_of_planners_that_decide_at_once_one_commits(seller):
    together = Barrier(3, timeout=60)
    bookers = [Booker(seller.database, Interrupted(together.wait), seller.clock) for _ in range(3)]
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(Booker.book_what_is_due, bookers))
    assert seller.states() == {"cheap": "declined", "dear": "booked"}
    assert seller.sql("SELECT booked, declined FROM bookings") == [(1, 1)]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_two_choices_that_share_no_deal_but_a_day_are_not_both_stored(seller):
    seller.offer("a", 10)
    seller.offer("b", 10)
    proposal = committing.propose(seller.database, InProcess(), seller.clock, None, 5)
    together = Barrier(2, timeout=60)

    def commit(name):
        booking = proposal.booking.model_copy(update={"booked": [name], "declined": []})
        together.wait()
        committing.commit(seller.database, proposal.model_copy(update={"booking": booking}), seller.clock())

    with ThreadPoolExecutor(2) as threads:
        failures = [type(done.exception()) for done in [threads.submit(commit, name) for name in "ab"]]
    assert set(failures) == {committing.OffersChanged, type(None)}
    assert sorted(seller.states().values()) == ["booked", "offered"]


@pytest.mark.usefixtures("rivals")
@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_seller_who_books_during_the_search_wins(seller):
    book(seller, lambda: deals.set_state(seller.context, "cheap", "booked"))
    assert seller.states() == {"cheap": "booked", "dear": "declined"}


@pytest.mark.usefixtures("rivals")
@pytest.mark.parametrize(
    ("edit", "booked"),
    [
        (
            "INSERT INTO bids (zone, name, kind, height, frequency) VALUES ('side', 'x', 'guaranteed', 1, 1)",
            [],
        ),
        ("UPDATE bids SET price = 30 WHERE name = 'cheap'", ["cheap"]),
        ("UPDATE deals SET state = 'cancelled' WHERE name = 'dear'", ["cheap"]),
        ("DELETE FROM deals WHERE name = 'dear'", ["cheap"]),
        ("UPDATE zones SET monthly_floor = 100", []),
    ],
)
@pytest.mark.slow
def test_an_edit_during_the_search_has_the_offers_weighed_again(seller, edit, booked):
    assert book(seller, lambda: seller.sql(edit)).booked == booked


@pytest.mark.usefixtures("rivals")
def test_an_edit_elsewhere_does_not_hold_up_a_decision(seller):
    seller.zone("other")
    edits = [lambda name=name: seller.bid(name, zone="other") for name in "abc"]
    assert book(seller, *edits).booked == ["dear"]


@pytest.mark.usefixtures("rivals")
def test_booking_gives_up_if_the_rows_never_rest(seller):
    with pytest.raises(committing.OffersChanged):
        book(seller, *[lambda: seller.sql("UPDATE bids SET price = price + 1")] * 3)
    assert set(seller.states().values()) == {"offered"}


@pytest.mark.usefixtures("rivals")
@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.slow
def test_a_kill_in_the_middle_of_a_commit_leaves_every_offer_open(seller, db_url):
    proposal = committing.propose(seller.database, InProcess(), seller.clock, None, 5)
    command = [sys.executable, "-c", KILLED_WHILE_COMMITTING, db_url]
    killed = subprocess.run(command, input=proposal.model_dump_json(), text=True, check=False)
    assert killed.returncode == -signal.SIGKILL
    assert set(seller.states().values()) == {"offered"}
    assert seller.book().booked == ["dear"]
