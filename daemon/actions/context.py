"""What every operation works with."""

from dataclasses import dataclass, field
from threading import Lock

from bannerd.daemon.actions.background import FigureCache
from bannerd.daemon.clock import Clock
from bannerd.daemon.solving import SolverChild
from bannerd.db import Database


@dataclass(frozen=True)
class Context:
    """Quotes take turns in `solver`, which starts with the first of them.

    Without `shows_secrets`, actions leave out screens' addresses and sponsors' links.
    """

    database: Database
    clock: Clock
    public_url: str | None
    figures: FigureCache = field(default_factory=FigureCache)
    solver: SolverChild = field(default_factory=SolverChild)
    solver_turn: Lock = field(default_factory=Lock)
    shows_secrets: bool = True
