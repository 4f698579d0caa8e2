"""Working out which share to reserve for a goal of views, for forms, the API and imports alike."""

from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from itertools import accumulate, pairwise

from bannerd.daemon.actions.values import Values, typed_bid
from bannerd.daemon.audience import ENOUGH_DAYS, Audience, reserve_for
from bannerd.daemon.book import Bid, StoredBid, Zone, goal_on_screens, views_so_far
from bannerd.daemon.book import typed_bid as stored_bid
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.daemon.selling import BidInZone
from bannerd.db import Connection
from bannerd.db.counting.screens import read_screens

_TOO_LITTLE_TRAFFIC = (
    f"frequency is missing, and zone {{}} needs {ENOUGH_DAYS} days of traffic before it can be worked out "
    "from the goal. Give the share to reserve, such as 25%."
)
_DECIDING = ("views_goal", "first_day", "last_day", "hours", "daypart")


class Reserves:
    """Works out reserves for goals of views. It reads a zone's traffic once, and only if a goal needs it."""

    def __init__(self, connection: Connection, now: datetime) -> None:
        self._connection, self._now = connection, now
        self.audience = Audience(connection, now)

    def completed(self, zone: Zone, row: Values, typed: Values) -> Values:
        """Returns the typed values plus what a goal implies: a guarantee, and a frequency to reserve.

        `row` is the stored bid, or empty for a new one. A typed share is kept. A stored share is kept too,
        unless the goal, the days or the hours change.
        """
        if not is_given({**row, **typed}.get("views_goal")):
            return typed
        if not {**row, **typed}.get("deal") and not is_given(typed.get("kind")):
            typed = {**typed, "kind": "guaranteed"}
        if gives_a_share(typed):
            return typed
        is_cleared = "frequency" in typed or "share" in typed
        typed = {name: value for name, value in typed.items() if name != "share"} | {"frequency": 1}
        stored = {name: value for name, value in row.items() if name in Bid.model_fields}
        try:
            bid, _warnings = typed_bid(zone, stored, typed)
            old = stored_bid(row) if "id" in row else None
        except Refusal:
            return typed  # The caller validates the values again, and reports the fault.
        stays = isinstance(old, StoredBid) and all(
            getattr(old, one) == getattr(bid, one) for one in _DECIDING
        )
        if stays and not is_cleared:
            return {**typed, "frequency": row["frequency"]}
        needed = self._needed(zone, bid, row, is_optional=not is_cleared)
        return {**typed, "frequency": needed or row["frequency"]}

    def spread(
        self, goal: int, lines: Sequence[tuple[BidInZone, Values]], shares: Sequence[Fraction]
    ) -> list[int]:
        """Splits a goal of views over lines, and returns each line's part.

        Each line comes with its stored row, and first keeps the views that it has had. The rest of the goal
        is split by the views that each line's share will safely give. If a zone has no forecast, it is split
        by the shares alone.
        """
        had = [
            min(self._views_so_far(line.zone, line.bid, row), row.get("views_goal") or goal)
            for line, row in lines
        ]
        estimates = [self.audience.estimate(line.zone, line.timing) for line, _row in lines]
        weights = list(shares)
        if all(estimates) and any(one and one.safe for one in estimates):
            weights = [
                share * Fraction(one.safe if one else 0) for share, one in zip(shares, estimates, strict=True)
            ]
        if sum(had) >= goal:
            had, weights = [0] * len(lines), [*map(Fraction, had)]
        marks = [round((goal - sum(had)) * part / sum(weights)) for part in accumulate(weights)]
        parts = (after - before for before, after in pairwise([0, *marks]))
        return [max(1, kept + part) for kept, part in zip(had, parts, strict=True)]

    def _views_so_far(self, zone: Zone, bid: Bid, row: Values) -> int:
        stored = StoredBid(**dict(bid), id=row["id"], zone=zone.name) if "id" in row else None
        return views_so_far(self._connection, stored, zone) if stored else 0

    def _needed(self, zone: Zone, bid: Bid, row: Values, *, is_optional: bool) -> int | None:
        """Returns the frequency that safely delivers the rest of the goal, or None to keep the stored one."""
        goal, may_keep = bid.views_goal or 0, bool(row.get("frequency"))
        if read_screens(self._connection, zone.name):
            raise bad_fields({"views_goal": f"views_goal is {goal}, but {goal_on_screens(zone.name)}"})
        goal -= self._views_so_far(zone, bid, row)
        if goal <= 0 or bid.timing(zone).over_at(self._now):
            return None if may_keep else 1
        if (whole := self.audience.estimate(zone, bid.timing(zone))) is None:
            if may_keep and is_optional:
                return None
            raise bad_fields({"frequency": _TOO_LITTLE_TRAFFIC.format(quoted(zone.name))})
        if needed := reserve_for(goal, whole.safe, zone.slots):
            return needed
        if may_keep and is_optional and (bid.views_goal or 0) <= (row["views_goal"] or 0):
            return None  # A sold goal may be shortened even so. A warning reports the shortfall.
        most = int(whole.safe) + (bid.views_goal or 0) - goal
        why = f"all of zone {quoted(zone.name)} safely gives only {most:,} views by {bid.last_day}"
        said = f"views_goal is {bid.views_goal}, but {why}. Lower it, or lengthen the flight."
        raise bad_fields({"views_goal": said})


def gives_a_share(typed: Values) -> bool:
    return is_given(typed.get("share")) or is_given(typed.get("frequency"))


def is_given(value: object) -> bool:
    return value is not None and bool(f"{value}".strip())
