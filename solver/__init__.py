"""The solver as a library: it takes an instance, and returns a checked schedule."""

from bannerd.solver.api import solve, warm_up
from bannerd.solver.model.instance import Bid, Instance
from bannerd.solver.model.result import Progress, Rejection, Result
from bannerd.solver.model.settings import ALGORITHMS, Algorithm, GeneticSettings, TooLarge
from bannerd.solver.model.validator import InvalidSchedule, check_schedule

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
