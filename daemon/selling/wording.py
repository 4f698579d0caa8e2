"""Phrases that warnings and quotes share."""

from collections.abc import Sequence
from datetime import datetime

from bannerd.daemon.book import Zone
from bannerd.daemon.errors import quoted

_NAMES_SHOWN = 5


def listed(names: Sequence[str]) -> str:
    shown = [quoted(name) for name in names[:_NAMES_SHOWN]]
    if len(names) > _NAMES_SHOWN:
        shown.append(f"{len(names) - _NAMES_SHOWN:,} more")
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def local_time(zone: Zone, moment: datetime) -> str:
    """The day alone, at midnight."""
    return f"{moment.astimezone(zone.tzinfo):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
