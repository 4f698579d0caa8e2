"""The price at which an offer would be booked.

The search proves a bound on the value of any choice without the offer. The quoted price lifts a known choice
with the offer above that bound, so every best choice then contains the offer.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Literal

from pydantic import BaseModel

from bannerd import solver
from bannerd.daemon.book import Money, Page
from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.selling.booking.offers import OpenOffers
from bannerd.daemon.selling.booking.pages import PageChooser
from bannerd.daemon.selling.booking.reasons import Reasons
from bannerd.daemon.selling.booking.seasons import Weighing, weighing_of
from bannerd.daemon.selling.deals import Amounts, BidInZone, WholeDeal, will_not_run
from bannerd.daemon.selling.fitting import LineCheck, check_lines
from bannerd.daemon.selling.packings import Packing
from bannerd.daemon.selling.quotes.answer import Displaced, QuotedViews
from bannerd.daemon.selling.quotes.pricing import CENT, Stopwatch
from bannerd.daemon.selling.takeovers import losses_by, losses_in_words
from bannerd.daemon.selling.wording import listed, per_unit
from bannerd.solver import season

_STEPS = 2_000
_NO_PRICE = "Proved: guaranteed bids leave no room for it, at any price."
_SURE = "At this price it is in every best choice"
_WITH_A_MARGIN = "This price allows for what better schedules of the standard bids may earn"
_NOT_PACKED = "Not proved: a short search found no way to fit it in."


class DealQuote(QuotedViews, BaseModel):
    """Whether a deal can be booked beside the other open offers, and for how much in all."""

    deal: str
    verdict: Literal["fits", "displaces", "no_room"]
    tightest_day: date | None
    worth: Money | None
    list_price: Money | None
    floor: Money | None
    flight_price: Money | None = None
    """The total price at which the deal would be booked."""
    price: Money | None = None
    """Equal to `flight_price`, under the name that a quote for one bid gives it."""
    price_per: str = "flight"
    unit_price: Money | None = None
    """That price for each `price_per`, which is the lines' own unit if they share it and their days."""
    break_even: Money | None = None
    """What other offers and standard bids lose by it, by the best choices found."""
    displaced: list[Displaced] = []
    lines: list[LineCheck]
    proved: bool
    answer: str
    certainty: str
    warnings: list[str] = []


def quote_deal(
    offers: OpenOffers, name: str, packings: Mapping[str, Sequence[Packing]], seconds: float
) -> DealQuote:
    """Returns a deal's quote, by comparing the best choices without it and with it.

    The deal must be in `offers.weighed`.
    """
    deal = next(offer for offer in offers.weighed if offer.name == name)
    if not deal.deal.takeover:
        season.warm_up()
    watch = Stopwatch(seconds)
    if all(line.is_over(offers.now) for line in deal.lines):
        raise Refusal(409, f"Deal {quoted(name)} ended on {deal.last_day}. Move its days, then ask again.")
    pages = {zone: offers.pages[zone] for zone in deal.zones}
    amounts = Amounts.of(deal.lines, offers.now)
    lines = check_lines(deal.deal, deal.lines, pages, packings, offers.now)
    tightest = min(lines, key=lambda line: (line.fits, line.greatest_frequency - line.frequency))
    idle = [will_not_run(line, offers.now) for line in deal.lines]
    known = {
        "deal": name,
        "lines": lines,
        "tightest_day": tightest.tightest_day,
        "warnings": [*offers.room_warnings(deal.zones), *filter(None, idle)],
        **amounts._asdict(),
    }
    if any(line.proved and not line.fits for line in lines):
        return DealQuote(verdict="no_room", proved=True, answer=tightest.answer, certainty=_NO_PRICE, **known)
    if deal.deal.takeover:
        return DealQuote(**known, **_takeover(deal, amounts, pages.values(), offers))
    chooser = PageChooser(weighing_of(offers, exempt=name), season.choose_offers)
    apart = {offer.name for offer in chooser.weighing.season.offers} - _competing_with(chooser.weighing, name)
    without = chooser.choose(0.5 * watch.seconds_left, excluded={name, *apart})
    forced = chooser.choose(watch.seconds_left, [name], apart, [name, *without.booked])
    weighing = chooser.weighing
    if name not in forced.booked:
        declined = next(one for one in forced.declined if one.name == name)
        answer = weighing.refused.get(name) or Reasons(weighing, forced, weighing.amounts).of(declined)
        return DealQuote(verdict="no_room", proved=False, answer=answer, certainty=_NOT_PACKED, **known)
    return DealQuote(**known, **_priced(weighing, deal, without, forced, offers))


def _takeover(
    deal: WholeDeal, amounts: Amounts, pages: Iterable[Page], offers: OpenOffers
) -> dict[str, object]:
    """Returns the fields of a takeover's quote. It competes with no offer, since those are sold across it."""
    losses = losses_by(pages, deal.deal, deal.lines, offers.now)
    cost = sum((loss.amount for loss in losses), 0 * CENT)
    price = max(cost + CENT, amounts.floor or CENT)
    unit, unit_price = _per_unit(deal.lines, price, offers)
    return {
        "verdict": "displaces" if losses else "fits",
        "price": price,
        "flight_price": price,
        "price_per": unit,
        "unit_price": unit_price,
        "break_even": cost,
        "displaced": [Displaced(name=bid.name, price=amount, zone=bid.zone) for bid, amount in losses],
        "proved": all(loss.bid.kind == "guaranteed" for loss in losses),
        "answer": f"{losses_in_words(losses)} It pays from {price:,.2f} in all, "
        f"and is now worth {amounts.worth or 0:,.2f}.",
        "certainty": "Credits are exact for what is booked now. What standard bids lose is an estimate.",
    }


def _competing_with(weighing: Weighing, name: str) -> set[str]:
    """Returns the offer and all offers that compete with it for space, directly or through others.

    The remaining offers cannot change its price. Searching them too would only widen the gap, and so raise
    the price.
    """
    found, waiting, seen = {name}, [name], set[int]()
    pages = [
        {f"{bid.deal}" for bid in whole.bids if bid.deal in weighing.amounts}
        for whole, _times in weighing.pages
    ]
    while waiting:
        offer = waiting.pop()
        for on_its_page in (offers - found for offers in pages if offer in offers):
            found |= on_its_page
            waiting += on_its_page
        for number in set(weighing.moments_of[offer]) - seen:
            seen.add(number)
            moment = weighing.season.moments[number]
            new = {line.offer for line in moment.lines} - found
            ads: list[solver.Bid | season.Line] = [*moment.bids, *moment.lines]
            if new and season.find_shortage(moment.slots, moment.height, ads, season.Allowance(_STEPS)):
                found |= new
                waiting += new
    return found


def _priced(
    weighing: Weighing, deal: WholeDeal, without: season.Choice, forced: season.Choice, offers: OpenOffers
) -> dict[str, object]:
    """Returns the fields of the quote that follow from the choices without the deal and with it forced in."""
    worth, _list_price, floor = weighing.amounts[deal.name]
    break_even = max(Decimal(0), without.value - forced.value)
    # Booking searches afresh. It may place the standard bids better without the deal, and worse beside it.
    margin = forced.doubt + min(forced.doubt, forced.bound - forced.value)
    sure = max(Decimal(0), without.bound - forced.value + margin) + CENT
    price = max(sure, floor or CENT)
    least = max(without.value - forced.bound, Decimal(0))
    gone = [other for other in without.booked if other not in forced.booked] if break_even else []
    losers = ([listed(gone)] if gone else []) + (["standard bids"] if forced.loss > without.loss else [])
    displaces = bool(break_even and losers)
    effect = (
        f"It displaces {' and '.join(losers)}, which costs {break_even:,.2f}." if displaces else "It fits."
    )
    unit, unit_price = _per_unit(deal.lines, price, offers)
    horizon = deal.lines[0].zone.horizon_at(offers.now)
    each = f" ({unit_price:,.2f} {per_unit(unit, horizon.ends_at - horizon.starts_at)})"
    proved = price in (floor, least + CENT)
    lower = f"but one below {least:,.2f} loses revenue" if least else "but that is not proved"
    return {
        "verdict": "displaces" if displaces else "fits",
        "price": price,
        "flight_price": price,
        "price_per": unit,
        "unit_price": unit_price,
        "break_even": break_even,
        "displaced": [Displaced(name=other, price=weighing.amounts[other].worth) for other in gone],
        "proved": proved,
        "answer": f"{effect} It is booked at {price:,.2f} or more in all"
        f"{each if unit != 'flight' else ''}"
        f"{', which is its floor' if price == floor else ''}, and is now worth {worth or 0:,.2f}.",
        "certainty": "Proved: no lower price is sure to be booked, while the other offers stay as they are."
        if proved
        else f"{_WITH_A_MARGIN if margin else _SURE}, while the other offers stay as they are. "
        f"A lower price may be booked too, {lower}.",
    }


def _per_unit(lines: Sequence[BidInZone], total: Decimal, offers: OpenOffers) -> tuple[str, Decimal]:
    """Returns a unit, such as "month", and the price for it that adds up to the total.

    If the lines do not all earn alike, the unit is "flight" and the price is the total.
    """
    at_one = [BidInZone(bid.model_copy(update={"price": Decimal(1)}), zone) for bid, zone, _balance in lines]
    (unit, units), *others = {(line.bid.price_per, line.worth(offers.now)) for line in at_one}
    if all(line.bid.price_per == "thousand" for line in lines):  # Such a price is not split over the lines.
        units, others = sum(filter(None, (line.worth(offers.now) for line in at_one)), Fraction(0)), []
    if others or not units:
        return "flight", total
    return unit, ceil(100 * Fraction(total) / units) * CENT
