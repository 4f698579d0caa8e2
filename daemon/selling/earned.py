"""What standard bids earn in each moment of a timeline, as prices for the solver."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from bannerd import solver
from bannerd.daemon.book import Bid, Page, StoredBid, Zone, earnings, solver_prices
from bannerd.daemon.calendar import DAY_SECONDS, Range, Span, cron, moment_of, split_into_days, union
from bannerd.daemon.selling.timeline import Footprint
from bannerd.solver.season.fit import Space, time_for_rivals

_ZERO = Fraction(0)


def priced_for_solver(
    page: Page,
    bids: Sequence[StoredBid],
    ads: Sequence[Footprint],
    times: Sequence[Range],
    per: Fraction | int = 1,
) -> tuple[list[solver.Bid], int]:
    """Returns the bids priced by what they earn in these times, and the scale of those prices.

    The bids must run throughout the times. The earnings are divided by `per`.
    """
    spans = [Span.of_unix(*time) for time in times]
    units: dict[object, Fraction] = {}
    amounts = []
    for bid in bids:
        book = page.book_of(bid)
        key = bid.id if bid.price_per == "flight" else (bid.zone, _way_of_earning(bid))
        if bid.price and key not in units:
            units[key] = sum((book.earnings(bid, span) for span in spans), _ZERO) / Fraction(bid.price) / per
        amounts.append(units[key] * Fraction(bid.price) if bid.price else _ZERO)
    prices, scale = solver_prices(amounts)
    priced = [
        solver.Bid(price=None if bid.price is None else price, **ad._asdict())
        for bid, ad, price in zip(bids, ads, prices, strict=True)
    ]
    return priced, scale


def likely_winners(page: Page, bids: Sequence[StoredBid], times: Sequence[Range]) -> list[StoredBid]:
    """Returns the guarantees, and the standard bids that fit when the best price per area goes first."""
    fitting = [bid for bid in bids if not bid.misfit(page.zones[bid.zone])]
    ads = [Footprint.of(bid, page.zones[bid.zone]) for bid in fitting]
    prices = [one.price or 0 for one in priced_for_solver(page, fitting, ads, times[:1])[0]]
    ranks = [
        (bid.kind != "guaranteed", -price / (ad.height * ad.frequency))
        for bid, ad, price in zip(fitting, ads, prices, strict=True)
    ]
    spaces = {name: Space(zone.slots, zone.room) for name, zone in page.zones.items()}
    winners: list[int] = []
    for one in sorted(range(len(ads)), key=ranks.__getitem__):
        rivals = [ads[other] for other in (*winners, one) if ads[other].category == ads[one].category]
        has_time = max(time_for_rivals(rivals).values(), default=0) <= page.zone.slots
        if (has_time and spaces[ads[one].zone].place(ads[one])) or fitting[one].kind == "guaranteed":
            winners.append(one)
    return [fitting[one] for one in winners]


def one_of_each_way(bids: Iterable[Bid]) -> list[Bid]:
    """Returns one priced bid for each way of earning among the bids. See `_way_of_earning`."""
    return list({_way_of_earning(bid): bid for bid in bids if bid.price}.values())


def cut_into_horizons(zone: Zone, times: Sequence[Range]) -> list[Range]:
    """Returns the times, cut at the start of each horizon. Horizons of up to 12 hours are cut by the day."""
    if zone.horizon_at(moment_of(times[0][0])).seconds <= DAY_SECONDS // 2:
        return [piece for time in times for _day, piece in split_into_days(time, zone.tzinfo)]
    edges = (cron.firings_around(zone.horizon_cron, zone.tzinfo, *time)[1:-1] for time in times)
    return [
        piece
        for (start, end), within in zip(times, edges, strict=True)
        for piece in pairwise([start, *within, end])
    ]


def group_by_rates(
    zone: Zone, bids: Sequence[Bid], pieces: Iterable[Range], units: Callable[[list[Range]], Fraction]
) -> list[list[Range]]:
    """Returns the pieces of time in groups, within each of which the bids earn at the same rates.

    A rate is what a bid earns while a new bid earns its price once. `units` says how often the new bid does
    so in some time. Beside a new bid priced by the month, a bid at 24 a day has the rate 672 in February and
    744 in March.
    """
    groups: defaultdict[tuple[Fraction, ...], list[Range]] = defaultdict(list)
    for piece in pieces:
        span, per = Span.of_unix(*piece), units([piece]) or 1
        groups[tuple(earnings(bid, zone, span) / per for bid in bids)].append(piece)
    return [union(group) for group in groups.values()]


def _way_of_earning(bid: Bid) -> object:
    """Returns a key for how a bid spreads its price over time.

    Two bids with equal keys earn in a fixed proportion whenever both run. That is the proportion of their
    prices, unless the prices are for a flight.
    """
    if bid.price_per == "flight":
        return bid.price_per
    return bid.price_per, bid.hours, bid.daypart, bid.price_per in ("week", "month") and bid.first_day
