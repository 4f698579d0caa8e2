"""The sentence that tells a seller when a saved bid goes on air."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Literal

from bannerd.daemon.actions.bids import bid_row
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import validated
from bannerd.daemon.book import StoredBid, Zone, load_zone
from bannerd.daemon.calendar import Span, Timing, hours_in_words
from bannerd.daemon.errors import UserError, quoted
from bannerd.db.sales import deals

KindOfChange = Literal["new", "terms", "looks"]

_LOOKS = (
    "name",
    "advertiser",
    "caption",
    "click_url",
    "image",
    "narrow_image",
    "video",
    "html",
    "zip",
    "tracker",
)
_SEARCHED = timedelta(days=800)


def kind_of_change(fields: Collection[str]) -> KindOfChange:
    """Returns "looks" if the fields affect only how the ad appears, and otherwise "terms"."""
    return "looks" if all(field.startswith(_LOOKS) for field in fields) else "terms"


def when_on_air(context: Context, zone_name: str, bid_id: int, change: KindOfChange) -> str:
    """Returns the sentence, or "" if the bid or its zone cannot be read. Their own pages then say why."""
    try:
        with context.database.read() as connection:
            zone = load_zone(connection, zone_name)
            bid = validated(StoredBid, bid_row(connection, zone_name, bid_id))
            deal = deals.read_deal(connection, bid.deal) if bid.deal else None
    except UserError:
        return ""
    if deal and deal["state"] != "booked":
        sentence = f"It stays off the air until its deal, {quoted(bid.deal)}, is booked."
    elif bid.paused or zone.paused:
        sentence = f"It stays off the air while {'it' if bid.paused else 'its zone'} is paused."
    else:
        kind = "guaranteed" if deal and bid.kind != "house" else bid.kind
        sentence = _by_the_clock(bid.model_copy(update={"kind": kind}), zone, context.clock(), change)
    return f"{sentence} Its hours: {hours_in_words(bid.hours)}." if bid.hours else sentence


def _by_the_clock(bid: StoredBid, zone: Zone, now: datetime, change: KindOfChange) -> str:
    timing, now = bid.timing(zone), now.replace(microsecond=0)
    if timing.over_at(now):
        return "Its days are over, so it does not go on air."
    if (start := _next_start(timing, now)) is None:
        return "It does not go on air: no time lies in both its days and its hours."
    if bid.kind == "house":
        return f"It fills unsold space from {_in_words(start, zone) if start > now else 'now on'}."
    counts_from = zone.horizon_at(now).ends_at
    if change == "looks" and start < counts_from:
        return "The change shows within seconds, whenever the bid is on air."
    when = f"on {_in_words(start, zone)}" if start > now else "now"
    if bid.kind == "guaranteed":
        return (
            "Its new terms count from now."
            if change == "terms" and start == now
            else f"It goes on air {when}."
        )
    if start >= counts_from:
        return f"It competes for its space from {_in_words(start, zone)}."
    certain = _in_words(_next_start(timing, counts_from) or counts_from, zone)
    if change == "terms":
        return f"Its new terms count from {certain} at the latest."
    soonest = f"It goes on air {when} if it fits into unsold space"
    if timing.over_at(counts_from):
        return f"{soonest}. It ends too soon to take space from another bid."
    return f"{soonest}, and otherwise competes for space from {certain}."


def _next_start(timing: Timing, moment: datetime) -> datetime | None:
    moment = max(moment, Span.of_unix(*timing.flight()).starts_at)
    # Nearly every bid runs within the week, and the long search is slow for a daypart.
    for reach in (timedelta(days=8), _SEARCHED):
        if spans := timing.spans(Span(moment, moment + reach)):
            return spans[0].starts_at
    return None


def _in_words(moment: datetime, zone: Zone) -> str:
    local = moment.astimezone(zone.tzinfo)
    return f"{local:%A} {local.day} {local:%B %Y}" + (
        f", {local:%H:%M}" if local.hour or local.minute else ""
    )
