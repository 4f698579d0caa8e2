"""All that a server knows about a zone. It holds no price. Times are Unix seconds."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from hashlib import sha256
from urllib.parse import quote
from zoneinfo import ZoneInfo

from bannerd.daemon.airing.cycle import Cycle
from bannerd.daemon.calendar import Span, Timing
from bannerd.db.media.uploads import Upload
from bannerd.db.planning.plans import running_plan

IMAGES, VIDEOS, ZIPS, SNIPPETS = "/v1/images/", "/v1/videos/", "/v1/zips/", "/v1/snippets/"


@dataclass(frozen=True, slots=True)
class Design:
    """One look of an ad. The id 0 is the bid's own.

    An upload's address starts with `IMAGES`, `VIDEOS` or `ZIPS`. `frame_url` is a zip's or a snippet's page.
    """

    id: int = 0
    image_url: str | None = None
    narrow_image_url: str | None = None
    narrow_width: int | None = None
    narrow_height: int | None = None
    video_url: str | None = None
    caption: str | None = None
    click_url: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    paused: bool = False
    frame_url: str | None = None
    frame_width: int | None = None
    frame_height: int | None = None
    html: str | None = None
    tracker_url: str | None = None

    @property
    def is_blank(self) -> bool:
        return not (self.image_url or self.video_url or self.frame_url or self.caption)


@dataclass(frozen=True, slots=True)
class Ad:
    """A bid as it is now. The first of `designs` is the bid's own. `paused` is also set if its zone is."""

    id: int
    name: str
    advertiser: str | None
    height: int | None
    width: int | None
    kind: str
    category: str | None
    timing: Timing
    designs: tuple[Design, ...]
    paused: bool
    has_goal: bool = False
    sponsor: str = ""
    """Equal for the ads that count as one sponsor's."""
    takes_over: bool = False

    def size(self, direction: str) -> int:
        """Returns the pixels that it takes along a row or a column, or 0 if it lacks that side."""
        return (self.width if direction == "row" else self.height) or 0

    def design(self, design_id: int) -> Design:
        """Returns the design with this id, or the bid's own if that one has been deleted."""
        return next((design for design in self.designs if design.id == design_id), self.designs[0])


@dataclass(frozen=True, slots=True)
class Winner:
    """A bid as it was planned."""

    id: int
    size: int
    category: str | None

    def category_now(self, ad: Ad) -> str | None:
        """Returns the category in force: a guarantee's present one, or a standard bid's as planned."""
        return ad.category if ad.kind == "guaranteed" else self.category


@dataclass(frozen=True, slots=True)
class ServedPlan:
    """The plan of one period. `off_air` holds the ids of the winners that may not show at any time."""

    id: int
    starts_at: int
    ends_at: int
    horizon_starts_at: int
    horizon_ends_at: int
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
    direction: str = "column"
    off_air: frozenset[int] = frozenset()
    batch: str | None = None
    """Equal for the plans of a page's zones that were made together."""

    @property
    def horizon(self) -> Span:
        return Span.of_unix(self.horizon_starts_at, self.horizon_ends_at)

    @property
    def is_whole_horizon(self) -> bool:
        return (self.starts_at, self.ends_at) == (self.horizon_starts_at, self.horizon_ends_at)


@dataclass(frozen=True, slots=True, weakref_slot=True)
class ZoneSnapshot:
    """A zone with its ads and its plans, in order of time.

    The size, interval and time zone here apply only while there is no plan. A broken zone has no
    `horizon_cron`.
    """

    name: str
    width: int
    height: int
    interval_seconds: int
    lead_seconds: int
    timezone: str
    horizon_cron: str | None
    ads: dict[int, Ad]
    plans: tuple[ServedPlan, ...]
    direction: str = "column"
    unreadable_guarantees: int = 0
    page: str | None = None
    """None also while the zones of its page are planned alone, because their clocks differ."""
    page_has_hours: bool = False

    @property
    def by_the_clock(self) -> bool:
        """Whether the time of day decides which bids compete, in it or elsewhere on its page."""
        return self.page_has_hours or sells_by_the_clock(self.ads)

    def plan_at(self, instant: float) -> ServedPlan | None:
        """Returns the last plan to have started, even if it has ended."""
        return next((plan for plan in reversed(self.plans) if plan.starts_at <= instant), None)

    def running_plan(self, instant: float) -> ServedPlan | None:
        return running_plan(self.plans, instant)

    def plans_from(self, instant: float) -> list[ServedPlan]:
        """Returns the last plan to have started, and all that follow."""
        current = self.plan_at(instant)
        return [plan for plan in self.plans if plan is current or plan.starts_at > instant]

    def timezone_at(self, instant: float) -> ZoneInfo:
        return ZoneInfo((self.plan_at(instant) or self).timezone)

    def day_at(self, instant: float) -> date:
        return datetime.fromtimestamp(instant, self.timezone_at(instant)).date()

    def house_ads(self) -> list[Ad]:
        return [ad for ad in self.ads.values() if ad.kind == "house" and not ad.paused]

    def uploads(self, prefix: str) -> Iterator[str]:
        """Yields the hashes of the `IMAGES`, the `VIDEOS` or the `ZIPS` that its ads use."""
        for ad in self.ads.values():
            for design in ad.designs:
                for url in (design.image_url, design.narrow_image_url, design.video_url, design.frame_url):
                    if url and url.startswith(prefix):
                        yield url.removeprefix(prefix).partition("/")[0]


def snippet_path(bid_id: int, html: str) -> str:
    """Returns a snippet's address below `SNIPPETS`. Its hash keeps an ad from being found before it airs."""
    return f"{bid_id}/{sha256(html.encode()).hexdigest()}"


def zip_path(upload: Upload) -> str:
    """Returns the address of a zip's page below `ZIPS`."""
    return f"{upload.hash}/{quote(upload.page or '')}"


def sells_by_the_clock(ads: dict[int, Ad]) -> bool:
    """Returns whether the time of day decides which of these bids compete."""
    return any(ad.kind != "house" and not ad.timing.round_the_clock for ad in ads.values())
