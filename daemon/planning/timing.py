"""How long a search may take, so that neither its own plan nor another zone's is late."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from bannerd.daemon.planning.agenda import Job

_LEAST_SECONDS = 0.2
_MOST_SECONDS_WITHOUT_A_PLAN = 30.0
# For a hung solver to be noticed, the plan to be stored, and the servers to load it.
_RESERVE_SECONDS = 20.0
_OVERHEAD_SECONDS = 0.5
_PATIENCE_SECONDS = 2.0


@dataclass(frozen=True, order=True)
class Ticket:
    """A zone's place in the queue: earliest start first."""

    starts_at: datetime
    solved_by: datetime
    zone: str
    seconds: float

    def overdue(self, now: datetime) -> bool:
        """Whether waiting any longer eats into its own search."""
        return (self.solved_by - now).total_seconds() < self.seconds - _PATIENCE_SECONDS


def ticket_for(job: Job, now: datetime) -> Ticket:
    seconds = time_limit(job, now)
    allowed = max(seconds, _seconds_before_start(job, now))
    return Ticket(job.horizon.starts_at, now + timedelta(seconds=allowed), job.problem.zone.name, seconds)


def time_limit(job: Job, now: datetime, most_seconds: float = float("inf")) -> float:
    if now < job.horizon.starts_at:
        available = _seconds_before_start(job, now)
    else:
        available = (job.horizon.ends_at - now).total_seconds() / 2
        if job.replaces is None:
            available = min(available, _MOST_SECONDS_WITHOUT_A_PLAN)
    return min(job.problem.zone.solve_seconds, max(_LEAST_SECONDS, min(available, most_seconds)))


def fair_share(queue: Sequence[Ticket], solvers: int, now: datetime) -> float:
    """The seconds that the first may use, if every ticket is to be solved in time with an equal share."""
    shares = (
        (ticket.solved_by - now).total_seconds() / (1 + ahead // solvers) - _OVERHEAD_SECONDS
        for ahead, ticket in enumerate(queue)
        if ahead >= solvers
    )
    return min(shares, default=float("inf"))


def _seconds_before_start(job: Job, now: datetime) -> float:
    seconds = (job.horizon.starts_at - now).total_seconds()
    return max(seconds - _RESERVE_SECONDS, seconds / 2 - 1)
