"""Whatever comes in, a parser returns a value or raises a UserError that can be printed."""

from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bannerd.daemon.errors import UserError
from bannerd.daemon.sheets import (
    parse_day,
    parse_frequency,
    parse_height,
    parse_price,
    parse_share,
    read_instance,
)
from support.sheets import workbook

PIECES = [
    *"019.,%/-+e$€x\"' \n\t;\0²٣½()[]{}:",
    "250",
    "2027",
    "px",
    "March",
    "total",
    "e999",
    "\\ud800",
    "9" * 70,
]
FILES = [
    b'Orders\nname;size;share;price\na;300x250;25%;1.250,50\n"b";90;1/2;80\nTotal;;;1330,50\n',
    b'{"rivals": [["a", "a"]], "bids": [{"name": "a", "height": 4, "share": 0.2}]}',
    workbook(s=[["name", "height", "frequency"], ["a", 4, 2]]),
]
PARSERS = [
    parse_day,
    parse_height,
    parse_price,
    partial(parse_share, slots=7),
    partial(parse_frequency, slots=7),
]

scraps = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)


def outcome(parse, value):
    try:
        return parse(value)
    except UserError as error:
        return f"{error}".encode()


@settings(max_examples=200)
@given(scraps)
def test_any_typed_text_gives_a_value_or_a_message_on_one_line(text):
    for parse in PARSERS:
        result = outcome(parse, text)
        assert not isinstance(result, bytes) or (result.endswith(b".") and b"\n" not in result)


@pytest.mark.parametrize("content", FILES, ids=["csv", "json", "xlsx"])
@given(at=st.floats(0, 1), cut=st.integers(0, 4), scrap=scraps)
@pytest.mark.slow
def test_a_damaged_file_gives_an_instance_or_a_message_that_names_it(content, at, cut, scrap):
    start = int(at * len(content))
    damaged = content[:start] + scrap.encode() + content[start + cut :]
    result = outcome(partial(read_instance, filename="orders", slots=8, height=600), damaged)
    assert not isinstance(result, bytes) or result.startswith(b"orders")
