"""Checks guaranteed bids against each other over their whole flights, while a sale can still be undone."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import chain, pairwise

from bannerd.daemon.book import Bid, Book, Zone, cron
from bannerd.daemon.selling.calendar import LAST_DAY, first_start, midnight
from bannerd.daemon.selling.packing import Allowance, Shortage, find_shortage
from bannerd.daemon.selling.wording import listed, local_time

_UNFINISHED = "The check for overselling got only as far as {}. To check a later day, ask for a quote on it."
_MOST_WARNINGS = 10
_STEPS_PER_BID, _STEPS_PER_DAYPART = 4, 200
_WEEK, _YEAR = timedelta(days=7, hours=1), timedelta(days=366)


def oversold_warnings(book: Book, now: datetime, only: Collection[str] | None = None) -> list[str]:
    """Names the first oversold day of each guaranteed bid, or of those in `only`."""
    today = book.zone.day_of(now)
    bids = [bid for bid in book.bids if not bid.expired_on(today)]
    return check_sales(book.zone, bids, book.zone.horizon_at(now).starts_at, only)


def check_sales(zone: Zone, bids: Sequence[Bid], since: datetime, only: Collection[str] | None) -> list[str]:
    sold = [bid for bid in bids if bid.kind == "guaranteed" and not bid.paused and not bid.misfit(zone)]
    audit = _Audit(zone, {bid.name for bid in sold if only is None or bid.name in only})
    for begins, ends in _stretches(zone, sold, since):
        if not audit.unwarned or len(audit.warnings) >= _MOST_WARNINGS:
            break
        if not audit.check(sold, begins, ends):
            return [*audit.warnings, _UNFINISHED.format(local_time(zone, audit.reached))]
    return audit.warnings


class _Audit:
    reached: datetime

    def __init__(self, zone: Zone, names: set[str]) -> None:
        self.zone, self.unwarned = zone, names
        self.warnings: list[str] = []
        self._allowance = Allowance()
        self._fitting: set[str] = set()

    def check(self, sold: list[Bid], begins: datetime, ends: datetime) -> bool:
        """Checks a time in which no flight starts or ends. False if the allowance ran out."""
        self.reached, day = begins, self.zone.day_of(begins)
        if not self._allowance.spend(len(sold)):
            return False
        flying = [bid for bid in sold if bid.flies_on(day)]
        if not (shortage := self._shortage(flying)):
            return True
        dayparts = {bid.daypart for bid in flying if bid.daypart}
        if not dayparts:
            self._warn(flying, begins, shortage)
        return not dayparts or self._check_horizons(flying, dayparts, begins, ends)

    def _check_horizons(
        self, flying: list[Bid], dayparts: set[str], begins: datetime, ends: datetime
    ) -> bool:
        zone, seen = self.zone, set()
        ends = min(ends, begins + _period([zone.horizon_cron, *dayparts]))
        for starts_at in chain([begins], cron.firings_after(zone.horizon_cron, zone.tzinfo, begins)):
            if starts_at >= ends or not self.unwarned:
                break
            self.reached = starts_at
            if not self._allowance.spend(_STEPS_PER_DAYPART * len(dayparts)):
                return False
            matching = frozenset(part for part in dayparts if cron.matches(part, zone.tzinfo, starts_at))
            if matching not in seen:
                seen.add(matching)
                entrants = [bid for bid in flying if bid.daypart is None or bid.daypart in matching]
                if shortage := self._shortage(entrants):
                    self._warn(entrants, starts_at, shortage)
        return True

    def _shortage(self, bids: list[Bid]) -> Shortage | None:
        names = {bid.name for bid in bids}
        if names <= self._fitting or names.isdisjoint(self.unwarned):
            return None
        self._allowance.spend(_STEPS_PER_BID * len(bids))
        shortage = find_shortage(self.zone, bids, self._allowance)
        if shortage is None:
            self._fitting = names
        return shortage

    def _warn(self, bids: list[Bid], starts_at: datetime, shortage: Shortage) -> None:
        # The newest sale comes first: it is the likeliest cause.
        names = sorted((bid.name for bid in reversed(bids)), key=lambda name: name not in self.unwarned)
        self.unwarned.difference_update(names)
        self.warnings.append(
            f"{'Oversold' if shortage.proved else 'Perhaps oversold'} on {local_time(self.zone, starts_at)}: "
            f"the guaranteed bids {listed(names)} {shortage.reason}. "
            "Lower a share, move a flight, or make one of them standard."
        )


def _stretches(zone: Zone, bids: list[Bid], since: datetime) -> Iterator[tuple[datetime, datetime]]:
    """The times between the days on which flights start and end, each from the first horizon in it."""
    days = {bid.first_day for bid in bids if bid.first_day} | {LAST_DAY}
    days |= {bid.last_day + timedelta(days=1) for bid in bids if bid.last_day and bid.last_day < LAST_DAY}
    changes = sorted(moment for day in days if (moment := midnight(zone, day)) > since)
    for begins, ends in pairwise([since, *changes]):
        if (starts_at := first_start(zone, begins)) and starts_at < ends:
            yield starts_at, ends


def _period(expressions: list[str]) -> timedelta:
    """After how long they repeat: a week, unless one names days of the month or months."""
    return _WEEK if all(expression.split()[-3:-1] == ["*", "*"] for expression in expressions) else _YEAR
