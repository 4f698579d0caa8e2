"""The stretch of time that one plan covers."""

from dataclasses import dataclass
from datetime import datetime, timedelta


@dataclass(frozen=True, order=True)
class Horizon:
    """From `starts_at` up to, and not including, `ends_at`; both in UTC."""

    starts_at: datetime
    ends_at: datetime

    def intervals(self, interval_seconds: int) -> int:
        """How many whole ones fit."""
        return (self.ends_at - self.starts_at) // timedelta(seconds=interval_seconds)
