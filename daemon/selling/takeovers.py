"""What a takeover costs, and which roadblocks, takeovers and pages cannot be sold as they are."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from bannerd.daemon.book import (
    Bid,
    Deal,
    Page,
    StoredBid,
    Zone,
    as_sold,
    lenient_zone,
    load_book,
    page_around,
    page_fault,
    recently,
    shuts_out,
    to_cents,
    two_takeovers,
)
from bannerd.daemon.calendar import END_OF_TIME, Span, intersection, moment_of, union
from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.selling.deals import BidInZone, WholeDeal, load_deals
from bannerd.daemon.selling.earned import likely_winners
from bannerd.daemon.selling.timeline import MOST_DAYS, Timeline, first_common_run
from bannerd.daemon.selling.wording import listed, local_time
from bannerd.db import Connection
from bannerd.db.sales.deals import read_tied_deals
from bannerd.db.sales.zones import read_pages


class Loss(NamedTuple):
    """What a bid does not earn because of a takeover. A guarantee is credited that much."""

    bid: StoredBid
    amount: Decimal


def as_stored(bid: Bid, zone: Zone, bid_id: int) -> StoredBid:
    values: dict[str, Any] = dict(bid) | {"id": bid_id, "zone": zone.name}
    return StoredBid.model_construct(**values)


def with_deal(page: Page, deal: Deal, lines: Sequence[BidInZone]) -> tuple[Page, list[StoredBid]]:
    """Returns the page as it would be with the deal booked, and the deal's lines on that page.

    The lines get the ids -1, -2 and so on, by their position in `lines`.
    """
    sold = [
        as_sold(as_stored(bid, zone, -number).model_copy(update={"deal": deal.name}), deal)
        for number, (bid, zone, _balance) in enumerate(lines, 1)
        if zone.name in page.books
    ]
    books = {
        name: replace(
            book,
            bids=[
                *(bid for bid in book.bids if bid.deal != deal.name),
                *(bid for bid in sold if bid.zone == name),
            ],
            deals={**book.deals, deal.name: deal},
        )
        for name, book in page.books.items()
    }
    page = Page(books)
    takeovers = {f"{bid.deal}": None for bid in page.bids.values() if page.takes_over(bid) and bid.id > 0}
    newest = [deal.name] if deal.takeover else []
    return Page(books, [*takeovers, *newest]), sold


def losses_by(pages: Iterable[Page], deal: Deal, lines: Sequence[BidInZone], now: datetime) -> list[Loss]:
    """Returns what each bid would lose by a takeover, largest first, over the next three years at most."""
    amounts = defaultdict[StoredBid, Fraction](Fraction)
    distinct = {page.zone.name: page for page in pages}
    for page in distinct.values():
        whole, own = with_deal(page, deal, lines)
        before = replace(whole, takeovers=whole.takeovers[:-1])
        timeline = Timeline(whole.zone, [bid for bid in whole.bids.values() if not bid.paused], whole)
        flights = union(line.timing(whole.zones[line.zone]).flight_with_last_night() for line in own)
        coming = intersection(flights, [(int(now.timestamp()), END_OF_TIME)])
        within = intersection(coming, [(start, start + MOST_DAYS * 86_400) for start, _end in coming[:1]])
        for running, times in timeline.moments(within).items():
            bids = timeline.bids_in(running)
            others = [bid for bid in bids if bid.deal != deal.name]
            shut_out, off_anyway = whole.obstacles(bids), before.obstacles(others)
            for bid in likely_winners(whole, [bid for bid in others if bid.id not in off_anyway], times):
                if bid.id in shut_out:
                    spans = () if bid.views_goal else (Span.of_unix(*time) for time in times)
                    amounts[bid] += sum(whole.book_of(bid).earnings(bid, span) for span in spans)
    return sorted(
        (Loss(bid, to_cents(amount)) for bid, amount in amounts.items()), key=lambda one: -one.amount
    )


def losses_in_words(losses: Sequence[Loss]) -> str:
    promised = [loss for loss in losses if loss.bid.kind == "guaranteed"]
    standard = [loss for loss in losses if loss.bid.kind != "guaranteed"]
    sentences = []
    if promised:
        each = [f"{quoted(bid.name)} in {quoted(bid.zone)} {amount:,.2f}" for bid, amount in promised[:20]]
        total = sum(loss.amount for loss in promised)
        sentences.append(
            f"The takeover puts guarantees off the air, which are credited {total:,.2f} unless you make "
            f"them good: {', '.join(each)}{' and more' * (len(promised) > len(each))}."
        )
    if standard:
        names, total = [loss.bid.name for loss in standard], sum(loss.amount for loss in standard)
        sentences.append(f"Standard bids lose about {total:,.2f} by the takeover: {listed(names)}.")
    return " ".join(sentences) or "No other sale loses by the takeover."


def takeover_cost(connection: Connection, takeover: WholeDeal, now: datetime) -> str | None:
    """Returns who loses by a stored takeover and how much, or None if nobody does."""
    books = (
        load_book(connection, zone, recently(now)) for zone in {line.zone.name for line in takeover.lines}
    )
    losses = losses_by(
        [page_around(connection, book, now) for book in books], takeover.deal, takeover.lines, now
    )
    endless = " It has no last day, so that counts three years." * (takeover.last_day is None)
    return losses_in_words(losses) + endless if losses else None


def takeover_clash(page: Page, line: StoredBid, now: datetime) -> str | None:
    """Returns why a takeover's line cannot be booked beside the takeovers that the page has."""
    others = (bid for bid in page.bids.values() if page.takes_over(bid))
    clashes = (
        _clash(BidInZone(line, page.zones[line.zone]), BidInZone(bid, page.zones[bid.zone]), now)
        for bid in others
    )
    return next(filter(None, clashes), None)


@contextmanager
def keeping_pages_sound(connection: Connection, now: datetime, remedy_for_clocks: str = "") -> Iterator[None]:
    """Refuses the edits made in the `with` block if they add a fault to a page, roadblock or takeover.

    A fault that was there before, such as one typed in SQL, blocks no edit.
    """
    before = set(_faults(connection, now))
    yield
    if new := [fault for fault in _faults(connection, now) if fault not in before]:
        raise Refusal(422, new[0] + remedy_for_clocks * ("must share their" in new[0]))


def _faults(connection: Connection, now: datetime) -> Iterator[str]:
    """Yields why zones cannot be on their page, and why roadblocks and takeovers cannot air as they say."""
    for rows in read_pages(connection).values():
        if fault := page_fault([zone for zone, broken in map(lenient_zone, rows) if not broken]):
            yield fault
    taking: list[BidInZone] = []
    for whole in load_deals(connection, read_tied_deals(connection, recently(now))):
        if whole.fault:
            yield whole.fault
        elif whole.deal.takeover and whole.deal.state == "booked":
            taking += [
                BidInZone(as_sold(bid, whole.deal), zone)
                for bid, zone, _ in whole.lines
                if isinstance(bid, StoredBid)
            ]
    for older, line in combinations(sorted(taking, key=lambda line: getattr(line.bid, "id", 0)), 2):
        is_beside = line.zone.name == older.zone.name or (
            line.zone.page and line.zone.page == older.zone.page
        )
        if is_beside and (clash := _clash(line, older, now)):
            yield clash


def _clash(line: BidInZone, other: BidInZone, now: datetime) -> str | None:
    """Returns why two takeovers' lines cannot both be booked, or None if they can."""
    assert isinstance(line.bid, StoredBid)
    assert isinstance(other.bid, StoredBid)
    if not shuts_out(other.bid, line.bid):
        return None
    if (second := first_common_run(line.timing, other.timing, int(now.timestamp()))) is None:
        return None
    when = "now" if second <= now.timestamp() else f"on {local_time(other.zone, moment_of(second))}"
    return f"{two_takeovers(f'{line.bid.deal}', f'{other.bid.deal}', other.zone.name)} They meet {when}."
