"""Adding, listing, moving and deleting screens."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import count, islice
from typing import Literal
from urllib.parse import urlsplit

from pydantic import BaseModel, Field

from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import UnknownZone, is_overdue, is_silent, lenient_zone
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.db import Connection
from bannerd.db.counting import screens
from bannerd.db.counting.screens import Screen
from bannerd.db.sales import zones

MOST_AT_ONCE = 500

_LONGEST_NAME = 200

State = Literal["new", "online", "closed", "silent"]


class ScreenRow(BaseModel):
    name: str
    zone: str
    url: str | None = Field(
        description="The player's secret address, or null for a viewer. Relative without `public_url`."
    )
    last_seen_at: datetime | None
    first_seen_at: datetime | None
    state: State = Field(
        description="`new` before its first contact; `closed` if away outside opening hours."
    )
    timezone: str
    cannot_show: list[str] = Field(description="The bids that failed in their last turn on this screen.")


def list_screens(context: Context, zone: str | None = None) -> list[ScreenRow]:
    with context.database.read() as connection:
        if zone is not None:
            _require_zone(connection, zone)
        return _rows(context, connection, screens.read_screens(connection, zone))


def add_screens(
    context: Context, zone: str, names: Sequence[str], how_many: int | None = None
) -> list[ScreenRow]:
    """Adds all the screens or none.

    With `how_many`, it adds that many under one name with the lowest free numbers: "Lobby 1", "Lobby 2".
    """
    names = [name.strip() for name in names if name.strip()]
    _check_amount(names, how_many)
    with context.database.write() as connection:
        _require_zone(connection, zone)
        taken = {screen.name for screen in screens.read_screens(connection)}
        if how_many is not None:
            numbered = (f"{names[0]} {number}" for number in count(1))
            names = list(islice((name for name in numbered if name not in taken), how_many))
        _check_names(names, taken)
        for name in names:
            screens.insert_screen(connection, name, zone)
        added = [screen for screen in screens.read_screens(connection, zone) if screen.name in names]
        return _rows(context, connection, added)


def move_screens(context: Context, names: Sequence[str], zone: str) -> list[ScreenRow]:
    """Moves all the screens or none. They keep their addresses, so nobody has to visit them."""
    with context.database.write() as connection:
        _require_zone(connection, zone)
        moving = _named(connection, names)
        for screen in moving:
            if screen.zone != zone:
                screens.move_screen(connection, screen.id, zone, context.clock())
        return _rows(context, connection, [replace(screen, zone=zone) for screen in moving])


def delete_screens(context: Context, names: Sequence[str]) -> list[ScreenRow]:
    """Deletes all or none, and returns them as they were. What they played stays in the reports."""
    with context.database.write() as connection:
        going = _named(connection, names)
        for screen in going:
            screens.delete_screen(connection, screen.id, context.clock())
        return _rows(context, connection, going)


def address_warnings(base_url: str) -> list[str]:
    """Returns what a seller should know before giving screens addresses that begin with `base_url`."""
    address = urlsplit(base_url)
    if address.hostname in ("localhost", "127.0.0.1", "::1"):
        return [
            "These addresses work only on bannerd's own machine. For other screens, set public_url to an "
            "address that they can reach, and host to 0.0.0.0 unless a proxy stands in front."
        ]
    if address.scheme != "https":
        return ["Without HTTPS, a screen cannot start while bannerd is away. Set an https public_url."]
    return []


def _named(connection: Connection, names: Sequence[str]) -> list[Screen]:
    if not names:
        raise Refusal(422, "No screen is chosen. Choose at least one.")
    known = {screen.name: screen for screen in screens.read_screens(connection)}
    if unknown := [name for name in names if name not in known]:
        raise Refusal(404, f"There is no screen {quoted(unknown[0])}. See `bannerd screen list`.")
    return [known[name] for name in dict.fromkeys(names)]


def _require_zone(connection: Connection, name: str) -> None:
    if name not in zones.zone_names(connection):
        raise UnknownZone(name)


def _check_amount(names: Sequence[str], how_many: int | None) -> None:
    if not names:
        raise bad_fields({"name": "name is missing. Give one such as Lobby."})
    if len(names) > MOST_AT_ONCE:
        raise bad_fields({"name": f"name is given {len(names):,} times. Add {MOST_AT_ONCE} at most at once."})
    if how_many is not None and not 1 <= how_many <= MOST_AT_ONCE:
        raise bad_fields({"count": f"count is {quoted(how_many)}, but should be 1 to {MOST_AT_ONCE}."})
    if how_many is not None and len(names) > 1:
        raise bad_fields({"count": "count numbers one name, but several are given. Keep one, or drop count."})


def _check_names(names: Sequence[str], taken: Collection[str]) -> None:
    for name, times in Counter(names).items():
        named = f"name is {quoted(name)},"
        if len(name) > _LONGEST_NAME or any(unicodedata.category(char) in ("Cc", "Cs") for char in name):
            raise bad_fields(
                {"name": f"{named} but should be one line of {_LONGEST_NAME} characters at most."}
            )
        if times > 1:
            raise bad_fields({"name": f"{named} which is given {times} times. Give each screen its own."})
        if name in taken:
            raise bad_fields({"name": f"{named} which another screen has. Choose another."}, 409)


def _rows(context: Context, connection: Connection, found: Sequence[Screen]) -> list[ScreenRow]:
    now, rows = context.clock(), []
    zone_rows = {name: zones.read_zone(connection, name) for name in {screen.zone for screen in found}}
    settings = {name: lenient_zone(row)[0] for name, row in zone_rows.items() if row}
    unshown = defaultdict[str, set[str]](set)
    for failure in (one for name in settings for one in screens.read_failures(connection, name, now)):
        unshown[failure.screen].add(failure.bid)
    for screen in found:
        zone, seen = settings[screen.zone], screen.last_seen_at
        away: State = "silent" if is_silent(zone, seen, now) else "closed"
        row = ScreenRow(
            **vars(screen),
            url=f"{context.public_url or ''}/v1/screens/{screen.secret}" if context.shows_secrets else None,
            state="new" if seen is None else away if is_overdue(seen, now) else "online",
            timezone=zone.timezone,
            cannot_show=sorted(unshown[screen.name]),
        )
        rows.append(row)
    return rows
