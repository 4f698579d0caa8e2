import re

import pytest

from bannerd.db.counting.screens import has_screens, note_contact, read_screens, screens_in_service
from bannerd.db.history.changes import read_stamps


@pytest.fixture
def contact(database, sql, clock):
    """Zone "gym" has the screens "door" and "bar". Calling this has each make contact."""
    sql("INSERT INTO zones (name, height, slots) VALUES ('gym', 8, 5), ('pool', 8, 5)")
    sql("INSERT INTO screens (name, zone) VALUES ('door', 'gym'), ('bar', 'gym')")

    def make_contact():
        with database.write() as connection:
            for screen in read_screens(connection):
                note_contact(connection, screen, clock())

    return make_contact


def test_a_screen_typed_in_sql_gets_a_secret_and_a_new_one_on_request(contact, sql):
    sql("UPDATE screens SET name = 'front door' WHERE name = 'door'")
    door, bar = (secret for (secret,) in sql("SELECT secret FROM screens ORDER BY id"))
    sql("UPDATE screens SET secret = NULL WHERE name = 'bar'")
    same, new = (secret for (secret,) in sql("SELECT secret FROM screens ORDER BY id"))
    assert door == same
    assert len({door, bar, new}) == 3
    assert all(re.fullmatch("[0-9a-f]{32}", secret) for secret in (door, bar, new))


def test_the_history_follows_renames_and_ends_with_a_move_or_a_deletion(contact, database, sql):
    def serving(zone):
        with database.read() as connection:
            return [(one.screen, one.ends_at is None) for one in screens_in_service(connection, zone)]

    assert serving("gym") == []
    contact()
    sql("UPDATE zones SET name = 'hall' WHERE name = 'gym'")
    sql("UPDATE screens SET name = 'gate' WHERE name = 'door'")
    contact()
    assert (serving("gym"), serving("hall")) == ([], [("gate", True), ("bar", True)])
    sql("UPDATE screens SET zone = 'pool' WHERE name = 'bar'")
    sql("DELETE FROM screens WHERE name = 'gate'")
    contact()
    assert (serving("hall"), serving("pool")) == ([("gate", False), ("bar", False)], [("bar", True)])
    sql("DELETE FROM zones WHERE name = 'pool'")
    assert (serving("pool"), sql("SELECT * FROM screens")) == ([("bar", False)], [])


def test_planners_hear_of_a_new_or_deleted_screen_but_not_of_a_contact(contact, database, sql):
    def seen():
        with database.read() as connection:
            return read_stamps(connection)["pool"], has_screens(connection, "pool")

    without = seen()
    sql("INSERT INTO screens (name, zone) VALUES ('deck', 'pool')")
    with_one = seen()
    contact()
    assert seen() == with_one
    sql("DELETE FROM screens WHERE name = 'deck'")
    stamps, screens = zip(without, with_one, seen(), strict=True)
    assert (len(set(stamps)), screens) == (3, (False, True, False))
