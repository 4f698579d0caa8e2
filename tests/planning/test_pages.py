"""Pages, as a visitor sees them: before the planner has seen an edit, and after."""

from collections import Counter
from contextlib import closing

import pytest

from bannerd.daemon.planning.lease import Busy, Lease
from bannerd.daemon.planning.queue import Queue
from bannerd.daemon.planning.work import Work
from bannerd.daemon.solving import InProcess, SolverChild, SolverFailed, Task
from bannerd.daemon.solving.task import solve_task
from bannerd.daemon.status import zone_status
from bannerd.solver.page import Page, PageBid, PageZone
from support.databases import DIALECTS
from support.serving import site

SLOTS = 4
GUARANTEED = {"kind": "guaranteed"}


class Site:
    """The zones "side" and "top" of one page, and a server."""

    def __init__(self, new_zone, web):
        self.side, self.top = (new_zone(name, page="home", solve_seconds=1) for name in ("side", "top"))
        self.web, self.sql, self.plan = web, self.top.sql, self.top.plan

    def cars(self, zone, name, frequency, **columns):
        zone.bid(name, 10, frequency, **{"advertiser": name, "category": "Cars", **columns})

    def deal(self, name, frequency, *zones, flag, height=5, state="booked", **columns):
        self.sql(
            f"INSERT INTO deals (name, state, {flag}) VALUES (:name, :state, true)", name=name, state=state
        )
        for zone in zones:
            zone.bid(name, height, frequency, deal=name, **columns)

    def cycle(self):
        """Returns what is on the page in each of the next intervals, as sets of "zone:name"."""
        self.web.app.server.live.refresh()
        shown = []
        for _ in range(SLOTS):
            zones = self.web.app.server.live.zones
            shown.append({f"{zone}:{name}" for zone in zones for name in self.web.names(zone)})
            self.top.clock.advance(20)
        return shown

    def plays(self, *rivals):
        """Returns how often each ad shows in a cycle, in which the rivals must never meet."""
        cycle = self.cycle()
        assert all(len(shown.intersection(rivals)) < 2 for shown in cycle), cycle
        return Counter(name for shown in cycle for name in shown)

    def status(self, zone="top"):
        with self.top.database.read() as connection:
            return zone_status(connection, zone, self.top.clock())


@pytest.fixture
def home(new_zone, database, clock):
    with site(database, clock) as web:
        yield Site(new_zone, web)


RIVALS = "side:ford", "top:kia"


@pytest.mark.parametrize("dialect", DIALECTS)
def test_rivals_take_turns_and_a_loser_is_told_of_its_rival(home):
    home.cars(home.side, "ford", 3, price=30)
    home.cars(home.top, "ford", 1, price=5, advertiser=" FORD")
    home.cars(home.top, "kia", 1, price=10, category="cars")
    home.cars(home.top, "fiat", 2, price=11)
    assert {plan.zone for plan in home.plan()} == {"side", "top"}
    assert home.plays(*RIVALS) == {"side:ford": 3, "top:ford": 1, "top:kia": 1}
    assert home.top.losers()["fiat"].endswith('The rival "ford" airs in "side".')
    assert [zone.in_force()[0].value for zone in (home.side, home.top)] == [30, 15]
    assert home.side.plan() == []

    home.top.clock.set("2027-03-02 00:00:20")
    assert [plan.origin for plan in home.plan()] == ["reused", "reused"]
    assert home.plays(*RIVALS) == {"side:ford": 3, "top:ford": 1, "top:kia": 1}


@pytest.mark.slow
def test_a_new_guarantee_displaces_its_rival_in_another_zone_but_no_older_guarantee(home):
    home.cars(home.side, "ford", 3, price=30)
    home.side.bid("bakery", 10, 1, price=1)
    home.plan()
    home.cars(home.top, "kia", 2, **GUARANTEED)
    home.plan()
    assert home.plays(*RIVALS) == {"top:kia": 2, "side:bakery": 1}
    home.sql("UPDATE bids SET kind = 'guaranteed' WHERE name = 'ford'")
    home.plan()
    assert home.plays(*RIVALS) == {"top:kia": 2, "side:bakery": 1}
    [trouble] = home.status("side").troubles
    assert "The page is oversold" in trouble
    assert 'The rival "kia" airs in "top".' in trouble
    home.top.edit(page=None)
    home.side.plan()
    assert home.plays() == {"side:ford": 3, "top:kia": 2, "side:bakery": 1}


@pytest.mark.parametrize(
    ("before", "edit"),
    [
        ("UPDATE zones SET page = NULL WHERE name = 'top'", "UPDATE zones SET page = 'home '"),
        ("UPDATE bids SET category = NULL WHERE name = 'kia'", "UPDATE bids SET category = 'cars'"),
        ("UPDATE bids SET advertiser = 'One'", "UPDATE bids SET advertiser = 'Two' WHERE name = 'kia'"),
    ],
    ids=["a zone joins", "a new category", "a new sponsor"],
)
@pytest.mark.slow
def test_an_edit_that_makes_rivals_parts_them_even_before_the_next_plan(home, before, edit):
    home.cars(home.side, "ford", 2, **GUARANTEED)
    home.cars(home.top, "kia", 4, **GUARANTEED)
    home.top.bid("morning", 10, 1, hours="07:00-10:00")
    home.sql(before)
    home.top.clock.set("2027-03-01 08:00:00")
    home.side.plan(), home.top.plan()
    home.top.clock.set("2027-03-01 12:00:00")
    assert home.plays() == {"side:ford": 2, "top:kia": 4}
    home.sql(edit)
    assert home.plays(*RIVALS) == {"side:ford": 2}
    home.sql("UPDATE bids SET frequency = 2 WHERE name = 'kia'")
    home.plan()
    assert home.plays(*RIVALS) == {"side:ford": 2, "top:kia": 2}
    assert home.status().troubles == []


@pytest.mark.slow
def test_a_roadblock_airs_together_also_when_it_becomes_one_or_a_line_is_resumed(home):
    def is_together():
        cycle = home.cycle()
        return ["side:sale" in shown for shown in cycle].count(True) == 2 and all(
            ("side:sale" in shown) == ("top:sale" in shown) for shown in cycle
        )

    home.cars(home.side, "ford", 2, **GUARANTEED)
    home.cars(home.top, "kia", 2, **GUARANTEED)
    home.deal("sale", 2, home.side, home.top, flag="together", height=10)
    home.sql("UPDATE deals SET together = false")
    home.plan()
    assert not is_together()
    home.sql("UPDATE bids SET kind = 'standard', price = 1 + id WHERE deal IS NULL")
    home.sql("UPDATE deals SET together = true")
    home.plan()
    assert is_together()
    assert home.plays(*RIVALS) == {"side:sale": 2, "top:sale": 2, "top:kia": 2}

    home.sql("UPDATE bids SET paused = true WHERE deal = 'sale' AND zone = 'top'")
    home.top.edit(replan=True)
    home.plan()
    home.sql("UPDATE bids SET paused = false")
    home.plan()
    assert is_together()


@pytest.mark.slow
def test_a_takeover_has_its_zone_to_itself_and_others_come_back_when_it_is_paused(home):
    home.top.bid("gym", 5, 2, price=40, price_per="day", **GUARANTEED)
    home.top.bid("own", 5, kind="house")
    home.cars(home.side, "ford", 2, **GUARANTEED)
    home.side.bid("bakery", 10, 2, price=1)
    home.plan()
    usual = home.plays()
    home.deal("launch", 4, home.top, flag="takeover", category="cars", hours="12:00-18:00")
    home.plan()
    assert home.plays() == {"top:launch": 4, "side:bakery": 2}
    assert home.side.losers() == {
        "ford": 'It gives way to the takeover "launch" of its rival, in the zone "top".'
    }
    assert home.status().troubles == []
    assert any(
        '"gym" is off the air' in warning and "credited" in warning for warning in home.status().warnings
    )
    assert "gym" in home.top.winners(home.top.in_force()[1])

    for paused, shown in (True, usual), (False, {"top:launch": 4, "side:bakery": 2}):
        home.sql("UPDATE bids SET paused = :paused WHERE name = 'launch'", paused=paused)
        home.plan()
        assert home.plays() == shown


def test_of_two_takeovers_the_one_that_was_booked_first_airs_also_on_no_page(home):
    home.sql("UPDATE zones SET page = NULL")
    home.deal("drafted first", 4, home.top, flag="takeover", state="draft")
    home.deal("booked first", 4, home.top, flag="takeover")
    home.sql("UPDATE deals SET state = 'booked'")
    home.plan()
    assert home.plays() == {"top:booked first": 4}
    [trouble] = home.status().troubles
    assert 'The takeovers "drafted first" and "booked first" cannot run at once' in trouble


@pytest.mark.parametrize(
    ("mistake", "trouble", "mend"),
    [
        (
            "UPDATE bids SET frequency = 1 WHERE zone = 'top' AND deal = 'sale'",
            "different shares",
            "together",
        ),
        ("UPDATE bids SET hours = 'Mon' WHERE zone = 'top' AND deal = 'sale'", "different hours", "together"),
        ("UPDATE deals SET takeover = true", "has a share of 50%", "takeover"),
    ],
)
@pytest.mark.slow
def test_a_deal_that_cannot_air_as_typed_is_a_trouble_and_the_rest_goes_on(home, mistake, trouble, mend):
    home.deal("sale", 2, home.side, home.top, flag="together")
    home.top.bid("gym", 5, 2, **GUARANTEED)
    home.plan()
    home.sql(mistake)
    home.plan()
    assert home.plays() == {"top:gym": 2}
    [text] = home.status().troubles
    assert trouble in text
    assert '"sale" in "side"' in text
    home.sql(f"UPDATE deals SET {mend} = false")
    home.plan()
    assert home.plays().keys() == {"top:gym", "top:sale", "side:sale"}


@pytest.mark.slow
def test_zones_with_different_clocks_are_a_trouble_and_a_broken_one_leaves_rivals_apart(home):
    home.cars(home.side, "ford", 2, **GUARANTEED)
    home.cars(home.top, "kia", 2, **GUARANTEED)
    home.top.edit(timezone="Europe/Berlin")
    assert [len(zone.plan()) for zone in (home.side, home.top)] == [1, 1]
    assert home.plays() == {"side:ford": 2, "top:kia": 2}
    assert '"side" has "UTC" and "top" has "Europe/Berlin"' in home.status().troubles[0]
    home.top.edit(timezone="UTC")
    home.plan()
    home.side.edit(hours="whenever")
    home.top.bid("gym", 10, 1, **GUARANTEED)
    home.plan()
    assert home.plays(*RIVALS) == {"top:kia": 2, "top:gym": 1}
    home.side.edit(hours=None)
    home.plan()
    assert home.plays(*RIVALS) == {"side:ford": 2, "top:kia": 2, "top:gym": 1}


def test_a_page_waits_once_in_the_queue_and_has_one_planner(home, database, clock):
    queue = Queue(database, clock)

    def waiting():
        queue.poll()
        list(queue.review([]))
        return [ticket.zone for ticket in queue.waiting([])]

    assert waiting() == ["side"]
    with Lease(database, "top"), pytest.raises(Busy), Lease(database, "side"):
        pass
    home.plan()
    assert waiting() == []
    home.top.bid("gym", 5, 2)
    assert waiting() == ["side"]
    home.sql("DELETE FROM zones WHERE name = 'side'")
    assert waiting() == ["top"]


class FailingSearch(InProcess):
    def call(self, function, task, timeout):
        if task.algorithm == "auto":
            raise SolverFailed("The solver crashed.")
        return function(task)


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["solved", "fallback"])
def test_a_page_is_solved_in_the_child_and_has_a_fallback(home, database, clock, origin):
    home.cars(home.side, "ford", 2, price=1)
    home.cars(home.top, "kia", 2, price=1)
    with closing(SolverChild()) as child:
        Work(database, "top", child if origin == "solved" else FailingSearch(), clock).do()
    assert home.top.in_force()[0].origin == origin
    assert home.plays(*RIVALS) == {"side:ford": 2, "top:kia": 2}


def test_guarantees_that_come_from_a_packing_are_spread_over_the_cycle():
    bids = [PageBid(name=name, height=1, frequency=6, category="cars", kind="guaranteed") for name in "ab"]
    page = Page(slots=12, zones=[PageZone(name=bid.name, height=1, bids=[bid]) for bid in bids])
    solution = solve_task(Task(page, "auto", 1, fixed={"a": range(6), "b": range(6, 12)}))
    assert {(slot < 6) == (turn % 2 == 0) for turn, slot in enumerate(solution.rotation)} in ({True}, {False})
