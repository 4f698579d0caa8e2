"""Running the solver for the daemon: in a child process, with LSMF's schedule to fall back on."""

from bannerd.daemon.solving.child import SolverChild
from bannerd.daemon.solving.fallback import solve_together
from bannerd.daemon.solving.placements import Placements, check, page_placements, placements_of, slots_of
from bannerd.daemon.solving.runner import Closed, InProcess, Runner, SolverFailed, hurried
from bannerd.daemon.solving.task import Solution, Task, pack_oldest, search_for_packing

__all__ = [
    "Closed",
    "InProcess",
    "Placements",
    "Runner",
    "Solution",
    "SolverChild",
    "SolverFailed",
    "Task",
    "check",
    "hurried",
    "pack_oldest",
    "page_placements",
    "placements_of",
    "search_for_packing",
    "slots_of",
    "solve_together",
]
