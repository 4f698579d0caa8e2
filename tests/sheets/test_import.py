import json
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sheets import import_sheet
from bannerd.daemon.book import load_book
from bannerd.daemon.errors import UserError
from bannerd.daemon.sheets import Hints
from bannerd.db.history.changes import read_stamps
from bannerd.db.media.images import Image, store_image
from support.books import ZoneUnderTest
from support.dashboard import picture

on_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])
ORDERS = "name,height,frequency,price,start,caption\na,5,2,19.99,2027-01-01,Hello\nb,4,1,,,\n"


@pytest.fixture
def zone(database, clock):
    return ZoneUnderTest(database, clock)


def take(zone, text, everywhere=False, **hints):
    context, name = Context(zone.database, zone.clock, None), None if everywhere else zone.name
    return import_sheet(context, name, text.encode(), "o.csv", Hints(**hints), dry_run=False)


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


def test_a_name_is_found_whatever_its_spaces(zone):
    take(zone, "name,height,frequency\nOld Mill,1,1\nNew\u00a0Forge,1,1")
    assert take(zone, "name,height\nOld\u00a0Mill,2\nNew  Forge,3").added == []
    assert stored(zone, "name", "height") == [("Old Mill", "2"), ("New\u00a0Forge", "3")]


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
        UserError, match=r'^o.csv, line 1: A new bid needs a size, .* "Tallness=height"[^\n]*$'
    ):
        take(zone, "name,Tallness,slots\na,1,1\nb,1,1\n")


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
    monkeypatch.setattr("bannerd.daemon.actions.sheet_merging.MAX_BIDS", 2)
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
    assert daypart.startswith('"day": daypart is')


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


DEALS = (
    "Deal,Client,Zone,Size,Share,Monthly,From,To,Hours,Status\n"
    "mill,Mill,Side,5,25%,300,2027-04-01,2027-06-30,Mon-Fri 7-10am,Signed\n"
    "mill,Mill,logos,80x8,50%,100,2027-04-01,2027-06-30,,Signed\n"
    "forge,Forge,logos,60,50%,90,2027-04-01,2027-04-30,,Proposal\n"
    ",Kiln,side,5,25%,80,,,,Cancelled\n"
)
ROWS = "SELECT zone, name, deal, height, width, frequency, price_per, hours, paused FROM bids ORDER BY 1, 2"


@pytest.fixture
def logos(database, clock):
    return ZoneUnderTest(database, clock, "logos", direction="row", slots=2)


def test_one_sheet_holds_all_zones_and_their_deals(zone, logos):
    report = take(zone, DEALS, everywhere=True)
    assert zone.sql(ROWS) == [
        ("logos", "Forge", "forge", None, 60, 1, "month", None, False),
        ("logos", "Mill", "mill", 8, 80, 1, "month", None, False),
        ("side", "Kiln", None, 5, None, 1, "month", None, True),
        ("side", "Mill", "mill", 5, None, 1, "month", "Mon-Fri 7-10am", False),
    ]
    deals = "SELECT name, advertiser, state FROM deals ORDER BY 1"
    assert zone.sql(deals) == [("forge", "Forge", "draft"), ("mill", "Mill", "booked")]
    assert report.hours_in_words == {"Mon-Fri 7-10am": "Monday to Friday, 07:00 to 10:00"}

    report = take(zone, DEALS.replace("Signed", "Withdrawn"), everywhere=True)
    assert (report.unchanged, zone.sql(deals)[1][2]) == (4, "cancelled")
    assert any("leaves the air" in warning for warning in report.warnings)


@on_sqlite
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Kiln,side", "Kiln,top", 'zone is "top", but should be one of the zones: "logos", "side"'),
        (",,Signed", ",,Lost", 'the state "declined", but an earlier row gives "booked"'),
        ("80x8", "800x8", "width is 800"),
        ("7-10am", "at dawn", '"dawn" was not understood'),
        ("Zone", "Whereabouts", "no zone column"),
    ],
)
@pytest.mark.slow
def test_one_fault_keeps_every_zone_and_deal_as_it_was(zone, logos, old, new, cause):
    with pytest.raises(UserError, match=cause):
        take(zone, DEALS.replace(old, new), everywhere=True)
    assert zone.sql("SELECT name FROM deals") == zone.sql(ROWS) == []


@on_sqlite
@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
@pytest.mark.slow
def test_an_export_of_all_zones_imports_to_the_same_rows(zone, logos, cli, db_url, form):
    def rows():
        bids = zone.sql("SELECT * FROM bids ORDER BY zone, name")
        return [bid[1:] for bid in bids], zone.sql("SELECT * FROM deals ORDER BY name")

    take(zone, DEALS, everywhere=True)
    zone.sql(
        "UPDATE deals SET reason = '=full', decide_on = '2027-03-20', advertiser = NULL WHERE name = 'forge'"
    )
    before = rows()
    cli("export", f"all.{form}", "--db", db_url)
    zone.sql("DELETE FROM bids")
    zone.sql("DELETE FROM deals")
    assert cli("import", f"all.{form}", "--db", db_url).status == 0
    assert rows() == before


@on_sqlite
def test_an_export_of_the_first_release_imports_without_a_warning(zone):
    text = (
        "\ufeffname,height,frequency,price,kind,advertiser,category,first_day,last_day,daypart,image_url,"
        "image_hash,click_url,caption,paused\r\nTotal,5,2,9.50,standard,,,2027-04-01,2027-04-30,,,,,,false\r\n"
    )
    assert take(zone, text).warnings == []
    assert stored(zone, "name", "price", "price_per") == [("Total", "9.50", "horizon")]


@on_sqlite
def test_rows_of_another_zone_are_skipped_even_if_no_row_is_for_this_one(zone, logos):
    report = take(zone, "name,zone,height,slots\na,logos,1,1\n")
    assert (report.added, [row.line for row in report.reading.skipped]) == ([], [2])


@on_sqlite
def test_a_sponsors_flights_keep_their_names_however_the_rows_move(zone):
    head, april, june = "Client,Size,Slots,From\n", "Mill,5,1,2027-04-01\n", "Mill,5,2,2027-06-01\n"
    take(zone, head + april)
    assert take(zone, head + june + april).added == ["Mill (2027-06-01)"]
    assert take(zone, head + june).unchanged == 1
    (warning,) = take(zone, head + april + june.replace("06-01", "06-08")).warnings
    assert '"Mill (2027-06-08)" is added beside "Mill (2027-06-01)"' in warning


@on_sqlite
def test_a_retyped_name_and_a_replaced_flight_are_warned_of(zone):
    zone.bid("Old Mill", 5, 1)
    zone.bid("Forge", 5, 1, last_day=date(2027, 8, 31))
    text = "name,height,slots,from,to\nold-mill,5,1,now\nForge,5,1,2027-09-01,2027-09-30\n"
    flight, name = take(zone, text).warnings
    assert '"old-mill" is added beside "Old Mill"' in name
    assert "2027-09-01 to 2027-09-30 replaces the one from now to 2027-08-31" in flight


@on_sqlite
def test_a_cleared_status_resumes_a_bid(zone):
    zone.bid("a", 5, 1, paused=True)
    take(zone, "name,status\na,\n")
    assert stored(zone, "paused") == [("False",)]


@on_sqlite
def test_an_upload_is_checked_as_by_the_api_and_a_new_address_replaces_it(zone):
    with zone.database.write() as connection:
        image_hash = store_image(connection, Image("image/png", 300, 5, picture(300, 5)))
    zone.bid("a", 5, 1, image_hash=image_hash)
    with pytest.raises(UserError, match=r"line 2 \(a\): The image is 300 × 5"):
        take(zone, "name,height\na,9\n")
    take(zone, "name,height,image\na,9,https://example.com/a.png\n")
    assert stored(zone, "height", "image_hash") == [("9", "None")]


@on_sqlite
def test_every_import_says_how_it_read_the_file(zone, cli, db_url):
    Path("o.csv").write_text("Spring\nAd,Size,Slots,Kitty,Rep\nmill,5,1,$40,Jo\nTotal,,,$40,\n")
    command = "import", "o.csv", "--zone", "side", "--db", db_url
    assert (cli(*command).status, stored(zone, "name")) == (1, [])
    command += "--column", "Kitty=price", "--ignore", "Rep", "--price-per", "week"
    assert cli(*command).out.splitlines() == [
        "header in line 2",
        'read "Ad" as name',
        'read "Size" as height',
        'read "Slots" as frequency',
        'read "Kitty" as price per week',
        'ignore "Rep"',
        'skip line 4, "Total": it looks like a total',
        'Bids of zone "side": 1 added, 0 updated, 0 unchanged.',
    ]
    kitty = json.loads(cli(*command, "--json").out)["reading"]["columns"][3]
    assert kitty == {"number": 4, "title": "Kitty", "example": "$40", "field": "price", "unit": "week"}


BOOKED = "Client,Zone,Size,Share,From,To,Stage\nMill,side,10,75%,2027-04-01,2027-04-30,{}\n"
SALES = "SELECT bids.name, kind, deal, state FROM bids LEFT JOIN deals ON deals.name = deal ORDER BY id"


def test_a_booked_row_is_a_guarantee_in_a_deal_of_its_own_whose_state_follows_the_row(zone):
    text = BOOKED + "Forge,side,10,50%,2027-04-01,2027-04-30,Confirmed (paid)\nKiln,side,1,25%,now,,Active\n"
    (oversold,) = take(zone, text.format("Signed")).warnings
    assert "125%" in oversold
    sold = [("Forge", "guaranteed", "Forge", "booked"), ("Kiln", "standard", None, None)]
    assert zone.sql(SALES) == [("Mill", "guaranteed", "Mill", "booked"), *sold]
    for status in ("Signed", "Live"):
        report = take(zone, text.format(status))
        assert (report.unchanged, report.deals_added, report.deals_updated) == (3, [], [])
    assert not any("Oversold" in said for said in take(zone, text.format("Cancelled")).warnings)
    assert zone.sql(SALES)[0][3] == "cancelled"
    take(zone, text.format("Booked"))
    assert stored(zone, "name", "paused")[0] == ("Mill", "False")


@on_sqlite
def test_a_booked_row_does_not_join_another_deal_of_its_name(zone, logos):
    zone.sql("INSERT INTO deals (name, state) VALUES ('Mill', 'draft')")
    take(zone, BOOKED.format("Booked") + "Mill,logos,10,50%,2027-04-01,2027-04-30,Booked", everywhere=True)
    deals = [("Mill", "draft"), ("Mill (logos)", "booked"), ("Mill (side)", "booked")]
    assert zone.sql("SELECT name, state FROM deals ORDER BY name") == deals


@on_sqlite
@pytest.mark.parametrize(
    ("text", "hints", "sale"),
    [
        (BOOKED.format("Booked"), {"fill": ["kind=standard"]}, ("standard", None)),
        (BOOKED.format("Booked"), {"kinds": {2: "house"}}, ("house", None)),
        (BOOKED.format("Active"), {"kinds": {2: "guaranteed"}}, ("guaranteed", "booked")),
        (BOOKED.format("Proposal"), {"fill": ["kind=guaranteed"]}, ("guaranteed", "draft")),
        ("Ad,Size,Share,Kind,Status\nMill,5,25%,standard,Booked", {}, ("standard", None)),
        ("Ad,Size,Share,Kind,Status\nMill,5,25%,,Booked", {}, ("guaranteed", "booked")),
        ("Ad,Size,Share,Booked?\nMill,5,25%,yes", {}, ("guaranteed", "booked")),
        (
            "name,height,frequency,kind,paused,deal,deal_state\nMill,5,1,guaranteed,false,,",
            {},
            ("guaranteed", None),
        ),
    ],
)
@pytest.mark.slow
def test_a_rows_kind_is_the_chosen_one_or_its_own_or_follows_from_its_status(zone, text, hints, sale):
    (row,) = take(zone, text, **hints).rows
    assert [(kind, state) for _, kind, _, state in zone.sql(SALES)] == [sale] == [(row.kind, row.deal_state)]


@on_sqlite
def test_without_sizes_a_new_bid_fills_its_zone_and_the_share_is_asked_for(zone, logos):
    zone.bid("Old", 5, 1)
    text = "Client,Zone,Fee\nShops,,\nOld,side,1\nMill,side,2\nForge,logos,3\nVAT,,1.20\n"
    with pytest.raises(UserError, match="--fill share=25%"):
        take(zone, "Client,Fee\nMill,2")
    report = take(zone, text, everywhere=True, fill=["share=50%"])
    sizes = [("Forge", None, 300), ("Mill", 10, None), ("Old", 5, None)]
    assert zone.sql("SELECT name, height, width FROM bids ORDER BY name") == sizes
    assert any('fills the whole zone "side"' in note for note in report.reading.notes)


@on_sqlite
def test_the_template_imports_once_it_is_filled_in(zone, cli, db_url):
    assert cli("export", "orders.xlsx", "--template", "--db", db_url).status == 0
    book = openpyxl.load_workbook("orders.xlsx")
    days, links = [date(2027, 4, 1), date(2027, 4, 30)], ["https://mill.example/a.png", "www.mill.example"]
    book.active.append(
        ["Mill", "side", "300x5", "25%", *days, "7-10am", 400, "month", "Booked", *links, "Hi"]
    )
    book.save("orders.xlsx")
    result = cli("import", "orders.xlsx", "--db", db_url)
    assert (result.status, result.err) == (0, "")
    assert stored(zone, "kind", "price", "price_per", "image_url", "click_url") == [
        ("guaranteed", "400", "month", links[0], "https://www.mill.example")
    ]
