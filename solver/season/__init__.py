"""Chooses whole deals across many instances, and says whether some bids fit."""

from bannerd.solver.core.budget import Allowance
from bannerd.solver.model.season import (
    Choice,
    Declined,
    Line,
    Moment,
    Offer,
    Packing,
    Season,
    Stack,
    slots_of,
)
from bannerd.solver.model.season_validator import check_choice
from bannerd.solver.season.api import choose_offers, warm_up
from bannerd.solver.season.fit.pages import is_tied, pack_page, tied_groups
from bannerd.solver.season.fit.questions import Shortage, find_shortage, greatest_frequency, pack
from bannerd.solver.season.greedy import choose_greedily
from bannerd.solver.season.making_room import make_room, still_valid

__all__ = [
    "Allowance",
    "Choice",
    "Declined",
    "Line",
    "Moment",
    "Offer",
    "Packing",
    "Season",
    "Shortage",
    "Stack",
    "check_choice",
    "choose_greedily",
    "choose_offers",
    "find_shortage",
    "greatest_frequency",
    "is_tied",
    "make_room",
    "pack",
    "pack_page",
    "slots_of",
    "still_valid",
    "tied_groups",
    "warm_up",
]
