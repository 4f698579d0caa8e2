"""What operators type, and what they can read back."""

from decimal import Decimal

import pytest

from bannerd.daemon.book import Bid, Zone, load_book
from bannerd.db import Conflict, DatabaseError
from bannerd.db.history import changes

ZONE = "INSERT INTO zones (name, height, slots) VALUES ('sidebar', 1200, 180)"
BID = "INSERT INTO bids (zone, name, height, frequency) VALUES ('sidebar', 'spring-sale', 250, 45)"

REFUSED = [
    "UPDATE zones SET name = 'side bar'",
    "UPDATE zones SET height = 100001",
    "UPDATE zones SET slots = 0",
    "UPDATE zones SET slots = '1,000'",
    "UPDATE zones SET interval_seconds = 0",
    "UPDATE zones SET algorithm = 'best'",
    "UPDATE bids SET zone = 'nowhere'",
    "UPDATE bids SET name = ' '",
    "UPDATE bids SET height = 'abc'",
    "UPDATE bids SET frequency = NULL",
    "UPDATE bids SET kind = 'house'",
    "UPDATE bids SET kind = 'Guaranteed'",
    "UPDATE bids SET price = -1",
    "UPDATE bids SET price = 'ten'",
    "UPDATE bids SET first_day = '2027-02-30'",
    "UPDATE bids SET first_day = '2027-03-02', last_day = '2027-03-01'",
    "UPDATE bids SET click_url = 'javascript:alert(1)'",
    "UPDATE bids SET paused = 'maybe'",
    "UPDATE zones SET direction = 'diagonal'",
    "UPDATE zones SET monthly_rate = 'ten'",
    "UPDATE bids SET height = NULL",
    "UPDATE bids SET price_per = 'year'",
    "UPDATE bids SET price_per = 'flight'",
    "UPDATE bids SET price_per = 'thousand'",
    "UPDATE bids SET kind = 'guaranteed', views_goal = 1000, first_day = '2027-03-01'",
    "INSERT INTO deals (name, state) VALUES ('fern', 'Booked')",
    "INSERT INTO adjustments (month, amount, note) VALUES ('2027-03-02', -5, 'late')",
    BID,
]


def book(database):
    with database.read() as connection:
        return load_book(connection, "sidebar")


def test_two_short_inserts_get_the_same_defaults_as_the_models(database, sql):
    sql(ZONE)
    sql(BID)
    assert book(database).zone == Zone(name="sidebar", height=1200, slots=180)
    expected = Bid(name="spring-sale", height=250, frequency=45).model_dump()
    assert book(database).bids[0].model_dump(exclude={"id", "zone"}) == expected


def test_the_database_refuses_what_breaks_a_rule(database, sql):
    sql(ZONE)
    sql(BID)
    before = book(database)
    for statement in REFUSED:
        with pytest.raises(DatabaseError):
            sql(statement)
        assert book(database) == before, statement


def test_text_and_cents_come_back_as_typed(database, sql):
    sql(ZONE)
    for name in "Sale", "sale", "Füße 🎉 '); --":
        sql(BID.replace("'spring-sale'", ":name"), name=name)
    sql("UPDATE bids SET price = 9999999999.99")
    assert [bid.name for bid in book(database).bids] == ["Sale", "sale", "Füße 🎉 '); --"]
    assert book(database).bids[0].price == Decimal("9999999999.99")
    with pytest.raises(Conflict):
        sql(BID.replace("spring-sale", "Sale"))


def test_every_edit_changes_its_zones_stamp_and_no_other(database, sql):
    def stamps():
        with database.read() as connection:
            return changes.read_stamps(connection)

    sql(ZONE)
    sql(ZONE.replace("sidebar", "other"))
    seen = [stamps()]
    edits = [
        "UPDATE bids SET price = 1",
        "UPDATE zones SET width = 1 WHERE name = 'sidebar'",
        "DELETE FROM bids",
    ]
    for statement in [BID, *edits]:
        sql(statement)
        seen.append(stamps())
    with database.write() as connection:
        changes.shorten_log(connection, "sidebar")
    seen.append(stamps())
    assert len({stamp["sidebar"] for stamp in seen}) == len(seen)
    assert len({stamp["other"] for stamp in seen}) == 1
