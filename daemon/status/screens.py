"""The troubles of a zone's screens."""

from datetime import datetime
from itertools import groupby

from bannerd.daemon.book import Zone, is_silent
from bannerd.daemon.errors import quoted
from bannerd.daemon.status.english import count, local
from bannerd.db import Connection
from bannerd.db.counting.screens import Screen, read_failures, read_screens


def silent_screens(connection: Connection, zone: Zone, now: datetime) -> list[tuple[str, str]]:
    """Returns a trouble's key and its sentence for each silent screen."""
    troubles = []
    for screen in read_screens(connection, zone.name):
        if screen.last_seen_at and is_silent(zone, screen.last_seen_at, now):
            silence = f"has been silent since {local(screen.last_seen_at, zone.timezone)}"
            text = f"Screen {quoted(screen.name)} {silence}. Check its power and its network."
            troubles.append((silence_key(screen), text))
    return troubles


def unshown_ads(connection: Connection, zone: Zone, now: datetime) -> list[tuple[str, str]]:
    """Returns a trouble's key and its sentence for each design that some screens could not show."""
    troubles, failures = [], read_failures(connection, zone.name, now)
    for (bid_id, design_id), group in groupby(failures, lambda one: (one.bid_id, one.creative_id)):
        first, *others = group
        design = f", design {quoted(first.design or design_id)}," if design_id else ""
        where = f"screen {quoted(first.screen)}" + (f" and {count(len(others), 'other')}" if others else "")
        text = (
            f"Bid {quoted(first.bid)}{design} could not be shown on {where}, so it gets no plays there. "
            "Check its files, use H.264 for a video, or add an image to stand in."
        )
        troubles.append((f"unshown:{bid_id}:{design_id}", text))
    return troubles


def silence_key(screen: Screen) -> str:
    """Returns a key that survives a new name for the screen or its zone."""
    return f"screen:{screen.id}"
