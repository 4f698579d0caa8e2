"""Building the JSON of /slot and /schedule from a zone's snapshot."""

import hmac
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlencode

from bannerd.daemon.airing import (
    Ad,
    Airing,
    Design,
    PlacedAd,
    ServedPlan,
    ZoneSnapshot,
    airing_at,
    candidate_designs,
    repeated_plans,
    timing_of,
)
from bannerd.daemon.book import name_key
from bannerd.daemon.calendar import DAY, start_of_day
from bannerd.daemon.serving.counting.tokens import Showing, empty_zone_id, sign
from bannerd.daemon.serving.routes import replies


@dataclass(frozen=True)
class Publisher:
    """Links start with `base_url`, which may be empty, and are signed with `key`."""

    base_url: str
    key: bytes

    def slot(self, zone: ZoneSnapshot, airing: Airing) -> replies.Slot:
        following = [placed.design for placed in airing_at(zone, airing.until).ads]
        empty = Showing(empty_zone_id(zone.name), airing.starts_at, airing.ends_at)
        return replies.Slot(
            zone=zone.name,
            page=self._code(zone.page),
            plan=airing.plan.id if airing.plan else None,
            slot=airing.slot,
            starts_at=_instant(airing.starts_at),
            ends_at=_instant(airing.ends_at),
            expires_at=_instant(airing.until),
            stale=airing.stale,
            width=airing.stretch.width,
            height=airing.stretch.height,
            direction=airing.stretch.direction,
            ads=[self._slot_ad(zone, placed, airing) for placed in airing.ads],
            view_url=self._view_url(empty) if all(placed.house for placed in airing.ads) else None,
            next_images=[url for design in following if (url := self.address(design.image_url))],
            next_narrow_images=[
                url for design in following if (url := self.address(design.narrow_image_url))
            ],
        )

    def schedule(self, zone: ZoneSnapshot, now: float) -> replies.Schedule:
        plans = [self._plan(zone, plan, now) for plan in listed_plans(zone, now)]
        return replies.Schedule(zone=zone.name, plans=plans)

    def address(self, url: str | None) -> str | None:
        return self.base_url + url if url and url.startswith("/") else url

    def _code(self, name: str | None) -> str | None:
        """Returns a short code in place of a name, so that a public reply does not reveal the name."""
        return hmac.digest(self.key, f"name {name}".encode(), "sha256")[:6].hex() if name else None

    def _slot_ad(self, zone: ZoneSnapshot, placed: PlacedAd, airing: Airing) -> replies.SlotAd:
        category = name_key(placed.category) if zone.page else None
        ends_at = min(airing.ends_at, placed.until or airing.ends_at)
        return replies.SlotAd(
            **self._look(placed.ad, placed.design, airing.starts_at, ends_at),
            name=placed.ad.name,
            left=placed.left,
            top=placed.top,
            width=placed.width,
            height=placed.height,
            house=placed.house,
            until=_instant(placed.until) if placed.until else None,
            category=self._code(category),
            sponsor=self._code(category and f"{category} {placed.ad.sponsor}"),
        )

    def _plan(self, zone: ZoneSnapshot, plan: ServedPlan, now: float) -> replies.ScheduledPlan:
        numbers: dict[str, int] = {}  # The names of categories are the seller's own business.
        room = plan.width if plan.direction == "row" else plan.height
        taken_over = any(zone.ads[one.id].takes_over for one in plan.winners if one.id not in plan.off_air)

        def terms(ad: Ad) -> dict[str, Any] | None:
            if not (found := self._scheduled_ad(ad, zone, plan, now)):
                return None
            return found | {
                "category": numbers.setdefault(ad.category, len(numbers)) if ad.category else None
            }

        return replies.ScheduledPlan(
            plan=plan.id,
            starts_at=_instant(plan.starts_at),
            ends_at=_instant(plan.ends_at),
            interval_seconds=plan.interval_seconds,
            timezone=plan.timezone,
            width=plan.width,
            height=plan.height,
            direction=plan.direction,
            rotation=[plan.cycle.slot(position) for position in range(len(plan.cycle))],
            ads=[
                replies.ScheduledWinner(**found, slots=slots)
                for winner, slots in zip(plan.winners, _slots_of_winners(plan), strict=True)
                if winner.id not in plan.off_air and (found := terms(zone.ads[winner.id]))
            ],
            house_ads=[
                replies.ScheduledAd(**found)
                for ad in ([] if taken_over else zone.house_ads())
                if 0 < ad.size(plan.direction) <= room and (found := terms(ad))
            ],
        )

    def _scheduled_ad(
        self, ad: Ad, zone: ZoneSnapshot, plan: ServedPlan, now: float
    ) -> dict[str, Any] | None:
        """Returns an ad's fields, or None if it cannot air in this plan.

        A plan that has ended is being repeated, so today's dates and hours apply in place of the plan's.
        """
        start, end = plan.starts_at, plan.ends_at
        if end <= now:
            today = zone.day_at(now)
            timezone = zone.timezone_at(now)
            start, end = (int(start_of_day(day, timezone).timestamp()) for day in (today, today + DAY))
        if not (runs := ad.timing.ranges(start, end, plan.horizon)):
            return None
        in_date = [
            one for one in candidate_designs(ad) if timing_of(ad, one).ranges(start, end, plan.horizon)
        ]
        looks = [
            self._look(ad, design, start, end) | {"first_day": design.first_day, "last_day": design.last_day}
            for design in in_date or ad.designs[:1]
        ]
        row = plan.direction == "row"
        return looks[0] | {
            "name": ad.name,
            "width": ad.width if row else plan.width,
            "height": plan.height if row else ad.height,
            "first_day": ad.timing.first_day,
            "last_day": ad.timing.last_day,
            "runs": [(_instant(since), _instant(until)) for since, until in runs],
            "designs": looks if in_date and in_date[-1].id else [],
        }

    def _look(self, ad: Ad, design: Design, starts_at: int, ends_at: int) -> dict[str, Any]:
        showing = Showing(ad.id, starts_at, ends_at, design.id)
        link = design.click_url and f"{self.base_url}/v1/clicks/{sign(self.key, 'click', showing)}"
        frame_url = self.address(design.frame_url)
        return {
            "design": design.id,
            "image_url": self.address(design.image_url),
            "narrow_image_url": self.address(design.narrow_image_url),
            "narrow_width": design.narrow_width,
            "narrow_height": design.narrow_height,
            "video_url": self.address(design.video_url),
            "caption": design.caption,
            "frame_url": f"{frame_url}?{urlencode({'clickTag': link})}" if frame_url and link else frame_url,
            "frame_width": design.frame_width,
            "frame_height": design.frame_height,
            "tracker_url": design.tracker_url,
            "link": link,
            "opens_app": (design.click_url or "").lower().startswith(("mailto:", "tel:")),
            "view_url": self._view_url(showing),
        }

    def _view_url(self, showing: Showing) -> str:
        return f"{self.base_url}/v1/views/{sign(self.key, 'view', showing)}"


def listed_plans(zone: ZoneSnapshot, now: float) -> list[ServedPlan]:
    """Returns the running plan, or the old plans that are repeated in its place, and all later plans."""
    return repeated_plans(zone, now)[:-1] + zone.plans_from(now)


def _slots_of_winners(plan: ServedPlan) -> list[list[int]]:
    slots: list[list[int]] = [[] for _ in plan.winners]
    for position in sorted(range(len(plan.cycle)), key=plan.cycle.slot):
        slot = plan.cycle.slot(position)
        for winner in plan.cycle.stack(position):
            slots[winner].append(slot)
    return slots


def _instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
