"""What every operation works with."""

from dataclasses import dataclass, field
from threading import Lock

from bannerd.daemon.admin.operations.survey import Surveys
from bannerd.daemon.clock import Clock
from bannerd.daemon.solving import SolverChild
from bannerd.db import Database


@dataclass(frozen=True)
class Desk:
    """Quotes take turns in `solver`, which starts with the first of them."""

    database: Database
    clock: Clock
    public_url: str | None
    surveys: Surveys = field(default_factory=Surveys)
    solver: SolverChild = field(default_factory=SolverChild)
    solver_turn: Lock = field(default_factory=Lock)
