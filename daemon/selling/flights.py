"""Flights and dayparts select whole horizons, which is not always what the seller meant."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime, timedelta
from functools import cache, lru_cache, partial

from bannerd.daemon.book import Book, Zone, cron
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.calendar import LAST_DAY, first_start, midnight
from bannerd.daemon.selling.wording import listed, local_time

_MOST_WARNINGS = 20
_OVER = "the flight is over, so it will not run. Correct last_day, if it should."

_horizon_at = lru_cache(maxsize=1024)(Zone.horizon_at)


def flight_warnings(book: Book, now: datetime, only: Collection[str] | None = None) -> list[str]:
    """For bids that select no horizon, or end inside one. Only one in `only` is told that it is over."""
    zone, today = book.zone, book.zone.day_of(now)
    running = zone.horizon_at(now).starts_at
    trouble_with = cache(partial(_trouble, zone, running))
    names: defaultdict[str, list[str]] = defaultdict(list)
    for bid in book.bids:
        over = bid.expired_on(today)
        if bid.paused or (over if only is None else bid.name not in only):
            continue
        if trouble := _OVER if over else trouble_with(bid.first_day, bid.last_day, bid.daypart):
            if trouble not in names and len(names) == _MOST_WARNINGS:
                return [
                    *_sentences(names),
                    "More bids have such flights or dayparts. Mend these to see them.",
                ]
            names[trouble].append(bid.name)
    return _sentences(names)


def _sentences(names: dict[str, list[str]]) -> list[str]:
    return [f"{listed(bids)}: {trouble}" for trouble, bids in names.items()]


def _trouble(
    zone: Zone, running: datetime, first_day: date | None, last_day: date | None, daypart: str | None
) -> str | None:
    if not (first_day or last_day or daypart):
        return None
    if daypart and first_start(zone, running, daypart) is None:
        return (
            f"the daypart {quoted(daypart)} matches the start of no horizon, so it never runs. "
            f"Horizons start {_schedule(zone)}. "
            'Shorten them (horizon_cron "0 * * * *" is hourly), or change the daypart.'
        )
    if last_day is None or last_day >= LAST_DAY:
        return None
    since = max(running, midnight(zone, first_day)) if first_day else running
    flight_end = midnight(zone, last_day + timedelta(days=1))
    starts_at = first_start(zone, since, daypart)
    if starts_at and starts_at >= flight_end:
        matching = f" and matches the daypart {quoted(daypart)}" if daypart else ""
        return (
            f"no horizon from now on starts within the flight{matching}, so it will not run. The next such "
            f"horizon starts on {local_time(zone, starts_at)}: move the flight to take in that day."
        )
    return _cut_short(zone, since, flight_end, daypart)


def _cut_short(zone: Zone, since: datetime, flight_end: datetime, daypart: str | None) -> str | None:
    if first_start(zone, flight_end) == flight_end:
        return None
    last = _horizon_at(zone, flight_end)
    if last.starts_at < since or (daypart and not cron.matches(daypart, zone.tzinfo, last.starts_at)):
        return None
    return (
        f"the flight ends inside the horizon from {local_time(zone, last.starts_at)} to "
        f"{local_time(zone, last.ends_at)}, and its slots go unsold for the rest of it. "
        + _remedy(zone, last.ends_at)
    )


def _remedy(zone: Zone, ends_at: datetime) -> str:
    day = zone.day_of(ends_at)
    if ends_at == midnight(zone, day):
        return f"Set last_day to {day - timedelta(days=1)}, or shorten the zone's horizons."
    return "Start the zone's horizons at midnight, or accept the shorter last one."


def _schedule(zone: Zone) -> str:
    english = cron.in_english(zone.horizon_cron)
    return english[:1].lower() + english[1:]
