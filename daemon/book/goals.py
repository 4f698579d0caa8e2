"""Which views count towards a goal. Planning, billing and the pages all ask here."""

from datetime import date

from bannerd.daemon.book.bid import StoredBid
from bannerd.daemon.book.rows import typed_bid
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import DAY, END_OF_TIME
from bannerd.db import Connection
from bannerd.db.counting.goals import counts_of_bid
from bannerd.db.history.edits import edits_of_row


def counted_from(connection: Connection, bid: StoredBid, zone: Zone, before: int = END_OF_TIME) -> date:
    """Returns the first day whose views count towards the goal, by the edits before this Unix second.

    A flight that is moved keeps its views. A flight that was over, and is then given days after its old last
    day, is a new sale and starts without views.
    """
    assert bid.first_day
    first_days, earliest = list[date](), date.min
    ended: date | None = None
    for edit in reversed(edits_of_row(connection, "bids", bid.id)):
        old, new = (row and typed_bid(row) for row in (edit.old, edit.new))
        if edit.made_at.timestamp() >= before:
            break
        if isinstance(old, StoredBid) and old.last_day and old.last_day < zone.day_of(edit.made_at):
            ended = old.last_day
        if isinstance(new, StoredBid) and new.first_day:
            if ended and ended < new.first_day:
                first_days, earliest = [], ended + DAY
                ended = None
            first_days += [new.first_day] if new.views_goal else []
    return max(earliest, min([bid.first_day, *first_days]))


def views_so_far(connection: Connection, bid: StoredBid, zone: Zone) -> int:
    return sum(one.views for one in counts_of_bid(connection, bid.id, counted_from(connection, bid, zone)))
