"""What fits into a zone, by brute force, and which guarantees are the oldest."""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, pairwise

from simulator.model.hours import NEVER
from simulator.model.prices import versions

_A_FORTNIGHT = 14 * 86_400


def fit(bids, zone):
    """Returns whether all these bids can air together. `zone` is anything with a height and slots."""
    shapes = sorted(
        ((bid.height, bid.frequency, (bid.category or "").casefold()) for bid in bids), reverse=True
    )
    return _fit(tuple(shapes), ((zone.height, ()),) * zone.slots)


@lru_cache(maxsize=262_144)
def _fit(shapes, slots):
    """Each slot is its free height and the categories that it holds."""
    if not shapes:
        return True
    if sum(height * frequency for height, frequency, _ in shapes) > sum(free for free, _ in slots):
        return False
    height, frequency, category = shapes[0]
    filled = [(free - height, (*held, category) if category else held) for free, held in slots]
    open_slots = [
        index for index, (free, held) in enumerate(slots) if free >= height and category not in held
    ]
    choices = {
        tuple(sorted(filled[index] if index in taken else slot for index, slot in enumerate(slots)))
        for taken in combinations(open_slots, frequency)
    }
    return any(_fit(shapes[1:], choice) for choice in choices)


def clash(bids, height):
    """Returns whether these bids are too tall for one slot, or hold two rivals."""
    categories = [bid.category.casefold() for bid in bids if bid.category]
    return sum(bid.height for bid in bids) > height or len(set(categories)) < len(categories)


def best_value(guarantees, values, zone):
    """Returns the most that standard bids can earn beside the guarantees. `values` is by bid."""
    subsets = (bids for size in range(len(values) + 1) for bids in combinations(values, size))
    worths = sorted(((sum(values[bid] for bid in bids), bids) for bids in subsets), key=lambda one: -one[0])
    return next(worth for worth, bids in worths if fit([*guarantees, *bids], zone))


def periods(bids, zone, start, end):
    """Yields the start of each time in which the same bids run, and those bids."""
    edges = defaultdict(list)
    for bid in bids:
        for run in bid.timing(zone).runs(start, end):
            edges[max(start, run.start)].append((bid, 1))
            edges[min(end, run.end)].append((bid, -1))
    running = dict.fromkeys(bids, 0)
    for second, _following in pairwise(sorted(edges)):
        for bid, change in edges[second]:
            running[bid] += change
        yield second, [bid for bid, count in running.items() if count]


def guaranteed_since(record, bid_id, now):
    """Returns the second of the last edit that made the bid a guarantee or enlarged its claim."""
    since, before = None, None
    for start, _end, bid, zone in versions(record, bid_id):
        if start <= now:
            if before is None or _enlarges(*before, bid, zone, start):
                since = start
            before = (bid, zone) if (bid.kind, bid.state) == ("guaranteed", "booked") else None
    return since


def _enlarges(old, old_zone, bid, zone, second):
    larger_share = Fraction(bid.frequency, zone.slots) > Fraction(old.frequency, old_zone.slots)
    if bid.zone != old.zone or bid.height > old.height or (larger_share and bid.frequency > old.frequency):
        return True
    if bid.category and bid.category.casefold() != (old.category or "").casefold():
        return True
    if bid.timing(zone) == old.timing(zone):
        return False
    if old.last_day and (not bid.last_day or bid.last_day > old.last_day):
        return True
    first = next(
        iter(bid.timing(zone).runs(second, NEVER if bid.last_day else second + 5 * _A_FORTNIGHT)), None
    )
    start = max(second, first.start) if first else second
    return any(running == [bid] for _, running in periods([old, bid], zone, start, start + _A_FORTNIGHT))
