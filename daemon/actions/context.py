"""What every action is given: the database, the clock, and the caches that a process shares."""

from dataclasses import dataclass, field
from threading import Lock

from bannerd.daemon.actions.background import FigureCache
from bannerd.daemon.clock import Clock
from bannerd.daemon.solving import SolverChild
from bannerd.db import Database


@dataclass(frozen=True)
class Context:
    """`solver` is a child process that starts with the first quote.

    `solver_turn` admits one search at a time. If `shows_secrets` is false, actions leave out screens'
    addresses and sponsors' links.
    """

    database: Database
    clock: Clock
    public_url: str | None
    figures: FigureCache = field(default_factory=FigureCache)
    solver: SolverChild = field(default_factory=SolverChild)
    solver_turn: Lock = field(default_factory=Lock)
    shows_secrets: bool = True
