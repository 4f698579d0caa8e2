"""All that a server knows about a zone. It holds no price. Times are Unix seconds."""

from dataclasses import dataclass
from datetime import date, datetime
from zoneinfo import ZoneInfo

from bannerd.daemon.serving.snapshot.cycle import Cycle


@dataclass(frozen=True, slots=True)
class Ad:
    """A bid as it is now."""

    id: int
    name: str
    advertiser: str | None
    height: int
    kind: str
    category: str | None
    first_day: date | None
    last_day: date | None
    daypart: str | None
    image_url: str | None
    image_hash: str | None
    click_url: str | None
    caption: str | None
    paused: bool

    def flies_on(self, day: date) -> bool:
        return (self.first_day or day) <= day and not self.expired_on(day)

    def expired_on(self, day: date) -> bool:
        return self.last_day is not None and day > self.last_day


@dataclass(frozen=True, slots=True)
class Winner:
    """A bid as it was planned."""

    id: int
    height: int
    category: str | None


@dataclass(frozen=True, slots=True)
class ServedPlan:
    id: int
    starts_at: int
    ends_at: int
    planned_at: int
    width: int
    height: int
    interval_seconds: int
    timezone: str
    gap: float
    fill: float
    seconds: float
    failed: bool
    winners: tuple[Winner, ...]
    cycle: Cycle


@dataclass(frozen=True, slots=True)
class ZoneSnapshot:
    """Its own size and timing apply only while there is no plan. A broken zone has no `horizon_cron`."""

    name: str
    width: int
    height: int
    interval_seconds: int
    lead_seconds: int
    timezone: str
    horizon_cron: str | None
    ads: dict[int, Ad]
    plans: tuple[ServedPlan, ...]

    def plan_at(self, moment: float) -> ServedPlan | None:
        """The last to have started, even if it has ended."""
        return next((plan for plan in reversed(self.plans) if plan.starts_at <= moment), None)

    def plans_from(self, moment: float) -> list[ServedPlan]:
        """The one on air, and all that follow."""
        current = self.plan_at(moment)
        return [plan for plan in self.plans if plan is current or plan.starts_at > moment]

    def timezone_at(self, moment: float) -> ZoneInfo:
        return ZoneInfo((self.plan_at(moment) or self).timezone)

    def day_at(self, moment: float) -> date:
        return datetime.fromtimestamp(moment, self.timezone_at(moment)).date()

    def showable(self, winner: Winner) -> Ad | None:
        """None if it was deleted or paused, or no longer has the height that it won."""
        ad = self.ads.get(winner.id)
        return ad if ad and not ad.paused and ad.height == winner.height else None

    def house_ads(self) -> list[Ad]:
        return [ad for ad in self.ads.values() if ad.kind == "house" and not ad.paused]
