"""Why each losing bid of a page lost, in words that a salesperson can repeat."""

from decimal import Decimal

import numpy as np

from bannerd.solver.core.arrays import Flags
from bannerd.solver.core.reasons import Guarantees, cause_of_loss
from bannerd.solver.model.instance import Bid
from bannerd.solver.model.page import PageRejection
from bannerd.solver.page.bundles import Bundles, winners_of


class _Space:
    """The room and the rivals in each slot of a schedule."""

    def __init__(self, bundles: Bundles, on: Flags) -> None:
        self.bundles = bundles
        self.on = on
        self.won = winners_of(on)
        self.room = bundles.room_beside(on)

    def open_to(self, bundle: int) -> tuple[Flags, Flags]:
        """Returns which slots have room for a bundle, and which hold none of its rivals."""
        height = self.bundles.height[bundle]
        roomy = np.logical_and.reduce(self.room[height > 0] >= height[height > 0, None])
        return roomy, ~np.logical_or.reduce(self.on[self.bundles.rivals[bundle] & self.won])


class Explainer:
    """Words the reasons. Each states what is left in the final schedule `on`, so counting can check it.

    A bundle `competed` if it fitted beside the `fixed` ones.
    """

    def __init__(self, bundles: Bundles, on: Flags, fixed: Flags, competed: Flags) -> None:
        self.bundles = bundles
        self.competed = competed
        self.on = on
        self.won = winners_of(on)
        self.left = _Space(bundles, on)
        self.beside_guarantees = _Space(bundles, on & (fixed | (bundles.guarantees > 0))[:, None])
        winners = {
            bid.name for bid, won in zip(bundles.bids, self.won[bundles.bundle_of], strict=True) if won
        }
        self.guarantees = [
            Guarantees(bundles.page.slots, zone.height, (bid for bid in zone.bids if bid.name in winners))
            for zone in bundles.page.zones
        ]
        # What the winners of each zone pay, on average, for one unit of height in one slot.
        paying = self.won[bundles.bundle_of] & (bundles.bid_value > 0)
        cents, area = (
            np.bincount(bundles.zone_of, amounts * paying, len(bundles.page.zones))
            for amounts in (bundles.bid_value, bundles.bid_area)
        )
        self.rates = cents / 100 / area.clip(1)

    def rejections(self) -> list[PageRejection]:
        losers = np.flatnonzero(~self.won[self.bundles.bundle_of])
        return [self._explain(int(bid)) for bid in losers]

    def _explain(self, bid: int) -> PageRejection:
        bundles, bundle = self.bundles, self.bundles.bundle_of[bid]
        reason, rival = bundles.flaws[bundle], None
        if reason is None:
            reason, rival = self._reason(bid, bundle)
        return PageRejection(
            name=bundles.bids[bid].name,
            zone=bundles.zone_name(bid),
            reason=reason,
            rival=None if rival is None else bundles.bids[rival].name,
            rival_zone=None if rival is None else bundles.zone_name(rival),
        )

    def _reason(self, bid: int, bundle: int) -> tuple[str, int | None]:
        """Returns the reason, and the rival that it names.

        It names a rival if too few slots are free of rivals, or if the bid would fit if there were no rivals.
        """
        bundles, frequency = self.bundles, self.bundles.frequency[bundle]
        zones = np.flatnonzero(bundles.height[bundle])
        roomy, clear = self.left.open_to(bundle)
        if (roomy & clear).sum() >= frequency:
            return "It would fit, but the search ended without placing it. Give it more time.", None
        cause = self._cause(bundle)
        needs = f"It needs {frequency} slot{'s' * int(frequency != 1)}"
        space = " and ".join(
            f'{bundles.height[bundle, zone]} free in "{bundles.page.zones[zone].name}"' for zone in zones
        )
        if clear.sum() < frequency:
            shortage = f"{needs} without a rival on the page, and {_left(clear)}."
            rival = self._worst_rival(bundle, np.ones_like(roomy))
        elif roomy.sum() >= frequency:
            shortage = f"{needs} with {space} and no rival on the page, and {_left(roomy & clear)}."
            rival = self._worst_rival(bundle, roomy)
        else:
            return f"{cause}{self._partners(bid)} {needs} with {space}, and {_left(roomy)}.", None
        in_the_way = f'The rival "{bundles.bids[rival].name}" airs in "{bundles.zone_name(rival)}".'
        return f"{cause}{self._partners(bid)} {shortage} {in_the_way}", rival

    def _cause(self, bundle: int) -> str:
        if not self.competed[bundle]:
            return "The ads already placed keep their slots."
        bundles, height = self.bundles, self.bundles.height[bundle]
        squeezed = np.logical_and(*self.beside_guarantees.open_to(bundle)).sum() < bundles.frequency[bundle]
        if bundles.guarantees[bundle] and not squeezed:
            return "Guaranteed, but short: the search ended before it had made room. Give it more time."
        as_one = Bid.model_construct(
            name="bundle",
            height=int(height.sum()),
            frequency=int(bundles.frequency[bundle]),
            price=Decimal(int(bundles.value[bundle])).scaleb(-2),
            kind="guaranteed" if bundles.guarantees[bundle] else "standard",
        )
        rate = float(self.rates @ height / height.sum()) if bundles.priced else None
        return cause_of_loss(as_one, rate, bool(squeezed), self._is_shut_out(bundle))

    def _is_shut_out(self, bundle: int) -> bool:
        """Returns whether counting proves that the guarantees leave no room, in a zone or as rivals."""
        bundles = self.bundles
        rivals = bundles.rivals[bundle] & self.won & (bundles.guarantees > 0)
        if bundles.frequency[rivals].max(initial=0) + bundles.frequency[bundle] > bundles.page.slots:
            return True
        lines = bundles.members[bundle]
        return any(self.guarantees[bundles.zone_of[line]].shut_out(bundles.bids[line]) for line in lines)

    def _partners(self, bid: int) -> str:
        bundles = self.bundles
        others = [
            bundles.bids[other].name for other in bundles.members[bundles.bundle_of[bid]] if other != bid
        ]
        more = f" and {len(others) - 1} more" * (len(others) > 1)
        return f' It airs only together with "{others[0]}"{more}.' if others else ""

    def _worst_rival(self, bundle: int, slots: Flags) -> int:
        """Returns the bid of the rival that holds most of some slots."""
        bundles = self.bundles
        rivals = np.flatnonzero(self.bundles.rivals[bundle] & self.won)
        worst = int(rivals[(self.on[rivals] & slots).sum(axis=1).argmax()])
        return next(
            other
            for bid in bundles.members[bundle]
            for other in bundles.members[worst]
            if bundles.category[bid] == bundles.category[other]
            and (
                bundles.zone_of[bid] == bundles.zone_of[other]
                or bundles.sponsor[bid] != bundles.sponsor[other]
            )
        )


def _left(slots: Flags) -> str:
    count = int(slots.sum())
    return {0: "none is left", 1: "only 1 is left"}.get(count, f"only {count} are left")
