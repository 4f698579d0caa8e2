"""Telling the owner once when a trouble begins, and once when it ends."""

from bannerd.daemon.status.notices.channel import Channel
from bannerd.daemon.status.notices.notifier import Notifier

__all__ = ["Channel", "Notifier"]
