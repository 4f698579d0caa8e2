"""The order in which zones get a solver."""

from bannerd.daemon.planning.queue import Queue


def test_a_zone_without_a_plan_goes_before_an_edit_to_a_horizon_that_began_earlier(new_zone, database, clock):
    daily, hourly = new_zone("daily"), new_zone("hourly", horizon_cron="0 * * * *", lead_seconds=60)
    daily.plan()
    hourly.plan()
    clock.advance(3605)
    daily.bid("new", 5, 2)
    queue = Queue(database, clock)
    queue.poll()
    list(queue.review(at_work=()))
    assert [ticket.zone for ticket in queue.waiting(at_work=())] == ["hourly", "daily"]
