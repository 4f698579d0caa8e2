"""Which zones have changed. Triggers log every edit of a zone, its bids or its plans in `changes`."""

from datetime import datetime

import sqlalchemy as sa

from bannerd.db.sales.zones import PAGE
from bannerd.db.tables import changes, edits, zones

Stamp = tuple[int, int]

_LONG_LOG = 10
_PAGES = sa.select(zones.c.name, PAGE)


def read_stamps(connection: sa.Connection) -> dict[str, Stamp]:
    """Every zone, with a value that differs after any edit of itself or of another zone on its page.

    The largest id would not do: a slow transaction can commit a smaller one later.
    """
    log = sa.select(changes.c.zone, sa.func.count(), sa.func.sum(changes.c.id)).group_by(changes.c.zone)
    stamps = {zone: (count, int(total)) for zone, count, total in connection.execute(log)}
    pages = {name: (page, None if page else name) for name, page in connection.execute(_PAGES)}
    sums: dict[object, Stamp] = {}
    for name, page in pages.items():
        own, others = stamps.get(name, (0, 0)), sums.get(page, (0, 0))
        sums[page] = own[0] + others[0], own[1] + others[1]
    return {name: sums[page] for name, page in pages.items()}


def newest_edit_between(connection: sa.Connection, after_id: int, since: datetime, until: datetime) -> int:
    """Returns the id of the newest edit, in any zone, that was made in this time and after that one, or 0."""
    made = edits.c.id > after_id, edits.c.made_at >= since, edits.c.made_at < until
    return (
        connection.scalar(sa.select(sa.func.max(edits.c.id)).where(*made, edits.c.action != "migrate")) or 0
    )


def zones_with_long_logs(connection: sa.Connection) -> list[str]:
    query = sa.select(changes.c.zone).group_by(changes.c.zone).having(sa.func.count() > _LONG_LOG)
    return list(connection.scalars(query))


def shorten_log(connection: sa.Connection, *names: str) -> None:
    """Leaves one new entry for each zone, so that no reader takes the stamp for one that it has seen."""
    connection.execute(changes.delete().where(changes.c.zone.in_(names)))
    connection.execute(
        changes.insert().from_select(["zone"], sa.select(zones.c.name).where(zones.c.name.in_(names)))
    )
