"""The time that a solver process is given does not run while it imports or compiles."""

from contextlib import closing

import pytest

from bannerd.daemon.solving import SolverChild, SolverFailed

BUSY = "import time\nend = time.monotonic() + 2\nwhile time.monotonic() < end: pass\n"
SLOW_TO_COMPILE = f"""
import numba.extending

def placeholder(): pass

@numba.extending.overload(placeholder)
def while_compiling():
    exec({BUSY!r})
    return lambda: 1

numba.njit(lambda: placeholder())()
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs some code in a new child, with a second's time, and returns the child."""
    (tmp_path / "slow_to_import.py").write_text(BUSY)
    monkeypatch.syspath_prepend(tmp_path)
    with closing(SolverChild()) as child:
        yield lambda code: child.call(exec, code, {}, timeout=1) or child


@pytest.mark.parametrize("code", ["import slow_to_import", SLOW_TO_COMPILE], ids=["importing", "compiling"])
@pytest.mark.slow
def test_loading_may_take_longer_than_the_call_is_given(run, code):
    assert run(code).seconds_worked < 1


@pytest.mark.slow
def test_working_may_not(run):
    with pytest.raises(SolverFailed, match="gave no answer"):
        run(BUSY)
