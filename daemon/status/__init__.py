"""How a zone is doing, for `bannerd status`, the dashboard and the owner's notices."""

from bannerd.daemon.status.english import NO_ZONES, count, local, schedule_of, worth_of
from bannerd.daemon.status.goals import likely_shortfalls
from bannerd.daemon.status.models import OrderWithoutArtwork, PlanSummary, Trouble, ZoneStatus
from bannerd.daemon.status.notices import Channel, TroubleNotifier
from bannerd.daemon.status.zone import TroubleWatch, troubles_of, zone_status

__all__ = [
    "NO_ZONES",
    "Channel",
    "OrderWithoutArtwork",
    "PlanSummary",
    "Trouble",
    "TroubleNotifier",
    "TroubleWatch",
    "ZoneStatus",
    "count",
    "likely_shortfalls",
    "local",
    "schedule_of",
    "troubles_of",
    "worth_of",
    "zone_status",
]
