import json
from pathlib import Path

import pytest

from bannerd.daemon.book import load_book
from bannerd.daemon.errors import UserError
from bannerd.daemon.sheets import import_bids
from bannerd.db.changes import read_stamps
from support.books import ZoneUnderTest

on_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])
ORDERS = "name,height,frequency,price,start,caption\na,5,2,19.99,2027-01-01,Hello\nb,4,1,,,\n"


@pytest.fixture
def zone(database, clock):
    return ZoneUnderTest(database, clock)


def take(zone, text, **options):
    return import_bids(zone.database, zone.name, text.encode(), "o.csv", now=zone.clock(), **options)


def stored(zone, *fields):
    with zone.database.read() as connection:
        bids = load_book(connection, zone.name).bids
    return [tuple(f"{getattr(bid, field)}" for field in fields) for bid in bids]


def stamps(zone):
    with zone.database.read() as connection:
        return read_stamps(connection)


def test_importing_again_writes_nothing_and_an_edit_updates_by_name(zone):
    assert take(zone, ORDERS).added == ["a", "b"]
    before, ids = stamps(zone), stored(zone, "id")
    assert (take(zone, ORDERS).unchanged, stamps(zone)) == (2, before)

    take(zone, 'name,price,start,paused,advertiser\nb,7.10,2027-02-03,yes,"null \\ ""🎉"""\na,,,no,\n')
    assert stored(zone, "id") == ids
    assert stored(zone, "height", "caption", "price", "first_day", "paused", "advertiser") == [
        ("5", "Hello", "None", "None", "False", "None"),
        ("4", "None", "7.10", "2027-02-03", "True", 'null \\ "🎉"'),
    ]


def test_more_rows_than_one_batch_are_all_written_in_order(zone):
    for height in (1, 2):
        take(zone, "name,height,frequency\n" + "".join(f"{n},{height},1\n" for n in range(600)))
        assert stored(zone, "name", "height") == [(f"{n}", f"{height}") for n in range(600)]


@on_sqlite
def test_one_bad_row_stops_all_and_every_bad_row_is_listed(zone):
    with pytest.raises(UserError) as caught:
        take(zone, "name,height,frequency,link\nfine,1,1\nb,11,1\nc,1,5\nd,tall,1,javascript:x\ne,1\n")
    starts = [
        "3 (b): height is 11",
        "4 (c): frequency is 5",
        '5 (d): height is "tall"',
        "6 (e): frequency is",
    ]
    lines = f"{caught.value}".splitlines()
    assert all(line.startswith(f"o.csv, line {start}") for line, start in zip(lines, starts, strict=True))
    assert '"javascript:x"' in lines[2]
    assert "missing" not in lines[2]
    assert stored(zone, "name") == []


@on_sqlite
def test_a_missing_column_is_reported_once(zone):
    with pytest.raises(
        UserError, match=r'^o.csv, line 1: A new bid needs a height, .* "Höhe", "slots"[^\n]*$'
    ):
        take(zone, "name,Höhe,slots\na,1,1\nb,1,1\n")


@on_sqlite
def test_a_json_bid_keeps_the_fields_whose_keys_it_lacks(zone):
    take(zone, ORDERS)
    take(zone, '[{"name": "a", "price": null}, {"name": "b", "caption": "New"}]')
    assert stored(zone, "price", "caption") == [("None", "Hello"), ("None", "New")]


@on_sqlite
def test_a_bid_can_become_a_house_ad_and_an_unreadable_one_can_be_mended(zone):
    zone.bid("a", 5, 2, daypart="weekdays")
    take(zone, "name,kind,daypart\na,house,\n")
    assert stored(zone, "kind", "frequency") == [("house", "None")]


@on_sqlite
def test_a_name_matches_however_its_accents_are_stored(zone):
    zone.bid("Cafe\u0301", 5, 2)
    assert take(zone, "name,height\nCaf\xe9,5\n").unchanged == 1


@on_sqlite
def test_the_limit_counts_the_bids_that_the_zone_has(zone, monkeypatch):
    monkeypatch.setattr("bannerd.daemon.sheets.merging.MAX_BIDS", 2)
    zone.bid("old", 1, 1)
    with pytest.raises(UserError, match="would have 3 bids"):
        take(zone, ORDERS)


@on_sqlite
def test_an_import_warns_of_overselling_and_of_a_daypart_that_never_runs(zone):
    zone.bid("sold", 10, 3, kind="guaranteed")
    text = (
        "name,height,frequency,kind,start,daypart\nnew,10,2,guaranteed,2027-04-01\nday,1,1,,,* 9-17 * * *\n"
    )
    oversold, daypart = take(zone, text).warnings
    assert oversold.startswith('Oversold on 2027-04-01: the guaranteed bids "new" and "sold"')
    assert daypart.startswith('"day": the daypart')


@on_sqlite
def test_a_dry_run_shows_the_changes_and_writes_nothing(zone, cli, db_url):
    zone.bid("a", 5, 2, price=10)
    before = stamps(zone)
    Path("o.csv").write_text("name,height,slots,price\na,5,2,12.50\nb,1,1,\n")
    command = "import", "o.csv", "--zone", "side", "--db", db_url, "--dry-run"
    assert "add b\nupdate a: price 10.00 -> 12.50\n" in cli(*command).out
    report = json.loads(cli(*command, "--json").out)
    assert report["updated"] == [{"name": "a", "changes": {"price": {"old": 10, "new": 12.5}}}]
    assert stamps(zone) == before


@on_sqlite
def test_a_missing_file_or_zone_is_one_line(zone, cli, db_url):
    Path("o.csv").write_text(ORDERS)
    for file, name, cause in (
        ("gone.csv", "side", "Cannot read gone.csv"),
        ("o.csv", "top", 'no zone "top"'),
    ):
        result = cli("import", file, "--zone", name, "--db", db_url)
        assert (result.status, result.err.count("\n")) == (1, 1)
        assert cause in result.err
