"""Running the solver for the daemon: in a child process, with LSMF's schedule to fall back on."""

from bannerd.daemon.solving.child import SolverChild
from bannerd.daemon.solving.fallback import solve_together
from bannerd.daemon.solving.runner import Closed, InProcess, Runner, SolverFailed, hurried
from bannerd.daemon.solving.task import Solution, Task

__all__ = [
    "Closed",
    "InProcess",
    "Runner",
    "Solution",
    "SolverChild",
    "SolverFailed",
    "Task",
    "hurried",
    "solve_together",
]
