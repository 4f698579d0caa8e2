"""Finding the plans that are missing, and making them."""

from bannerd.daemon.planning.planner import Planner
from bannerd.daemon.planning.work import plan_zone
from bannerd.daemon.solving import SolverChild, SolverFailed

__all__ = ["Planner", "SolverChild", "SolverFailed", "plan_zone"]
