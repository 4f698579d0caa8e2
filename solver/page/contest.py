"""One call of `solve_page`: it searches all zones jointly, completes each zone, and spaces the ads evenly.

Every step works on the slots in the order in which they go on air.
"""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from bannerd.solver.api import solve
from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.budget import Budget, Timer
from bannerd.solver.model.instance import Bid, Instance
from bannerd.solver.model.page import Page, PageResult, PageSlots
from bannerd.solver.model.page_validator import check_zones
from bannerd.solver.model.validator import InvalidSchedule
from bannerd.solver.page.bundles import Bundles
from bannerd.solver.page.cycles import draft_page, is_long, repeat
from bannerd.solver.page.reasons import Explainer
from bannerd.solver.page.search import PageSearch

# Each is a share of the time that is left when its step begins.
_SEARCH_SHARE, _GUARANTEED_SHARE, _COMPLETION_SHARE = 0.75, 0.8, 0.9
_LEAST_JOINT_SHARE, _MOST_JOINT_SHARE = 0.3, 0.85
_BOUNDING_SHARE, _DRAFT_SHARE, _SPACING_SHARE = 0.15, 0.5, 0.8
# A draft spaces its ads much more evenly, so its rounding may cost this share of the bound.
_PRICE_OF_EVENNESS = 0.03
# The time needed to name, check and explain a result. It is kept back from the search.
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
    staying = staying.take(order, axis=1)
    starting = starting.take(order, axis=1)
    finishing = page.slots * (_SECONDS_PER_CELL * len(bundles.bids) + _SECONDS_PER_STACK * len(page.zones))
    timer = Timer(budget, budget.deadline - min(finishing, budget.seconds_left / 2))

    search = PageSearch(bundles, staying, starting, budget.seed)
    drafting = is_long(search.packer.slots) and not staying.any()
    if not (drafting and _draft_will_do(search, timer)):
        _improve(search, timer.part(_SEARCH_SHARE))
    search.even_out(timer)
    search.fill_greedily(search.best, timer)
    return _result(search, repeat(bundles, search.best).take(np.argsort(order), axis=1), order, budget)


def _improve(search: PageSearch, timer: Timer) -> None:
    """Searches all zones jointly, and then each alone.

    The fewer bundles tie zones, the sooner it moves on.
    """
    search.fill_greedily(search.start, timer)
    search.place_guarantees(timer.part(_GUARANTEED_SHARE))
    tied_share = _tied(search.bundles).sum() / max(1, search.bundles.count)
    search.raise_value(timer.part(min(_LEAST_JOINT_SHARE + 2 * tied_share, _MOST_JOINT_SHARE)))
    _complete_zones(search, timer.part(_COMPLETION_SHARE))
    search.add_leftovers(timer)
    search.fill_greedily(search.best, timer)


def _draft_will_do(search: PageSearch, timer: Timer) -> bool:
    """Searches a short cycle with the shares rounded up, and returns whether its winners are final.

    They are if the rounding cost no guarantee and little value. Otherwise the full search goes on from them.
    """
    page, bundles = search.bundles, Bundles(draft_page(search.bundles))
    search.tighten_bound(timer.part(_BOUNDING_SHARE))
    empty = bundles.encode({})
    draft = PageSearch(bundles, empty, empty, timer.budget.seed)
    _improve(draft, timer.part(_DRAFT_SHARE))
    # What the draft could earn with more time, in the page's unit: areas differ with the number of slots.
    potential = int(page.value @ draft.winners) * draft.bound / max(1, int(bundles.value @ draft.winners))
    will_do = (
        page.guarantees @ draft.winners >= search.most_guarantees
        and potential >= (1 - _PRICE_OF_EVENNESS) * search.bound
    )
    if will_do:
        draft.even_out(timer.part(_SPACING_SHARE))
    return search.consider(repeat(page, repeat(bundles, draft.best))) and bool(will_do)


def _complete_zones(search: PageSearch, timer: Timer) -> None:
    """Lets `solve` improve each zone around the winners that tie it to other zones, which stay."""
    bundles, budget = search.bundles, timer.budget
    staying = search.fixed | _tied(bundles)
    promising = search.competing & ~staying & ~search.winners & ((bundles.value == 0) | (not search.optimal))
    zones = np.unique(bundles.zone_of[promising[bundles.bundle_of]])
    for rank, zone in enumerate(zones):
        if not timer.seconds_left:
            break
        entering = search.winners | search.competing & ~staying
        bids = np.flatnonzero((bundles.zone_of == zone) & entering[bundles.bundle_of])
        result = solve(
            _instance(search, zone, bids),
            fixed=bundles.name_slots(search.best & staying[:, None], bids),
            start=bundles.name_slots(search.best, bids),
            time_limit=timer.seconds_left / (len(zones) - rank),
            seed=budget.seed,
            threads=budget.threads,
            stop=timer,
        )
        on, own = search.best.copy(), bundles.bundle_of[bids]
        on[own] = bundles.encode({bundles.page.zones[zone].name: result.slots})[own, : on.shape[1]]
        search.consider(on)


def _tied(bundles: Bundles) -> Flags:
    """Returns which bundles have several bids, or a category that is also in another zone."""
    tied = np.bincount(bundles.bundle_of, minlength=bundles.count) > 1
    for bids in bundles.categories():
        tied[bundles.bundle_of[bids]] |= np.ptp(bundles.zone_of[bids]) > 0
    return tied


def _instance(search: PageSearch, zone: int, bids: Ints) -> Instance:
    """Returns the problem of some of a zone's bids, on the slots that the packer has."""
    bundles = search.bundles
    frequency = search.packer.frequency[search.bundles.bundle_of].tolist()
    scaled: list[Bid] = [bundles.bids[bid].model_copy(update={"frequency": frequency[bid]}) for bid in bids]
    return Instance(slots=search.packer.slots, height=bundles.page.zones[zone].height, bids=scaled)


def _result(search: PageSearch, on: Flags, order: Ints, budget: Budget) -> PageResult:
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
