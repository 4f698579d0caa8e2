"""The solver shares a process with programs that use HiGHS in their own way."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from bannerd.solver import Bid, Instance, solve
from bannerd.solver.page import Page, PageBid, PageZone, solve_page
from bannerd.solver.season import Line, Moment, Offer, Season, choose_offers, greatest_frequency

# Greedy placing leaves too few slots open here, so the answer needs HiGHS.
ADS = [
    Bid(name=f"{height}", height=height, frequency=frequency)
    for height, frequency in [(600, 70), (280, 110), (250, 150), (125, 90), (100, 60)]
]


# The area would hold all three of these, and the two slots only two.
THREE = [{"name": name, "height": 3, "frequency": 1} for name in "abc"]


def frequency_is_proved():
    return greatest_frequency(180, 900, ADS, 260)[1]


def zone_is_proved(algorithm="auto"):
    zone = Instance(slots=2, height=5, bids=[Bid(price=1, **ad) for ad in THREE])
    return solve(zone, algorithm=algorithm).optimal


def integer_program_is_proved():
    return zone_is_proved("ip")


def page_is_proved():
    rivals = [[PageBid(price=1, category="cars", **ad)] for ad in THREE]
    zones = [PageZone(name=bids[0].name, height=5, bids=bids) for bids in rivals]
    return solve_page(Page(slots=2, zones=zones)).optimal


def season_is_proved():
    moment = Moment(slots=2, height=5, lines=[Line(offer=ad["name"], **ad) for ad in THREE])
    return choose_offers(
        Season(offers=[Offer(name=name, worth=1) for name in "abc"], moments=[moment])
    ).optimal


def run_highs_with_three_threads():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


def in_a_new_thread(*steps):
    with ThreadPoolExecutor(1) as thread:
        return [thread.submit(step).result() for step in steps]


@pytest.mark.parametrize(
    "is_proved",
    [frequency_is_proved, zone_is_proved, integer_program_is_proved, page_is_proved, season_is_proved],
)
def test_the_solver_and_a_caller_that_uses_highs_with_other_threads_do_not_spoil_each_other(is_proved):
    assert in_a_new_thread(run_highs_with_three_threads, is_proved) == [True, True]
    assert in_a_new_thread(is_proved, run_highs_with_three_threads) == [True, True]
