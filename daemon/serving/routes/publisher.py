"""From snapshots to replies."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from bannerd.daemon.serving.counting.tokens import Showing, sign
from bannerd.daemon.serving.routes import replies
from bannerd.daemon.serving.snapshot.airing import Airing, airing_at, has_daypart
from bannerd.daemon.serving.snapshot.model import Ad, ServedPlan, ZoneSnapshot


@dataclass(frozen=True)
class Publisher:
    """Links start with `base_url`, which may be empty, and are signed with `key`."""

    base_url: str
    key: bytes

    def slot(self, zone: ZoneSnapshot, airing: Airing) -> replies.Slot:
        following = airing_at(zone, airing.until)
        return replies.Slot(
            zone=zone.name,
            plan=airing.plan.id if airing.plan else None,
            slot=airing.slot,
            starts_at=_instant(airing.starts_at),
            ends_at=_instant(airing.ends_at),
            expires_at=_instant(airing.until),
            stale=airing.stale,
            width=airing.width,
            height=airing.height,
            ads=[
                replies.SlotAd(**self._creative(placed.ad, airing), top=placed.top, house=placed.house)
                for placed in airing.ads
            ],
            next_images=[url for placed in following.ads if (url := self._image_url(placed.ad))],
        )

    def schedule(self, zone: ZoneSnapshot, plans: list[ServedPlan]) -> replies.Schedule:
        return replies.Schedule(zone=zone.name, plans=[self._plan(zone, plan) for plan in plans])

    def _plan(self, zone: ZoneSnapshot, plan: ServedPlan) -> replies.ScheduledPlan:
        numbers: dict[str, int] = {}  # The names of categories are the seller's own business.

        def terms(ad: Ad) -> dict[str, Any]:
            category = numbers.setdefault(ad.category, len(numbers)) if ad.category else None
            return self._creative(ad, plan) | {"category": category, "last_day": ad.last_day}

        return replies.ScheduledPlan(
            plan=plan.id,
            starts_at=_instant(plan.starts_at),
            ends_at=_instant(plan.ends_at),
            interval_seconds=plan.interval_seconds,
            timezone=plan.timezone,
            width=plan.width,
            height=plan.height,
            rotation=[plan.cycle.slot(position) for position in range(len(plan.cycle))],
            ads=[
                replies.ScheduledWinner(**terms(ad), slots=slots)
                for winner, slots in zip(plan.winners, _slots_of_winners(plan), strict=True)
                if (ad := zone.showable(winner))
            ],
            house_ads=[
                replies.ScheduledHouseAd(**terms(ad), first_day=ad.first_day)
                for ad in zone.house_ads()
                if has_daypart(ad, ZoneInfo(plan.timezone), plan.starts_at)
            ],
        )

    def _creative(self, ad: Ad, during: Airing | ServedPlan) -> dict[str, Any]:
        showing = Showing(ad.id, during.starts_at, during.ends_at)
        return {
            "name": ad.name,
            "height": ad.height,
            "image_url": self._image_url(ad),
            "caption": ad.caption,
            "link": f"{self.base_url}/v1/clicks/{sign(self.key, 'click', showing)}" if ad.click_url else None,
            "view_url": f"{self.base_url}/v1/views/{sign(self.key, 'view', showing)}",
        }

    def _image_url(self, ad: Ad) -> str | None:
        return f"{self.base_url}/v1/images/{ad.image_hash}" if ad.image_hash else ad.image_url


def _slots_of_winners(plan: ServedPlan) -> list[list[int]]:
    slots: list[list[int]] = [[] for _ in plan.winners]
    for position in sorted(range(len(plan.cycle)), key=plan.cycle.slot):
        slot = plan.cycle.slot(position)
        for winner in plan.cycle.stack(position):
            slots[winner].append(slot)
    return slots


def _instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
