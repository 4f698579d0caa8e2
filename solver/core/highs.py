"""Creates and runs HiGHS's programs, without disturbing a calling program that also uses HiGHS.

HiGHS keeps a scheduler for each thread in which it has run, and refuses a later run there that asks for
another number of threads. So the solver runs HiGHS only in threads that it started itself.
"""

from collections.abc import Mapping

import highspy

from bannerd.solver.core.threads import in_own_thread

Options = Mapping[str, bool | int | float | str]


def new_program(options: Options) -> highspy.Highs:
    """Returns an empty, silent program that maximises on one core."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def run_program(highs: highspy.Highs) -> bool:
    """Runs a program, and returns whether HiGHS ended without an error. After an error, read no result."""
    return in_own_thread(highs.run) != highspy.HighsStatus.kError
