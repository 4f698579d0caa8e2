import io
from collections import Counter
from xml.etree import ElementTree

import pytest
from rich.console import Console
from rich.text import Text

from bannerd.daemon.pictures import draw_slots, save_plot
from bannerd.solver import Bid, Instance


def picture(instance, slots, width=80, color_system=None):
    console = Console(file=io.StringIO(), width=width, color_system=color_system, no_color=False)
    draw_slots(console, instance, slots)
    return console.file.getvalue()


def zone(slots, low="low", high="high"):
    """One ad takes half the height of every slot, and the other a quarter of every second slot."""
    bids = [Bid(name=low, height=4, frequency=slots), Bid(name=high, height=2, frequency=slots // 2)]
    return Instance(slots=slots, height=8, bids=bids), [[high, low], [low]] * (slots // 2)


@pytest.mark.parametrize("slots", [4, 20, 4320])
def test_an_ads_share_of_the_picture_is_its_share_of_the_space(slots):
    cells = Counter("".join(picture(*zone(slots), width=83).splitlines()[:16]))
    assert cells["a"] == 4 * cells["b"] > 0
    assert cells["."] == 3 * cells["b"]


@pytest.mark.parametrize("color_system", [None, "truecolor"])
@pytest.mark.parametrize("width", [40, 200])
@pytest.mark.parametrize("slots", [2, 30, 4320])
def test_the_picture_fits_the_terminal_and_names_the_ads(slots, width, color_system):
    lines = Text.from_ansi(picture(*zone(slots), width, color_system).rstrip()).split()
    assert len(lines) == 18
    assert max(line.cell_len for line in lines) <= width
    assert {"low", "high"} <= set(lines[-1].plain.split())


def test_an_empty_zone_is_drawn_empty():
    assert picture(Instance(slots=1, height=1, bids=[]), [[]]).splitlines()[0] == "1 " + "." * 15


def test_names_stay_text_in_the_terminal():
    drawn = picture(*zone(2, low="[/bold]", high="\x1b[2J"), color_system="truecolor")
    assert "[/bold]" in drawn
    assert "\x1b[2J" not in drawn


@pytest.mark.slow
def test_names_stay_text_in_a_plot(tmp_path):
    names = ["<b>$\\x$ &", "新年"]
    save_plot(tmp_path / "plan.svg", *zone(2, *names), "title")
    assert set(names) <= set(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
