"""The validator refuses each way in which a choice can be wrong."""

import pytest
from pydantic import ValidationError

from bannerd.solver import Bid, InvalidSchedule
from bannerd.solver.season import Line, Moment, Offer, Season, Stack, check_choice

LINES = [
    Line(name="a", offer="A", height=3, frequency=1, category="cars"),
    Line(name="b", offer="B", height=1, frequency=1),
]
BIDS = [
    Bid(name="g", height=1, frequency=1, kind="guaranteed", category="cars"),
    Bid(name="s", height=3, frequency=2, price=2),
]
SEASON = Season(
    offers=[Offer(name="A", worth=10), Offer(name="B", worth=1)],
    moments=[Moment(slots=2, height=5, lines=LINES, bids=BIDS, weight=3)],
)
BASELINES = {0: [Stack(1, ("g", "s")), Stack(1, ("s",))]}


def packed(*slots):
    return {0: [Stack(1, tuple(names)) for names in slots]}


def test_the_value_is_the_worth_less_what_standard_bids_lose():
    assert check_choice(SEASON, ["A"], packed("a", "g"), BASELINES) == 10 - 3 * 2


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        (["a"], '"g" is in 0 slots'),
        (["g"], '"a" is in 0 slots'),
        (["a", "gs"], '"s" is in 1 slots, but its frequency is 2'),
        (["ag"], 'rivals in "cars"'),
        (["as", "gs"], "filled to 6"),
        (["a", "gg"], '"g" more than once'),
        (["ab", "g"], '"b", which does not run then'),
        (["a", "g", ""], "3 slots, but the zone has 2"),
    ],
)
def test_a_wrong_packing_is_refused(slots, message):
    with pytest.raises(InvalidSchedule, match=f"Moment 0: .*{message}"):
        check_choice(SEASON, ["A"], packed(*slots), BASELINES)


def test_a_missing_baseline_or_an_unknown_offer_is_refused():
    with pytest.raises(InvalidSchedule, match="no baseline"):
        check_choice(SEASON, ["A"], packed("a", "g"), {})
    with pytest.raises(InvalidSchedule, match='"Z" is booked, but is not an offer'):
        check_choice(SEASON, ["Z"], {}, {})


def test_a_line_needs_its_offer():
    with pytest.raises(ValidationError, match='"b" belongs to "B", which is not an offer'):
        Season(offers=SEASON.offers[:1], moments=SEASON.moments)
