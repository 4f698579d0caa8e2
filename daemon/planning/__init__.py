"""Finding the plans that are missing, and making them."""

from bannerd.daemon.planning.agenda import Agenda, read_agenda
from bannerd.daemon.planning.planner import Planner
from bannerd.daemon.planning.work import plan_zone
from bannerd.daemon.solving import SolverChild, SolverFailed

__all__ = ["Agenda", "Planner", "SolverChild", "SolverFailed", "plan_zone", "read_agenda"]
