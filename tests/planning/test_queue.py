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


def test_an_unedited_zone_gets_its_ticket_for_the_next_day_and_an_edited_one_goes_first(
    new_zone, database, clock
):
    quiet, edited = new_zone("a-quiet"), new_zone("b-edited")
    quiet.plan()
    edited.plan()
    watching = Queue(database, clock)

    def tickets(queue):
        queue.poll()
        list(queue.review(at_work=()))
        return queue.waiting(at_work=())

    assert tickets(watching) == []
    clock.set(f"{clock():%F} 23:00:00")
    edited.bid("new", 5, 2)
    assert tickets(watching) == tickets(Queue(database, clock))
    assert [ticket.zone for ticket in tickets(watching)] == ["b-edited", "a-quiet"]
    clock.advance(3600)
    assert tickets(watching) == tickets(Queue(database, clock))
