"""What is wrong with a zone's page, and with the roadblocks and takeovers that have a line in the zone."""

from collections.abc import Iterator
from datetime import datetime

from bannerd.daemon.book import GIVES_WAY, Book, Page, page_fault, zones_on_page_of
from bannerd.daemon.errors import quoted
from bannerd.daemon.status.english import local
from bannerd.daemon.status.models import Trouble
from bannerd.db import Connection
from bannerd.db.planning.plans import guarantees_that_lost
from bannerd.db.planning.records import Plan


def page_troubles(connection: Connection, page: Page, book: Book, now: datetime) -> Iterator[Trouble]:
    zone = book.zone
    if zone.page and (fault := page_fault(zones_on_page_of(connection, zone.name))):
        text = f"{fault} Until then each is planned alone, and rivals may show together."
        yield Trouble(f"page:{zone.name}", zone.name, text)
    coming = {bid.deal for bid in book.bids if bid.deal in page.faults and not bid.timing(zone).over_at(now)}
    for deal in filter(coming.__contains__, page.faults):
        text = f"{page.faults[deal]} Until then the deal's lines here are off the air."
        yield Trouble(f"deal:{zone.name}:{deal}", zone.name, text)


def taken_over(connection: Connection, book: Book, plans: list[Plan], now: datetime) -> Iterator[str]:
    """Yields a sentence for each guarantee that gives way to a takeover in these plans."""
    by_id, told = {plan.id: plan for plan in plans}, set[int]()
    for plan_id, loser in guarantees_that_lost(connection, book.zone.name, now):
        if loser.reason.startswith(GIVES_WAY) and loser.bid_id not in told:
            told.add(loser.bid_id)
            yield (
                f"Guaranteed bid {quoted(loser.name)} is off the air from "
                f"{local(by_id[plan_id].starts_at, book.zone.timezone)}. {loser.reason} "
                "It is credited for that time, unless you make it good."
            )
