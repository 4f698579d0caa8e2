"""Queries on `deals`, and on the bids that are their lines."""

import json
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks, select_untyped
from bannerd.db.tables import bids, deals, edits, zones
from bannerd.db.tables.billing import ledger

IN_ANY_ZONE = bids.c.zone.in_(sa.select(zones.c.name))
"""True of every bid. It lets a query on last days use the index, which begins with the zone."""

_EDITS_PER_QUERY = 1000


def read_deal(connection: sa.Connection, name: str) -> Row | None:
    row = connection.execute(select_untyped(deals).where(deals.c.name == name)).mappings().first()
    return None if row is None else dict(row)


def read_deals(connection: sa.Connection, state: str | None = None) -> list[Row]:
    """Returns all deals, or those in one state, by name."""
    query = select_untyped(deals).where(_in_state(state))
    return sorted(map(dict, connection.execute(query).mappings()), key=lambda row: f"{row['name']}")


def page_of_names(connection: sa.Connection, state: str | None, offset: int, limit: int) -> list[str]:
    """Returns some of the deals' names, in the order of their code points on every database."""
    order = deals.c.name.collate("C") if connection.dialect.name == "postgresql" else deals.c.name
    query = sa.select(deals.c.name).where(_in_state(state)).order_by(order)
    return list(connection.scalars(query.offset(offset).limit(limit)))


def read_sponsors(connection: sa.Connection, state: str | None, since: date | None) -> dict[str, str | None]:
    """Returns each deal's advertiser by its name. With `since`, deals that ended before it are left out."""
    query = sa.select(deals.c.name, deals.c.advertiser).where(_in_state(state))
    if not since:
        return dict(connection.execute(query).all())
    queries = (query.where(deals.c.name.in_(some)) for some in in_chunks(_deals_of(connection, since)))
    return {name: advertiser for one in queries for name, advertiser in connection.execute(one)}


def deals_with_a_line_from(connection: sa.Connection, first_day: date) -> list[Row]:
    """Returns the deals of which a line begins on this day, by name."""
    names = _deals_of(connection, first_day, bids.c.first_day == first_day)
    return sorted(read_named_deals(connection, names), key=lambda row: f"{row['name']}")


def read_named_deals(connection: sa.Connection, names: Collection[str]) -> list[Row]:
    queries = (select_untyped(deals).where(deals.c.name.in_(some)) for some in in_chunks(names))
    return [dict(row) for query in queries for row in connection.execute(query).mappings()]


def read_tied_deals(connection: sa.Connection, since: date) -> list[Row]:
    """Returns the roadblocks and takeovers that may still air, and do not end before this day."""
    has_line = (sa.exists().where(bids.c.deal == deals.c.name, condition) for condition in not_ended(since))
    query = select_untyped(deals).where(
        deals.c.together | deals.c.takeover,
        deals.c.state.not_in(["declined", "cancelled"]),
        sa.or_(*has_line),
    )
    return sorted(map(dict, connection.execute(query).mappings()), key=lambda row: f"{row['name']}")


def count_deals(connection: sa.Connection, state: str | None) -> int:
    query = sa.select(sa.func.count()).select_from(deals).where(_in_state(state))
    return connection.execute(query).scalar_one()


def read_bids_by_id(connection: sa.Connection, ids: Collection[int]) -> list[Row]:
    queries = (select_untyped(bids).where(bids.c.id.in_(some)) for some in in_chunks(ids))
    return [dict(row) for query in queries for row in connection.execute(query).mappings()]


def first_posted_days(connection: sa.Connection, bid_ids: Collection[int]) -> dict[int, date]:
    """Returns the first day in the ledger of each of these bids that has one."""
    days = sa.select(ledger.c.day).where(ledger.c.bid_id == bids.c.id).order_by(ledger.c.day).limit(1)
    queries = (
        sa.select(bids.c.id, days.scalar_subquery()).where(bids.c.id.in_(some)) for some in in_chunks(bid_ids)
    )
    return {bid_id: day for query in queries for bid_id, day in connection.execute(query) if day}


def read_lines(connection: sa.Connection, names: Collection[str]) -> list[Row]:
    """Returns the lines of these deals in all zones, oldest first."""
    queries = (select_untyped(bids).where(bids.c.deal.in_(some)) for some in in_chunks(names))
    rows = [dict(row) for query in queries for row in connection.execute(query).mappings()]
    return sorted(rows, key=lambda row: row["id"])


def read_bid_and_possible_guarantees(
    connection: sa.Connection, zone: str, bid_id: int, since: date
) -> list[Row]:
    """Returns one bid. If it is a guarantee or a line, the zone's other guarantees and lines come with it.

    Of these other bids, those that ended before `since` are left out.
    """
    rows = {row["id"]: row for row in read_bids_by_id(connection, [bid_id]) if row["zone"] == zone}
    if any(row["kind"] == "guaranteed" or row["deal"] is not None for row in rows.values()):
        holds_space = sa.or_(bids.c.kind == "guaranteed", bids.c.deal.is_not(None))
        for condition in not_ended(since):
            query = select_untyped(bids).where(bids.c.zone == zone, condition, holds_space)
            rows |= {row["id"]: dict(row) for row in connection.execute(query).mappings()}
    return [rows[key] for key in sorted(rows)]


def insert_deals(connection: sa.Connection, rows: Sequence[Row]) -> None:
    """Every row must name the same columns."""
    if rows:
        connection.execute(deals.insert(), rows)


def update_deal(connection: sa.Connection, name: str, values: Row) -> None:
    connection.execute(deals.update().where(deals.c.name == name).values(values))


def decide_offer(connection: sa.Connection, name: str, state: str, reason: str | None) -> bool:
    """Returns False, and changes nothing, if the deal is no longer an offer."""
    offer = deals.update().where(deals.c.name == name, deals.c.state == "offered")
    return connection.execute(offer.values(state=state, reason=reason)).rowcount == 1


def delete_deal(connection: sa.Connection, name: str) -> None:
    """Deletes a deal and its lines."""
    connection.execute(deals.delete().where(deals.c.name == name))


def deals_edited_since(connection: sa.Connection, since: datetime) -> dict[str, datetime]:
    """Returns the deals that were edited since then, each with the time of its last edit.

    An edit of a line or of a line's design counts as an edit of the deal.
    """
    edited: dict[str, datetime] = {}
    designed: dict[int, datetime] = {}
    for edit in _edits_since(connection, since):
        for values in map(json.loads, filter(None, [edit.old_values, edit.new_values])):
            if edit.table_name == "creatives":
                designed.setdefault(values["bid_id"], edit.made_at)
            elif name := values.get("name" if edit.table_name == "deals" else "deal"):
                edited[name] = max(edit.made_at, edited.get(name, since))
    for row in read_bids_by_id(connection, designed):
        if name := row["deal"]:
            edited[name] = max(designed[row["id"]], edited.get(name, since))
    return edited


def _edits_since(connection: sa.Connection, since: datetime) -> Iterator[sa.Row[*tuple[Any, ...]]]:
    """Reads back from the newest, a page at a time, since the time of an edit has no index."""
    newest = sa.select(edits).order_by(edits.c.id.desc()).limit(_EDITS_PER_QUERY)
    page = connection.execute(newest).all()
    while recent := [edit for edit in page if edit.made_at >= since]:
        yield from recent
        page = connection.execute(newest.where(edits.c.id < page[-1].id)).all()


def lock_zones(connection: sa.Connection, names: Collection[str]) -> None:
    """Makes transactions that sell space in these zones take turns. SQLite's writers do so anyway."""
    query = sa.select(zones.c.name).where(zones.c.name.in_(sorted(names))).order_by(zones.c.name)
    connection.execute(query.with_for_update()).all()


def _deals_of(connection: sa.Connection, since: date, *conditions: sa.ColumnElement[bool]) -> set[str]:
    """Returns the deals of the lines that meet the conditions, and do not end before this day."""
    lines = sa.select(bids.c.deal).where(IN_ANY_ZONE, *conditions)
    return set(filter(None, connection.scalars(sa.union(*map(lines.where, not_ended(since))))))


def _in_state(state: str | None) -> sa.ColumnElement[bool]:
    return sa.true() if state is None else deals.c.state == state


def not_ended(since: date) -> tuple[sa.ColumnElement[bool], ...]:
    """Returns the conditions for bids with no last day, and for bids that end on `since` or later.

    Use each in a query of its own. Joined with OR, they would not use the index.
    """
    return bids.c.last_day.is_(None), bids.c.last_day >= since
