"""Small seasons for the solver's tests, and their best choices by brute force."""

from decimal import Decimal
from functools import cache
from itertools import combinations
from random import Random

from bannerd.solver import Bid
from bannerd.solver.season import Line, Moment, Offer, Season


def small_season(seed, offers=7, days=4, bids=3):
    """Two zones with rivals, guarantees, standard bids, lines with hours, and now and then an oversize ad."""
    random = Random(seed)
    zones = [(random.randint(1, 4), random.randint(2, 9)) for _ in range(2)]
    categories = random.choice([[None], [None, None, "cars", "banks"]])

    def running(zone, **fields):
        (slots, height), first = zones[zone], random.randrange(days)
        oversize = random.random() < 0.02
        size = {
            "height": random.randint(1, height) + oversize * height,
            "frequency": random.randint(1, slots),
        }
        hours = random.choice([(0, 1), (0, 1), (0,), (1,)])
        times = {
            (zone, 2 * day + hour) for day in range(first, random.randint(first + 1, days)) for hour in hours
        }
        return (Line if "offer" in fields else Bid)(
            **size, **fields, category=random.choice(categories)
        ), times

    def cents(most):
        return Decimal(random.randint(0, 100 * most)) / 100

    deals = [Offer(name=f"offer {number}", worth=cents(50)) for number in range(offers)]
    lines = [
        running(random.randrange(2), name=f"{deal.name}/{number}", offer=deal.name)
        for deal in deals
        for number in range(random.randint(1, 2))
    ]
    kinds = ["standard", "standard", "guaranteed"]
    others = [
        running(zone, name=f"bid {number}", price=cents(6), kind=random.choice(kinds))
        for zone in range(2)
        for number in range(random.randint(0, bids))
    ]
    moments = [
        Moment(
            slots=slots,
            height=height,
            lines=present,
            bids=[bid for bid, times in others if (zone, time) in times],
            weight=Decimal(1 + time % 2) / (1 + zone),
            time=time,
        )
        for zone, (slots, height) in enumerate(zones)
        for time in range(2 * days)
        if (present := [line for line, times in lines if (zone, time) in times])
    ]
    return Season(offers=deals, moments=moments)


def best_value(season, required=(), excluded=()):
    """Tries every choice of offers."""
    free = [offer.name for offer in season.offers if offer.name not in {*required, *excluded}]
    values = (true_value(season, {*required, *chosen}) for chosen in _subsets(free))
    return max(value for value in values if value is not None)


def true_value(season, booked):
    """Returns what some offers add to the best schedules, or None if they cannot run."""
    value = sum(offer.worth for offer in season.offers if offer.name in booked)
    for moment in season.moments:
        if lines := [line for line in moment.lines if line.offer in booked]:
            if (earned := _most_earned(moment, lines)) is None:
                return None
            value += moment.weight * (earned - _most_earned(moment, []))
    return value


def earned_without_offers(season):
    return sum(moment.weight * (_most_earned(moment, []) or 0) for moment in season.moments)


def fits(slots, height, ads):
    return _fits(
        ((height, ()),) * slots, tuple(sorted((ad.height, ad.frequency, ad.category or "") for ad in ads))
    )


def _most_earned(moment, lines):
    promised = lines + [bid for bid in moment.bids if bid.kind == "guaranteed"]
    choices = _subsets([bid for bid in moment.bids if bid.kind == "standard"])
    fitting = (bids for bids in choices if fits(moment.slots, moment.height, [*promised, *bids]))
    return max((sum(bid.price for bid in bids) for bids in fitting), default=None)


@cache
def _fits(slots, ads):
    if not ads:
        return True
    height, frequency, category = ads[-1]
    free = [number for number, (room, held) in enumerate(slots) if room >= height and category not in held]
    for taken in combinations(free, frequency):
        after = [
            (room - height, (*held, category) if category else held) if number in taken else (room, held)
            for number, (room, held) in enumerate(slots)
        ]
        if _fits(tuple(sorted(after)), ads[:-1]):
            return True
    return False


def _subsets(things):
    return (subset for size in range(len(things) + 1) for subset in combinations(things, size))
