"""A few seeds. `benchmarks/simulation.py` runs many more."""

import re
from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest

from simulator.model.hours import Timing, midnight, passed
from simulator.running import Difference, simulate


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dialect", "seed", "months"), [("sqlite", 2, 1), ("sqlite", 3, 3), ("postgresql", 4, 1), ("mysql", 5, 1)]
)
def test_the_product_agrees_with_the_model(database, seed, months):
    tally = simulate(database, seed, months)
    assert min(tally[check] for check in ("what_airs_was_sold", "statements_add_up")) > 0


@pytest.mark.slow
@pytest.mark.parametrize("dialect", ["sqlite"])
def test_pages_takeovers_and_closed_days_agree_with_the_model(database):
    tally = simulate(database, 3, 2, on_a_page=True)
    checks = "rivals_are_apart", "roadblocks_and_takeovers_hold", "close_for_a_day", "statements_add_up"
    assert min(tally[check] for check in checks) > 0


@pytest.mark.slow
@pytest.mark.parametrize("dialect", ["sqlite"])
def test_a_wrong_bill_is_reported_with_its_seed_and_steps(database, monkeypatch):
    monkeypatch.setattr("bannerd.daemon.book.terms.Terms.billed", lambda *_: 0)
    with pytest.raises(Difference, match=r"(?s)add_zone.*add_bid.*Seed 2,.*`sold` by month"):
        simulate(database, 2, 1)


def test_the_model_gives_the_manuals_monthly_example():
    timing = Timing("Europe/Berlin", date(2027, 1, 15), date(2027, 4, 14), "Mon-Fri 07:00-10:00", None)
    months = [
        (date(2027, month, 1), date(2027, month, last)) for month, last in enumerate([31, 28, 31, 30], 1)
    ]
    edges = midnight(date(2027, 1, 1), "UTC"), midnight(date(2028, 1, 1), "UTC")
    parts = [[passed(timing, "month", month, second) for second in edges] for month in months]
    assert [after - before for before, after in parts] == [Fraction(17, 31), 1, 1, Fraction(14, 31)]


def test_the_model_imports_nothing_of_the_product():
    sources = "".join(file.read_text() for file in Path(__file__).with_name("model").glob("*.py"))
    imported = set(re.findall(r"^ *(?:from|import) (bannerd|support|simulator\.\w+)", sources, re.M))
    assert imported == {"simulator.model"}
