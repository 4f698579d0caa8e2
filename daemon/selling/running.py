"""A zone's running horizon. Its winners keep their slots for a while, whatever is sold now."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from bannerd.daemon.book import Bid, Book, Zone, next_change_of_terms
from bannerd.daemon.book.categories import category_key
from bannerd.daemon.calendar import Span
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.timeline import Ad
from bannerd.daemon.selling.wording import listed, local_time
from bannerd.db import Connection
from bannerd.db.planning.plans import plans_in_force, read_schedule, running_plan
from bannerd.db.planning.records import Plan


class _Period(NamedTuple):
    """The pixels that the winners leave in each slot, and the slots that each of their categories holds."""

    span: Span
    winners: list[str]
    free: list[int]
    held: dict[str, set[int]]

    def admits(self, ad: Ad, zone: Zone) -> bool:
        closed = self.held.get(ad.category or "", ())
        open_slots = sum(free >= ad.height and slot not in closed for slot, free in enumerate(self.free))
        return open_slots * zone.slots >= ad.frequency * len(self.free)


@dataclass(frozen=True)
class RunningHorizon:
    """Without a plan, or if an edit would have it planned afresh, all its times are `now`."""

    zone: Zone
    now: datetime
    yields_at: datetime
    """From then on, a new guarantee takes its space from standard bids."""
    ends_at: datetime
    planned_room: int
    periods: list[_Period] = field(default_factory=list)
    """Those before `yields_at`."""

    def winners_in_the_way(self, bid: Bid) -> list[str]:
        """Returns those of the first period whose unsold space is too little for a new bid, if any is."""
        timing, ad = bid.timing(self.zone), Ad.of(bid, self.zone)
        met = (period for period in self.periods if timing.ranges(*period.span.unix))
        return next((period.winners for period in met if not period.admits(ad, self.zone)), [])

    def start_of(self, bid: Bid) -> datetime:
        """Returns the moment from which a guarantee that is sold now can air."""
        return self.yields_at if self.winners_in_the_way(bid) else self.now


def load_running_horizon(connection: Connection, book: Book, now: datetime) -> RunningHorizon:
    zone, plans = book.zone, plans_in_force(connection, book.zone.name, now)
    plan = running_plan(plans, now)
    if not plan or zone.replan or now < plan.first_planned_at + timedelta(seconds=zone.setup_seconds):
        return RunningHorizon(zone, now, now, now, zone.room)
    yields_at = min(next_change_of_terms(zone, now), plan.horizon_ends_at)
    coming = (one for one in plans if one.starts_at < yields_at and now < one.ends_at)
    periods = [_period(connection, book, one, now, yields_at) for one in coming]
    return RunningHorizon(zone, now, yields_at, plan.horizon_ends_at, plan.room, periods)


def _period(connection: Connection, book: Book, plan: Plan, since: datetime, until: datetime) -> _Period:
    """A winner holds what it won, even if its terms were edited since, unless it has left the air."""
    span = Span(max(plan.starts_at, since), min(plan.ends_at, until))
    schedule, period = read_schedule(connection, plan.id), _Period(span, [], [plan.room] * plan.slots, {})
    for winner in schedule.decisions:
        bid, slots = book.bid(winner.bid_id), schedule.placements.get(winner.bid_id, ())
        if bid and slots and bid.timing(book.zone).ranges(*span.unix):
            period.winners.append(bid.deal or bid.name)
            for slot in slots:
                period.free[slot] -= winner.height or 0
            if winner.category:
                period.held.setdefault(category_key(winner.category), set()).update(slots)
    return period


def room_warnings(book: Book, running: RunningHorizon) -> list[str]:
    """Says why the zone may have less room than its rows make it seem."""
    zone, warnings = book.zone, []
    if held := [bid.name for bid in book.unreadable if bid.kind == "guaranteed"]:
        warnings.append(
            f"In zone {quoted(zone.name)} no space was kept for {listed(held)}, which "
            "cannot be read. See `bannerd status`, which also warns of overselling once that is mended."
        )
    if running.planned_room < zone.room:
        warnings.append(
            f"Zone {quoted(zone.name)} keeps its earlier size of {running.planned_room:,} until "
            f"{local_time(zone, running.ends_at)}. To sell the new space before then, run "
            f"`bannerd plan --zone {zone.name} --replace`."
        )
    return warnings
