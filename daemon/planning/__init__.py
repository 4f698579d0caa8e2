"""Finding the plans that are missing, and making them."""

from bannerd.daemon.planning.planner import Planner
from bannerd.daemon.planning.work import plan_zone

__all__ = ["Planner", "plan_zone"]
