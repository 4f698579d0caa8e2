"""The solver's rules in plain Python, slot by slot, for the kernels to be compared with."""

from itertools import combinations


def are_rivals(instance, one, other):
    listed = (one.name, other.name) in instance.rivals or (other.name, one.name) in instance.rivals
    return listed or bool(one.category and one.category == other.category)


def worth(instance, bids):
    return sum((bid.price or 0) if instance.priced else bid.height * bid.frequency for bid in bids)


def decode(instance, sequence, *, spread=False, margin=0):
    """Each bid takes the most-full slots that are open to it, or the least-full, or is skipped."""
    slots, room = [[] for _ in range(instance.slots)], [instance.height - margin] * instance.slots
    for bid in sequence:
        open_slots = [slot for slot in range(instance.slots) if room[slot] >= bid.height]
        if bid.category or instance.rivals:
            open_slots = [s for s in open_slots if not any(are_rivals(instance, bid, b) for b in slots[s])]
        if len(open_slots) >= bid.frequency:
            open_slots.sort(key=room.__getitem__)
            for slot in open_slots[-bid.frequency :] if spread else open_slots[: bid.frequency]:
                slots[slot].append(bid)
                room[slot] -= bid.height
    return slots


def winners(slots):
    return {bid for bids in slots for bid in bids}


def subset_lslf(instance):
    """Returns the winners, for an instance without prices."""
    full = sorted((b for b in instance.bids if b.height == instance.height), key=lambda b: -b.frequency)
    rest = _by_falling_size(bid for bid in instance.bids if bid not in full)
    sequence = full + rest if worth(instance, full) >= worth(instance, rest) else rest + full
    return winners(decode(instance, sequence, spread=True))


def lsmf(instance):
    """Returns the winners, for an instance without prices."""
    kept, discards = sorted(instance.bids, key=lambda bid: -worth(instance, [bid])), []
    while not _multifit(instance, kept):
        discards.append(kept.pop())
    for bid in reversed(discards[:-1]):
        if _multifit(instance, [*kept, bid]):
            kept.append(bid)
    return set(kept)


def _by_falling_size(bids):
    return sorted(bids, key=lambda bid: (-bid.height, -bid.frequency))


def _multifit(instance, bids):
    """Whether bisection finds a slot size, of at most S, at which first-fit decreasing places every bid."""
    sequence = _by_falling_size(bid for bid in instance.bids if bid in bids)
    low, size = -(-worth(instance, bids) // instance.slots), instance.height
    if low <= size and winners(decode(instance, sequence)) == set(bids):
        return True
    while low < instance.height:
        size = (low + instance.height) // 2
        if winners(decode(instance, sequence, margin=instance.height - size)) == set(bids):
            return True
        low = size + 1
    return False


def optimum(instance, fixed=None):
    """By brute force: the most guaranteed bids that fit, and the highest value with that many."""
    slots = [[bid for bid in instance.bids if bid.name in names] for names in fixed or [[]] * instance.slots]
    staying = winners(slots)
    free = [bid for bid in instance.bids if bid not in staying]

    def score(bids):
        return sum(bid.kind == "guaranteed" for bid in (*staying, *bids)), worth(instance, (*staying, *bids))

    choices = [bids for size in range(len(free) + 1) for bids in combinations(free, size)]
    return next(score(b) for b in sorted(choices, key=score, reverse=True) if _fit(instance, b, slots))


def _fit(instance, bids, slots):
    if not bids:
        return True
    bid, *rest = bids
    open_slots = [
        slot
        for slot, held in enumerate(slots)
        if sum(other.height for other in held) + bid.height <= instance.height
        and not any(are_rivals(instance, bid, other) for other in held)
    ]
    return any(
        _fit(instance, rest, [[*held, bid] if slot in taken else held for slot, held in enumerate(slots)])
        for taken in combinations(open_slots, bid.frequency)
    )
