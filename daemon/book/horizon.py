"""The earlier name of `Span`."""

from bannerd.daemon.book.spans import Span as Horizon

__all__ = ["Horizon"]
