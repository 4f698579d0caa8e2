"""Finding the plans that are missing, and making them."""

from bannerd.daemon.planning.agenda import read_agenda
from bannerd.daemon.planning.deadlines import PlanningLead
from bannerd.daemon.planning.pacing import Outlook, Pacing
from bannerd.daemon.planning.page_plans import plans_of_batch
from bannerd.daemon.planning.planner import Planner
from bannerd.daemon.planning.work import plan_zone

__all__ = ["Outlook", "Pacing", "Planner", "PlanningLead", "plan_zone", "plans_of_batch", "read_agenda"]
