"""Stopping, progress, and arguments that make no sense."""

import signal
import subprocess
import sys
import threading

import pytest
from pydantic import ValidationError

from bannerd.solver import Bid, Instance, InvalidSchedule, check_schedule, solve
from bannerd.solver.core import budget
from bannerd.solver.paper.generator import priced_book
from support.instances import FIGURE_2, book

HARD = priced_book(400, 300, kind="mixed", categories=30)
FOR_EVER = 1e6


@pytest.fixture(autouse=True)
def _usual_ctrl_c():
    """A test run that was started in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("algorithm", ["auto", "ga-lsmf"])
@pytest.mark.parametrize("ctrl_c", [False, True])
def test_a_stop_or_ctrl_c_gives_the_best_schedule_so_far(algorithm, ctrl_c):
    stop, seen = threading.Event(), []

    def end_at_the_first_schedule(progress):
        if progress.value and not seen:
            seen.append(progress.value)
            signal.raise_signal(signal.SIGINT) if ctrl_c else stop.set()

    options = {"stop": stop, "on_progress": end_at_the_first_schedule}
    result = solve(HARD, algorithm=algorithm, time_limit=FOR_EVER, **options)
    assert check_schedule(HARD, result.slots) == result.value >= seen[0]


def test_a_second_ctrl_c_raises():
    def press_twice(progress):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        solve(HARD, time_limit=FOR_EVER, on_progress=press_twice)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_progress_only_improves_and_ends_at_the_result():
    steps = []
    result = solve(priced_book(30, 20), time_limit=60, on_progress=steps.append)
    assert [step.value for step in steps] == sorted(step.value for step in steps)
    assert [step.bound for step in steps] == sorted((step.bound for step in steps), reverse=True)
    assert (steps[-1].value, steps[-1].bound) == (result.value, result.bound)


def test_a_failing_callback_leaves_no_thread_behind():
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        solve(HARD, time_limit=FOR_EVER, on_progress=lambda progress: 1 / 0)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": -1}, "time_limit is -1"),
        ({"time_limit": float("nan")}, "time_limit is nan"),
        ({"threads": 0}, "threads is 0"),
        ({"algorithm": "best"}, 'no algorithm "best". Choose one of auto, '),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        solve(FIGURE_2, **options)


def test_given_schedules_are_checked():
    instance = book(1, 2, (1, 1), (1, 1))
    with pytest.raises(InvalidSchedule, match='"z", which is not a bid'):
        solve(instance, fixed=[["z"]])
    with pytest.raises(InvalidSchedule, match='start lacks "a", which is fixed there'):
        solve(instance, fixed=[["a"]], start=[["b"]])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"bids": [Bid(name="a", height=1, frequency=1)] * 2}, '2 bids are named "a"'),
        ({"rivals": [("a", "b")]}, 'rivals names "a", which is not a bid'),
        ({"slots": 86_401}, "86400"),
        ({"height": 100_001}, "100000"),
    ],
)
def test_an_impossible_instance_is_refused(fields, message):
    with pytest.raises(ValidationError, match=message):
        Instance(**{"slots": 1, "height": 1, "bids": []} | fields)


def test_importing_the_package_loads_neither_numba_nor_highs():
    script = "import sys, bannerd.solver; print({'numba', 'highspy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_schedule_too_large_to_write_out_in_time_is_cut_short(monkeypatch):
    monkeypatch.setattr(budget, "_MAX_PLACEMENTS", 25)
    result = solve(book(10, 9, *[(1, 10)] * 5), algorithm="lsmf")
    assert (result.value, result.bound, len(result.rejected)) == (20, 50, 3)
