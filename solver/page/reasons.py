"""Why each losing bid of a page lost, in words that a salesperson can repeat."""

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.model.page import PageRejection
from bannerd.solver.page.bundles import Bundles, winners_of


class Explainer:
    """Every reason states what is left in the final schedule `on`, so it can be checked by counting."""

    def __init__(self, bundles: Bundles, on: Flags, fixed: Flags, competed: Flags) -> None:
        self.bundles, self.fixed, self.competed = bundles, fixed, competed
        self.on, self.room = on, bundles.room_beside(on)
        self.won = winners_of(on)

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

        A rival is named if too few slots are free of rivals, or if enough have room but for the rivals.
        """
        bundles, frequency = self.bundles, self.bundles.frequency[bundle]
        zones = np.flatnonzero(bundles.height[bundle])
        roomy = np.logical_and.reduce(self.room[zones] >= bundles.height[bundle, zones, None])
        rivals = np.flatnonzero(bundles.rivals[bundle] & self.won)
        clear = ~np.logical_or.reduce(self.on[rivals])
        if (roomy & clear).sum() >= frequency:
            return "It would fit, but the search ended without placing it. Give it more time.", None
        cause, needs = self._cause(bundle), f"It needs {frequency} slot{'s' * int(frequency != 1)}"
        space = " and ".join(
            f'{bundles.height[bundle, zone]} free in "{bundles.page.zones[zone].name}"' for zone in zones
        )
        if clear.sum() < frequency:
            shortage = f"{needs} without a rival on the page, and {_left(clear)}."
            rival = self._worst_rival(bundle, rivals, np.ones_like(roomy))
        elif roomy.sum() >= frequency:
            shortage = f"{needs} with {space} and no rival on the page, and {_left(roomy & clear)}."
            rival = self._worst_rival(bundle, rivals, roomy)
        else:
            return f"{cause}{self._partners(bid)} {needs} with {space}, and {_left(roomy)}.", None
        in_the_way = f'The rival "{bundles.bids[rival].name}" airs in "{bundles.zone_name(rival)}".'
        return f"{cause}{self._partners(bid)} {shortage} {in_the_way}", rival

    def _cause(self, bundle: int) -> str:
        bundles = self.bundles
        if not self.competed[bundle]:
            return "The ads already placed keep their slots."
        if bundles.guarantees[bundle]:
            return "Guaranteed, but short: other guaranteed bids are in its way."
        in_the_way = bundles.rivals[bundle] | bundles.height[:, bundles.height[bundle] > 0].any(axis=1)
        if not (in_the_way & self.won & ~self.fixed & (bundles.guarantees == 0)).any():
            return "Guaranteed bids come first."
        if not bundles.priced:
            return "Other bids fill the page better."
        if not bundles.value[bundle]:
            return "It has no price, so it gets only the space that is left over."
        return "The best schedule that was found for the page has no place for it."

    def _partners(self, bid: int) -> str:
        bundles = self.bundles
        others = [
            bundles.bids[other].name for other in bundles.members[bundles.bundle_of[bid]] if other != bid
        ]
        more = f" and {len(others) - 1} more" * (len(others) > 1)
        return f' It airs only together with "{others[0]}"{more}.' if others else ""

    def _worst_rival(self, bundle: int, rivals: Ints, slots: Flags) -> int:
        """Returns the bid of the rival that holds most of some slots."""
        bundles, worst = self.bundles, int(rivals[(self.on[rivals] & slots).sum(axis=1).argmax()])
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
