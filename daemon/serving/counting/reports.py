"""Deciding what the token in a view report or a click stands for."""

from typing import NamedTuple

from bannerd.daemon.serving.counting.tally import Countable
from bannerd.daemon.serving.counting.tokens import Action, verify
from bannerd.daemon.serving.snapshot.live import LiveZones

MOST_TOKENS = 50


class Reported(NamedTuple):
    """`counts` is empty for a token that is early or late, or whose ad has been withdrawn."""

    counts: list[Countable]
    click_url: str | None = None
    html: str | None = None


def read_token(live: LiveZones, action: Action, token: str, now: float) -> Reported | None:
    """Returns None unless a server with this signing key made it."""
    if (showing := verify(live.key, action, token)) is None:
        return None
    if (empty := live.find_empty_zone(showing.bid_id)) and showing.counts_at(now):
        return Reported([Countable.of(action, empty, None, showing, now)])
    if (found := live.find_ad(showing.bid_id)) is None:
        return Reported([])
    zone, ad = found
    design = ad.design(showing.design_id)
    counts = showing.counts_at(now) and (action == "view" or design.click_url)
    return Reported(
        [Countable.of(action, zone, ad, showing, now)] if counts else [], design.click_url, design.html
    )


class ViewReports:
    """Reads view reports. All pages send the same few tokens, so each result is kept for a second."""

    def __init__(self, live: LiveZones) -> None:
        self._live, self._zones, self._second = live, live.zones, 0
        self._known: dict[str, list[Countable]] = {}

    def read(self, tokens: str, now: float) -> list[Countable] | None:
        """Returns what to count for these tokens, which have commas between them, or None if one is bad."""
        if int(now) != self._second or self._zones is not self._live.zones:
            self._zones, self._second, self._known = self._live.zones, int(now), {}
        if (known := self._known.get(tokens)) is not None:
            return known
        listed = tokens.split(",", MOST_TOKENS - 1)
        counts = []
        for token in dict.fromkeys(listed):
            if (reported := read_token(self._live, "view", token, now)) is None:
                return None
            counts += reported.counts
        self._known[tokens] = counts
        return counts
