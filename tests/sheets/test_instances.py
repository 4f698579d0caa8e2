import json

import pytest

from bannerd.daemon.errors import UserError
from bannerd.daemon.sheets import read_instance
from bannerd.solver import Instance

DOCUMENT = {
    "slots": 5,
    "height": 8,
    "rivals": [["a", "b"]],
    "bids": [
        {"name": "a", "height": 4, "frequency": 2, "price": 12.5, "category": "cars", "kind": "guaranteed"},
        {"name": "b", "height": 99, "frequency": 99},
    ],
}


def read(changes, **flags):
    return read_instance(json.dumps(DOCUMENT | changes).encode(), "i.json", **flags)


def test_an_instance_is_read_whole_and_a_bid_too_large_is_no_error():
    assert read({}) == (Instance.model_validate(DOCUMENT), [])


def test_a_flag_overrides_the_file():
    instance, _ = read({"bids": [], "rivals": []}, slots=7)
    assert (instance.slots, instance.height, instance.bids) == (7, 8, [])


def test_a_sheet_is_solved_without_its_paused_bids_house_ads_and_flights():
    sheet = b"name,height,share,kind,paused,start\na,4,40%,,,03/04/2027\nb,4,,house\nc,4,20%,,yes\n"
    instance, warnings = read_instance(sheet, "o.csv", slots=5, height=8)
    assert [(bid.name, bid.frequency) for bid in instance.bids] == [("a", 2)]
    assert len(warnings) == 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"slots": None}, "Add --slots"),
        ({"slots": 86_401}, "86400"),
        ({"height": True}, "height is"),
        ({"height": 2.5}, "height is"),
        ({"rivals": [["a"]]}, "pairs of names"),
        ({"rivals": [["a", "z"]]}, '"z", which is not a bid'),
        ({"bids": [{"name": "a", "height": 1}]}, "needs a share"),
        ({"bids": [{"name": "a", "height": 1, "share": None}]}, r"bid 1 \(a\): frequency is missing"),
        ({"bids": [3]}, "no object"),
    ],
)
def test_a_bad_instance_is_refused_with_the_cause(changes, message):
    with pytest.raises(UserError, match=message):
        read(changes)


def test_a_rival_named_by_half_a_character_is_refused():
    with pytest.raises(UserError, match="which is not a bid"):
        read({"rivals": [["a", "\ud800"]]})


def test_a_category_is_one_however_it_is_spelt():
    instance, _ = read_instance(
        b"name,height,slots,category\na,1,1,Cars\nb,1,1,cars", "b.csv", slots=1, height=2
    )
    assert [bid.category for bid in instance.bids] == ["Cars", "Cars"]
