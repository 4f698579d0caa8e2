"""What is on air at a moment. It depends on the snapshot and the moment alone, so all servers agree."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from bannerd.daemon.book import cron
from bannerd.daemon.book.days import start_of_day
from bannerd.daemon.serving.snapshot.cycle import rotated
from bannerd.daemon.serving.snapshot.model import Ad, ServedPlan, ZoneSnapshot


@dataclass(frozen=True, slots=True)
class Placed:
    ad: Ad
    top: int
    house: bool


@dataclass(frozen=True, slots=True)
class Airing:
    """One interval's ads. They hold for `day`, so from `since` until `until`: flights end at midnight."""

    plan: ServedPlan | None
    slot: int | None
    stale: bool
    starts_at: int
    ends_at: int
    day: date
    since: int
    until: int
    width: int
    height: int
    ads: list[Placed]


def airing_at(zone: ZoneSnapshot, moment: float) -> Airing:
    plan, day = zone.plan_at(moment), zone.day_at(moment)
    shape = plan or zone
    interval, starts_at, ends_at = _interval(zone, plan, moment)
    if plan:
        # Laps are numbered from 1970, so that turns go on where a horizon holds a single lap.
        laps, position = divmod(interval, len(plan.cycle))
        lap = laps + plan.starts_at // (len(plan.cycle) * plan.interval_seconds)
        winners, barred = _winners(zone, plan, position, day)
        slot, winners, turn = (
            plan.cycle.slot(position),
            rotated(winners, lap),
            plan.cycle.house_turn(position) + lap,
        )
    else:
        slot, winners, barred, turn = None, [], set(), interval
    waiting = [ad for ad in _house_ads(zone, starts_at, day) if ad not in winners]
    fillers = _fill(waiting, shape.height - sum(ad.height for ad in winners), barred, turn)
    timezone = ZoneInfo(shape.timezone)
    return Airing(
        plan=plan,
        slot=slot,
        stale=plan is not None and moment >= plan.ends_at,
        starts_at=starts_at,
        ends_at=ends_at,
        day=day,
        since=max(starts_at, _midnight(day, timezone)),
        until=min(ends_at, max(int(moment) + 1, _midnight(day + timedelta(days=1), timezone))),
        width=shape.width,
        height=shape.height,
        ads=_stacked(winners, fillers),
    )


def has_daypart(ad: Ad, timezone: ZoneInfo, horizon_start: int) -> bool:
    return ad.daypart is None or cron.matches(
        ad.daypart, timezone, datetime.fromtimestamp(horizon_start, UTC)
    )


def _interval(zone: ZoneSnapshot, plan: ServedPlan | None, moment: float) -> tuple[int, int, int]:
    """Its number, start and end. The start or end of a plan cuts it short."""
    origin, length = (plan.starts_at, plan.interval_seconds) if plan else (0, zone.interval_seconds)
    number = int((moment - origin) // length)
    starts_at = origin + number * length
    edges = [starts_at, starts_at + length]
    edges += (edge for other in zone.plans for edge in (other.starts_at, other.ends_at))
    return number, max(edge for edge in edges if edge <= moment), min(edge for edge in edges if edge > moment)


def _winners(
    zone: ZoneSnapshot, plan: ServedPlan, position: int, day: date
) -> tuple[list[Ad], set[str | None]]:
    """Those still on air, and their categories, both as planned and as they are now."""
    ads: list[Ad] = []
    categories: set[str | None] = set()
    for winner in map(plan.winners.__getitem__, plan.cycle.stack(position)):
        if (ad := zone.showable(winner)) and not ad.expired_on(day):
            ads.append(ad)
            categories |= {winner.category, ad.category}
    return ads, categories


def _house_ads(zone: ZoneSnapshot, moment: int, day: date) -> list[Ad]:
    ads = [ad for ad in zone.house_ads() if ad.flies_on(day)]
    if not any(ad.daypart for ad in ads):
        return ads
    timezone, horizon_start = zone.timezone_at(moment), _horizon_start(zone, moment)
    return [ad for ad in ads if has_daypart(ad, timezone, horizon_start)]


def _horizon_start(zone: ZoneSnapshot, moment: int) -> int:
    plan = zone.plan_at(moment)
    if plan and moment < plan.ends_at:
        return plan.starts_at
    if zone.horizon_cron is None:
        return moment
    instant = datetime.fromtimestamp(moment, UTC)
    return int(cron.last_firing(zone.horizon_cron, ZoneInfo(zone.timezone), instant).timestamp())


def _fill(waiting: list[Ad], space: int, barred: set[str | None], turn: int) -> list[Ad]:
    """The ads that could go first take turns at it, and the others follow while they fit."""
    taken = set(barred)

    def fits(ad: Ad) -> bool:
        return ad.height <= space and (ad.category is None or ad.category not in taken)

    chosen = []
    for ad in rotated([ad for ad in waiting if fits(ad)], turn):
        if fits(ad):
            chosen.append(ad)
            space -= ad.height
            taken.add(ad.category)
    return chosen


def _stacked(winners: list[Ad], fillers: list[Ad]) -> list[Placed]:
    placed, top = [], 0
    for index, ad in enumerate(winners + fillers):
        placed.append(Placed(ad, top, house=index >= len(winners)))
        top += ad.height
    return placed


def _midnight(day: date, timezone: ZoneInfo) -> int:
    return int(start_of_day(day, timezone).timestamp())
