"""Turns what a search found into a checked `Choice`."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from itertools import chain

from bannerd.solver.model.season import Choice, Declined, Line, Moment, Packing, Season, Stack
from bannerd.solver.model.season_validator import check_choice

_CENT = Decimal("0.01")


def in_cents(amount: Decimal | float) -> Decimal:
    """Returns an amount rounded to the cent. Values and bounds are rounded alike, so a bound still holds."""
    return Decimal(amount).quantize(_CENT) + 0


def with_only(packing: Packing, names: Collection[str]) -> Packing:
    """Returns a packing with only some of its ads."""
    slots: Counter[tuple[str, ...]] = Counter()
    for count, stacked in packing:
        slots[tuple([name for name in stacked if name in names])] += count
    return [Stack(count, stacked) for stacked, count in slots.items() if stacked]


class Occupants:
    """Finds the booked offers that are in a declined offer's way.

    The booked lines are numbered once, because thousands of declined offers may ask.
    """

    def __init__(self, season: Season, booked: Collection[str]) -> None:
        numbers: dict[tuple[str, float], int] = {}

        def number_of(line: Line, moment: Moment) -> int:
            share = line.height * line.frequency / moment.height / moment.slots
            return numbers.setdefault((line.offer, share), len(numbers))

        self._held = [
            [number_of(line, moment) for line in moment.lines if line.offer in booked]
            for moment in season.moments
        ]
        self._lines = list(numbers)

    def largest_first(self, moments: Iterable[int]) -> list[str]:
        """Returns the booked offers that run in some moments, by the space that they take there."""
        areas: defaultdict[str, float] = defaultdict(float)
        for number, count in Counter(chain.from_iterable(self._held[moment] for moment in moments)).items():
            offer, share = self._lines[number]
            areas[offer] += count * share
        return sorted(areas, key=areas.__getitem__, reverse=True)


def checked_choice(
    season: Season,
    declined: Sequence[Declined],
    packings: dict[int, Packing],
    baselines: dict[int, Packing],
    *,
    bound: Decimal | float | None,
    first_come_value: Decimal | float,
) -> Choice:
    """Returns the choice that books all but the declined offers.

    A `bound` of None means that it is optimal.
    """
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
