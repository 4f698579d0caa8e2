"""Sponsors, and the secret links that show each of them their own delivery."""

import secrets
from dataclasses import dataclass

from pydantic import BaseModel, ConfigDict

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.book import name_key
from bannerd.daemon.book.fields import Name
from bannerd.daemon.errors import Refusal
from bannerd.db import Connection
from bannerd.db.sales import sponsors
from bannerd.db.sales.sponsors import SponsorLink


class LinkChanges(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    shows_money: bool = False


class NewLink(LinkChanges):
    advertiser: Name


@dataclass(frozen=True)
class Sponsor:
    name: str
    links: list[SponsorLink]


def list_sponsors(context: Context) -> list[Sponsor]:
    """Returns those with a deal, a bid or a link, by name. Spellings that differ in case are one sponsor."""
    with context.database.read() as connection:
        names, links = sponsors.advertiser_names(connection), sponsors.read_links(connection)
    found: dict[str, Sponsor] = {}
    for name in names + [link.advertiser for link in links]:
        found.setdefault(name_key(name), Sponsor(name.strip(), []))
    for link in links:
        found[name_key(link.advertiser)].links.append(link)
    return [found[key] for key in sorted(found) if key]


def list_links(context: Context, advertiser: str | None = None) -> list[SponsorLink]:
    with context.database.read() as connection:
        links = sponsors.read_links(connection)
    return [link for link in links if advertiser is None or name_key(link.advertiser) == name_key(advertiser)]


def get_link(context: Context, secret: str) -> SponsorLink:
    with context.database.read() as connection:
        return _link(connection, secret)


def add_link(context: Context, values: Values) -> SponsorLink:
    new = validated(NewLink, values)
    link = SponsorLink(secrets.token_urlsafe(24), new.advertiser, new.shows_money, context.clock())
    with context.database.write() as connection:
        sponsors.insert_link(connection, link)
        return _link(connection, link.secret)


def edit_link(context: Context, secret: str, changes: Values) -> SponsorLink:
    shows_money = validated(LinkChanges, changes).shows_money
    with context.database.write() as connection:
        if changes:
            sponsors.set_shows_money(connection, secret, shows_money)
        return _link(connection, secret)


def revoke_link(context: Context, secret: str) -> None:
    with context.database.write() as connection:
        sponsors.delete_link(connection, _link(connection, secret).secret)


def design_images(context: Context, link: SponsorLink) -> dict[tuple[int, int], str]:
    """Returns the hashes of the sponsor's uploaded images, by bid and design. A bid's own design is 0."""
    with context.database.read() as connection:
        names = sponsors.advertiser_names(connection)
        spellings = {name for name in names if name_key(name) == name_key(link.advertiser)}
        return sponsors.design_images(connection, spellings)


def _link(connection: Connection, secret: str) -> SponsorLink:
    link = sponsors.read_link(connection, secret) if secret.isascii() and secret.isprintable() else None
    if link is None:
        raise Refusal(404, "This link is not valid, or no longer. Ask for a new one.")
    return link
