"""How a zone is doing, for `bannerd status`, the dashboard and the owner's notices."""

from bannerd.daemon.status.models import PlanSummary, Trouble, ZoneStatus
from bannerd.daemon.status.zone import TroubleWatch, troubles_of, zone_status

__all__ = ["PlanSummary", "Trouble", "TroubleWatch", "ZoneStatus", "troubles_of", "zone_status"]
