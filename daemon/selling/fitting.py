"""Checks whether the lines of a deal fit beside the guarantees and beside each other. It finds no prices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

from pydantic import BaseModel

from bannerd.daemon.audience import Estimate
from bannerd.daemon.book import Deal, Money, Page
from bannerd.daemon.calendar import hours_in_words
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.deals import BidInZone
from bannerd.daemon.selling.free_space import FreeSpace, alternatives_in_words, guarantees_on
from bannerd.daemon.selling.packings import Packing
from bannerd.daemon.selling.takeovers import takeover_clash, with_deal
from bannerd.daemon.selling.wording import percent


class LineCheck(BaseModel):
    """Whether one line fits. If not, `first_date` is the first day from which a flight as long would."""

    zone: str
    name: str
    price: Money | None
    frequency: int
    hours_in_words: str
    fits: bool
    proved: bool
    tightest_day: date | None
    greatest_frequency: int
    greatest_share: float
    first_date: date | None
    answer: str
    share: float = 0
    views_goal: int | None = None
    views: int | None = None
    """The views that its share is expected to give. None without a last day or a forecast."""
    safe_views: int | None = None

    def with_views(self, line: BidInZone, whole_zone: Estimate | None) -> "LineCheck":
        """Returns the check with the line's expected views. `whole_zone` is the forecast for 100%."""
        share = self.frequency / line.zone.slots
        views = (
            {"views": round(share * whole_zone.views), "safe_views": int(share * whole_zone.safe)}
            if whole_zone
            else {}
        )
        return self.model_copy(update={"share": share, "views_goal": line.bid.views_goal, **views})

    @property
    def too_few_views(self) -> str | None:
        if not (self.views_goal and self.safe_views is not None and self.safe_views < self.views_goal):
            return None
        return (
            f"{percent(self.share)} of {quoted(self.zone)} safely gives only {self.safe_views:,} of its "
            f"{self.views_goal:,} views. Leave the share empty to have it worked out."
        )


def check_lines(
    deal: Deal,
    lines: Sequence[BidInZone],
    pages: Mapping[str, Page],
    packings: Mapping[str, Sequence[Packing]],
    now: datetime,
) -> list[LineCheck]:
    """Returns, for each line, whether it fits beside the guarantees and the deal's earlier lines.

    A takeover's line ignores the guarantees, but must not clash with another takeover. `pages` and `packings`
    are keyed by zone. The deal's own stored lines are left out of the pages.
    """
    checks = []
    booked = {page.zone.name: with_deal(page, deal, lines) for page in pages.values()}
    for number, (bid, zone, _balance) in enumerate(lines, 1):
        page, own = booked[pages[zone.name].zone.name]
        # The deal's lines have the ids -1, -2 and so on, and stored bids have positive ones.
        earlier = [one for one in own if one.id > -number]
        line = next(one for one in own if one.id == -number)
        others = [] if deal.takeover else [one for one in guarantees_on(page, now) if one.id > 0]
        room = FreeSpace(page, zone, [*others, *earlier], line, packings[zone.name]).room(
            int(now.timestamp())
        )
        share = room.greatest_frequency / zone.slots
        answer = f"It fits in {quoted(zone.name)}."
        if not room.fits:
            answer = (
                f"{'There is no room' if room.proved else 'No room was found'} in {quoted(zone.name)} "
                f"on {room.tightest_day}. {alternatives_in_words(share, room.first_date)}"
            )
            if rival := room.rival:
                answer += f" Its rival {quoted(rival.name)} is guaranteed in {quoted(rival.zone)}."
        elif deal.takeover and (clash := takeover_clash(page, line, now)):
            room, answer = replace(room, fits=False), clash
        checks.append(
            LineCheck(
                zone=zone.name,
                name=bid.name,
                price=bid.price,
                frequency=bid.frequency or 0,
                hours_in_words=hours_in_words(bid.hours),
                fits=room.fits,
                proved=room.proved,
                tightest_day=room.tightest_day,
                greatest_frequency=room.greatest_frequency,
                greatest_share=share,
                first_date=room.first_date,
                answer=answer,
            )
        )
    return checks
