import csv
import io

import pytest

MARCH = {"month": "2031-03"}
DISCOUNT = {"advertiser": "Fern Bikes", "amount": "-25", "note": "=Wrong logo", **MARCH}


@pytest.fixture
def fern(zone):
    march = {"first_day": "2031-03-01", "last_day": "2031-03-31"}
    zone.sql("INSERT INTO deals (name, advertiser, state) VALUES ('spring', 'Fern Bikes', 'booked')")
    zone.sql(
        "INSERT INTO bids (deal, zone, name, height, frequency, first_day, last_day, price, price_per)"
        " VALUES ('spring', 'side', 'fern', 250, 1, :first_day, :last_day, 400, 'month')",
        **march,
    )


def test_an_adjustment_is_a_row_of_the_statement_until_it_is_deleted(owner, fern):
    def dues():
        return [row["due"] for row in owner.get("/v1/admin/statement", params=MARCH).json()]

    added = owner.post("/v1/admin/adjustments", json=DISCOUNT)
    assert (added.status_code, dues()) == (201, [400, -25])
    address = f"/v1/admin/adjustments/{added.json()['adjustment_id']}"
    assert (owner.delete(address).status_code, dues()) == (204, [400])
    assert owner.delete(address).status_code == 404


def test_the_csv_keeps_a_note_as_text_and_an_amount_as_a_number(owner, fern):
    owner.post("/v1/admin/adjustments", json=DISCOUNT)
    reply = owner.get("/v1/admin/statement.csv", params=MARCH | {"advertiser": "fern bikes"})
    rows = csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig")))
    assert [(row["due"], row["note"]) for row in rows] == [("400.00", ""), ("-25.00", "'=Wrong logo")]


def test_a_bad_month_is_refused_with_an_example(owner):
    reply = owner.get("/v1/admin/statement", params={"month": "March"})
    assert reply.status_code == 422
    assert "Write it as 2027-03" in reply.text


def test_a_deals_history_has_the_edits_of_its_lines_that_were_typed_in_sql(owner, zone, fern):
    zone.sql("UPDATE bids SET price = 450")
    latest, *earlier = owner.get("/v1/admin/history", params={"deal": "spring"}).json()
    assert latest["columns"] == [["price", 400, 450]]
    assert [change["what"] for change in earlier] == ["bid fern", "deal spring"]
