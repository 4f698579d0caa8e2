"""Checks a choice of offers. It shares no code with the searches, so as to catch their faults."""

from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal

from bannerd.solver.model.instance import Bid
from bannerd.solver.model.season import Line, Moment, Packing, Season
from bannerd.solver.model.validator import InvalidSchedule


def check_choice(
    season: Season,
    booked: Collection[str],
    packings: Mapping[int, Packing],
    baselines: Mapping[int, Packing],
) -> Decimal:
    """Returns what the booked offers are worth, less what standard bids lose. Raises InvalidSchedule."""
    worths = {offer.name: offer.worth for offer in season.offers}
    chosen = set(booked)
    if unknown := chosen.difference(worths):
        raise InvalidSchedule(f'"{min(unknown)}" is booked, but is not an offer.')
    value = sum((worths[name] for name in chosen), Decimal(0))
    for number, moment in enumerate(season.moments):
        lines = [line for line in moment.lines if line.offer in chosen]
        if not lines:
            continue
        try:
            value += _check_packing(moment, lines, packings.get(number, []))
            if any(bid.kind == "standard" and bid.price for bid in moment.bids):
                if number not in baselines:
                    raise InvalidSchedule("it has standard bids, but no baseline.")
                value -= _check_packing(moment, [], baselines[number])
        except InvalidSchedule as error:
            raise InvalidSchedule(f"Moment {number}: {error}") from None
    return value


def _check_packing(moment: Moment, lines: list[Line], packing: Packing) -> Decimal:
    """Returns what the standard bids earn in a packing. It must hold the guarantees and `lines`."""
    if (used := sum(stack.slots for stack in packing)) > moment.slots:
        raise InvalidSchedule(f"the packing has {used} slots, but the zone has {moment.slots}.")
    ads: dict[str, Bid | Line] = {bid.name: bid for bid in moment.bids}
    ads.update((line.name, line) for line in lines)
    copies: Counter[str] = Counter()
    for slots, names in packing:
        if slots < 1:
            raise InvalidSchedule(f"a stack has {slots} slots.")
        _check_stack(names, ads, moment.height)
        for name in names:
            copies[name] += slots
    optional = {bid.name: bid.price or 0 for bid in moment.bids if bid.kind == "standard"}
    for name, ad in ads.items():
        if copies[name] != ad.frequency and (copies[name] or name not in optional):
            raise InvalidSchedule(
                f'"{name}" is in {copies[name]} slots, but its frequency is {ad.frequency}.'
            )
    return moment.weight * sum(price for name, price in optional.items() if copies[name])


def _check_stack(names: tuple[str, ...], ads: Mapping[str, Bid | Line], height: int) -> None:
    try:
        stacked = [ads[name] for name in names]
    except KeyError as error:
        raise InvalidSchedule(f'a slot holds "{error.args[0]}", which does not run then.') from None
    if len(set(names)) < len(names):
        raise InvalidSchedule(f'a slot holds "{Counter(names).most_common(1)[0][0]}" more than once.')
    if (fullness := sum(ad.height for ad in stacked)) > height:
        raise InvalidSchedule(f"a slot is filled to {fullness}, but the zone's height is {height}.")
    categories = [ad.category for ad in stacked if ad.category]
    if len(set(categories)) < len(categories):
        raise InvalidSchedule(f'a slot holds rivals in "{Counter(categories).most_common(1)[0][0]}".')
