"""Sponsors, and the secret links that show each of them their own delivery."""

import secrets
from collections import Counter
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import date

from pydantic import BaseModel, ConfigDict

from bannerd.daemon.actions.billing.bills import Changed, checked_basis, previewing
from bannerd.daemon.actions.billing.delivery import DeliveryReport, latest_today, sponsor_delivery
from bannerd.daemon.actions.billing.plays import get_plays
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, validated
from bannerd.daemon.billing import (
    SponsorNames,
    StatementRow,
    bids_that_changed_hands,
    bill_of_sponsor,
    rename_or_merge,
)
from bannerd.daemon.book import Name, name_key
from bannerd.daemon.errors import Refusal, quoted
from bannerd.db import Connection
from bannerd.db.sales import sponsors
from bannerd.db.sales.sponsors import StoredLink

_NO_NAME = "Ad"


class LinkChanges(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    shows_money: bool = False


class NewLink(LinkChanges):
    advertiser: Name


class Renaming(BaseModel):
    """If `new_name` is another sponsor's, the two are merged."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    advertiser: Name
    new_name: Name
    dry_run: bool = False
    basis: str | None = None


@dataclass(frozen=True)
class Sponsor:
    name: str
    links: list[StoredLink]


def list_sponsors(context: Context) -> list[Sponsor]:
    """Returns the sponsors that have a deal, a bid or a link, sorted by name.

    Spellings that differ only in case are one sponsor.
    """
    with context.database.read() as connection:
        names, links = sponsors.advertiser_names(connection), sponsors.read_links(connection)
    found: dict[str, Sponsor] = {}
    for name in names + [link.advertiser for link in links]:
        found.setdefault(name_key(name), Sponsor(name.strip(), []))
    for link in links if context.shows_secrets else ():
        found[name_key(link.advertiser)].links.append(link)
    return [found[key] for key in sorted(found) if key]


def list_links(context: Context, advertiser: str | None = None) -> list[StoredLink]:
    with context.database.read() as connection:
        links = sponsors.read_links(connection)
    return [link for link in links if advertiser is None or name_key(link.advertiser) == name_key(advertiser)]


def get_link(context: Context, secret: str) -> StoredLink:
    with context.database.read() as connection:
        return _link(connection, secret)


def add_link(context: Context, values: Values) -> StoredLink:
    new = validated(NewLink, values)
    link = StoredLink(secrets.token_urlsafe(24), new.advertiser, new.shows_money, context.clock())
    with context.database.write() as connection:
        sponsors.insert_link(connection, link)
        return _link(connection, link.secret)


def edit_link(context: Context, secret: str, changes: Values) -> StoredLink:
    shows_money = validated(LinkChanges, changes).shows_money
    with context.database.write() as connection:
        if changes:
            sponsors.set_shows_money(connection, secret, shows_money)
        return _link(connection, secret)


def revoke_link(context: Context, secret: str) -> None:
    with context.database.write() as connection:
        sponsors.delete_link(connection, _link(connection, secret).secret)


def rename_sponsor(context: Context, values: Values) -> Changed:
    """Renames or merges a sponsor, and returns its bill for the open months before and after.

    After a merge, `bill` covers both sponsors.
    """
    asked, day = validated(Renaming, values), latest_today(context)
    with context.database.read() as connection:
        before = bill_of_sponsor(connection, asked.advertiser, context.clock())
    with previewing(context) if asked.dry_run else nullcontext(context) as acting:
        with acting.database.write() as connection:
            name, is_merge = rename_or_merge(connection, asked.advertiser, asked.new_name, day)
            basis = checked_basis(asked.basis, asked.advertiser, name, is_merge)
        with acting.database.read() as connection:
            bill = bill_of_sponsor(connection, name, acting.clock())
    summary = [
        f"{quoted(asked.advertiser)} is {'merged into' if is_merge else 'renamed to'} {quoted(name)}.",
        "Deals, bids, links, adjustments and open months follow. Closed months keep their wording.",
    ]
    if is_merge:
        summary.append("The links of both show the figures of both. A merge cannot be undone.")
    return Changed(summary=summary, before=before, bill=bill, dry_run=asked.dry_run, basis=basis)


def statement_of_link(
    context: Context, link: StoredLink, month: date, rows: Iterable[StatementRow]
) -> list[StatementRow]:
    """Returns the statement rows of the link's sponsor, including rows under the sponsor's earlier names."""
    with context.database.read() as connection:
        names, key = SponsorNames.read(connection), name_key(link.advertiser)
        own = [row for row in rows if name_key(names.on_statement(row.advertiser, month)) == key]
        shared = bids_that_changed_hands(connection, {row.bid_id or 0 for row in own}, link.advertiser)
    return [row.model_copy(update={"name": _NO_NAME}) if row.bid_id in shared else row for row in own]


def delivery_of_link(context: Context, link: StoredLink, first_day: date, last_day: date) -> DeliveryReport:
    """Returns the delivery of the link's sponsor.

    If a bid has also belonged to another sponsor, its name and its designs' names are hidden, because they
    may reveal that sponsor.
    """
    delivery = sponsor_delivery(context, link.advertiser, first_day, last_day)
    with context.database.read() as connection:
        shared = bids_that_changed_hands(connection, {row.bid_id for row in delivery.rows}, link.advertiser)
    for row in (one for one in delivery.rows if one.bid_id in shared):
        row.name = _NO_NAME
    for design in (one for one in delivery.designs if one.bid_id in shared):
        design.name, design.design = _NO_NAME, "Further design" if design.creative_id else "First design"
    return delivery


def plays_by_screen(context: Context, delivery: DeliveryReport) -> Counter[str]:
    """Returns each screen's plays of the bids and days in `delivery`.

    It ignores which sponsor had a bid at the time when a screen's log arrived.
    """
    own = {(row.day, row.bid_id) for row in delivery.rows}
    found: Counter[str] = Counter()
    report = get_plays(context, first_day=delivery.first_day, last_day=delivery.last_day, by="day")
    for (screen, day, bid_id), plays in report.totals("screen", "day", "bid_id").items():
        if (day, bid_id) in own:
            found[screen] += plays
    return +found


def design_images(context: Context, link: StoredLink) -> dict[tuple[int, int], str]:
    """Returns the hashes of the sponsor's uploaded images, by bid and design. A bid's own design is 0."""
    with context.database.read() as connection:
        names = sponsors.advertiser_names(connection)
        spellings = {name for name in names if name_key(name) == name_key(link.advertiser)}
        return sponsors.design_images(connection, spellings)


def _link(connection: Connection, secret: str) -> StoredLink:
    link = sponsors.read_link(connection, secret) if secret.isascii() and secret.isprintable() else None
    if link is None:
        raise Refusal(404, "This link is not valid, or no longer. Ask for a new one.")
    return link
