"""Phrases that warnings, quotes and reasons share."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from itertools import groupby

from bannerd.daemon.book import Zone
from bannerd.daemon.errors import quoted

_MOST_SHOWN = 5


def listed(names: Sequence[str]) -> str:
    """Returns the first few names, quoted, and how many more there are."""
    return _joined([quoted(name) for name in names[:_MOST_SHOWN]], len(names) - _MOST_SHOWN, "more")


def days_in_words(days: Iterable[date]) -> str:
    """Returns days as stretches, such as "on 2027-03-01 and from 2027-03-08 to 2027-03-12"."""
    neighbours = groupby(enumerate(sorted(set(days))), lambda pair: pair[1].toordinal() - pair[0])
    stretches = [[day for _position, day in numbered] for _gap, numbered in neighbours]
    shown = [f"from {one[0]} to {one[-1]}" if one[1:] else f"on {one[0]}" for one in stretches[:_MOST_SHOWN]]
    later = sum(map(len, stretches[_MOST_SHOWN:]))
    return _joined(shown, later, f"more {'day' if later == 1 else 'days'} up to {stretches[-1][-1]}")


def local_time(zone: Zone, instant: datetime) -> str:
    """Returns the day and time in the zone, or the day alone at midnight."""
    return f"{instant.astimezone(zone.tzinfo):%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def per_unit(price_per: str, horizon: timedelta | None = None) -> str:
    """Returns what a price is for, such as "a month". A horizon is named by its length, if that is given."""
    if price_per != "horizon" or horizon is None:
        return {"flight": "in all", "horizon": "a round", "thousand": "a thousand views"}.get(
            price_per, f"a {price_per}"
        )
    minutes, days = round(horizon / timedelta(minutes=1)), round(horizon / timedelta(days=1))
    if horizon >= timedelta(hours=23) and abs(horizon - timedelta(days=days)) <= timedelta(hours=1):
        return "a day" if days == 1 else "a week" if days == 7 else f"for {days} days"
    if minutes % 60:
        return "a minute" if minutes == 1 else f"for {minutes} minutes"
    return "an hour" if minutes == 60 else f"for {minutes // 60} hours"


def percent(share: float) -> str:
    """Returns a share as a percentage, rounded down so that a share that is said to fit does fit."""
    return f"{int(share * 10_000 + 1e-6) / 100:g}%"


def _joined(words: list[str], others: int, what: str) -> str:
    *first, last = [*words, f"{others:,} {what}"] if others > 0 else words
    return f"{', '.join(first)} and {last}" if first else last
