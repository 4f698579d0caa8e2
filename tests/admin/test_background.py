"""A large book's figures are kept, and renewed while the page shows the last ones."""

from itertools import count
from threading import Event

import pytest

from bannerd.daemon.actions import background
from bannerd.daemon.actions.background import FigureCache, Figures
from support.daemon import wait_for


@pytest.fixture
def look(database, zone, clock, monkeypatch):
    monkeypatch.setattr(background, "LARGE_BOOK_ROWS", 2)
    cache = FigureCache()
    return lambda work_out: cache.get(database, clock(), "figures", work_out)


def test_a_small_book_is_read_for_each_page(look):
    readings = count()
    assert [look(readings.__next__) for _ in range(2)] == [Figures(0), Figures(1)]


def test_a_large_book_is_read_again_only_after_an_edit_or_a_while(look, zone, clock):
    zone.bid("sale", 250, 1)
    readings = count()

    def await_reading(number):
        wait_for(lambda: look(readings.__next__) == Figures(number))
        assert look(readings.__next__) == Figures(number)

    await_reading(0)
    zone.sql("UPDATE bids SET price = 5")
    await_reading(1)
    clock.advance(600)
    await_reading(2)


def test_a_page_does_not_wait_for_slow_figures(look, zone):
    zone.bid("sale", 250, 1)
    wait_for(lambda: look(lambda: "old").value)
    zone.sql("UPDATE bids SET price = 5")
    finished = Event()
    assert look(lambda: finished.wait() and "new") == Figures("old", updating=True)
    finished.set()
    wait_for(lambda: look(lambda: "needless") == Figures("new"))


def test_a_failure_reaches_a_visitor_and_is_not_kept(look, zone):
    zone.bid("sale", 250, 1)
    with pytest.raises(ZeroDivisionError):
        wait_for(lambda: look(lambda: 1 / 0).value)
    assert wait_for(lambda: look(lambda: "mended").value) == "mended"
