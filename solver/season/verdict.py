"""Turns what a search found into a checked `Choice`."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal

from bannerd.solver.model.season import Choice, Declined, Moment, Packing, Season, Stack
from bannerd.solver.model.season_validator import check_choice

_CENT = Decimal("0.01")


def in_cents(amount: Decimal | float) -> Decimal:
    """Returns an amount rounded to the cent. Values and bounds are rounded alike, so a bound stays one."""
    return Decimal(amount).quantize(_CENT) + 0


def keeping(packing: Packing, names: Collection[str]) -> Packing:
    """Returns a packing with only some of its ads."""
    slots: Counter[tuple[str, ...]] = Counter()
    for count, stacked in packing:
        slots[tuple([name for name in stacked if name in names])] += count
    return [Stack(count, stacked) for stacked, count in slots.items() if stacked]


def largest_first(moments: Iterable[Moment], booked: Collection[str]) -> list[str]:
    """Returns the booked offers that run in some moments, those that take most space there first."""
    areas: dict[str, float] = {}
    for moment in moments:
        whole = moment.height * moment.slots
        for line in moment.lines:
            if line.offer in booked:
                areas[line.offer] = areas.get(line.offer, 0) + line.height * line.frequency / whole
    return sorted(areas, key=lambda name: -areas[name])


def checked_choice(
    season: Season,
    declined: Sequence[Declined],
    packings: dict[int, Packing],
    baselines: dict[int, Packing],
    *,
    bound: Decimal | float | None,
    first_come_value: Decimal | float,
) -> Choice:
    """Returns the choice that books all but the declined offers. Without a bound, it is the best there is."""
    reasons = {offer.name: offer for offer in declined}
    booked = {offer.name: offer.worth for offer in season.offers if offer.name not in reasons}
    value = check_choice(season, booked, packings, baselines)
    return Choice.model_construct(
        booked=list(booked),
        declined=[reasons[offer.name] for offer in season.offers if offer.name in reasons],
        value=in_cents(value),
        loss=in_cents(sum(booked.values()) - value),
        bound=in_cents(value if bound is None else max(value, Decimal(bound))),
        first_come_value=in_cents(first_come_value),
        seconds=0.0,
        packings=packings,
        baselines=baselines,
    )
