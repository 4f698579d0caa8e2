"""How a zone is doing, for `bannerd status`, the dashboard and the owner's notices."""

from bannerd.daemon.status.models import PlanSummary, Trouble, ZoneStatus
from bannerd.daemon.status.zone import all_troubles, troubles_of, zone_status

__all__ = ["PlanSummary", "Trouble", "ZoneStatus", "all_troubles", "troubles_of", "zone_status"]
