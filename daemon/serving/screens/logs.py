"""Adding a screen's log to the plays. An interval counts once, however often it is sent."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Annotated, NamedTuple
from zoneinfo import ZoneInfo

from pydantic import BaseModel, Field

from bannerd.daemon.book import History, read_history
from bannerd.daemon.calendar import Span, difference, moment_of, union
from bannerd.db import Connection
from bannerd.db.counting import plays, screens
from bannerd.db.counting.plays import Plays
from bannerd.db.counting.screens import ScreenInService
from bannerd.db.history.edits import edits_of_row
from bannerd.db.history.identities import read_identity

_CLOCK_SKEW_SECONDS = 60

Seconds = Annotated[int, Field(ge=0, le=2**37)]
RowId = Annotated[int, Field(ge=0, le=2**63 - 1)]


class PlayedInterval(BaseModel):
    """The `ads` that a screen showed in one interval, and those that `failed`.

    Each is a pair of a bid's id and a design's id. A player of release 1.1 sends no `failed`.
    """

    starts_at: Seconds
    ends_at: Seconds
    ads: list[tuple[RowId, RowId]]
    failed: list[tuple[RowId, RowId]] = []


class Log(BaseModel):
    plays: list[PlayedInterval] = Field(max_length=1000)


class _Bid(NamedTuple):
    name: str
    advertiser: str | None
    zone: str


def enter_log(connection: Connection, secret: str, log: Log, now: datetime) -> bool:
    """Stores a log, or returns False if no screen has this secret. An empty log counts as a contact."""
    screen = screens.find_screen(connection, secret, lock=True)
    if screen is None:
        return False
    history = screens.note_contact(connection, screen, now)
    # A play from the future was dated by a wrong clock, and would stand in the way of the real one.
    past = [one for one in log.plays if one.starts_at <= now.timestamp() + _CLOCK_SKEW_SECONDS]
    new = _uncounted(connection, screen.id, past)
    plays.add_plays(connection, _totals(connection, history, new))
    screens.note_last_turns(connection, screen.id, _last_turns(new))
    return True


def _last_turns(intervals: Iterable[PlayedInterval]) -> dict[tuple[int, int], datetime | None]:
    """Returns when each design failed, or None if it was shown in its last turn."""
    turns: dict[tuple[int, int], datetime | None] = {}
    for interval in sorted(intervals, key=lambda interval: interval.starts_at):
        turns |= dict.fromkeys(interval.failed, datetime.fromtimestamp(interval.starts_at, UTC))
        turns |= dict.fromkeys(interval.ads)
    return turns


def _uncounted(
    connection: Connection, screen_id: int, intervals: Sequence[PlayedInterval]
) -> list[PlayedInterval]:
    """Returns the intervals that no earlier log has covered, and records them as covered.

    Going by time and not by serial number makes a repeat harmless, whatever the player has forgotten.
    """
    if not intervals:
        return []
    whole = Span.of_unix(min(one.starts_at for one in intervals), max(one.ends_at for one in intervals))
    stored = plays.read_screen_uptimes(connection, screen_id, (whole.starts_at, whole.ends_at))
    covered = union(Span(*uptime).unix for uptime in stored)
    new = []
    for interval in intervals:
        if missing := difference(union([(interval.starts_at, interval.ends_at)]), covered):
            covered = union(covered + missing)
            new.append(interval)
    spans = [Span.of_unix(*one) for one in covered]
    plays.replace_screen_uptimes(
        connection, screen_id, stored, {(one.starts_at, one.ends_at) for one in spans}
    )
    return new


def _totals(
    connection: Connection, history: list[ScreenInService], intervals: list[PlayedInterval]
) -> list[Plays]:
    """Returns the plays by hour, bid and design. It also prolongs a screen's time in a zone that it left."""
    if not intervals:
        return []
    since = max(history[0].starts_at, moment_of(min(interval.starts_at for interval in intervals)))
    zones = {
        zone_id: read_history(connection, read_identity(connection, zone_id), since, bids=[])
        for zone_id in {service.zone_id for service in history}
    }
    bids = _last_known(connection, {bid_id for interval in intervals for bid_id, _design in interval.ads})
    overstayed: dict[int, datetime] = {}
    counts: Counter[tuple[ScreenInService, datetime, int, int]] = Counter()
    for interval in intervals:
        starts_at = datetime.fromtimestamp(interval.starts_at, UTC)
        ads = {bid_id: design for bid_id, design in interval.ads if bid_id in bids}
        service = _service_at(history, starts_at, {bids[bid_id].zone for bid_id in ads})
        if service.ends_at and service.ends_at <= starts_at:
            ends_at = datetime.fromtimestamp(interval.ends_at, UTC)
            overstayed[service.id] = max(ends_at, overstayed.get(service.id, ends_at))
        timezone = _timezone_at(zones[service.zone_id], interval.starts_at)
        hour = starts_at.astimezone(timezone).replace(minute=0, second=0, tzinfo=None)
        counts.update((service, hour, bid_id, design) for bid_id, design in ads.items())
    for history_id, ends_at in overstayed.items():
        plays.prolong_service(connection, history_id, ends_at)
    return [
        Plays(
            service.id, service.screen, service.zone, at.date(), bid, design, *bids[bid][:2], count, at.hour
        )
        for (service, at, bid, design), count in counts.items()
    ]


def _service_at(history: list[ScreenInService], instant: datetime, zones: set[str]) -> ScreenInService:
    """Returns the screen's time in a zone to which a play belongs. `zones` are those of the ads played.

    A screen that was moved goes on playing its old zone's ads until it hears of the move, maybe for days.
    Those plays belong to the old zone.
    """
    index = next(index for index, one in enumerate(history) if one.ends_at is None or instant < one.ends_at)
    service = history[index]
    if index > 0 and zones == {history[index - 1].zone} and zones != {service.zone}:
        return history[index - 1]
    return service


def _timezone_at(zone: History, second: int) -> ZoneInfo:
    """Returns the time zone in which a play was made. The zone may have another by now."""
    return zone.zones[sum(step.at <= second for step in zone.zone_steps[1:])].tzinfo


def _last_known(connection: Connection, bid_ids: Iterable[int]) -> dict[int, _Bid]:
    """Returns each bid from its last edit, which outlives a bid that was deleted."""
    bids = {}
    for bid_id in bid_ids:
        for edit in edits_of_row(connection, "bids", bid_id, limit=1):
            row = edit.new or edit.old or {}
            advertiser = row["advertiser"] or _deals_advertiser(connection, row["deal"])
            bids[bid_id] = _Bid(row["name"], advertiser, row["zone"])
    return bids


def _deals_advertiser(connection: Connection, deal: str | None) -> str | None:
    edits = [] if deal is None else edits_of_row(connection, "deals", deal, limit=1)
    return next(((edit.new or edit.old or {})["advertiser"] for edit in edits), None)
