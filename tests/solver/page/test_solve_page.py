import random
import threading
from decimal import Decimal
from itertools import combinations
from statistics import mean

import highspy
import pytest

from bannerd.solver import InvalidSchedule
from bannerd.solver.page import Page, PageBid, PageZone, check_page, solve_page
from bannerd.solver.rotation import longest_waits

# Searches end when they have proved their result or run out of ideas, long before this.
AMPLE = 120


def ad(name, frequency=1, price=1, height=1, **fields):
    return PageBid(name=name, height=height, frequency=frequency, price=price, **fields)


def page_of(slots, height=1, **zones):
    return Page(
        slots=slots, zones=[PageZone(name=name, height=height, bids=bids) for name, bids in zones.items()]
    )


def held(result, name):
    return [slot for stacks in result.slots.values() for slot, names in enumerate(stacks) if name in names]


def waits(result):
    stacked = [
        [name for stack in stacks for name in stack] for stacks in zip(*result.slots.values(), strict=True)
    ]
    return longest_waits(stacked, result.rotation)


def tiny_page(seed):
    chance = random.Random(seed)
    slots, priced, zones = chance.randint(2, 4), seed % 5, {"top": [], "side": [], "foot": []}
    for number in range(6):
        frequency, lines = chance.randint(1, slots), chance.choice([1, 1, 1, 2])
        sponsor, category = (
            chance.choice(["oak", "elm", None]),
            chance.choice(["cars", "cars", "banks", None]),
        )
        for line in range(lines):
            bid = ad(
                f"{number}.{line}",
                frequency,
                price=chance.randint(0, 9) if priced else None,
                height=chance.randint(1, 4),
                kind=chance.choice(["guaranteed", "standard", "standard", "standard"]),
                category=category,
                sponsor=sponsor,
                together=f"deal {number}" if lines > 1 else None,
            )
            zones[chance.choice(list(zones))].append(bid)
    return page_of(slots, height=4, **zones)


def every_outcome(page, fixed=None):
    """The count of guarantees and the value of every schedule that the validator accepts."""
    zone_of = {bid.name: zone.name for zone in page.zones for bid in zone.bids}
    deals = {}
    for bid in page.bids:
        deals.setdefault(bid.together or bid.name, []).append(bid)

    def extend(slots, guarantees, rest):
        try:
            yield guarantees, check_page(page, slots)
        except InvalidSchedule:
            return
        for rank, lines in enumerate(rest):
            choices = list(combinations(range(page.slots), lines[0].frequency))
            # In an empty schedule all slots are alike.
            for chosen in choices if slots else choices[:1]:
                more = dict(slots)
                for bid in lines:
                    stacks = more.get(zone_of[bid.name], [[]] * page.slots)
                    more[zone_of[bid.name]] = [
                        stack + [bid.name] * (slot in chosen) for slot, stack in enumerate(stacks)
                    ]
                promised = sum(bid.kind == "guaranteed" for bid in lines)
                yield from extend(more, guarantees + promised, rest[rank + 1 :])

    placed = {name for stacks in (fixed or {}).values() for stack in stacks for name in stack}
    promised = sum(bid.kind == "guaranteed" and bid.name in placed for bid in page.bids)
    return set(
        extend(fixed or {}, promised, [lines for lines in deals.values() if lines[0].name not in placed])
    )


def guarantees_in(page, result):
    return sum(bid.kind == "guaranteed" for bid in page.bids) - len(result.short)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_a_tiny_page_gets_the_best_of_all_schedules(seed):
    page = tiny_page(seed)
    result = solve_page(page, time_limit=AMPLE, seed=seed)
    assert (guarantees_in(page, result), result.value) == max(every_outcome(page))
    assert result.value == check_page(page, result.slots) == sum(result.values.values()) <= result.bound
    assert {loser.name for loser in result.rejected} == {
        bid.name for bid in page.bids if not held(result, bid.name)
    }
    for loser in result.rejected:
        assert "would fit" not in loser.reason
        if loser.rival:
            assert any(loser.rival in stack for stack in result.slots[loser.rival_zone])


@pytest.mark.parametrize("seed", range(10))
def test_without_time_the_schedule_is_valid_and_the_bound_holds(seed):
    page = tiny_page(seed)
    result = solve_page(page, time_limit=0)
    assert result.value == check_page(page, result.slots)
    least = guarantees_in(page, result)
    assert result.bound >= max(value for guarantees, value in every_outcome(page) if guarantees >= least)


@pytest.mark.parametrize("seed", range(40, 55))
def test_a_tiny_page_gets_the_best_schedule_that_keeps_the_fixed_ones(seed):
    page = tiny_page(seed)
    early = {zone.name: [bid for bid in zone.bids if bid.name < "2"] for zone in page.zones}
    fixed = solve_page(page_of(page.slots, height=4, **early), time_limit=AMPLE).slots
    result = solve_page(page, time_limit=AMPLE, fixed=fixed)
    assert (guarantees_in(page, result), result.value) == max(every_outcome(page, fixed))
    assert result.value <= result.bound
    for zone, stacks in fixed.items():
        assert all(set(stack) <= set(result.slots[zone][slot]) for slot, stack in enumerate(stacks))


def test_a_guarantee_that_there_was_no_time_to_place_does_not_blame_others():
    page = page_of(1, top=[ad("oak"), ad("elm", kind="guaranteed")])
    [loser] = solve_page(page, time_limit=0, start={"top": [["oak"]]}).rejected
    assert loser.reason.startswith("Guaranteed, but short: the search ended")
    assert not solve_page(page, start={"top": [["oak"]]}).short


@pytest.mark.slow
def test_a_ring_of_five_cannot_share_two_slots():
    # Each zone and each category alone has room for all five, so the search must learn it from packing.
    page = page_of(
        2,
        top=[ad("a", price=5, category="cars"), ad("b", price=4, together="deal")],
        side=[ad("b again", price=0, together="deal"), ad("c", price=3, category="banks")],
        foot=[ad("d", price=2, category="banks"), ad("e", price=1, category="cars")],
    )
    result = solve_page(page, time_limit=AMPLE)
    assert result.value == 14 <= result.bound
    assert [loser.name for loser in result.rejected] == ["e"]


@pytest.mark.parametrize("slots", [7, 97, 601])
@pytest.mark.slow
def test_guarantees_that_fill_every_zone_and_category_are_all_placed(slots):
    shares = [slots // 7, slots // 3, slots - slots // 7 - slots // 3]
    zones = {
        f"zone{zone}": [
            ad(f"{zone}.{rank}", shares[(zone + rank) % 3], category=f"trade {rank}", kind="guaranteed")
            for rank in range(3)
        ]
        for zone in range(3)
    }
    result = solve_page(page_of(slots, **zones), time_limit=AMPLE)
    assert result.optimal
    assert not result.short
    assert result.value == 9


def test_a_guarantee_beats_a_dearer_rival_who_is_told_so():
    oak, elm = ad("oak", 3, category="cars", kind="guaranteed"), ad("elm", 2, price=90, category="cars")
    result = solve_page(page_of(4, top=[oak], side=[elm]))
    [loser] = result.rejected
    assert (loser.name, loser.zone, loser.rival, loser.rival_zone) == ("elm", "side", "oak", "top")
    assert loser.reason == (
        "Guaranteed bids come first, and take the space that it needs. "
        "It needs 2 slots without a rival on the page, and only 1 is left. "
        'The rival "oak" airs in "top".'
    )


def test_a_loser_that_lacks_only_room_is_told_of_no_rival():
    side = [ad("elm", category="cars", together="deal"), ad("pine", 2, price=9)]
    page = page_of(2, top=[ad("oak", category="cars"), ad("elm too", together="deal")], side=side)
    loser = solve_page(page).rejected[0]
    assert loser.rival is None
    assert loser.reason.endswith(
        'It airs only together with "elm". It needs 1 slot with 1 free in "top" and 1 free in "side", '
        "and none is left."
    )


@pytest.mark.parametrize(
    ("top", "side", "reason"),
    [
        ([ad("a", together="x")], [ad("b", 2, together="x")], "their frequencies are 1 and 2"),
        ([ad(name, together="x", category="cars") for name in "ab"], [], 'one ad of the category "cars"'),
        (
            [ad("a", together="x", category="cars", sponsor="oak")],
            [ad("b", together="x", category="cars", sponsor="elm")],
            'rivals in the category "cars"',
        ),
        ([ad(name, height=2, together="x") for name in "ab"], [], 'is 4 tall, but the zone "top" is only 3'),
        ([ad("a", height=10**30)], [ad("b", height=4)], "tall, but the zone"),
        ([ad("a", 10**30)], [ad("b", 3)], "slots, but the page has only 2"),
    ],
)
def test_bids_that_can_never_air_lose_and_the_rest_airs(top, side, reason):
    result = solve_page(page_of(2, height=3, top=top, side=[*side, ad("other")]))
    assert result.optimal
    assert held(result, "other")
    assert [reason in loser.reason for loser in result.rejected] == [True, True]


def test_newcomers_fill_unsold_space_and_are_spaced_in_the_given_rotation():
    rotation = random.Random(0).sample(range(12), 12)
    oak = ad("oak", 6, category="cars")
    fixed = {"top": [["oak"] * (slot in rotation[::2]) for slot in range(12)]}
    late = [ad("elm", 3, category="cars"), ad("rich", 7, price=99, category="cars")]
    result = solve_page(page_of(12, top=[oak], side=late), fixed=fixed, rotation=rotation)
    assert result.slots["top"] == fixed["top"]
    assert result.rotation == rotation
    assert result.optimal
    assert result.bound == 2
    assert waits(result) == {"oak": 1, "elm": 1}
    assert result.rejected[0].reason.startswith("The ads already placed keep their slots.")


def test_a_stopped_search_is_no_worse_than_its_start():
    page = page_of(3, top=[ad("dense", 2, price=5), ad("long", 3, price=6)], side=[])
    stop = threading.Event()
    stop.set()
    assert solve_page(page, time_limit=AMPLE, stop=stop).value == 5
    assert solve_page(page, time_limit=AMPLE, stop=stop, start={"top": [["long"]] * 3}).value == 6


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"fixed": {"top": [["a"], ["a"]]}}, "its frequency is 1"),
        ({"fixed": {"top": [["a"], []]}, "start": {"top": [[], ["a"]]}}, 'Slot 0 of start lacks "a"'),
        ({"rotation": [1, 1]}, "each slot from 0 to 1 exactly once"),
    ],
)
def test_what_is_given_is_checked(given, message):
    with pytest.raises(InvalidSchedule, match=message):
        solve_page(page_of(2, top=[ad("a")]), **given)


@pytest.mark.parametrize(("slots", "step"), [(60, 3), (4320, 216), (1201, 59)])
def test_ads_are_evenly_spaced_on_any_number_of_slots(slots, step):
    zones = {
        f"zone{zone}": [
            ad(f"{zone}.{rank}", step * (rank + zone + 1), category=f"trade {rank}") for rank in range(3)
        ]
        for zone in range(3)
    }
    result = solve_page(page_of(slots, **zones), time_limit=AMPLE)
    assert result.optimal
    assert not result.rejected
    assert mean(waits(result).values()) < 1.5


def test_free_ads_get_the_space_that_paying_ones_leave():
    free = [ad(f"free {frequency}", frequency, price=None) for frequency in (4, 3, 2)]
    result = solve_page(page_of(6, top=[ad("paid", price="0.01"), *free], side=[]))
    assert result.value == Decimal("0.01")
    assert [loser.name for loser in result.rejected] == ["free 4"]


def test_a_page_without_bids_is_empty():
    result = solve_page(page_of(2, top=[]))
    assert result.optimal
    assert result.slots == {"top": [[], []]}
    assert result.gap == 0


def test_the_callers_own_use_of_highs_does_no_harm():
    results = []

    def caller():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        highs.run()
        results.append(solve_page(page_of(3, top=[ad("dense", 2, price=5), ad("long", 3, price=6)])))

    thread = threading.Thread(target=caller)
    thread.start()
    thread.join()
    assert results[0].optimal
    assert results[0].value == 6
