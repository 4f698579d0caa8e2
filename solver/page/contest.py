"""One call of the page's solver: the joint search, each zone's completion, the rotation and the result.

All of it works on slots in the order in which they go on air.
"""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from bannerd.solver.api import solve
from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.budget import Budget
from bannerd.solver.model.errors import InvalidSchedule
from bannerd.solver.model.instance import Bid, Instance
from bannerd.solver.model.page import Page, PageResult, PageSlots
from bannerd.solver.model.page_validator import check_zones
from bannerd.solver.page.bundles import Bundles
from bannerd.solver.page.clock import Clock
from bannerd.solver.page.cycles import draft_page, is_long, repeat
from bannerd.solver.page.reasons import Explainer
from bannerd.solver.page.search import Search

# Each is a share of the time that is left when its step begins.
_SEARCH_SHARE, _GUARANTEED_SHARE, _COMPLETION_SHARE = 0.75, 0.8, 0.9
_LEAST_JOINT_SHARE, _MOST_JOINT_SHARE = 0.3, 0.85
_BOUNDING_SHARE, _DRAFT_SHARE, _SPACING_SHARE = 0.15, 0.5, 0.8
# The share of the bound that a draft may lose by rounding. Its ads are spaced much more evenly.
_PRICE_OF_EVENNESS = 0.03
# What it takes to name, check and explain a result, which is kept back from the search.
_SECONDS_PER_CELL, _SECONDS_PER_STACK = 5e-8, 1e-5


def hold_contest(
    page: Page, fixed: PageSlots, start: PageSlots, rotation: Sequence[int] | None, budget: Budget
) -> PageResult:
    bundles = Bundles(page)
    order = np.arange(page.slots) if rotation is None else np.array(rotation, np.int64)
    staying, starting = bundles.encode(fixed), bundles.encode(start or fixed)
    for bundle, slot in np.argwhere(staying & ~starting)[:1]:
        name = bundles.bids[bundles.members[bundle][0]].name
        raise InvalidSchedule(f'Slot {slot} of start lacks "{name}", which is fixed there.')
    staying, starting = staying.take(order, axis=1), starting.take(order, axis=1)
    finishing = page.slots * (_SECONDS_PER_CELL * len(bundles.bids) + _SECONDS_PER_STACK * len(page.zones))
    clock = Clock(budget, budget.deadline - min(finishing, budget.seconds_left / 2))

    search = Search(bundles, staying, starting, budget.seed)
    drafting = is_long(search.packer.slots) and not staying.any()
    if not (drafting and _draft_will_do(search, clock)):
        _improve(search, clock.part(_SEARCH_SHARE))
    search.even_out(clock)
    search.fill_greedily(search.best, clock)
    return _result(search, repeat(bundles, search.best).take(np.argsort(order), axis=1), order, budget)


def _improve(search: Search, clock: Clock) -> None:
    """Zones that little ties to the others are better left to `solve`, so they get more of the time."""
    search.fill_greedily(search.start, clock)
    search.place_guarantees(clock.part(_GUARANTEED_SHARE))
    tied_share = _tied(search.bundles).sum() / max(1, search.bundles.count)
    search.raise_value(clock.part(min(_LEAST_JOINT_SHARE + 2 * tied_share, _MOST_JOINT_SHARE)))
    _complete_zones(search, clock.part(_COMPLETION_SHARE))
    search.add_leftovers(clock)
    search.fill_greedily(search.best, clock)


def _draft_will_do(search: Search, clock: Clock) -> bool:
    """Searches a short cycle with the shares rounded up, and returns whether that gave the final winners.

    It does if the rounding cost no guarantee and little value. Otherwise the search goes on from it.
    """
    page, bundles = search.bundles, Bundles(draft_page(search.bundles))
    search.tighten_bound(clock.part(_BOUNDING_SHARE))
    empty = bundles.encode({})
    draft = Search(bundles, empty, empty, clock.budget.seed)
    _improve(draft, clock.part(_DRAFT_SHARE))
    # What the draft could earn with more time, in the page's unit: areas differ with the number of slots.
    promise = int(page.value @ draft.winners) * draft.bound / max(1, int(bundles.value @ draft.winners))
    will_do = (
        page.guarantees @ draft.winners >= search.most_guarantees
        and promise >= (1 - _PRICE_OF_EVENNESS) * search.bound
    )
    if will_do:
        draft.even_out(clock.part(_SPACING_SHARE))
    return search.offer(repeat(page, repeat(bundles, draft.best))) and bool(will_do)


def _complete_zones(search: Search, clock: Clock) -> None:
    """Lets `solve` improve each zone around the winners that tie it to other zones, which stay."""
    bundles, budget = search.bundles, clock.budget
    staying = search.fixed | _tied(bundles)
    promising = search.competing & ~staying & ~search.winners & ((bundles.value == 0) | (not search.optimal))
    zones = np.unique(bundles.zone_of[promising[bundles.bundle_of]])
    for rank, zone in enumerate(zones):
        if not clock.seconds_left:
            break
        entering = search.winners | search.competing & ~staying
        bids = np.flatnonzero((bundles.zone_of == zone) & entering[bundles.bundle_of])
        result = solve(
            _instance(search, zone, bids),
            fixed=bundles.name_slots(search.best & staying[:, None], bids),
            start=bundles.name_slots(search.best, bids),
            time_limit=clock.seconds_left / (len(zones) - rank),
            seed=budget.seed,
            threads=budget.threads,
            stop=clock,
        )
        on, own = search.best.copy(), bundles.bundle_of[bids]
        on[own] = bundles.encode({bundles.page.zones[zone].name: result.slots})[own, : on.shape[1]]
        search.offer(on)


def _tied(bundles: Bundles) -> Flags:
    """Returns which bundles have several bids, or a category that is also in another zone."""
    tied = np.bincount(bundles.bundle_of, minlength=bundles.count) > 1
    for bids in bundles.categories():
        tied[bundles.bundle_of[bids]] |= np.ptp(bundles.zone_of[bids]) > 0
    return tied


def _instance(search: Search, zone: int, bids: Ints) -> Instance:
    """Returns the problem of some of a zone's bids, on the slots that the packer has."""
    bundles, frequency = search.bundles, search.packer.frequency[search.bundles.bundle_of].tolist()
    scaled: list[Bid] = [bundles.bids[bid].model_copy(update={"frequency": frequency[bid]}) for bid in bids]
    return Instance(slots=search.packer.slots, height=bundles.page.zones[zone].height, bids=scaled)


def _result(search: Search, on: Flags, order: Ints, budget: Budget) -> PageResult:
    bundles, slots = search.bundles, search.bundles.decode(on)
    values = check_zones(bundles.page, slots)
    rejected = Explainer(bundles, on, search.fixed, search.competing).rejections()
    return PageResult.model_construct(
        value=sum(values.values(), Decimal(0)),
        bound=Decimal(search.bound).scaleb(-2 if bundles.priced else 0),
        optimal=search.optimal,
        slots=slots,
        rotation=order.tolist(),
        values=values,
        rejected=rejected,
        short=[one.name for one in rejected if bundles.bids[bundles.index[one.name]].kind == "guaranteed"],
        seconds=budget.seconds_spent,
    )
