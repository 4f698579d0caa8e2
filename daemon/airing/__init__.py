"""What is on air in a zone at an instant. It follows from a snapshot and the time alone, without HTTP."""

from bannerd.daemon.airing.intervals import Airing, airing_at
from bannerd.daemon.airing.loading import load_snapshot
from bannerd.daemon.airing.model import ZoneSnapshot

__all__ = ["Airing", "ZoneSnapshot", "airing_at", "load_snapshot"]
