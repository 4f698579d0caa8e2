"""The rules of a page, and what fits on one, by brute force. `zones` is by identity."""

from collections import defaultdict
from functools import lru_cache
from itertools import combinations

from simulator.model.bills import sponsor_key


def page_of(zones, identity):
    """Returns the zones that are planned as one with this one."""
    own = zones[identity]
    page = {key: zone for key, zone in zones.items() if own.page and zone.page == own.page}
    clocks = {(zone.slots, zone.interval_seconds, zone.horizon_cron, zone.timezone) for zone in page.values()}
    return page if len(clocks) == 1 else {identity: own}


def are_rivals(one, other):
    sponsors = {sponsor_key(bid.advertiser) or bid.deal or bid.id for bid in (one, other)}
    same_category = one.category and one.category.casefold() == (other.category or "").casefold()
    return bool(same_category) and (one.zone == other.zone or len(sponsors) > 1)


def shuts_out(line, bid):
    return line.deal != bid.deal and (line.zone == bid.zone or are_rivals(line, bid))


def is_faulty(lines, zones):
    """Returns whether a deal's lines on a page can never air as it says."""
    if any(line.takeover and line.frequency != zones[line.zone].slots for line in lines):
        return True
    if not any(line.together and zones[line.zone].page for line in lines):
        return False
    terms = {(line.frequency, line.first_day, line.last_day, line.hours) for line in lines}
    return len(terms) > 1 or (len(lines) > 1 and not fit(lines, zones))


def fit(bids, zones):
    """Returns whether all these bids can air together."""
    bundles = defaultdict(list)
    for bid in sorted(bids, key=lambda bid: (-bid.height, bid.id)):
        bundles[bid.deal if bid.together and zones[bid.zone].page else bid.id].append(bid)
    heights = tuple((identity, zone.height) for identity, zone in zones.items())
    return _fit(tuple(map(tuple, bundles.values())), ((),) * next(iter(zones.values())).slots, heights)


@lru_cache(maxsize=65_536)
def _fit(bundles, slots, heights):
    if not bundles:
        return True
    lines = bundles[0]

    def holds(bids):
        has_room = all(sum(bid.height for bid in bids if bid.zone == zone) <= most for zone, most in heights)
        return has_room and not any(are_rivals(*pair) for pair in combinations(bids, 2))

    open_slots = [index for index, held in enumerate(slots) if holds(held + lines)]
    choices = {
        tuple(sorted((held + lines * (index in taken) for index, held in enumerate(slots)), key=hash))
        for taken in combinations(open_slots, lines[0].frequency)
    }
    return any(_fit(bundles[1:], choice, heights) for choice in choices)
