"""Queries on sponsors and their links."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime

import sqlalchemy as sa

from bannerd.db.tables import bids, creatives, deals
from bannerd.db.tables.sponsors import sponsor_links


@dataclass(frozen=True)
class StoredLink:
    """A row of `sponsor_links`: the secret address at which a sponsor sees their delivery."""

    secret: str
    advertiser: str
    shows_money: bool
    made_at: datetime


def advertiser_names(connection: sa.Connection) -> list[str]:
    """Returns every spelling of an advertiser, those of deals first."""
    queries = (sa.select(table.c.advertiser).distinct() for table in (deals, bids))
    return [f"{name}" for query in queries for name in connection.scalars(query) if name]


def design_images(connection: sa.Connection, advertisers: Collection[str]) -> dict[tuple[int, int], str]:
    """Returns these sponsors' image hashes, by bid id and creative id. A bid's own design has creative 0."""
    theirs = sa.func.coalesce(bids.c.advertiser, deals.c.advertiser).in_(advertisers)
    own = sa.select(bids.c.id, sa.literal(0), bids.c.image_hash).outerjoin(deals)
    further = sa.select(bids.c.id, creatives.c.id, creatives.c.image_hash).select_from(
        bids.outerjoin(deals).join(creatives)
    )
    rows = (row for query in (own, further) for row in connection.execute(query.where(theirs)))
    return {(bid_id, creative_id): image for bid_id, creative_id, image in rows if image}


def read_links(connection: sa.Connection) -> list[StoredLink]:
    query = sponsor_links.select().order_by(sponsor_links.c.made_at, sponsor_links.c.secret)
    return [StoredLink(*row) for row in connection.execute(query)]


def read_link(connection: sa.Connection, secret: str) -> StoredLink | None:
    row = connection.execute(sponsor_links.select().where(sponsor_links.c.secret == secret)).first()
    return None if row is None else StoredLink(*row)


def insert_link(connection: sa.Connection, link: StoredLink) -> None:
    connection.execute(sponsor_links.insert().values(asdict(link)))


def set_shows_money(connection: sa.Connection, secret: str, shows_money: bool) -> None:
    connection.execute(
        sponsor_links.update().where(sponsor_links.c.secret == secret), {"shows_money": shows_money}
    )


def delete_link(connection: sa.Connection, secret: str) -> None:
    connection.execute(sponsor_links.delete().where(sponsor_links.c.secret == secret))
