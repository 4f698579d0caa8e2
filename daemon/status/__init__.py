"""How a zone is doing, for `bannerd status` and the dashboard."""

from bannerd.daemon.status.models import PlanSummary, ZoneStatus
from bannerd.daemon.status.zone import zone_status

__all__ = ["PlanSummary", "ZoneStatus", "zone_status"]
