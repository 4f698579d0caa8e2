"""Counts go from a tally in memory, by way of an outbox on disk, to the ledger in the database."""

from bannerd.daemon.serving.counting.outbox import Outbox
from bannerd.daemon.serving.counting.tally import Tally
from bannerd.daemon.serving.counting.visitors import is_a_visitor

__all__ = ["Outbox", "Tally", "is_a_visitor"]
