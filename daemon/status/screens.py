"""The troubles of a zone's screens."""

from datetime import datetime

from bannerd.daemon.book import Zone
from bannerd.daemon.book.screens import is_silent
from bannerd.daemon.errors import quoted
from bannerd.daemon.status.english import local
from bannerd.db import Connection
from bannerd.db.counting.screens import Screen, read_screens


def silent_screens(connection: Connection, zone: Zone, now: datetime) -> list[tuple[str, str]]:
    """Returns a trouble's key and its sentence for each silent screen."""
    troubles = []
    for screen in read_screens(connection, zone.name):
        if screen.last_seen_at and is_silent(zone, screen.last_seen_at, now):
            silence = f"has been silent since {local(screen.last_seen_at, zone.timezone)}"
            text = f"Screen {quoted(screen.name)} {silence}. Check its power and its network."
            troubles.append((silence_key(screen), text))
    return troubles


def silence_key(screen: Screen) -> str:
    """Returns a key that survives a new name for the screen or its zone."""
    return f"screen:{screen.id}"
