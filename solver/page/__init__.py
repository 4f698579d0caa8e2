"""Schedules the zones of a page as one, so that rivals stay apart and a deal's lines air together."""

from bannerd.solver.model.page import Page, PageBid, PageRejection, PageResult, PageSlots, PageZone
from bannerd.solver.model.page_validator import check_page
from bannerd.solver.page.api import solve_page, warm_up

__all__ = [
    "Page",
    "PageBid",
    "PageRejection",
    "PageResult",
    "PageSlots",
    "PageZone",
    "check_page",
    "solve_page",
    "warm_up",
]
