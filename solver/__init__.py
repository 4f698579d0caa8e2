"""Instance in, schedule out."""

from bannerd.solver.api import solve, warm_up
from bannerd.solver.errors import InvalidSchedule, TooLarge
from bannerd.solver.instance import Bid, Instance
from bannerd.solver.result import Progress, Rejection, Result
from bannerd.solver.settings import ALGORITHMS, Algorithm, GeneticSettings
from bannerd.solver.validator import check_schedule

__all__ = [
    "ALGORITHMS",
    "Algorithm",
    "Bid",
    "GeneticSettings",
    "Instance",
    "InvalidSchedule",
    "Progress",
    "Rejection",
    "Result",
    "TooLarge",
    "check_schedule",
    "solve",
    "warm_up",
]
