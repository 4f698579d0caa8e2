"""Builds a zone's snapshot from its rows and its plans."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime

from bannerd.daemon.airing import macros
from bannerd.daemon.airing.cycle import Cycle
from bannerd.daemon.airing.model import (
    IMAGES,
    SNIPPETS,
    VIDEOS,
    ZIPS,
    Ad,
    Design,
    ServedPlan,
    Winner,
    ZoneSnapshot,
    sells_by_the_clock,
    snippet_path,
    zip_path,
)
from bannerd.daemon.airing.pages import with_rivals_apart
from bannerd.daemon.book import (
    Book,
    StoredBid,
    StoredCreative,
    is_timezone,
    load_book_leniently,
    load_book_of_bid,
    load_creatives,
    page_fault,
    recently,
    sponsor_of,
    why_off_air,
    zones_on_page_of,
)
from bannerd.daemon.calendar import Timing
from bannerd.db import Connection
from bannerd.db.media.uploads import Upload, read_uploads
from bannerd.db.planning.plans import last_planned_day, plans_in_force, read_schedule
from bannerd.db.planning.records import Decision, Plan
from bannerd.db.sales.zones import read_page_of

log = logging.getLogger(__name__)

_MOST_PAST_PLANS = 300  # A day of the shortest periods.


def load_page_snapshots(
    connection: Connection, name: str, now: datetime, loaded: Callable[[str], Iterable[ServedPlan]]
) -> list[ZoneSnapshot]:
    """Returns the snapshots of a zone and of the others on its page, with their rivals kept apart.

    `loaded` returns the plans of a zone that are in memory already.
    """
    if not (rows := read_page_of(connection, name)) or page_fault(zones_on_page_of(connection, name)):
        return [load_snapshot(connection, name, now, loaded(name))]
    books = {row["name"]: load_book_leniently(connection, row["name"], recently(now)) for row in rows}
    bids = ((bid, book.zone) for book in books.values() for bid in book.bids if bid.kind != "house")
    has_hours = not all(bid.timing(zone).round_the_clock for bid, zone in bids)
    zones = [_snapshot(connection, one, book, now, loaded(one), has_hours) for one, book in books.items()]
    return with_rivals_apart([replace(zone, page=f"{rows[0]['page']}".strip()) for zone in zones])


def load_snapshot(
    connection: Connection, name: str, now: datetime, loaded: Iterable[ServedPlan] = ()
) -> ZoneSnapshot:
    """Returns one zone's snapshot, ignoring its page. Plans never change, so `loaded` ones are reused."""
    return _snapshot(connection, name, load_book_leniently(connection, name, recently(now)), now, loaded)


def _snapshot(
    connection: Connection,
    name: str,
    book: Book,
    now: datetime,
    loaded: Iterable[ServedPlan],
    page_has_hours: bool = False,
) -> ZoneSnapshot:
    zone = book.zone
    ads = _ads(connection, book)
    plans = plans_in_force(connection, name, now)
    if (
        page_has_hours
        or sells_by_the_clock(ads)
        or any(plan.starts_at != plan.horizon_starts_at for plan in plans)
    ):
        past = last_planned_day(connection, name, now)[-_MOST_PAST_PLANS:]
        plans = sorted({plan.id: plan for plan in past + plans}.values(), key=lambda plan: plan.ends_at)
    unreadable = [bid for bid in book.unreadable if bid.kind == "guaranteed" and not bid.paused]
    return ZoneSnapshot(
        name=name,
        width=zone.width,
        height=zone.height,
        direction=zone.direction,
        interval_seconds=zone.interval_seconds,
        lead_seconds=zone.lead_seconds,
        timezone=zone.timezone,
        horizon_cron=None if book.fault else zone.horizon_cron,
        ads=ads,
        plans=tuple(_served_plans(connection, book, plans, loaded)),
        unreadable_guarantees=0 if zone.paused else len(unreadable),
        page_has_hours=page_has_hours,
    )


def load_ad(connection: Connection, bid_id: int) -> Ad | None:
    """Returns the ad of a bid that may be too old for the snapshot, or None if it was withdrawn."""
    book = load_book_of_bid(connection, bid_id)
    return None if book is None else _ads(connection, book).get(bid_id)


def _ads(connection: Connection, book: Book) -> dict[int, Ad]:
    creatives, _faults = load_creatives(connection, book.zone.name)
    looks = [look for bid in book.bids for look in (bid, *creatives.get(bid.id, ()))]
    hashes = {one for look in looks for one in (look.narrow_image_hash, look.zip_hash) if one}
    uploads = read_uploads(connection, hashes)
    timings: dict[Timing, Timing] = {}  # Most bids have the same, and can share one.
    ads = {}
    for bid in book.bids:
        own, timing = _design(bid.id, bid, uploads), bid.timing(book.zone)
        further = (_further_design(creative, own, uploads) for creative in creatives.get(bid.id, ()))
        ads[bid.id] = Ad(
            id=bid.id,
            name=bid.name,
            advertiser=bid.advertiser,
            height=bid.height,
            width=bid.width,
            kind=bid.kind,
            category=bid.category,
            timing=timings.setdefault(timing, timing),
            designs=(own, *further),
            paused=bid.paused or book.zone.paused,
            has_goal=bid.views_goal is not None,
            sponsor=sponsor_of(bid) if book.zone.page else "",
            takes_over=bool(bid.deal and book.deals[bid.deal].takeover),
        )
    return ads


def _design(bid_id: int, look: StoredBid | StoredCreative, uploads: Mapping[str, Upload]) -> Design:
    """Returns the design of a bid or a creative.

    An upload is preferred to an address, and a zip to a snippet. Without a link, the snippet's own is used.
    """
    narrow, zipped = uploads.get(look.narrow_image_hash or ""), uploads.get(look.zip_hash or "")
    html = None if zipped else look.html
    return Design(
        image_url=IMAGES + look.image_hash if look.image_hash else look.image_url,
        narrow_image_url=IMAGES + narrow.hash if narrow else look.narrow_image_url,
        narrow_width=narrow.width if narrow else None,
        narrow_height=narrow.height if narrow else None,
        video_url=VIDEOS + look.video_hash if look.video_hash else look.video_url,
        caption=look.caption,
        click_url=look.click_url or next(iter(macros.exits(html)), None),
        frame_url=ZIPS + zip_path(zipped) if zipped else html and SNIPPETS + snippet_path(bid_id, html),
        frame_width=zipped.width if zipped else None,
        frame_height=zipped.height if zipped else None,
        html=html,
        tracker_url=macros.for_the_browser(look.tracker_url),
    )


def _further_design(creative: StoredCreative, own: Design, uploads: Mapping[str, Upload]) -> Design:
    """Returns a creative's design. It takes the bid's link, tracker or look where it has none of its own."""
    design = _design(creative.bid_id, creative, uploads)
    return replace(
        own if design.is_blank else design,
        id=creative.id,
        click_url=design.click_url or own.click_url,
        tracker_url=design.tracker_url or own.tracker_url,
        first_day=creative.first_day,
        last_day=creative.last_day,
        paused=creative.paused,
    )


def _served_plans(
    connection: Connection, book: Book, plans: list[Plan], loaded: Iterable[ServedPlan]
) -> Iterator[ServedPlan]:
    known = {(plan.id, plan.planned_at): plan for plan in loaded}
    for plan in plans:
        try:
            served = known.get((plan.id, _unix(plan.planned_at))) or _load_plan(connection, plan)
        except (ValueError, LookupError, TypeError, ArithmeticError):
            log.error(
                'Plan %d of zone "%s" is damaged. Delete its row to have it planned again.',
                plan.id,
                plan.zone,
            )
        else:
            off_air = (winner.id for winner in served.winners if why_off_air(_decision(winner), plan, book))
            yield replace(served, off_air=frozenset(off_air))


def _decision(winner: Winner) -> Decision:
    return Decision(
        bid_id=winner.id, won=True, reason="", name="", height=winner.size, category=winner.category
    )


def _load_plan(connection: Connection, plan: Plan) -> ServedPlan:
    schedule = read_schedule(connection, plan.id)
    if sorted(schedule.rotation) != list(range(plan.slots)):
        raise ValueError("The rotation is no permutation of the slots.")
    winners = tuple(
        Winner(decision.bid_id, decision.height, decision.category)
        for decision in schedule.decisions
        if decision.won and decision.height
    )
    slots = [schedule.placements.get(winner.id, ()) for winner in winners]
    return ServedPlan(
        id=plan.id,
        starts_at=_unix(plan.starts_at),
        ends_at=_unix(plan.ends_at),
        horizon_starts_at=_unix(plan.horizon_starts_at),
        horizon_ends_at=_unix(plan.horizon_ends_at),
        planned_at=_unix(plan.planned_at),
        width=plan.width,
        height=plan.height,
        direction=plan.direction,
        interval_seconds=plan.interval_seconds,
        timezone=_timezone_or_utc(plan.timezone),
        gap=plan.gap,
        fill=plan.fill,
        seconds=plan.seconds,
        failed=plan.failure is not None,
        winners=winners,
        batch=plan.batch,
        cycle=Cycle.pack(schedule.rotation, slots, [winner.size for winner in winners]),
    )


def _unix(instant: datetime) -> int:
    return int(instant.timestamp())


def _timezone_or_utc(name: str) -> str:
    return name if is_timezone(name) else "UTC"
