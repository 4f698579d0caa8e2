"""Which zones have changed. Triggers log every edit of a zone, its bids or its plans in `changes`."""

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from bannerd.db.sales.zones import PAGE
from bannerd.db.tables import changes, edits, zones

Stamp = tuple[int, int]
"""The number of a zone's entries in `changes`, and the sum of their ids. The zones of a page share one."""

_LONG_LOG = 10
_PAGES = sa.select(zones.c.name, PAGE)
_LOG = sa.select(changes.c.zone, sa.func.count(), sa.func.sum(changes.c.id)).group_by(changes.c.zone)
_TOTALS = sa.select(
    sa.func.count(),
    sa.func.sum(changes.c.id),
    sa.select(sa.func.max(changes.c.id)).correlate(None).scalar_subquery(),
    sa.select(sa.func.count()).select_from(zones).scalar_subquery(),
)
_NEW_ENTRIES = (
    sa.select(changes.c.id, zones.c.name, PAGE)
    .outerjoin(zones, zones.c.name == changes.c.zone)
    .where(changes.c.id > sa.bindparam("after"))
)


class _Totals(NamedTuple):
    entries: int
    sum_of_ids: int
    newest_id: int
    zones: int


class StampWatch:
    """Keeps `stamps` equal to `read_stamps` cheaply. While nothing changes, a poll reads only one row."""

    def __init__(self) -> None:
        self.stamps: dict[str, Stamp] = {}
        self._pages: dict[str, str | None] = {}
        self._totals: _Totals | None = None

    def poll(self, connection: sa.Connection) -> set[str]:
        """Returns the zones that were added, changed or deleted since the last poll."""
        totals = _Totals(*(int(total or 0) for total in connection.execute(_TOTALS).one()))
        if totals == self._totals:
            return set()
        if (changed := self._follow_new_entries(connection, totals)) is None:
            pages = dict(connection.execute(_PAGES).all())
            stamps = _stamps(connection, pages)
            changed = {name for name, _stamp in stamps.items() ^ self.stamps.items()}
            self.stamps, self._pages = stamps, pages
        self._totals = totals
        return changed

    def _follow_new_entries(self, connection: sa.Connection, totals: _Totals) -> set[str] | None:
        """Updates the stamps from the log's new entries, and returns the zones that changed.

        Returns None if all stamps must be read again: when the log was shortened, a slow transaction has
        committed a smaller id, or a zone was added, deleted, renamed or put on another page.
        """
        if (last := self._totals) is None or last.zones != totals.zones:
            return None
        new = connection.execute(_NEW_ENTRIES, {"after": last.newest_id}).all()
        expected = last.entries + len(new), last.sum_of_ids + sum(entry.id for entry in new)
        if expected != (totals.entries, totals.sum_of_ids):
            return None
        named_zones = {(name, page) for _id, name, page in new}
        if not named_zones <= self._pages.items():
            return None
        on_page: dict[str, list[str]] = {page: [] for _id, _name, page in new if page}
        for name, page in self._pages.items() if on_page else ():
            if page in on_page:
                on_page[page].append(name)
        changed = set()
        for entry_id, named, page in new:
            for name in on_page[page] if page else [named]:
                count, total = self.stamps[name]
                self.stamps[name] = count + 1, total + entry_id
                changed.add(name)
        return changed


def read_stamps(connection: sa.Connection) -> dict[str, Stamp]:
    """Returns each zone's stamp, which changes with any edit of the zone or of another zone on its page.

    The largest id would not do as a stamp, because a slow transaction can commit a smaller id later.
    """
    return _stamps(connection, dict(connection.execute(_PAGES).all()))


def _stamps(connection: sa.Connection, page_of: dict[str, str | None]) -> dict[str, Stamp]:
    stamps = {zone: (count, int(total)) for zone, count, total in connection.execute(_LOG)}
    # A zone on no page counts as a page of its own.
    pages = {name: (page, None if page else name) for name, page in page_of.items()}
    sums: dict[object, Stamp] = {}
    for name, page in pages.items():
        own, others = stamps.get(name, (0, 0)), sums.get(page, (0, 0))
        sums[page] = own[0] + others[0], own[1] + others[1]
    return {name: sums[page] for name, page in pages.items()}


def newest_edit_between(connection: sa.Connection, after_id: int, since: datetime, until: datetime) -> int:
    """Returns the largest id above `after_id` among all edits from `since` to `until`, or 0."""
    made = edits.c.id > after_id, edits.c.made_at >= since, edits.c.made_at < until
    return (
        connection.scalar(sa.select(sa.func.max(edits.c.id)).where(*made, edits.c.action != "migrate")) or 0
    )


def zones_with_long_logs(connection: sa.Connection) -> list[str]:
    query = sa.select(changes.c.zone).group_by(changes.c.zone).having(sa.func.count() > _LONG_LOG)
    return list(connection.scalars(query))


def shorten_log(connection: sa.Connection, *names: str) -> None:
    """Replaces each zone's entries with a new one, so that its stamp differs from every earlier stamp."""
    connection.execute(changes.delete().where(changes.c.zone.in_(names)))
    connection.execute(
        changes.insert().from_select(["zone"], sa.select(zones.c.name).where(zones.c.name.in_(names)))
    )
