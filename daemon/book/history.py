"""A zone's rows as they stood at an earlier instant. Whatever needs the past reads it here.

The edit log is read back only as far as that instant, so an old database is as fast as a new one.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from bannerd.daemon.book.bid import Deal, StoredBid, as_sold
from bannerd.daemon.book.rows import lenient_deal, lenient_zone, typed_bid
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import DAY, END_OF_TIME, Range, union
from bannerd.db import Connection
from bannerd.db.counting.screens import read_screens
from bannerd.db.history import edits
from bannerd.db.history.edits import Edit
from bannerd.db.history.identities import ZoneIdentity
from bannerd.db.rows import Row
from bannerd.db.sales.bids import read_bids
from bannerd.db.sales.deals import read_named_deals
from bannerd.db.sales.zones import read_zone


class Step(NamedTuple):
    """A row from the Unix second `at` on, or None while it did not exist in this zone.

    A row's first step shows it before any of the edits that were read, and has the `edit_id` 0.
    """

    at: int
    edit_id: int
    row: Row | None
    came_from: int | None = None
    """The id of the zone out of which this edit moved the row."""


@dataclass(frozen=True)
class Version:
    """A bid and its zone from one edit to the next, in Unix seconds. `bid` is None while it is not sold."""

    start: int
    end: int
    edit_id: int
    zone: Zone
    bid: StoredBid | None
    came_from: int | None = None


@dataclass(frozen=True)
class History:
    """A zone's rows at the Unix second `since`, and after each later edit."""

    connection: Connection
    identity: ZoneIdentity
    since: int
    zone_steps: list[Step]
    bid_steps: dict[int, list[Step]]
    deal_steps: dict[str, list[Step]]
    screen_steps: dict[int, list[Step]]

    @cached_property
    def zones(self) -> list[Zone]:
        """The zone at each of `zone_steps`. The nearest good values stand in for bad or missing values."""
        first = next((step.row for step in self.zone_steps if step.row), {"name": self.identity.name})
        zone, found = readable_zone(self.connection, first, self.identity.id, self.since), []
        for step in self.zone_steps:
            zone = lenient_zone(step.row, zone)[0] if step.row and step.row is not first else zone
            found.append(zone)
        return found

    def times_with_screens(self) -> list[Range]:
        """Returns when the zone had a screen, whether or not that had made contact."""
        return union(
            time for steps in self.screen_steps.values() for step, time in lifetimes(steps) if step.row
        )

    def versions(self, bid_id: int) -> list[Version]:
        """Returns the bid after each edit of itself, its zone or its deal.

        Where several edits were made in one second, all versions but the last end when they start.
        """
        steps = self.bid_steps[bid_id]
        events: list[tuple[Step, object, Any]] = [
            *((step, "zone", zone) for step, zone in zip(self.zone_steps, self.zones, strict=True)),
            *((step, "bid", bid) for step, bid in zip(steps, self._readable_bids(bid_id), strict=True)),
            *(
                (step, ("deal", name), step.row and lenient_deal(step.row))
                for name in {step.row["deal"] for step in steps if step.row}
                for step in self.deal_steps.get(name, ())
            ),
        ]
        state = {key: value for step, key, value in events if not step.edit_id}
        found = [Version(self.since, END_OF_TIME, 0, state["zone"], _sold(state))]
        for step, key, value in sorted((one for one in events if one[0].edit_id), key=lambda one: one[0][:2]):
            state[key] = value
            found[-1] = replace(found[-1], end=step.at)
            found.append(
                Version(step.at, END_OF_TIME, step.edit_id, state["zone"], _sold(state), step.came_from)
            )
        return found

    def _readable_bids(self, bid_id: int) -> Iterator[StoredBid | None]:
        """Yields the bid at each of its steps, or None while it was not in the zone.

        A typing error cancels no sale. So a row that cannot be read gives the last good bid, paused.
        """
        good: StoredBid | None = None
        for step in self.bid_steps[bid_id]:
            bid = typed_bid(step.row) if step.row else None
            if step.row is None or isinstance(bid, StoredBid):
                good = bid if isinstance(bid, StoredBid) else None
                yield good
                continue
            if not step.edit_id:
                log = edits.edits_of_row(self.connection, "bids", bid_id)
                earlier = map(typed_bid, _rows_before(log, self.since))
                good = next((one for one in earlier if isinstance(one, StoredBid)), None)
            yield good and good.model_copy(update={"paused": True, "deal": step.row["deal"]})


def read_history(
    connection: Connection, identity: ZoneIdentity, since: datetime, bids: Collection[Row] | None = None
) -> History:
    """Returns a zone's rows from this instant on. An edit made at that very second comes after it.

    Given `bids`, which are present rows, the history holds only those bids. Otherwise it holds every bid that
    was edited since the instant, or that had not ended before the instant's month.
    """
    second = int(since.timestamp())
    log: defaultdict[str, defaultdict[str, list[Edit]]] = defaultdict(lambda: defaultdict(list))
    for edit in edits.edits_since(connection, identity.id, since):
        log[edit.table_name]["zone" if edit.table_name == "zones" else edit.row_key].append(edit)

    def steps_by_id(table: str, present: Iterable[Row], only_present: bool = False) -> dict[int, list[Step]]:
        rows = {row["id"]: row for row in present}
        ids = rows.keys() if only_present else rows.keys() | map(int, log[table])
        return {one: _steps(second, identity.id, rows.get(one), log[table][f"{one}"]) for one in sorted(ids)}

    name = "" if identity.deleted else identity.name  # Another zone may have taken a deleted one's name.
    month = (since.date() - DAY).replace(day=1) - 2 * DAY
    bid_steps = steps_by_id(
        "bids", read_bids(connection, name, month) if bids is None else bids, bids is not None
    )
    deals = {step.row["deal"] for steps in bid_steps.values() for step in steps if step.row} - {None}
    screens = read_screens(connection, name) if bids is None else []
    return History(
        connection,
        identity,
        second,
        _steps(second, identity.id, read_zone(connection, name), log["zones"]["zone"]),
        bid_steps,
        _deal_steps(connection, deals, since) if deals else {},
        steps_by_id("screens", map(vars, screens)),
    )


def lifetimes(steps: Sequence[Step]) -> Iterator[tuple[Step, Range]]:
    """Yields each step with the time from it until the next step."""
    return zip(steps, pairwise([*(step.at for step in steps), END_OF_TIME]), strict=True)


def readable_zone(connection: Connection, row: Row, zone_id: int, before: int = END_OF_TIME) -> Zone:
    """Returns a zone's row with its last good values in place of bad ones, so that a typo moves no ad."""
    zone, fault = lenient_zone(row)
    if not fault:
        return zone
    log = edits.edits_of_zone(connection, zone_id, "zones")
    earlier = map(lenient_zone, _rows_before(reversed(log), before))
    return lenient_zone(row, next((zone for zone, fault in earlier if not fault), None))[0]


def zone_that_counted(connection: Connection, bid_id: int, name: str, day: date) -> int | None:
    """Returns the id of the zone in which a bid was counted, if several zones have had the count's name."""
    named = [edit for edit in edits.edits_of_row(connection, "bids", bid_id) if edit.zone == name]
    earlier = [edit for edit in named if edit.made_at.date() <= day]
    return next((edit.zone_id for edit in earlier or reversed(named)), None)


def _steps(since: int, zone_id: int, present: Row | None, log: Sequence[Edit]) -> list[Step]:
    """Returns a row's steps in one zone, from its edits, or from its `present` values if it has none."""
    if not log:
        return [Step(since, 0, present)]
    was_here = (log[0].old_zone_id or log[0].zone_id) == zone_id
    steps = [Step(since, 0, log[0].old if was_here else None)]
    for edit in log:
        is_here = edit.zone_id == zone_id
        _add_step(steps, edit, edit.new if is_here else None, edit.old_zone_id if is_here else None)
    return steps


def _deal_steps(connection: Connection, names: set[str], since: datetime) -> dict[str, list[Step]]:
    """Returns the deals' steps by name. A renamed deal ends under one name and begins under another."""
    second, steps = int(since.timestamp()), dict[str, list[Step]]()
    for edit in edits.edits_since(connection, None, since):
        old, new = ({row["name"]: row} if row else {} for row in (edit.old, edit.new))
        for name in names & {*old, *new}:
            _add_step(steps.setdefault(name, [Step(second, 0, old.get(name))]), edit, new.get(name))
    unedited = read_named_deals(connection, names - steps.keys())
    return steps | {row["name"]: [Step(second, 0, row)] for row in unedited}


def _add_step(steps: list[Step], edit: Edit, row: Row | None, came_from: int | None = None) -> None:
    """Appends the edit's step. It is never dated before the last, even if the clock was set back."""
    steps.append(Step(max(steps[-1].at, int(edit.made_at.timestamp())), edit.id, row, came_from))


def _rows_before(newest_first: Iterable[Edit], second: int) -> Iterator[Row]:
    return (edit.old for edit in newest_first if edit.old and edit.made_at.timestamp() < second)


def _sold(state: dict[object, Any]) -> StoredBid | None:
    """Returns the bid as it is sold, or None if it is deleted or its deal is not booked."""
    bid: StoredBid | None = state["bid"]
    if bid is None or bid.deal is None:
        return bid
    deal: Deal | None = state.get(("deal", bid.deal))
    return as_sold(bid, deal) if deal and deal.state == "booked" else None
