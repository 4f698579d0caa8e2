"""What goes into the solver and what comes out, and the validators that check each result."""

from bannerd.solver.model.instance import MAX_BIDS, MAX_HEIGHT, MAX_SLOTS, Price
from bannerd.solver.model.page import MAX_BIDS_TIMES_SLOTS, MAX_PAGE_BIDS, MAX_ZONES

__all__ = [
    "MAX_BIDS",
    "MAX_BIDS_TIMES_SLOTS",
    "MAX_HEIGHT",
    "MAX_PAGE_BIDS",
    "MAX_SLOTS",
    "MAX_ZONES",
    "Price",
]
