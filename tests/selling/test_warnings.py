import subprocess
import sys
from itertools import combinations
from string import ascii_letters

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bannerd.daemon.book import Book, StoredBid, Zone
from bannerd.daemon.selling import flight_warnings, oversold_warnings
from support.clock import utc

NOW = utc("2027-03-01 12:00")  # A Monday.
HOURLY, WEEKLY = "0 * * * *", "0 0 * * 1"


def book(*bids, **zone):
    """Guaranteed bids named a, b, c..., which each fill the zone unless they say otherwise."""
    whole = {"zone": "side", "height": 10, "frequency": 4, "kind": "guaranteed"}
    stored = [StoredBid(id=n, name=ascii_letters[n], **whole | bid) for n, bid in enumerate(bids)]
    return Book(Zone(**{"name": "side", "height": 10, "slots": 4} | zone), stored, [])


def flight(first, last):
    return {"first_day": f"2027-{first}", "last_day": f"2027-{last}"}


@pytest.mark.parametrize(
    ("bid", "cron", "expected"),
    [
        ({"daypart": "* 9-17 * * 1-5"}, "0 0 * * *", 'set hours to "Mon-Fri 09:00-18:00"'),
        ({"daypart": "30 * * * *"}, HOURLY, "never runs"),
        (flight("03-02", "03-04") | {"daypart": "* * * * 6"}, HOURLY, "never runs"),
        (flight("03-02", "03-04") | {"hours": "Sat-Sun"}, WEEKLY, "move the flight"),
        (flight("04-01", "05-01") | {"hours": "2027-03-06 15:00-17:00"}, WEEKLY, "never runs"),
    ],
)
def test_a_bid_that_never_runs_gets_a_remedy(bid, cron, expected):
    (warning,) = flight_warnings(book(bid, bid, horizon_cron=cron, timezone="Europe/Berlin"), NOW)
    assert warning.startswith('"a" and "b": ')
    assert expected in warning


@pytest.mark.parametrize(
    ("bid", "cron"),
    [
        ({"daypart": "* 9-17 * * 1-5"}, HOURLY),
        ({"daypart": "* * 25 12 *"}, "0 0 * * *"),
        (flight("03-01", "03-01"), "0 0 * * *"),
        (flight("03-09", "03-12"), WEEKLY),
        ({"hours": "2029-03-06 15:00-17:00"}, WEEKLY),
        (flight("01-05", "01-06"), WEEKLY),
        (flight("03-09", "03-12") | {"paused": True}, WEEKLY),
        ({"first_day": "9999-12-31", "last_day": "9999-12-31"}, WEEKLY),
    ],
)
def test_a_sound_past_or_paused_flight_gets_no_warning(bid, cron):
    assert flight_warnings(book(bid, horizon_cron=cron, timezone="Europe/Berlin"), NOW) == []


def test_a_flight_that_is_over_gets_a_warning_when_it_is_saved():
    (warning,) = flight_warnings(book(flight("01-05", "01-06"), flight("01-05", "01-06")), NOW, only=["b"])
    assert warning.startswith('"b": the flight is over')


def test_the_first_oversold_day_of_a_flight_is_named():
    sales = book(flight("03-05", "06-30"), flight("04-10", "04-20"), flight("06-30", "07-05"))
    assert [warning[:22] for warning in oversold_warnings(sales, NOW)] == [
        "Oversold on 2027-04-10",
        "Oversold on 2027-06-30",
    ]
    (warning,) = oversold_warnings(sales, NOW, only=["c"])
    assert warning.startswith('Oversold on 2027-06-30: the guaranteed bids "c" and "a" need 200%')


@pytest.mark.parametrize(
    "bids",
    [
        [flight("03-01", "03-10"), flight("03-11", "03-20")],
        [{"daypart": "* 0-11 * * *"}, {"daypart": "* 12-23 * * *"}],
        [{"hours": "Mon-Fri 07:00-10:00"}, {"hours": "10:00-07:00"}, {"hours": "Sat-Sun 07:00-10:00"}],
        [{}, {"paused": True}, {"kind": "standard"}, flight("01-01", "02-28")],
        [{"height": 5}, {"height": 5, "last_day": "9999-12-31"}],
    ],
)
def test_bids_that_never_meet_or_just_fit_are_not_oversold(bids):
    assert oversold_warnings(book(*bids, horizon_cron=HOURLY), NOW) == []


def test_dayparts_are_oversold_where_they_first_overlap():
    sales = book({"daypart": "* 9-17 * * *"}, {"daypart": "* 17-20 * * 3"}, horizon_cron=HOURLY)
    assert oversold_warnings(sales, NOW)[0].startswith("Oversold on 2027-03-03 17:00")


@pytest.mark.parametrize(
    ("first", "second", "when"),
    [
        ({"hours": "Mon-Fri 07:00-10:00"}, {"hours": "Wed 09:55-12:00"}, "2027-03-03 09:55"),
        (flight("03-01", "03-05") | {"hours": "Fri 22:00-02:00"}, flight("03-06", "03-09"), "2027-03-06:"),
        ({"hours": "Sat"}, {"hours": "2029-03-05, 2031-03-08 15:00-17:00"}, "2031-03-08 15:00"),
        (flight("03-01", "03-09"), flight("03-09", "03-12"), "2027-03-09:"),
    ],
)
def test_overselling_is_judged_by_periods_whatever_the_horizons(first, second, when):
    (warning,) = oversold_warnings(book(first, second, horizon_cron="0 0 1 * *"), NOW)
    assert warning.startswith(f"Oversold on {when}")


def test_what_is_not_proved_says_so():
    heights = [25_001 + 3_701 * n % 20_000 for n in range(45)]
    sales = book(*({"height": h, "frequency": 1} for h in heights), height=-(-sum(heights) // 17), slots=17)
    (warning,) = oversold_warnings(sales, NOW)
    assert warning.startswith("Perhaps oversold")


def fits(bids, slots):
    if not bids:
        return True
    bid, *rest = bids
    usable = [
        at
        for at, held in enumerate(slots)
        if sum(other["height"] for other in held) + bid["height"] <= 10
        and not (bid["category"] and any(other["category"] == bid["category"] for other in held))
    ]
    return any(
        fits(rest, [[*held, bid] if at in chosen else held for at, held in enumerate(slots)])
        for chosen in combinations(usable, bid["frequency"])
    )


terms = {
    "height": st.integers(2, 8),
    "frequency": st.integers(1, 3),
    "category": st.sampled_from([None, "x", "y"]),
}


@settings(max_examples=200)
@given(st.lists(st.fixed_dictionaries(terms), min_size=3, max_size=5))
def test_a_few_bids_are_called_oversold_exactly_when_brute_force_cannot_place_them(bids):
    verdicts = [warning.split()[0] for warning in oversold_warnings(book(*bids), NOW)]
    assert verdicts == ([] if fits(bids, [[]] * 4) else ["Oversold"])


@pytest.mark.slow
def test_selling_starts_without_numba_and_the_web_server():
    imports = "import sys; from bannerd.daemon.actions.sales import availability, booking, quotes"
    code = f"{imports}; sys.exit(bool({{'numba', 'fastapi'}} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
