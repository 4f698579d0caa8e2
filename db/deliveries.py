"""Queries on delivery totals, and on what keeps anything from being counted twice."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects import mysql, postgresql, sqlite

from bannerd.db.errors import DatabaseError
from bannerd.db.tables import deliveries, plans, receipts, signing_keys, uptimes

Span = tuple[datetime, datetime]

_FIGURES = ("scheduled", "views", "clicks")
_VALUES_PER_QUERY = 900


@dataclass
class Delivery:
    """A bid's figures for one day, or an amount to add to them."""

    zone: str
    day: date
    bid_id: int
    name: str
    advertiser: str | None
    scheduled: int = 0
    views: int = 0
    clicks: int = 0


class Uptime(NamedTuple):
    zone: str
    starts_at: datetime
    ends_at: datetime


def read_signing_key(connection: sa.Connection) -> str:
    secret: str | None = connection.scalar(sa.select(signing_keys.c.secret).order_by(signing_keys.c.id))
    if not secret:
        raise DatabaseError("The table signing_keys is empty. Insert a row with id 1 and a random secret.")
    return secret


def lock_deliveries(connection: sa.Connection) -> None:
    """Makes other servers wait for this transaction. Every write below needs it."""
    connection.execute(sa.select(signing_keys.c.id).with_for_update())


def read_deliveries(connection: sa.Connection, zone: str, first_day: date, last_day: date) -> list[Delivery]:
    query = deliveries.select().where(
        deliveries.c.zone == zone, deliveries.c.day.between(first_day, last_day)
    )
    return [Delivery(**row._asdict()) for row in connection.execute(query)]


def add_deliveries(connection: sa.Connection, amounts: Collection[Delivery]) -> None:
    if amounts:
        connection.execute(_insert_or_add(connection.dialect.name), [vars(amount) for amount in amounts])


def zones_with_history(connection: sa.Connection) -> set[str]:
    """Deleted ones too."""
    return set(connection.scalars(sa.union(sa.select(plans.c.zone), sa.select(uptimes.c.zone))))


def read_uptimes(connection: sa.Connection, zones: Collection[str], within: Span) -> set[Uptime]:
    """Those that overlap or touch this time."""
    touching = (uptimes.c.ends_at >= within[0]) & (uptimes.c.starts_at <= within[1])
    return {
        Uptime(*row)
        for row in connection.execute(uptimes.select().where(uptimes.c.zone.in_(zones), touching))
    }


def replace_uptimes(connection: sa.Connection, old: set[Uptime], new: set[Uptime]) -> None:
    if gone := [uptime._asdict() for uptime in old - new]:
        row = uptimes.delete().filter_by(zone=sa.bindparam("zone"), starts_at=sa.bindparam("starts_at"))
        connection.execute(row, gone)
    if added := [uptime._asdict() for uptime in new - old]:
        connection.execute(uptimes.insert(), added)


def add_receipts(connection: sa.Connection, expiries: Mapping[int, datetime]) -> set[int]:
    """Returns the digests that are new."""
    digests, new = list(expiries), set(expiries)
    for start in range(0, len(digests), _VALUES_PER_QUERY):
        among = receipts.c.digest.in_(digests[start : start + _VALUES_PER_QUERY])
        new.difference_update(connection.scalars(sa.select(receipts.c.digest).where(among)))
    if new:
        connection.execute(receipts.insert(), [{"digest": one, "expires_at": expiries[one]} for one in new])
    return new


def prune_receipts(connection: sa.Connection, expired_before: datetime, limit: int) -> None:
    """Deletes about `limit` at most, so that the transaction stays short."""
    expired = receipts.c.expires_at < expired_before
    oldest = sa.select(receipts.c.expires_at).where(expired).order_by(receipts.c.expires_at)
    last = connection.scalar(oldest.offset(limit).limit(1))
    connection.execute(receipts.delete().where(expired if last is None else receipts.c.expires_at <= last))


def _insert_or_add(dialect: str) -> sa.Insert:
    def changes(new: Any) -> dict[str, Any]:
        sums = {figure: deliveries.c[figure] + new[figure] for figure in _FIGURES}
        return {"name": new["name"], "advertiser": new["advertiser"], **sums}

    if dialect == "mysql":
        mysql_insert = mysql.insert(deliveries)
        return mysql_insert.on_duplicate_key_update(changes(mysql_insert.inserted))
    insert = sqlite.insert(deliveries) if dialect == "sqlite" else postgresql.insert(deliveries)
    return insert.on_conflict_do_update(index_elements=deliveries.primary_key, set_=changes(insert.excluded))
